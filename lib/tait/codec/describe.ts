import { keysOf } from "../../core/values";
import { COMMANDS, READINGS, SWITCHES } from "./commands";
import { decodeFrame, type TaitFrame } from "./frames";
import type { TaitCall, TaitModel } from "./replies";

const quoted = (text: string): string => JSON.stringify(text);

function inWords(camelCase: string): string {
  return camelCase.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
}

function readingName(item: string): string {
  return inWords(keysOf(READINGS).find((name) => READINGS[name] === item) ?? `item ${item}`);
}

const WITH_VALUES: readonly (readonly [RegExp, (...parts: string[]) => string])[] = [
  [/^(?:s..|a.{5})(.{8})(.*)$/s, (to, text) => `send SDM ${quoted(text)} to ${to}`],
  [/^d([01])(.+)$/, (system, number) => `dial ${system === "0" ? "Selcall" : "DTMF"} ${number}`],
  [/^g(\d\d)(\d{4})$/, (zone, channel) => `go to zone ${Number(zone)}, channel ${Number(channel)}`],
  [/^g(\d+)$/, (channel) => `go to channel ${channel}`],
  [/^f02(\d+)$/, (volume) => `volume ${Number(volume)}`],
  [/^f4(\d)$/, (level) => `user controls, level ${level}`],
  [/^q5(\d+)$/, (item) => `query ${readingName(item)}`],
  [/^t(.)/, (character) => `enter Transparent mode, escape character ${quoted(character)}`],
];

export function describeCommand(command: string): string {
  const fixed = keysOf(COMMANDS).find((name) => COMMANDS[name] === command);
  if (fixed) return inWords(fixed);
  const name = keysOf(SWITCHES).find((each) => SWITCHES[each].prefix === command.slice(0, -1));
  if (name) return `${name} ${command.endsWith("0") ? "off" : "on"}`;
  for (const [pattern, describe] of WITH_VALUES) {
    const match = pattern.exec(command);
    if (match) return describe(...match.slice(1));
  }
  return `command ${quoted(command)}`;
}

export function describeSent(bytes: Uint8Array): string {
  const text = Buffer.from(bytes).toString("latin1");
  const command = decodeFrame(text);
  return command === undefined ? `data ${quoted(text)}` : describeCommand(command);
}

export function describeModel({ model, code, ccdiVersion }: TaitModel): string {
  return `Tait ${model === "unknown" ? `radio ${code}` : model}, CCDI ${ccdiVersion}`;
}

function describeCall({ type, emergency, group, superGroup, status, from, to }: TaitCall): string {
  const words = [emergency && "emergency", superGroup && "super", group && "group", type, "call"];
  return [...words, status && `with status ${status}`, from && `from ${from}`, to && `to ${to}`]
    .filter(Boolean)
    .join(" ");
}

export function describeReceived(frame: TaitFrame): string {
  switch (frame.kind) {
    case "prompt":
      return "prompt";
    case "noise":
    case "data":
      return `${frame.kind} ${quoted(frame.bytes.toString("latin1"))}`;
    case "error":
      return `error ${frame.error.code}: ${frame.error.type}`;
    case "model":
      return describeModel(frame.model);
    case "ring":
      return `ring: ${describeCall(frame.call)}`;
    case "progress": {
      const { code, type, parameters } = frame.progress;
      return `progress ${code}: ${type} ${parameters}`.trimEnd();
    }
    case "sdm":
      return frame.text ? `SDM ${quoted(frame.text)}` : "no SDM";
    case "serial-number":
      return `serial number ${frame.serialNumber}`;
    case "version":
      return `version ${frame.record}: ${frame.text}`;
    case "reading":
      return `${readingName(frame.item)}: ${frame.value}`;
    case "ccr":
      return `CCR mode: ${frame.accepted ? "accepted" : "refused"}`;
    case "unknown":
      return `unknown message ${frame.message.identifier} ${quoted(frame.message.parameters)}`;
  }
}
