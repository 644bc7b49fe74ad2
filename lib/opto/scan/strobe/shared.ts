// What the strobe thread and its owner say to each other.
import type { StrobePlan, StrobeResult } from "./strobe";

/** The places in the memory that both share during a run. */
export const CELLS = { stop: 0, steps: 1, framesSent: 2, queriesSent: 3 } as const;

export type ToThread =
  { readonly fd: number; readonly plan: StrobePlan; readonly cells: Int32Array } | "exit";

export type FromThread = StrobeResult | "ready";
