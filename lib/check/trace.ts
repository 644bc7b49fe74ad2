import type { Clock } from "../core/clock";
import type { Driver } from "../link/driver";

/** The step that an attempt begins with. Each later one is named after its reading. */
const GREETING = "greeting";

export interface RecordedFrame {
  /** The time since the attempt began. A received frame has the time of its last byte. */
  readonly ms: number;
  readonly step: string;
  readonly direction: "sent" | "received";
  readonly bytes: Buffer;
  readonly meaning: string;
}

/** One write of the driver, with all that was received before its next. */
export interface Turn {
  readonly question: RecordedFrame;
  readonly answers: readonly RecordedFrame[];
}

/** Keeps the frames and the warnings of one driver. */
export class Trace {
  readonly frames: RecordedFrame[] = [];
  readonly warnings: string[] = [];
  /** What is being done, for the frames that come from now on. */
  step = GREETING;

  constructor(driver: Driver, clock: Clock) {
    const startedAt = clock.now();
    driver.on("frame", ({ direction, hex, meaning }) => {
      const ms = clock.now() - startedAt;
      this.frames.push({ ms, step: this.step, direction, bytes: bytesOf(hex), meaning });
    });
    driver.on("warning", (warning) => this.warnings.push(warning));
  }

  get sent(): RecordedFrame[] {
    return this.frames.filter(isSent);
  }

  get received(): RecordedFrame[] {
    return this.frames.filter(({ direction }) => direction === "received");
  }

  get turns(): Turn[] {
    const turns: { question: RecordedFrame; answers: RecordedFrame[] }[] = [];
    for (const frame of this.frames) {
      if (frame.direction === "sent") turns.push({ question: frame, answers: [] });
      else turns.at(-1)?.answers.push(frame);
    }
    return turns;
  }
}

export function isSent({ direction }: RecordedFrame): boolean {
  return direction === "sent";
}

function bytesOf(hex: string): Buffer {
  return Buffer.from(hex.replace(/\s/g, ""), "hex");
}

export function textOf({ bytes }: RecordedFrame): string {
  return bytes.toString("latin1");
}

/** The text of a frame of a 7-bit protocol, whose top bit may hold the parity. */
export function sevenBitTextOf({ bytes }: RecordedFrame): string {
  return bytes.toString("ascii");
}
