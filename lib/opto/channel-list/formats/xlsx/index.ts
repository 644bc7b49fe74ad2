// Excel workbooks. Each sheet is read as a CSV file would be, or is reported as not read.
import { hasCode } from "../../../../core/errors";
import { isNumber } from "../../cells";
import type { Entry } from "../../channel";
import type { OptoListColumn } from "../../column-uses";
import { readRows } from "../../file";
import { refuseZip } from "../binary";
import { bankOf } from "../bookmarks";
import type { Reading, Work } from "../source";
import { batchesOf } from "../table-size";
import { unpack } from "./archive";
import { choicesBySheet } from "./choices";
import { hasWorkbook, type Sheet, sheetsIn } from "./workbook";

interface ReadSheet {
  readonly batches: readonly Entry[][];
  readonly columns: readonly OptoListColumn[];
}

/** Reads a sheet among others. Returns the reason if it is no list. */
function* tryToRead({ rows, isHidden }: Sheet, reading: Reading): Work<ReadSheet | string> {
  // A hidden sheet tends to hold the choices of a menu, and tones among them look like frequencies.
  if (isHidden) return "it is hidden";
  const batches: Entry[][] = [];
  const columns: OptoListColumn[] = [];
  const channelRows = new Set<number>();
  const onColumns: Reading["onColumns"] = (more) => more.forEach((each) => columns.push(each));
  try {
    for (const batch of readRows(batchesOf(rows), { ...reading, onColumns })) {
      batches.push(batch);
      for (const entry of batch) if ("channel" in entry) channelRows.add(entry.row);
      yield [];
    }
  } catch (error) {
    // The option `columns` may name a column that this sheet lacks.
    if (hasCode(error, "INVALID_INPUT")) return error.message;
    throw error;
  }
  if (columns.some(({ use, header }) => use === "frequency" && header !== "")) {
    return { batches, columns };
  }
  // Notes mention a frequency here and there, but in a list most rows have a cell for one.
  const listed = rows.filter(({ row, cells }) => channelRows.has(row) && cells.some(isNumber));
  if (listed.length * 2 > rows.length) return { batches, columns };
  return "no header names a frequency column, and most of its rows hold no channel";
}

function* readAmongOthers(sheet: Sheet, reading: Reading): Generator<Entry[]> {
  const { name, rows } = sheet;
  const read = yield* tryToRead(sheet, reading);
  if (typeof read === "string") {
    yield [{ row: rows[0]?.row ?? 1, sheet: name, reason: `the sheet is not read: ${read}` }];
    return;
  }
  reading.onColumns(read.columns.map((column) => ({ ...column, sheet: name })));
  // Whoever takes no column for the bank wants no banks.
  const bank = reading.columns.bank === null ? "" : bankOf([name]);
  for (const batch of read.batches) {
    yield batch.map((entry) =>
      "channel" in entry && bank && !entry.channel.bank
        ? { ...entry, sheet: name, channel: { ...entry.channel, bank } }
        : { ...entry, sheet: name },
    );
  }
}

export function* readWorkbook(bytes: Uint8Array, reading: Reading): Generator<Entry[]> {
  const parts = yield* unpack(bytes);
  if (!hasWorkbook(parts)) refuseZip(bytes);
  const sheets = yield* sheetsIn(parts);
  if (sheets.length <= 1) {
    yield* readRows(batchesOf(sheets[0]?.rows ?? []), reading);
    return;
  }
  const choicesFor = choicesBySheet(reading.columns, sheets);
  for (const sheet of sheets) {
    yield* readAmongOthers(sheet, { ...reading, columns: choicesFor(sheet) });
  }
}
