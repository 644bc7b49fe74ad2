import type { Clock } from "../../core/clock";
import type { RadioError } from "../../core/errors";

export const BYTES_PER_SAMPLE = 2;

/**
 * Audio is taken at most this many times faster than real time. That is enough to catch up after a
 * stall, and keeps a sender without a clock from swamping whatever decodes it.
 */
export const MOST_SPEED = 8;

/** An input that brings nothing for this long has failed. */
export const NO_DATA_SECONDS = 5;

/** What an input works with, and where it puts what it gets. */
export interface InputContext {
  readonly clock: Clock;
  readonly sampleRate: number;
  /** Aborts when the source closes. */
  readonly signal: AbortSignal;
  /** Takes whole 16-bit samples, with the low byte first. */
  readonly take: (samples: Buffer) => void;
  /** Says why no audio comes. The first sentence is short, since a status shows only that. */
  readonly fail: (error: RadioError) => void;
  /** Tells that some audio was lost. Only the first such warning is told at once. */
  readonly warn: (text: string) => void;
}

/** Gets audio until it fails or the source closes, and ends when all that it opened is gone. */
export type Input = (context: InputContext) => Promise<void>;
