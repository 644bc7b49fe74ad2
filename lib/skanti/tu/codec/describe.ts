import { CR, type SkantiFrame } from "../../codec/frames";

const LONGEST_COMMAND = 24;

const MEANINGS: ReadonlyMap<string, string> = new Map([
  ["?", "parity or syntax error"],
  ["ATU", "the tuner does not respond"],
  ["SWR?", "SWR above 4"],
  ["SWR!", "SWR below 4 again"],
  ["PWR?", "power reduced"],
  ["PWR!", "power restored"],
]);

export function describeReceived({ kind, text }: SkantiFrame): string {
  return MEANINGS.get(text) ?? (kind === "line" ? `reply ${JSON.stringify(text)}` : kind);
}

/** A command is sent one character at a time, so the trace names the command for each. */
export function describeSent(bytes: Uint8Array, command: string): string {
  const text = Buffer.from(bytes).toString("latin1");
  const shown =
    command.length > LONGEST_COMMAND ? `${command.slice(0, LONGEST_COMMAND)}…` : command;
  return `${text === CR ? "end" : JSON.stringify(text)} of the command ${shown}`;
}
