import { seededRandom } from "../core/random";
import { refuseMissing } from "../core/values";

const NOISE_FAULTS = ["drop", "flip", "double", "split", "delay", "garbage"] as const;

/**
 * What noise does to a byte: `drop` loses it, `flip` inverts one bit, `double` repeats it, `split`
 * delays it by up to 5 ms, `delay` by up to 400 ms, and `garbage` puts up to 8 random bytes before
 * it.
 */
export type NoiseFault = (typeof NOISE_FAULTS)[number];

/** The way that a byte travels on the wire. */
export type NoiseDirection = "to-device" | "to-host";

/** What arrives in place of one byte, and how long the wire stalls before it. */
export interface NoiseDisturbance {
  readonly bytes: readonly number[];
  readonly delayMs?: number;
}

/**
 * Decides what happens to each byte on a simulated wire. Returning nothing leaves the byte alone.
 */
export type Noise = (byte: number, direction: NoiseDirection) => NoiseDisturbance | undefined;

export interface NoiseOptions {
  /** The share of bytes that are disturbed, from 0 to 1. Required. */
  readonly rate: number;
  /** The same seed gives the same disturbances. Default: 1. */
  readonly seed?: number;
  /** The faults to choose from, each equally likely. Default: all of them. */
  readonly faults?: readonly NoiseFault[];
  /** Disturbs only the bytes that travel this way. Default: both ways. */
  readonly direction?: NoiseDirection;
}

const LONGEST_SPLIT_MS = 5;
const LONGEST_DELAY_MS = 400;
const LONGEST_GARBAGE = 8;

/** Makes repeatable random noise, to assign to a simulator's `noise`. */
export function randomNoise(options: NoiseOptions): Noise {
  refuseMissing(options, "options", "an object such as {rate: 0.01}");
  const { rate, seed = 1 } = options;
  refuseMissing(rate, "rate", "a number from 0 to 1");
  const faults = options.faults ?? NOISE_FAULTS;
  const random = seededRandom(seed);
  const below = (limit: number): number => Math.floor(random() * limit);
  const disturb: Record<NoiseFault, (byte: number) => NoiseDisturbance> = {
    drop: () => ({ bytes: [] }),
    flip: (byte) => ({ bytes: [byte ^ (1 << below(8))] }),
    double: (byte) => ({ bytes: [byte, byte] }),
    split: (byte) => ({ bytes: [byte], delayMs: 1 + below(LONGEST_SPLIT_MS) }),
    delay: (byte) => ({ bytes: [byte], delayMs: 1 + below(LONGEST_DELAY_MS) }),
    garbage: (byte) => ({
      bytes: [...Array.from({ length: 1 + below(LONGEST_GARBAGE) }, () => below(256)), byte],
    }),
  };
  return (byte, direction) => {
    if (direction !== (options.direction ?? direction) || random() >= rate) return undefined;
    const fault = faults[below(faults.length)];
    return fault && disturb[fault](byte);
  };
}
