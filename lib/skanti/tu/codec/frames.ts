import type { FrameParser } from "../../../link/frame";
import type { SkantiFrame } from "../../codec/frames";
import type { SkantiWarnings } from "../../types";

const LONGEST_LINE = 120;
const PADDING = "\x00\x7f";

const SIGNALS: Readonly<Record<string, string>> = { ">": "prompt", "\x11": "xon", "\x13": "xoff" };

/** These come at any time, also in the middle of a line of text. */
export const WARNINGS: ReadonlyMap<string, Partial<SkantiWarnings>> = new Map([
  ["SWR?", { highSwr: true }],
  ["SWR!", { highSwr: false }],
  ["PWR?", { reducedPower: true }],
  ["PWR!", { reducedPower: false }],
]);
const WARNING_LENGTH = 4;

function frameOf(kind: string, text: string): SkantiFrame {
  return { kind, text: kind === "line" ? text.trim() : text, bytes: Buffer.from(text, "latin1") };
}

/** Cuts the bytes into lines of text, prompts, warnings and flow control. */
export class TuParser implements FrameParser<SkantiFrame> {
  private line = "";

  push(bytes: Buffer): SkantiFrame[] {
    return Array.from(bytes.toString("latin1")).flatMap((character) => this.take(character));
  }

  flush(): SkantiFrame[] {
    const { line } = this;
    this.line = "";
    if (line.trim() === "") return [];
    return [frameOf(/^[\t -~]+$/.test(line) ? "line" : "noise", line)];
  }

  private take(character: string): SkantiFrame[] {
    const signal = SIGNALS[character];
    if (signal) return [...(signal === "prompt" ? this.flush() : []), frameOf(signal, character)];
    if (character === "\r" || character === "\n") return this.flush();
    // Equipment made for printing terminals pads a line end with NUL or DEL.
    if (this.line === "" && PADDING.includes(character)) return [];
    this.line += character;
    const tail = this.line.slice(-WARNING_LENGTH);
    if (!WARNINGS.has(tail)) return this.line.length < LONGEST_LINE ? [] : this.flush();
    this.line = this.line.slice(0, -WARNING_LENGTH);
    return [frameOf("warning", tail)];
  }
}
