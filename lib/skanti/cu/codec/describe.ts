import type { SkantiFrame } from "../../codec/frames";
import {
  ACK,
  CAN,
  DLE,
  EOT,
  FILTER_KEYS,
  KEY,
  MODE_KEYS,
  NAK,
  POWER_KEYS,
  SOH,
  STX,
} from "./codes";

const CONTROL_CODES = { SOH, STX, EOT, ACK, DLE, NAK, CAN };

function named(table: Readonly<Record<string, string>>, prefix = ""): [string, string][] {
  const inWords = (name: string): string => name.replace(/(?<=[a-z])(?=[A-Z\d])/g, " ");
  return Object.entries(table).map(([name, code]) => [code, prefix + inWords(name).toLowerCase()]);
}

const CONTROL_NAMES = new Map(Object.entries(CONTROL_CODES).map(([name, code]) => [code, name]));
const COMMAND_NAMES = new Map([
  ...CONTROL_NAMES,
  ...named(KEY),
  ...named(MODE_KEYS, "mode "),
  ...named(FILTER_KEYS, "filter "),
  ...named(POWER_KEYS, "power "),
]);

export function describeSent(bytes: Uint8Array): string {
  const characters = Array.from(bytes, (byte) => String.fromCharCode(byte));
  return characters.map((each) => COMMAND_NAMES.get(each) ?? JSON.stringify(each)).join(", ");
}

export function describeReceived({ kind, text }: SkantiFrame): string {
  return kind === "noise" ? "noise" : (CONTROL_NAMES.get(text) ?? `reply ${JSON.stringify(text)}`);
}
