// Decides what each row of a file is: a title, a header, a comment or a channel.
import type { Tuning } from "../../../core/frequency";
import { cleanCell, isFrequencyLike, isNumber } from "../cells";
import type { Entry } from "../channel";
import type { OptoColumnChoices, OptoListColumn } from "../column-uses";
import { partsOf, readPlainRow } from "../plain";
import type { Row } from "../rows";
import { isCtcss } from "../tones";
import type { OptoSkippedRow } from "../types";
import { Choices } from "./choices";
import { SAMPLE_ROWS, withoutMark } from "./column";
import {
  areInColumns,
  findHeader,
  hasFrequency,
  type Header,
  headerScore,
  headingsOf,
  isComment,
  isSecondLine,
  loneHeading,
  withSecondLine,
} from "./header";
import { Table } from "./table";
import { UnidenRecords } from "./uniden";

/** The header must be among these first rows that are not empty. */
export const PREVIEW_ROWS = 50;
const BATCH_CHARACTERS = 64_000;

/** How a table or a plain list is to be read. */
export interface TableReading {
  readonly tuning: Tuning;
  readonly columns?: OptoColumnChoices | undefined;
  /** Is told what the columns under each header were taken for. */
  onColumns(columns: readonly OptoListColumn[]): void;
}

type Line = Row | OptoSkippedRow;

function isRow(line: Line): line is Row {
  return "cells" in line;
}

/** A row of dashes is only a rule between others. */
function isFilled(line: Line): boolean {
  return !isRow(line) || line.cells.some((cell) => cell !== "" && /[^-–—=:]/.test(cleanCell(cell)));
}

function isAnyHeader(cells: readonly string[]): boolean {
  if (hasFrequency(cells)) return false;
  return headerScore(cells) > 0 || isSecondLine(cells) || loneHeading(cells) !== undefined;
}

/** Takes a file's rows as they come, and reads each once enough of those below it are known. */
export class FileReader {
  private readonly choices: Choices;
  private lines: Line[] = [];
  /** The index in `lines` of the row that is being read. */
  private index = 0;
  private isStarted = false;
  private isOneRow = false;
  private uniden: UnidenRecords | undefined;
  /** The file's first header, until it is reached. */
  private firstHeader: Row | undefined;
  private table: Table | undefined;
  /** Whether a row that does not fit the table is read as a line of a plain list. */
  private isPlain = true;
  private hasBegun = false;
  /** The last row that was only a word for frequency, or a unit. */
  private title: Header | undefined;

  constructor(
    private readonly delimiter: string,
    private readonly reading: TableReading,
  ) {
    this.choices = new Choices(reading.columns);
  }

  add(lines: readonly Line[]): void {
    this.lines = this.lines.concat(this.asRows(lines.filter(isFilled)));
  }

  /** Reads the rows that have a full sample below them. It gives at least one batch. */
  *readSome(): Generator<Entry[]> {
    const entries = yield* this.readAllBut(PREVIEW_ROWS + SAMPLE_ROWS);
    yield entries;
  }

  *readRest(): Generator<Entry[]> {
    const entries = yield* this.readAllBut(0);
    this.endTable();
    this.choices.refuseMissing();
    yield entries;
  }

  private asRows(lines: Line[]): Line[] {
    const { uniden } = this;
    return uniden ? lines.flatMap((line) => (isRow(line) ? uniden.rowsOf(line) : line)) : lines;
  }

  /** Yields where long rows that were held back call for a pause, and returns the last entries. */
  private *readAllBut(kept: number): Generator<Entry[], Entry[]> {
    if (this.lines.length <= kept) return [];
    if (!this.isStarted) this.start();
    let entries: Entry[] = [];
    let size = 0;
    for (this.index = 0; this.index < this.lines.length - kept; this.index++) {
      const line = this.lines[this.index];
      if (!line) break;
      if (size > BATCH_CHARACTERS) {
        yield entries;
        [entries, size] = [[], 0];
      }
      for (const cell of isRow(line) ? line.cells : []) size += cell.length + 1;
      for (const entry of isRow(line) ? this.read(line) : [line]) entries.push(entry);
    }
    this.lines = this.lines.slice(this.index);
    return entries;
  }

  private start(): void {
    this.isStarted = true;
    this.isOneRow = this.lines.length === 1;
    const preview = this.lines.slice(0, PREVIEW_ROWS).filter(isRow);
    this.uniden = UnidenRecords.of(preview);
    if (this.uniden) {
      this.lines = this.asRows(this.lines);
      this.beginTable(this.uniden.header, 0, false);
      return;
    }
    this.firstHeader = findHeader(preview, this.choices, (from) =>
      areInColumns(this.sample(this.lines.indexOf(from)), this.delimiter, this.reading.tuning),
    );
  }

  /** The rows from that index on, up to the next header. */
  private sample(from: number): Row[] {
    const rows: Row[] = [];
    for (const line of this.lines.slice(from, from + SAMPLE_ROWS)) {
      if (!isRow(line)) continue;
      if (isAnyHeader(line.cells)) break;
      if (!isComment(line.cells) || hasFrequency(line.cells)) rows.push(line);
    }
    // The lines between the channels, such as a section's title, say nothing about the columns.
    const data = rows.filter(({ cells }) => cells.some((cell) => /\d/.test(cell)));
    return data.length > 0 ? data : rows;
  }

  private beginTable(header: Header, from: number, isPlain: boolean): void {
    this.endTable();
    this.table = new Table(header, this.sample(from), this.choices, this.reading.tuning);
    // A column that the user chose by mistake must show in the rows' reasons.
    this.isPlain = isPlain && this.table.hasFrequencies;
  }

  private endTable(): void {
    if (!this.table) return;
    const columns = this.table.report();
    this.choices.see(columns);
    this.reading.onColumns(columns);
    this.table = undefined;
  }

  private takeHeader({ row, cells }: Row): Entry[] {
    this.firstHeader = undefined;
    let header: Header = { row, headings: headingsOf(cells) };
    const next = this.lines[this.index + 1];
    if (next && isRow(next) && isSecondLine(next.cells)) {
      header = withSecondLine(header, next.cells);
      this.index++;
    }
    this.beginTable(header, this.index + 1, false);
    return [];
  }

  private read(row: Row): Entry[] {
    if (this.firstHeader) {
      return row === this.firstHeader ? this.takeHeader(row) : this.readAboveHeader(row);
    }
    const { table } = this;
    if (!table) return this.readWithoutTable(row);
    const frequency = table.frequencyCell(row.cells);
    const mayBeUnused = frequency === "" && (!this.isPlain || row.cells.length > 2);
    if (mayBeUnused && table.isUnused(row.cells)) return [];
    if (this.isPlain && !this.fitsColumns(row, table.header, frequency)) {
      table.measure(row.cells);
      return this.readWithoutTable(row);
    }
    if (isNumber(withoutMark(frequency))) return table.read(row);
    // Lists that were joined each have their own header.
    if (headerScore(row.cells) > 0) return this.takeHeader(row);
    const isRepeated = row.cells.every(
      (cell, place) => cleanCell(cell) === (table.header.headings[place]?.text ?? ""),
    );
    if (isRepeated || isComment(row.cells)) return [];
    const heading = loneHeading([frequency]);
    if (!heading || !isAnyHeader(row.cells)) return table.read(row);
    if (heading.unit) {
      this.beginTable(withSecondLine(table.header, row.cells), this.index + 1, false);
    }
    return [];
  }

  private fitsColumns({ cells }: Row, header: Header, frequency: string): boolean {
    const number = withoutMark(frequency);
    if (isComment(cells) || !isNumber(number) || (header.row > 0 && cells.length > 1)) return false;
    return isFrequencyLike(number) || !hasFrequency(partsOf(cells, this.delimiter));
  }

  /** A title may hold any number, so a row up here is reported even if it could be a channel. */
  private readAboveHeader(row: Row): Entry[] {
    const isChannel =
      !isComment(row.cells) && this.readPlain(row).some((entry) => "channel" in entry);
    return isChannel ? [{ row: row.row, reason: "the row stands above the header" }] : [];
  }

  private readPlain(row: Row): Entry[] {
    const { delimiter, isOneRow } = this;
    const unit = this.title?.unit;
    return readPlainRow(row, { delimiter, isOneRow, unit, tuning: this.reading.tuning });
  }

  private readWithoutTable(row: Row): Entry[] {
    const hasNumber = partsOf(row.cells, this.delimiter).some(isNumber);
    if (!hasNumber) {
      if (headerScore(row.cells) > 0) return this.takeHeader(row);
      const heading = loneHeading(row.cells);
      if (heading && this.table && heading.unit !== this.title?.unit) {
        // What follows is in another unit, and so is a table of its own.
        this.endTable();
        this.hasBegun = false;
      }
      if (heading) this.title = { row: row.row, headings: [heading], unit: heading.unit };
      if (heading || (!this.hasBegun && !this.isOneRow)) return [];
    }
    if (isComment(row.cells)) return [];
    if (!this.hasBegun) {
      this.hasBegun = true;
      if (this.beginTableWithoutHeader()) return this.read(row);
    }
    return this.readPlain(row);
  }

  private beginTableWithoutHeader(): boolean {
    const { title, isOneRow } = this;
    const sample = this.sample(this.index);
    const isOneColumn = sample.every(({ cells }) => cells.length === 1);
    // Rows of nothing but frequencies are a plain list, however they are laid out.
    const isLabel = (cell: string): boolean =>
      cell !== "" && (isOneRow ? !isNumber(cell) : !isFrequencyLike(cell) || isCtcss(cell));
    const hasLabels = sample.some(({ cells }) => cells.map(cleanCell).some(isLabel));
    const isTable =
      (isOneColumn ? title !== undefined : hasLabels) &&
      areInColumns(sample, this.delimiter, this.reading.tuning);
    if (!isTable && !this.choices.namesColumns) return false;
    const header = isOneColumn && title ? title : { row: 0, headings: [], unit: title?.unit };
    this.beginTable(header, this.index, isTable);
    return true;
  }
}
