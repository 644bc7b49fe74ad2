import { keysOf } from "../../core/values";
import { HAL_TESTS } from "../values";
import { SWITCHES, unitOf } from "./commands";
import type { HalFrame } from "./frames";

const VALUES: Readonly<Record<string, string>> = {
  B: "baud",
  K: "center",
  M: "mark",
  S: "space",
  V: "shift",
  L: "help page",
};

const COMMANDS: Readonly<Record<string, string>> = {
  E0: "half hertz off",
  E1: "half hertz on",
  F0: "short format",
  F1: "long format",
  G: "read status",
  G1: "read demodulator",
  G2: "read modulator",
  G3: "read switches",
  G4: "read signal",
  G5: "read system",
  P0: "factory defaults",
  P1: "copy to modulator",
  P2: "copy to demodulator",
  Q0: "show mark and space",
  Q1: "show center and shift",
  R0: "LOCAL",
  R1: "REMOTE",
  T: "read test status",
  T0: "stop tests",
  T9: "test menu",
  X0: "echo off",
  X1: "echo on",
  "?": "help page",
  ...Object.fromEntries(keysOf(HAL_TESTS).map((test) => [`T${HAL_TESTS[test]}`, `start ${test}`])),
  ...Object.fromEntries(
    Object.entries(SWITCHES).flatMap(([name, [letter, digits]]) =>
      Object.entries(digits).map(([digit, value]) => [letter + digit, `${name} ${value}`]),
    ),
  ),
};

function describeCommand(command: string): string {
  const [letter, digits] = [command.charAt(0), command.slice(1)];
  if (letter === "C") return `unit ${unitOf(+digits)} ${+digits % 2 ? "demodulator" : "modulator"}`;
  return COMMANDS[command] ?? `${VALUES[letter] ?? letter} ${digits}`.trim();
}

export function describeSent(bytes: Uint8Array): string {
  const line = Buffer.from(bytes).toString("ascii").replaceAll("\b", "⌫").trim();
  return `${line} (${(line.match(/[A-Z?][\d.]*/g) ?? []).map(describeCommand).join(", ")})`;
}

export function describeReceived(frame: HalFrame): string {
  const text = frame.text.trim();
  if (frame.kind === "error") return `${text} (error ${frame.code}: ${frame.reason})`;
  if (frame.kind === "noise") return "noise: no end of line";
  if (frame.kind !== "status") return text || "empty line";
  const { unit, channel, mark, space, baud } = frame.status;
  return `${text} (unit ${unit} ${channel}: mark ${mark} Hz, space ${space} Hz, ${baud} baud)`;
}
