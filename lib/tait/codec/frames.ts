import type { FrameParser } from "../../link/frame";
import { decodeMessage, type TaitMessage } from "./replies";

export type TaitFrame = { readonly bytes: Buffer } & (
  | { readonly kind: "prompt" | "noise" }
  /** Bytes in Transparent mode. */
  | { readonly kind: "data" }
  | TaitMessage
);

const PROMPT = ".";
// The manual asks for upper-case hex, but lower case is just as clear. A radio in CCR mode
// frames its answers in the same way, with + or - for the letter.
const HEADER = /^[a-z+-][0-9A-Fa-f]{2}/;
const PART_OF_HEADER = /^[a-z+-][0-9A-Fa-f]?$/;
const HEADER_LENGTH = 3;
const TRAILER_LENGTH = 3;

export function hexByte(value: number): string {
  return value.toString(16).toUpperCase().padStart(2, "0");
}

/** The manual's "modulo-2 sum" (manual 4.3) is a plain sum, as its examples show. */
function checksum(text: string): string {
  let sum = 0;
  for (let index = 0; index < text.length; index++) sum += text.charCodeAt(index);
  return hexByte(-sum & 0xff);
}

/** Adds size, checksum and CR to an identifier and its parameters: `q1` is `q011FD<CR>`. */
export function encodeFrame(command: string): string {
  const body = command.charAt(0) + hexByte(command.length - 1) + command.slice(1);
  return `${body}${checksum(body)}\r`;
}

/** The identifier and parameters of a whole, sound frame. */
export function decodeFrame(text: string): string | undefined {
  const command = text.charAt(0) + text.slice(HEADER_LENGTH, -TRAILER_LENGTH);
  const size = text.slice(1, HEADER_LENGTH).toUpperCase();
  const trailer = text.slice(-TRAILER_LENGTH).toUpperCase();
  const isSound =
    size === hexByte(command.length - 1) &&
    trailer === `${checksum(text.slice(0, -TRAILER_LENGTH))}\r`;
  return isSound && text.length >= HEADER_LENGTH + TRAILER_LENGTH ? command : undefined;
}

/** The length of the sound frame that the text starts with. */
function measure(text: string): number | "unfinished" | "damaged" {
  if (!HEADER.test(text)) return PART_OF_HEADER.test(text) ? "unfinished" : "damaged";
  const length = HEADER_LENGTH + parseInt(text.slice(1, HEADER_LENGTH), 16) + TRAILER_LENGTH;
  // Only an SDM can hold a CR. In any other frame an early one shows at once that SIZE is wrong.
  if (!text.startsWith("s") && text.slice(0, length - 1).includes("\r")) return "damaged";
  if (text.length < length) return "unfinished";
  return decodeFrame(text.slice(0, length)) === undefined ? "damaged" : length;
}

function bytesOf(text: string): Buffer {
  return Buffer.from(text, "latin1");
}

/**
 * Frames by SIZE and checksum, since an SDM may hold prompts and CRs. Of a damaged frame only the
 * first byte is dropped, so that a wrong SIZE cannot swallow the frames behind it.
 */
export class TaitParser implements FrameParser<TaitFrame> {
  private pending = "";

  constructor(private readonly isTransparent: () => boolean = () => false) {}

  push(bytes: Buffer): TaitFrame[] {
    this.pending += bytes.toString("latin1");
    return this.parse(false);
  }

  flush(): TaitFrame[] {
    return this.parse(true);
  }

  private parse(isFinal: boolean): TaitFrame[] {
    if (this.pending && this.isTransparent()) {
      return [{ kind: "data", bytes: bytesOf(this.take(this.pending.length)) }];
    }
    const frames: TaitFrame[] = [];
    let noise = "";
    const endNoise = (): void => {
      if (noise) frames.push({ kind: "noise", bytes: bytesOf(noise) });
      noise = "";
    };
    while (this.pending) {
      const length = this.pending.startsWith(PROMPT) ? 1 : measure(this.pending);
      if (length === "unfinished" && !isFinal) break;
      if (typeof length !== "number") {
        noise += this.take(1);
        continue;
      }
      endNoise();
      const text = this.take(length);
      const message =
        text === PROMPT
          ? { kind: "prompt" as const }
          : decodeMessage(text.charAt(0), text.slice(HEADER_LENGTH, -TRAILER_LENGTH));
      frames.push({ ...message, bytes: bytesOf(text) });
    }
    endNoise();
    return frames;
  }

  private take(length: number): string {
    const text = this.pending.slice(0, length);
    this.pending = this.pending.slice(length);
    return text;
  }
}
