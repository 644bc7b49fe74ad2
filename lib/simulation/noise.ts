import { seededRandom } from "../core/random";

const NOISE_FAULTS = ["drop", "flip", "double", "split", "delay", "garbage"] as const;

export type NoiseFault = (typeof NOISE_FAULTS)[number];

export type Direction = "to-device" | "to-host";

/** What arrives in place of one byte, and how long the wire stalls before it. */
export interface Disturbance {
  readonly bytes: readonly number[];
  readonly delayMs?: number;
}

/**
 * Decides what happens to each byte on a simulated wire. Returning nothing leaves the byte alone.
 */
export type Noise = (byte: number, direction: Direction) => Disturbance | undefined;

export interface NoiseOptions {
  /** The share of bytes that are disturbed, from 0 to 1. */
  readonly rate: number;
  readonly seed?: number;
  readonly faults?: readonly NoiseFault[];
  readonly direction?: Direction;
}

const LONGEST_SPLIT_MS = 5;
const LONGEST_DELAY_MS = 400;
const LONGEST_GARBAGE = 8;

export function randomNoise(options: NoiseOptions): Noise {
  const { rate, seed = 1, faults = NOISE_FAULTS } = options;
  const random = seededRandom(seed);
  const below = (limit: number): number => Math.floor(random() * limit);
  const disturb: Record<NoiseFault, (byte: number) => Disturbance> = {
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
