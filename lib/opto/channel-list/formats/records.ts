// Objects with another program's keys, which are read as a table with the keys as its header.
import { invalidInput } from "../../../core/errors";
import { isBlank, quote } from "../../../core/values";
import { BATCH_ROWS, type Entry } from "../channel";
import { readRows } from "../file";
import type { Row } from "../rows";
import { readHeading } from "../table/headings";
import type { Reading, Work } from "./source";
import { batchesOf, TableSize } from "./table-size";

export type Fields = Readonly<Record<string, unknown>>;

const MOST_KEYS = 1000;
const KEYS_SHOWN = 8;

function textOfOne(value: unknown): string {
  if (isBlank(value)) return "";
  return typeof value === "string" ? value : quote(value);
}

/** A value as a cell would hold it. An array, such as one of tags, has semicolons in it. */
export function textOf(value: unknown): string {
  return Array.isArray(value) ? value.map(textOfOne).join("; ") : textOfOne(value);
}

export function describeKeys(keys: readonly string[]): string {
  const more = keys.length > KEYS_SHOWN ? " and more" : "";
  return keys.slice(0, KEYS_SHOWN).map(quote).join(", ") + more || "none";
}

function* keysIn(records: readonly Fields[]): Work<string[]> {
  const keys = new Set<string>();
  for (const [index, record] of records.entries()) {
    for (const key of Object.keys(record)) keys.add(key);
    if (keys.size > MOST_KEYS) throw invalidInput("The list's records have more than 1,000 keys");
    if ((index + 1) % (BATCH_ROWS * 4) === 0) yield [];
  }
  return [...keys];
}

function* rowsOf(records: readonly Fields[], keys: readonly string[]): Generator<Row> {
  const size = new TableSize();
  yield { row: 1, cells: keys };
  for (const [index, record] of records.entries()) {
    const cells = keys.map((key) => (Object.hasOwn(record, key) ? textOf(record[key]) : ""));
    size.add(cells);
    yield { row: index + 2, cells };
  }
}

/** A record's row is its place in the array, so the header does not count. */
function withoutHeaderRow<Item extends { readonly row: number }>(item: Item): Item {
  return { ...item, row: Math.max(0, item.row - 1) };
}

export function* readRecords(records: readonly Fields[], reading: Reading): Generator<Entry[]> {
  const keys = yield* keysIn(records);
  // A table's columns may be chosen by their numbers alone, but any JSON file has numbers.
  if (!reading.columns.frequency && !keys.some((key) => readHeading(key).role === "frequency")) {
    throw invalidInput(
      "The list is JSON whose records have no key for the frequency. Their keys are " +
        `${describeKeys(keys)}. If one of them holds it, name that in columns.`,
    );
  }
  const batches = readRows(batchesOf(rowsOf(records, keys)), {
    tuning: reading.tuning,
    // Unless it is named, a header of one word is taken for the title of a plain list.
    columns: keys.length === 1 ? { frequency: keys, ...reading.columns } : reading.columns,
    onColumns: (columns) => reading.onColumns(columns.map(withoutHeaderRow)),
  });
  for (const batch of batches) yield batch.map(withoutHeaderRow);
}
