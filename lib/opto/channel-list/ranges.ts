// Ranges that are searched in equal steps. Here a number is Hz, as everywhere in a message.
import { invalidInput } from "../../core/errors";
import { formatFrequency, parseFrequency, parseTunable, type Tuning } from "../../core/frequency";
import { isBlank, isPlainObject, listOf, quote } from "../../core/values";
import { AIRBAND_STEP_HZ, nearestStep, trueFrequency } from "./steps";
import type { OptoSearchRange } from "./types";

/** A smaller step is almost certainly a number of kHz that lacks its unit. */
const SMALLEST_STEP_HZ = 1000;

/** One step of a range, and the frequency on which it is scanned. Both are in Hz. */
export interface Step {
  readonly listed: number;
  readonly frequency: number;
}

export function isRange(value: unknown): value is Record<string, unknown> {
  return isPlainObject(value) && ("from" in value || "to" in value) && isBlank(value.frequency);
}

function refuseOffSteps(
  fields: Record<string, unknown>,
  { from, step }: OptoSearchRange,
  tuning: Tuning,
): void {
  const grids = tuning.stepsHz.filter((grid) => from % grid === 0);
  if (grids.length === 0) parseTunable(fields.from, tuning, "from");
  if (step > 0 && grids.some((grid) => step % grid === 0)) return;
  const multiples = listOf(grids.map((grid) => `${grid / 1000} kHz`));
  throw invalidInput(
    `From ${formatFrequency(from)}, step must be a whole multiple of ${multiples}` +
      `, in Hz or with its unit, not ${quote(fields.step)}`,
  );
}

/** The end of a range in 8.33 kHz steps may be a channel's name, or its frequency cut short. */
function airbandEnd(hz: number): number {
  const meant = trueFrequency(hz);
  const channel = Math.round(Math.round(meant / AIRBAND_STEP_HZ) * AIRBAND_STEP_HZ);
  return Math.abs(channel - meant) < 1000 ? channel : meant;
}

/** Reads a range. Its ends may lie outside the bands, as long as a part of it is inside one. */
export function parseRange(
  fields: Record<string, unknown>,
  tuning: Tuning,
  exactSteps: boolean = false,
): OptoSearchRange {
  const from = parseFrequency(fields.from, "from");
  const to = parseFrequency(fields.to, "to");
  // An end below 1 MHz was probably given without its unit. `parseTunable` refuses it with a
  // message that suggests the unit.
  if (from < 1e6) parseTunable(fields.from, tuning, "from");
  if (to < 1e6) parseTunable(fields.to, tuning, "to");
  if (to < from) {
    throw invalidInput(`to (${formatFrequency(to)}) lies below from (${formatFrequency(from)})`);
  }
  const grids = tuning.stepsHz.filter((grid) => from % grid === 0);
  const usualStep = Math.max(...(grids.length > 0 ? grids : tuning.stepsHz));
  const step = isBlank(fields.step) ? usualStep : parseFrequency(fields.step, "step");
  if (exactSteps) refuseOffSteps(fields, { from, to, step }, tuning);
  if (step < Math.min(SMALLEST_STEP_HZ, ...tuning.stepsHz)) {
    throw invalidInput(
      `step must be at least 1 kHz, in Hz or with its unit, not ${quote(fields.step)}`,
    );
  }
  // Taken as written, 8.33 kHz would be a whole channel out by the end of the airband.
  const range =
    Math.abs(step - AIRBAND_STEP_HZ) < 40
      ? { from: airbandEnd(from), to: airbandEnd(to), step: AIRBAND_STEP_HZ }
      : { from, to, step };
  if (stretchesOf(range, tuning).length > 0) return range;
  parseTunable(fields.from, tuning, "from");
  throw invalidInput(`no step of the range lies inside the bands of ${tuning.device}`);
}

/** For each band that the range touches, the numbers of its first and its last step there. */
function stretchesOf({ from, to, step }: OptoSearchRange, { bands }: Tuning): [number, number][] {
  return bands.flatMap(([low, high]): [number, number][] => {
    // Ends and steps are rounded to whole Hz, so a step less than 1 Hz beyond an end counts.
    const first = Math.max(0, Math.ceil((low - 0.7 - from) / step));
    const last = Math.floor((Math.min(to, high) + 0.7 - from) / step);
    return first <= last ? [[first, last]] : [];
  });
}

/** The steps of a range. Of several that would be scanned on one frequency, the nearest is kept. */
export function* stepsOf(range: OptoSearchRange, tuning: Tuning): Generator<Step> {
  let kept: Step | undefined;
  for (const [first, last] of stretchesOf(range, tuning)) {
    for (let index = first; index <= last; index++) {
      const listed = Math.round(range.from + index * range.step);
      const frequency = nearestStep(listed, tuning);
      if (kept?.frequency === frequency) {
        if (Math.abs(listed - frequency) >= Math.abs(kept.listed - frequency)) continue;
      } else if (kept) yield kept;
      kept = { listed, frequency };
    }
  }
  if (kept) yield kept;
}

/** How many channels the range gives. */
export function countSteps(range: OptoSearchRange, tuning: Tuning): number {
  let count = 0;
  if (range.step >= Math.min(...tuning.stepsHz)) {
    for (const [first, last] of stretchesOf(range, tuning)) count += last - first + 1;
  } else {
    // Steps that are finer than the receiver's share frequencies, so they have to be walked.
    for (const steps = stepsOf(range, tuning); !steps.next().done;) count++;
  }
  return count;
}
