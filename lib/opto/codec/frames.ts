import type { FrameParser } from "../../link/frame";

const PREAMBLE = 0xfe;
const END = 0xfd;
/** An Icom radio sends this over a collision, so that all who listen discard the frame. */
const JAMMER = 0xfc;
const LONGEST_FRAME = 64;

/** Our own address on the bus. */
export const CONTROLLER = 0xe0;
/** The preamble, the two addresses and the end. */
export const FRAME_OVERHEAD = 5;

export interface CivMessage {
  readonly kind: "message";
  readonly bytes: Uint8Array;
  readonly to: number;
  readonly from: number;
  /** The command, its sub-command and its data. */
  readonly body: Uint8Array;
}

export type CivFrame = CivMessage | { readonly kind: "noise"; readonly bytes: Uint8Array };

export function encodeFrame(to: number, body: readonly number[]): Uint8Array {
  return new Uint8Array([PREAMBLE, PREAMBLE, to, CONTROLLER, ...body, END]);
}

/** Whether the frame is these bytes, whatever the length of its preamble. */
export function isEchoOf(frame: CivFrame, sent: Uint8Array): boolean {
  return frame.kind === "message" && Buffer.compare(frame.bytes.subarray(-sent.length), sent) === 0;
}

function toFrame(held: readonly number[]): CivFrame {
  const bytes = new Uint8Array(held);
  const start = bytes.findIndex((byte) => byte !== PREAMBLE);
  const [to, from] = [bytes[start], bytes[start + 1]];
  const body = bytes.subarray(start + 2, -1);
  const isWhole = start >= 2 && body.length > 0 && bytes.at(-1) === END && !bytes.includes(JAMMER);
  if (!isWhole || to === undefined || from === undefined) return { kind: "noise", bytes };
  return { kind: "message", bytes, to, from, body };
}

/** Splits the bus into frames. FE and FD occur in no frame's data, so either ends any damage. */
export class CivParser implements FrameParser<CivFrame> {
  private held: number[] = [];

  push(bytes: Uint8Array): CivFrame[] {
    const frames: CivFrame[] = [];
    for (const byte of bytes) {
      if (byte === PREAMBLE && this.held.at(-1) !== PREAMBLE) frames.push(...this.flush());
      this.held.push(byte);
      if (byte === END || this.held.length >= LONGEST_FRAME) frames.push(...this.flush());
    }
    return frames;
  }

  flush(): CivFrame[] {
    const { held } = this;
    this.held = [];
    return held.length > 0 ? [toFrame(held)] : [];
  }
}
