// Finds the frequency on which the receiver listens for one that a list gives.
import { formatFrequency, isTunable, parseTunable, type Tuning } from "../../core/frequency";
import type { ScanChannel } from "./types";

/** The 8.33 kHz of the airband is a third of its older 25 kHz. */
export const AIRBAND_STEP_HZ = 25_000 / 3;

const AIRBAND = { low: 118_000_000, high: 137_000_000 };

/**
 * For each name within 50 kHz of the airband, the frequency that it stands for. A name that ends in
 * 20 or 70 is no 8.33 kHz name. It is the older way to write 25 or 75 with two decimals only.
 */
const AIRBAND_NAMES: ReadonlyMap<number, number> = new Map([
  [5_000, 0],
  [10_000, AIRBAND_STEP_HZ],
  [15_000, 2 * AIRBAND_STEP_HZ],
  [20_000, 25_000],
  [30_000, 25_000],
  [35_000, 25_000 + AIRBAND_STEP_HZ],
  [40_000, 25_000 + 2 * AIRBAND_STEP_HZ],
]);

/** Every number above 4.2 million that JavaScript can hold is a whole multiple of this. */
const FINEST_STEP_HZ = 2 ** -30;

/** What the receiver can tune, and whether a frequency off its steps is refused. */
export interface Stepping {
  readonly tuning: Tuning;
  readonly exactSteps: boolean;
}

/** Where a listed frequency is scanned. */
export interface Placement {
  /** In Hz. */
  readonly frequency: number;
  /** Why that is not the listed frequency. Absent when it is. */
  readonly reason?: string;
}

/** The same bands, in which any frequency is accepted. The readers of rows are given this. */
export function withoutSteps(tuning: Tuning): Tuning {
  return { ...tuning, stepsHz: [FINEST_STEP_HZ] };
}

/** The frequency that an airband channel's name stands for. Any other frequency is returned. */
export function trueFrequency(hz: number): number {
  // A name that has been through a program's rounding may be a few Hz off.
  const name = Math.round(hz / 100) * 100;
  if (name < AIRBAND.low || name >= AIRBAND.high) return hz;
  const offset = AIRBAND_NAMES.get(name % 50_000);
  return offset === undefined ? hz : Math.round(name - (name % 50_000) + offset);
}

/** The nearest frequency that can be tuned. Of two that are equally near, it is the lower one. */
export function nearestStep(hz: number, { bands, stepsHz }: Tuning): number {
  let best = Infinity;
  for (const [low, high] of bands) {
    for (const step of stepsHz) {
      const steps = Math.max(Math.ceil(hz / step - 0.5), Math.ceil(low / step));
      const next = Math.min(steps, Math.floor(high / step)) * step;
      const gain = Math.abs(best - hz) - Math.abs(next - hz);
      if (gain > 0 || (gain === 0 && next < best)) best = next;
    }
  }
  return best;
}

/** Like `placeChannel`, for a frequency that is known not to be an airband name. */
function placeOnStep(hz: number, { tuning, exactSteps }: Stepping): Placement {
  if (isTunable(hz, tuning)) return { frequency: hz };
  parseTunable(hz, exactSteps ? tuning : withoutSteps(tuning));
  const frequency = nearestStep(hz, tuning);
  const [listed, tuned] = [hz, frequency].map(formatFrequency);
  return { frequency, reason: `${listed} is off the receiver's steps. The nearest is ${tuned}.` };
}

/**
 * Says where a list's frequency is scanned: an airband name on its true frequency, and any
 * frequency on the nearest step. It refuses one outside the bands, and with `exactSteps` one that
 * is off the steps.
 */
export function placeChannel(
  { frequency: hz, listedFrequency }: ScanChannel,
  stepping: Stepping,
): Placement {
  const asListed = placeOnStep(hz, stepping);
  // A channel that has `listedFrequency` was loaded before, so its frequency is no name.
  const meant = listedFrequency === undefined ? trueFrequency(hz) : hz;
  if (meant === hz) return asListed;
  const frequency = nearestStep(meant, stepping.tuning);
  if (frequency === asListed.frequency) return asListed;
  const [name, tuned] = [hz, frequency].map(formatFrequency);
  return { frequency, reason: `${name} is the name of the airband channel on ${tuned}.` };
}
