// Lists that come as values, not as files. Here a number is Hz, as everywhere in a message.
import { invalidInput } from "../../core/errors";
import { formatFrequency, parseFrequency, parseTunable, type Tuning } from "../../core/frequency";
import { isBlank, isPlainObject, listOf, parseBoolean, parseText, quote } from "../../core/values";
import { parseCtcss, parseDcs, parseMode } from "../tuning";
import { BATCH_ROWS, type Entry, entryOf, makeChannel, refuseTooMany } from "./channel";
import type { ScanChannel, OptoSearchRange } from "./types";

export function readItem(item: unknown, tuning: Tuning): ScanChannel {
  const fields = isPlainObject(item) ? item : { frequency: item };
  const { frequency, mode, name, ctcss, dcs, priority, skip, bank } = fields;
  return makeChannel({
    frequency: parseTunable(frequency, tuning),
    mode: isBlank(mode) ? undefined : parseMode(mode),
    name: isBlank(name) ? "" : parseText(name, "name"),
    squelch: {
      ...(!isBlank(ctcss) && ctcss !== 0 && { ctcss: parseCtcss(ctcss) }),
      ...(!isBlank(dcs) && dcs !== 0 && { dcs: parseDcs(dcs) }),
    },
    priority: !isBlank(priority) && parseBoolean(priority, "priority"),
    skip: !isBlank(skip) && parseBoolean(skip, "skip"),
    bank: isBlank(bank) ? "" : parseText(bank, "bank"),
  });
}

export function* readArray(items: readonly unknown[], tuning: Tuning): Generator<Entry[]> {
  refuseTooMany(items.length);
  for (let start = 0; start < items.length; start += BATCH_ROWS) {
    yield Array.from(items.slice(start, start + BATCH_ROWS), (item, index) =>
      entryOf(start + index + 1, () => readItem(item, tuning)),
    );
  }
}

/** Reads a range. Its ends may lie outside the bands, as long as a part of it is inside one. */
export function parseRange(fields: Record<string, unknown>, tuning: Tuning): OptoSearchRange {
  const from = parseFrequency(fields.from, "from");
  const to = parseFrequency(fields.to, "to");
  const kHz = (hz: number): string => `${hz / 1000} kHz`;
  // An end below 1 MHz was probably given without its unit. `parseTunable` refuses it with a
  // message that suggests the unit.
  if (from < 1e6) parseTunable(fields.from, tuning, "from");
  if (to < 1e6) parseTunable(fields.to, tuning, "to");
  if (to < from) {
    throw invalidInput(`to (${formatFrequency(to)}) lies below from (${formatFrequency(from)})`);
  }
  const grids = tuning.stepsHz.filter((grid) => from % grid === 0);
  if (grids.length === 0) parseTunable(fields.from, tuning, "from");

  const step = isBlank(fields.step) ? Math.max(...grids) : parseFrequency(fields.step, "step");
  if (step <= 0 || !grids.some((grid) => step % grid === 0)) {
    throw invalidInput(
      `From ${formatFrequency(from)}, step must be a whole multiple of ${listOf(grids.map(kHz))}` +
        `, in Hz or with its unit, not ${quote(fields.step)}`,
    );
  }
  const range = { from, to, step };
  if (stretchesOf(range, tuning).length === 0) parseTunable(fields.from, tuning, "from");
  return range;
}

/** The first and the last step of the range in each band that it touches. */
function stretchesOf({ from, to, step }: OptoSearchRange, { bands }: Tuning): [number, number][] {
  return bands.flatMap(([low, high]): [number, number][] => {
    const first = from + Math.max(0, Math.ceil((low - from) / step)) * step;
    const last = Math.min(to, high);
    return first <= last ? [[first, last]] : [];
  });
}

export function countSteps(range: OptoSearchRange, tuning: Tuning): number {
  const add = (sum: number, [first, last]: [number, number]): number =>
    sum + Math.floor((last - first) / range.step) + 1;
  return stretchesOf(range, tuning).reduce(add, 0);
}

export function* readRange(
  range: OptoSearchRange,
  mode: unknown,
  tuning: Tuning,
): Generator<Entry[]> {
  const chosen = isBlank(mode) ? undefined : parseMode(mode);
  let batch: Entry[] = [];
  for (const [first, last] of stretchesOf(range, tuning)) {
    for (let frequency = first; frequency <= last; frequency += range.step) {
      // A step of a range takes a tenth of the time of a file's row, so a batch holds ten times as
      // many.
      if (batch.length === BATCH_ROWS * 10) {
        yield batch;
        batch = [];
      }
      batch.push({ row: 1, channel: makeChannel({ frequency, mode: chosen }) });
    }
  }
  yield batch;
}
