// Lists that come as values, not as files. Here a number is Hz, as everywhere in a message.
import { parseFrequency, parseTunable, type Tuning } from "../../core/frequency";
import { isBlank, isPlainObject, parseBoolean, parseText } from "../../core/values";
import { parseCtcss, parseDcs, parseMode } from "../tuning";
import {
  BATCH_ROWS,
  type ChannelParts,
  type Entry,
  entryOf,
  makeChannel,
  orSkipped,
  refuseTooMany,
} from "./channel";
import { countSteps, isRange, parseRange, stepsOf } from "./ranges";
import { type Stepping, withoutSteps } from "./steps";
import type { OptoSearchRange, ScanChannel } from "./types";

/** A step of a range takes a tenth of the time of a row, so a batch holds ten times as many. */
const BATCH_STEPS = BATCH_ROWS * 10;

type Labels = Pick<ChannelParts, "mode" | "name" | "skip" | "bank">;

interface LabelledRange {
  readonly range: OptoSearchRange;
  readonly labels: Labels;
}

/** Reads the keys that channels and ranges have in common. */
function readLabels({ mode, name, skip, bank }: Record<string, unknown>): Labels {
  return {
    mode: isBlank(mode) ? undefined : parseMode(mode),
    name: isBlank(name) ? "" : parseText(name, "name"),
    skip: !isBlank(skip) && parseBoolean(skip, "skip"),
    bank: isBlank(bank)
      ? ""
      : [bank]
          .flat()
          .map((each) => parseText(each, "bank"))
          .join("; "),
  };
}

export function readItem(item: unknown, tuning: Tuning): ScanChannel {
  const fields = isPlainObject(item) ? item : { frequency: item };
  const { frequency, listedFrequency: listed, ctcss, dcs, priority } = fields;
  return makeChannel({
    frequency: parseTunable(frequency, tuning),
    listedFrequency: isBlank(listed) ? undefined : parseFrequency(listed, "listedFrequency"),
    squelch: {
      ...(!isBlank(ctcss) && ctcss !== 0 && { ctcss: parseCtcss(ctcss) }),
      ...(!isBlank(dcs) && dcs !== 0 && { dcs: parseDcs(dcs) }),
    },
    priority: !isBlank(priority) && parseBoolean(priority, "priority"),
    ...readLabels(fields),
  });
}

function parseLabelledRange(fields: Record<string, unknown>, stepping: Stepping): LabelledRange {
  const range = parseRange(fields, stepping.tuning, stepping.exactSteps);
  return { range, labels: readLabels(fields) };
}

function* readSteps(
  row: number,
  { range, labels }: LabelledRange,
  tuning: Tuning,
): Generator<Entry[]> {
  let batch: Entry[] = [];
  for (const { listed, frequency } of stepsOf(range, tuning)) {
    if (batch.length === BATCH_STEPS) {
      yield batch;
      batch = [];
    }
    const listedFrequency = listed === frequency ? undefined : listed;
    batch.push({ row, range, channel: makeChannel({ frequency, listedFrequency, ...labels }) });
  }
  yield batch;
}

/** Reads a list that is one range. A fault in it refuses the list. */
export function readRange(fields: Record<string, unknown>, stepping: Stepping): Iterable<Entry[]> {
  return readSteps(1, parseLabelledRange(fields, stepping), stepping.tuning);
}

/** A few ranges can stand for millions of channels, so they are counted before any is made. */
function* refuseTooManySteps(items: readonly unknown[], stepping: Stepping): Generator<Entry[]> {
  refuseTooMany(items.length);
  let total = items.length;
  for (const [index, fields] of items.filter(isRange).entries()) {
    const read = orSkipped(0, () => parseLabelledRange(fields, stepping));
    if ("range" in read) total += countSteps(read.range, stepping.tuning) - 1;
    refuseTooMany(total);
    if ((index + 1) % BATCH_ROWS === 0) yield [];
  }
}

/** Reads frequencies, channels and ranges in any mix. */
export function* readArray(items: readonly unknown[], stepping: Stepping): Generator<Entry[]> {
  yield* refuseTooManySteps(items, stepping);
  const anyStep = withoutSteps(stepping.tuning);
  let batch: Entry[] = [];
  for (const [index, item] of items.entries()) {
    const row = index + 1;
    const read = isRange(item)
      ? orSkipped(row, () => parseLabelledRange(item, stepping))
      : entryOf(row, () => readItem(item, anyStep));
    for (const entries of "labels" in read ? readSteps(row, read, stepping.tuning) : [[read]]) {
      if (batch.push(...entries) < BATCH_ROWS) continue;
      yield batch;
      batch = [];
    }
  }
  yield batch;
}
