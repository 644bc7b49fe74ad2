import type { Tuning } from "../../core/frequency";
import { cleanCell, isNumber } from "./cells";
import { type Entry, entryOf, MOST_CHANNELS, refuseTooMany } from "./channel";
import type { OptoColumnChoices, OptoListColumn } from "./column-uses";
import { type Header, readHeader } from "./columns";
import { partsOf, type PlainLayout, readPlainRow } from "./plain";
import { type Row, rowsOf, splitLine } from "./rows";
import { cellsOf, readTableRow } from "./table";

/** A comma comes last, since it may also be a decimal comma. */
const DELIMITERS = ["\t", ";", "|", ","];
/** The header must be among these first lines. */
const PREVIEW_LINES = 50;
const PREVIEW_CHARACTERS = 2000;
const FILLED_LINE = /[^\s,;][^\r\n]*/g;
const COMMENT = /^(#|\/\/)/;

/** How a table or a plain list is to be read. */
export interface TableReading {
  readonly tuning: Tuning;
  readonly columns?: OptoColumnChoices | undefined;
  /** Is told what the columns under each header were taken for. */
  onColumns(columns: readonly OptoListColumn[]): void;
}

interface Layout extends Pick<PlainLayout, "delimiter" | "isOneRow"> {
  /** How many known columns the header has. Without a header, 0. */
  readonly columns: number;
}

function isTable(header: Header | undefined): header is Header {
  return header !== undefined && !header.isLoneWord;
}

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
    if (preview.push(found.replace(/^[\r\n]/, "")) === PREVIEW_LINES) break;
  }
  let more = 0;
  while (preview.length === PREVIEW_LINES && more <= MOST_CHANNELS && line.test(text)) more++;
  refuseTooMany(more);
  return preview;
}

function layoutOf(preview: readonly string[]): Layout {
  let best = { delimiter: "", columns: 0 };
  for (const delimiter of DELIMITERS) {
    for (const line of preview.filter((each) => each.includes(delimiter))) {
      const header = readHeader(splitLine(line, delimiter) ?? []);
      const columns = isTable(header) ? header.places.size : 0;
      if (columns > best.columns) best = { delimiter, columns };
    }
  }
  const data = preview.filter((line) => /\d/.test(line) && !COMMENT.test(line));
  const isCommon = (delimiter: string): boolean =>
    data.filter((line) => line.trim().includes(delimiter)).length * 2 >= data.length;
  return {
    delimiter: best.delimiter || (DELIMITERS.find(isCommon) ?? ","),
    columns: best.columns,
    isOneRow: preview.length === 1,
  };
}

/** Decides what each row is: a title, a header, a comment or a channel. */
class FileReader {
  private header: Header | undefined;
  private hasBegun = false;

  constructor(
    private readonly layout: Layout,
    private readonly tuning: Tuning,
  ) {}

  read(row: Row): Entry[] {
    return isTable(this.header) ? this.readUnder(this.header, row) : this.readWithoutHeader(row);
  }

  private readUnder(header: Header, { row, cells }: Row): Entry[] {
    const frequency = cellsOf(cells, header)("frequency") ?? "";
    if (!isNumber(frequency)) {
      const filled = cells.map(cleanCell).filter((cell) => cell !== "");
      // A radio's unused memory has its number and nothing else.
      const isUnused = frequency === "" && filled.length <= 1 && /^\d{0,4}$/.test(filled[0] ?? "");
      if (isUnused || this.takeLaterHeader(header, cells, frequency)) return [];
      if (COMMENT.test(filled[0] ?? "")) return [];
    }
    return [entryOf(row, () => readTableRow(cells, header, this.tuning))];
  }

  /**
   * A header may appear again further down: lists that were joined each have their own, and some
   * sheets have a row of units. Returns whether this row is such a header.
   */
  private takeLaterHeader(header: Header, cells: readonly string[], frequency: string): boolean {
    const another = readHeader(cells);
    if (another && another.places.size > 1) {
      this.header = another;
      return true;
    }
    const repeated = another && readHeader([frequency]);
    if (repeated) this.header = { ...header, unit: repeated.unit ?? header.unit };
    return repeated !== undefined;
  }

  private readWithoutHeader(row: Row): Entry[] {
    const parts = partsOf(row.cells, this.layout.delimiter);
    const hasNumber = parts.some(isNumber);
    const { columns } = this.layout;
    const header = hasNumber && columns === 0 ? undefined : readHeader(row.cells);
    if (header && header.places.size >= Math.min(columns, 2)) this.header = header;
    if (header || COMMENT.test(cleanCell(row.cells[0]))) return [];

    const isTitle = !this.hasBegun && !this.layout.isOneRow && !hasNumber;
    if (isTitle) return [];
    const layout = { ...this.layout, unit: this.header?.unit, tuning: this.tuning };
    const entries = readPlainRow(row, layout);
    if (columns === 0) {
      this.hasBegun ||= hasNumber;
      return entries;
    }
    // This row is above the header, where a title may hold any number. So even if it could be a
    // channel, it is reported as skipped and is not scanned.
    const isChannel = entries.some((entry) => "channel" in entry);
    return isChannel ? [{ row: row.row, reason: "the row stands above the header" }] : [];
  }
}

/** Reads CSV of any layout, or a plain list of frequencies. */
export function* readFile(text: string, { tuning }: TableReading): Generator<Entry[]> {
  const layout = layoutOf(previewOf(text));
  const reader = new FileReader(layout, tuning);
  for (const rows of rowsOf(text, layout.delimiter)) {
    yield rows.flatMap((row) => ("cells" in row ? reader.read(row) : row));
  }
}

/** Reads rows that are already split into cells, such as those of a workbook's sheet. */
export function* readRows(batches: Iterable<Row[]>, { tuning }: TableReading): Generator<Entry[]> {
  const reader = new FileReader({ delimiter: "\t", columns: 2, isOneRow: false }, tuning);
  for (const rows of batches) yield rows.flatMap((row) => reader.read(row));
}
