// Reads CSV of any layout, a plain list, or rows that are already split into cells.
import { type Entry, MOST_CHANNELS, refuseTooMany } from "./channel";
import { type Row, rowsOf, splitLine } from "./rows";
import { headerScore, isComment } from "./table/header";
import { FileReader, PREVIEW_ROWS, type TableReading } from "./table/reader";
import type { OptoSkippedRow } from "./types";

export type { TableReading } from "./table/reader";

/** A comma comes last, since it may also be a decimal comma. */
const DELIMITERS = ["\t", ";", "|", ","];
const PREVIEW_CHARACTERS = 2000;
const FILLED_LINE = /[^\s,;][^\r\n]*/g;

/**
 * Returns the first lines that are not empty. It also counts the rest, so that a list that is too
 * long is refused before it is parsed.
 */
function previewOf(text: string): string[] {
  const preview: string[] = [];
  const line = new RegExp(FILLED_LINE);
  for (let match = line.exec(text); match; match = line.exec(text)) {
    // The separator before the first filled cell may be the only one in the line.
    const start = Math.max(0, match.index - 1);
    const found = text.slice(start, Math.min(line.lastIndex, start + PREVIEW_CHARACTERS));
    if (preview.push(found.replace(/^[\r\n]/, "")) === PREVIEW_ROWS) break;
  }
  let more = 0;
  while (preview.length === PREVIEW_ROWS && more <= MOST_CHANNELS && line.test(text)) more++;
  refuseTooMany(more);
  return preview;
}

function delimiterOf(preview: readonly string[]): string {
  let best = { delimiter: "", score: 0 };
  for (const delimiter of DELIMITERS) {
    for (const line of preview.filter((each) => each.includes(delimiter))) {
      const score = headerScore(splitLine(line, delimiter) ?? []);
      if (score > best.score) best = { delimiter, score };
    }
  }
  const data = preview.filter((line) => /\d/.test(line) && !isComment([line]));
  const isCommon = (delimiter: string): boolean =>
    data.filter((line) => line.trim().includes(delimiter)).length * 2 >= data.length;
  return best.delimiter || (DELIMITERS.find(isCommon) ?? ",");
}

/** A list of one batch of rows gives one batch of entries, so it is read without a pause. */
function* readBatches(
  batches: Iterable<readonly (Row | OptoSkippedRow)[]>,
  reader: FileReader,
): Generator<Entry[]> {
  let isFirst = true;
  for (const rows of batches) {
    if (!isFirst) yield* reader.readSome();
    isFirst = false;
    reader.add(rows);
  }
  yield* reader.readRest();
}

/** Reads CSV of any layout, or a plain list of frequencies. */
export function* readFile(text: string, reading: TableReading): Generator<Entry[]> {
  const delimiter = delimiterOf(previewOf(text));
  yield* readBatches(rowsOf(text, delimiter), new FileReader(delimiter, reading));
}

/** Reads rows that are already split into cells, such as those of a workbook's sheet. */
export function* readRows(batches: Iterable<Row[]>, reading: TableReading): Generator<Entry[]> {
  // No comma has split these cells, so none of them is half of a number.
  yield* readBatches(batches, new FileReader("\t", reading));
}
