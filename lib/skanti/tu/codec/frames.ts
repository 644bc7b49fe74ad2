import type { FrameParser } from "../../../link/frame";
import type { SkantiWarnings } from "../../types";
import type { SkantiFrame } from "../../dialect";

const LONGEST_LINE = 120;

const SIGNALS: Readonly<Record<string, string>> = { ">": "prompt", "\x11": "xon", "\x13": "xoff" };

/** These come at any time, also in the middle of a line. */
export const WARNINGS: ReadonlyMap<string, Partial<SkantiWarnings>> = new Map([
  ["SWR?", { highSwr: true }],
  ["SWR!", { highSwr: false }],
  ["PWR?", { reducedPower: true }],
  ["PWR!", { reducedPower: false }],
]);
const WARNING_LENGTH = 4;

const MEANINGS: ReadonlyMap<string, string> = new Map([
  ["?", "parity or syntax error"],
  ["ATU", "the tuner does not respond"],
  ["SWR?", "SWR above 4"],
  ["SWR!", "SWR below 4 again"],
  ["PWR?", "power reduced"],
  ["PWR!", "power restored"],
]);

function frameOf(kind: string, text: string): SkantiFrame {
  return { kind, text: kind === "line" ? text.trim() : text, bytes: Buffer.from(text, "latin1") };
}

/** Lines, prompts, warnings and flow control. */
export class TuParser implements FrameParser<SkantiFrame> {
  private line = "";

  push(bytes: Buffer): SkantiFrame[] {
    return Array.from(bytes.toString("latin1")).flatMap((character) => this.take(character));
  }

  flush(): SkantiFrame[] {
    const { line } = this;
    this.line = "";
    if (line.trim() === "") return [];
    return [frameOf(/^[ -~]+$/.test(line) ? "line" : "noise", line)];
  }

  private take(character: string): SkantiFrame[] {
    const signal = SIGNALS[character];
    if (signal) return [...(signal === "prompt" ? this.flush() : []), frameOf(signal, character)];
    if (character === "\r" || character === "\n") return this.flush();
    this.line += character;
    const tail = this.line.slice(-WARNING_LENGTH);
    if (!WARNINGS.has(tail)) return this.line.length < LONGEST_LINE ? [] : this.flush();
    this.line = this.line.slice(0, -WARNING_LENGTH);
    return [frameOf("warning", tail)];
  }
}

export function describeReceived({ kind, text }: SkantiFrame): string {
  return MEANINGS.get(text) ?? (kind === "line" ? `reply ${JSON.stringify(text)}` : kind);
}
