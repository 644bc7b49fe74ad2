// The bookmarks of SDR programs. Their fields are fixed, and a frequency is always in Hz.
import { invalidInput } from "../../../core/errors";
import type { Tuning } from "../../../core/frequency";
import { quote } from "../../../core/values";
import { cleanCell, readFrequency } from "../cells";
import { BATCH_ROWS, type Entry, entryOf, makeChannel } from "../channel";
import { readMode } from "../modes";
import type { OptoListFormat, OptoSkippedRow } from "../types";
import { keyOf } from "../words";
import type { Reading, Source } from "./source";

export interface Bookmark {
  readonly row: number;
  readonly frequency: string;
  readonly name: string;
  readonly mode: string;
  readonly banks: readonly string[];
}

/** Kinds of AM and FM that only these programs have a name for. */
const MODES: ReadonlyMap<string, string> = new Map([
  ["amsync", "am"],
  ["sam", "am"],
  ["wfmoirt", "wfm"],
]);

/** Joins names into a channel's `bank`, in which a semicolon would make two banks of one. */
export function bankOf(names: readonly string[]): string {
  return names
    .map((name) => cleanCell(name).replaceAll(";", ",").normalize())
    .filter((name) => name !== "")
    .join("; ");
}

function readBookmark(bookmark: Bookmark, tuning: Tuning): Entry {
  const name = cleanCell(bookmark.name).normalize();
  const entry = entryOf(bookmark.row, () => {
    const frequency = readFrequency(cleanCell(bookmark.frequency), tuning, "Hz");
    const mode = readMode(MODES.get(keyOf(bookmark.mode)) ?? cleanCell(bookmark.mode), frequency);
    return makeChannel({ frequency, mode, name, bank: bankOf(bookmark.banks) });
  });
  // The programs show no row numbers, so the user finds a bookmark by its name.
  const isNamed = "reason" in entry && name !== "";
  return isNamed ? { ...entry, reason: `bookmark ${quote(name)}: ${entry.reason}` } : entry;
}

type Batches = Iterable<readonly (Bookmark | OptoSkippedRow)[]>;

function* readBookmarks(batches: Batches, tuning: Tuning): Generator<Entry[]> {
  for (const batch of batches) {
    yield batch.map((item) => ("reason" in item ? item : readBookmark(item, tuning)));
  }
}

export function* inBatches<Item>(items: Iterable<Item>): Generator<Item[]> {
  let batch: Item[] = [];
  for (const item of items) {
    if (batch.push(item) < BATCH_ROWS) continue;
    yield batch;
    batch = [];
  }
  yield batch;
}

export function bookmarkSource(
  format: OptoListFormat,
  program: string,
  batches: Batches,
  { columns, tuning }: Reading,
): Source {
  if (Object.keys(columns).length > 0) {
    throw invalidInput(
      `The list holds ${program} bookmarks, whose fields cannot be chosen. Leave columns empty.`,
    );
  }
  return { format, batches: readBookmarks(batches, tuning) };
}
