// The meanings of frames, for the trace.
import { formatFrequency } from "../../core/frequency";
import { toHex } from "../../core/line";
import { isPlainObject } from "../../core/values";
import { BROADCAST, formatAddress } from "../values";
import { COMMANDS, dataOf, OK, QUERIES, READ, REFUSED, TRANSFER, WRITE } from "./commands";
import type { Command } from "./commands";
import { decodeFrequency, decodeMode } from "./fields";
import { type CivFrame, CivParser, CONTROLLER } from "./frames";

function frequencyText(data: Uint8Array): string | undefined {
  const hz = decodeFrequency(data);
  return hz === undefined ? undefined : formatFrequency(hz);
}

function channelText(data: Uint8Array): string | undefined {
  const [frequency, mode] = [frequencyText(data.subarray(0, -1)), decodeMode(data.subarray(-1))];
  return frequency && mode && `${frequency} ${mode}`;
}

function valueText(value: unknown): string | undefined {
  if (!isPlainObject(value)) return value === null ? "none" : JSON.stringify(value);
  return Object.entries(value)
    .filter(([, part]) => part)
    .map(([key, part]) => (part === true ? key : `${key} ${valueText(part)}`))
    .join(", ");
}

const DATA_TEXTS = new Map<Command, (data: Uint8Array) => string | undefined>([
  ...QUERIES.map((query) => [query, (data: Uint8Array) => valueText(query.decode(data))] as const),
  [READ.identity, (data) => valueText(READ.identity.decodeOdd(data))],
  [READ.frequency, frequencyText],
  [WRITE.frequency, frequencyText],
  [TRANSFER.frequency, frequencyText],
  [WRITE.mode, decodeMode],
  [TRANSFER.mode, decodeMode],
  [TRANSFER.next, channelText],
]);

function describeBody(body: Uint8Array): string {
  if (body.length === 1 && body[0] === OK) return "OK";
  if (body.length === 1 && body[0] === REFUSED) return "refused";
  for (const command of COMMANDS) {
    const data = dataOf(command, body);
    if (!data) continue;
    if (data.length === 0) return command.name;
    return `${command.name}: ${DATA_TEXTS.get(command)?.(data) ?? `invalid data ${toHex(data)}`}`;
  }
  return `unknown command ${toHex(body)}`;
}

function describeFrame(frame: CivFrame): string {
  if (frame.kind === "noise") return "noise or a collision";
  const from = `from ${formatAddress(frame.from)}`;
  const to = `to ${frame.to === BROADCAST ? "all" : formatAddress(frame.to)}`;
  const route = frame.from === CONTROLLER ? to : frame.to === CONTROLLER ? from : `${from} ${to}`;
  return `${route}: ${describeBody(frame.body)}`;
}

export function describeReceived(frame: CivFrame): string {
  const isEcho = frame.kind === "message" && frame.from === CONTROLLER;
  return `${isEcho ? "echo, " : ""}${describeFrame(frame)}`;
}

export function describeSent(bytes: Uint8Array): string {
  return new CivParser().push(bytes).map(describeFrame).join("; ");
}
