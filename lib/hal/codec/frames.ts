import type { FrameParser } from "../../link/frame";
import { compact } from "./fields";
import { type HalChannelStatus, parseLongStatus, parseShortStatus } from "./status";

/** The errors of manual 4.6. The short format gives only their code. */
const ERRORS = {
  0: "syntax error: a command letter without a valid number",
  1: "the command does not suit this channel",
  2: "unknown command",
  4: "the unit is not in REMOTE mode",
  5: "baud rate too low, so it was set to 30",
  6: "baud rate too high, so it was set to 1200",
  7: "frequency too low, so it was set to 300 Hz",
  8: "frequency too high, so it was set to 3000 Hz",
  9: "the line is longer than 80 characters",
  H: "shift too high, 2700 Hz at most",
} as const;

/** What a line of text from a modem is. */
export type HalFrameMeaning =
  | { readonly kind: "text" | "noise" }
  /** The first line of a report. */
  | { readonly kind: "banner" }
  | { readonly kind: "error"; readonly code: string; readonly reason: string }
  /** A short status, or the last of the `lineCount` lines of a long one. */
  | { readonly kind: "status"; readonly status: HalChannelStatus; readonly lineCount: number };

/** One line of text from a modem. */
export type HalFrame = HalFrameMeaning & { readonly text: string; readonly bytes: Uint8Array };

const [CR, LF] = [0x0d, 0x0a];
const LONGEST_LINE = 240;
const LONGEST_STATUS = 40;

// Every command line ends in G, so the echo of the command E1 is never taken for error 1.
const SHORT_ERROR = /(?:^|G)E([0-9H])$/;
const LONG_ERROR = /ERROR([0-9H])[-:]/;
const BANNER = /ST-?8000A?HFMODEM/;
const END_OF_LONG_STATUS = /^CONTROL(?:=|\w*:?=?(?:LOCAL|REMOTE)$)/;

function errorOf(line: string): HalFrameMeaning | undefined {
  const code = (SHORT_ERROR.exec(line) ?? LONG_ERROR.exec(line))?.[1];
  if (code === undefined) return undefined;
  const reason = Object.entries(ERRORS).find(([each]) => each === code)?.[1];
  return { kind: "error", code, reason: reason ?? "an error that the manual does not list" };
}

/** Cuts the bytes into lines at CR, LF or both, and knows a status in either format. */
export class HalParser implements FrameParser<HalFrame> {
  private pending: number[] = [];
  private afterCr = false;
  private sinceBanner: string[] = [];

  push(bytes: Buffer): HalFrame[] {
    const frames: HalFrame[] = [];
    for (const byte of bytes) {
      const character = byte & 0x7f;
      const isSecondOfPair = character === LF && this.afterCr;
      this.afterCr = character === CR;
      if (isSecondOfPair) continue;
      this.pending.push(byte);
      const isEnd = character === CR || character === LF;
      if (isEnd || this.pending.length >= LONGEST_LINE) frames.push(this.takeLine(isEnd));
    }
    return frames;
  }

  private takeLine(isWhole: boolean): HalFrame {
    const bytes = Buffer.from(this.pending);
    this.pending = [];
    const text = bytes.toString("ascii").replace(/[^\t -~]/g, "");
    return { ...(isWhole ? this.interpret(text) : { kind: "noise" }), text, bytes };
  }

  private interpret(text: string): HalFrameMeaning {
    const line = compact(text);
    if (BANNER.test(line)) {
      this.sinceBanner = [text];
      return { kind: "banner" };
    }
    if (this.sinceBanner.push(text) > LONGEST_STATUS) this.sinceBanner.shift();
    const lines = END_OF_LONG_STATUS.test(line) ? this.sinceBanner.splice(0) : undefined;
    const status = lines ? parseLongStatus(lines) : parseShortStatus(line);
    if (status) return { kind: "status", status, lineCount: lines?.length ?? 1 };
    return errorOf(line) ?? { kind: "text" };
  }
}
