import { CsvError, type Options, parse } from "csv-parse/sync";
import { BATCH_ROWS } from "./channel";
import type { OptoSkippedRow } from "./types";

export interface Row {
  /** The row's number, counted from 1. Empty rows count too. */
  readonly row: number;
  readonly cells: readonly string[];
}

const BATCH_CHARACTERS = 32_000;
/** A faulty row takes about ten times as long to read as a sound one, so a batch holds fewer. */
const BATCH_FAULTS = BATCH_ROWS / 10;
const LONGEST_LINE = 100_000;

function csvOptions(delimiter: string): Options {
  return { delimiter, record_delimiter: "\n", relax_column_count: true, skip_empty_lines: true };
}

/**
 * Splits a single line into cells, and tolerates stray quotes. Returns nothing if a quote is never
 * closed.
 */
export function splitLine(line: string, delimiter: string): string[] | undefined {
  // Some writers put a space between a separator and a quote.
  const attempts = [{ trim: delimiter !== "\t" }, { relax_quotes: true }];
  for (const attempt of attempts) {
    try {
      return parse(line, { ...csvOptions(delimiter), ...attempt })[0] ?? [];
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
    }
  }
  return undefined;
}

export function* linesOf(text: string): Generator<string, undefined> {
  const lineEnd = /\r\n?|\n/g;
  let start = 0;
  for (let end = lineEnd.exec(text); end; end = lineEnd.exec(text)) {
    yield text.slice(start, end.index);
    start = lineEnd.lastIndex;
  }
  if (start < text.length) yield text.slice(start);
}

/** Reads a file's rows a batch at a time, and goes on after one that is broken. */
class RowReader {
  private readonly source: Iterator<string, undefined>;
  private lines: string[] = [];
  private rowsRead = 0;
  private isAtEnd = false;

  constructor(
    text: string,
    private readonly delimiter: string,
  ) {
    this.source = linesOf(text);
  }

  get isDone(): boolean {
    return this.isAtEnd && this.lines.length === 0;
  }

  nextBatch(): (Row | OptoSkippedRow)[] {
    const rows: (Row | OptoSkippedRow)[] = [];
    this.fill();
    for (let faults = 0; this.lines.length > 0 && faults < BATCH_FAULTS; faults++) {
      const isUnfinished = this.readWellFormed(rows);
      // A cell with line ends in it may go on in the next batch.
      if (isUnfinished && rows.length > 0 && !this.isAtEnd) break;
      const line = this.lines.shift();
      if (line !== undefined) rows.push(this.readAlone(line));
    }
    return rows;
  }

  private fill(): void {
    let rows = this.lines.filter((line) => line !== "").length;
    let size = this.lines.reduce((sum, line) => sum + line.length + 1, 0);
    while (rows < BATCH_ROWS && size < BATCH_CHARACTERS) {
      const { value } = this.source.next();
      this.isAtEnd = value === undefined;
      if (value === undefined) return;
      this.lines.push(value);
      size += value.length + 1;
      if (value !== "") rows++;
    }
  }

  /** Takes lines up to the first faulty row, and says whether its fault is an open quote. */
  private readWellFormed(rows: (Row | OptoSkippedRow)[]): boolean {
    const tooLong = this.lines.findIndex((line) => line.length > LONGEST_LINE);
    const text = this.lines.slice(0, tooLong < 0 ? undefined : tooLong).join("\n");
    let taken = 0;
    const takeEmptyLines = (): void => {
      for (; this.lines[taken] === ""; taken++) this.rowsRead++;
    };
    try {
      parse(text, {
        ...csvOptions(this.delimiter),
        on_record: (cells, { lines }) => {
          takeEmptyLines();
          rows.push({ row: ++this.rowsRead, cells });
          taken = lines;
          return null;
        },
      });
      return false;
    } catch (error) {
      if (error instanceof CsvError) return error.code === "CSV_QUOTE_NOT_CLOSED";
      throw error;
    } finally {
      takeEmptyLines();
      this.lines = this.lines.slice(taken);
    }
  }

  private readAlone(line: string): Row | OptoSkippedRow {
    const row = ++this.rowsRead;
    if (line.length > LONGEST_LINE) return { row, reason: "the row has over 100,000 characters" };
    const cells = splitLine(line, this.delimiter);
    return cells ? { row, cells } : { row, reason: 'a quotation mark (") is never closed' };
  }
}

export function* rowsOf(text: string, delimiter: string): Generator<(Row | OptoSkippedRow)[]> {
  const reader = new RowReader(text, delimiter);
  while (!reader.isDone) yield reader.nextBatch();
}
