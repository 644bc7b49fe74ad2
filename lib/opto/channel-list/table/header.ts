// Finds the row that is a table's header.
import type { Tuning } from "../../../core/frequency";
import { cleanCell, isFrequencyLike, isNumber } from "../cells";
import { isMode } from "../modes";
import { joinDecimals } from "../plain";
import type { Row } from "../rows";
import type { Choices } from "./choices";
import {
  columnsOf,
  holdsCtcss,
  holdsFrequencies,
  holdsModes,
  isPlainFrequency,
  MOST_COLUMNS,
  shareOf,
  withoutMark,
} from "./column";
import { FREQUENCY_RANK, type Heading, readHeading } from "./headings";

export interface Header {
  /** The number of its row, or 0 for a table without a header. */
  readonly row: number;
  readonly headings: readonly Heading[];
  /** The unit that a title gave for the frequencies. */
  readonly unit?: string | undefined;
}

export function isComment(cells: readonly string[]): boolean {
  return /^\s*(#|\/\/)/.test(cells.find((cell) => cell.trim() !== "") ?? "");
}

/** A radio's unused memory has its number, and nothing else but a few small numbers. */
export function isUnused(cells: readonly string[]): boolean {
  const filled = cells.map(cleanCell).filter((cell) => !/^[01]?\d?$/.test(cell));
  return filled.length <= 1 && /^\d{0,4}$/.test(filled[0] ?? "");
}

function countFilled(cells: readonly string[]): number {
  return cells.filter((cell) => cell.trim() !== "").length;
}

export function hasFrequency(cells: readonly string[]): boolean {
  return cells.some((cell) => /\d/.test(cell) && isFrequencyLike(withoutMark(cleanCell(cell))));
}

export function headingsOf(cells: readonly string[]): Heading[] {
  return cells.slice(0, MOST_COLUMNS).map(readHeading);
}

function countRoles(headings: readonly Heading[]): number {
  const known = headings.filter(({ role, isExact }) => isExact && role !== "unknown");
  return new Set(known.map(({ role }) => role)).size;
}

/**
 * How sure it is that the cells are a header, from their words alone. It is 0 unless they name a
 * frequency column and could not as well be a title or a channel.
 */
export function headerScore(cells: readonly string[]): number {
  if (countFilled(cells) < 2 || hasFrequency(cells)) return 0;
  const headings = headingsOf(cells);
  const frequencies = headings.filter(({ role }) => role === "frequency");
  if (frequencies.length === 0) return 0;
  const roles = countRoles(headings);
  const isExact = frequencies.some((heading) => heading.isExact);
  const isNamed = frequencies.some(({ rank }) => rank <= FREQUENCY_RANK.named);
  const hasNumber = headings.some(({ text }) => isNumber(text));
  const claimed = new Set(headings.map(({ role }) => role).filter((role) => role !== "unknown"));
  if (claimed.size >= 4 && !hasNumber) return claimed.size;
  const needed = (isNamed ? 1 : 2) + (hasNumber ? 1 : 0);
  return roles >= needed && (isExact || !hasNumber) ? roles : 0;
}

/** Whether the row only adds units or "RX" and "TX" to the header above it. */
export function isSecondLine(cells: readonly string[]): boolean {
  const filled = headingsOf(cells).filter(({ text }) => text !== "");
  const isAddition = ({ words, unit }: Heading): boolean =>
    words.size === 0 ? !!unit : words.size === 1 && (words.has("receive") || words.has("transmit"));
  return filled.length > 0 && filled.every(isAddition);
}

export function withSecondLine(header: Header, cells: readonly string[]): Header {
  let above = "";
  const width = Math.min(Math.max(header.headings.length, cells.length), MOST_COLUMNS);
  const headings = Array.from({ length: width }, (_, place) => {
    const heading = header.headings[place] ?? readHeading("");
    const addition = cleanCell(cells[place]);
    // A cell that spans several columns has its text in the first of them.
    above = heading.text || above;
    const text = heading.text || addition;
    return addition ? { ...readHeading(`${addition} ${above}`), text } : heading;
  });
  return { ...header, headings };
}

/** The header of a list of frequencies alone, such as "Frequency (kHz)". */
export function loneHeading(cells: readonly string[]): Heading | undefined {
  const filled = cells.filter((cell) => cell.trim() !== "");
  const heading = filled.length === 1 ? readHeading(filled[0] ?? "") : undefined;
  return heading?.role === "frequency" && heading.isExact ? heading : undefined;
}

/** Whether the rows have their frequency in one column, and each column holds one kind of thing. */
export function areInColumns(rows: readonly Row[], delimiter: string, tuning: Tuning): boolean {
  const data = rows.filter(
    ({ cells }) =>
      !isComment(cells) &&
      !(cells.length > 2 && isUnused(cells)) &&
      cells.some((cell) => /\d/.test(cell)),
  );
  const isSplit = ({ cells }: Row): boolean =>
    delimiter === "," && !hasFrequency(cells) && hasFrequency(joinDecimals(cells));
  if (data.some(isSplit)) return false;
  const columns = columnsOf([], data);
  const isPlain = (cell: string): boolean => isPlainFrequency(cell, tuning);
  return (
    columns.some(
      (column) =>
        shareOf(column.cells, (cell) => isNumber(withoutMark(cell))) >= 0.8 &&
        holdsFrequencies(column, tuning),
    ) &&
    columns.every(
      (column) =>
        (holdsModes(column) || column.filled.every(isMode) || !column.filled.some(isMode)) &&
        (holdsFrequencies(column, tuning) ||
          holdsCtcss(column) ||
          shareOf(column.filled, isNumber) === 1 ||
          !column.filled.some(isPlain)),
    )
  );
}

/** Finds the header among a file's first rows. It may be in words that are not known. */
export function findHeader(
  rows: readonly Row[],
  choices: Choices,
  areColumns: (from: Row) => boolean,
): Row | undefined {
  const sure = rows.find(({ cells }) => headerScore(cells) > 0);
  if (sure) return sure;
  const hasNumber = ({ cells }: Row): boolean => cells.some((cell) => isNumber(cleanCell(cell)));
  const first = rows.find(({ cells }) => hasFrequency(cells)) ?? rows.find(hasNumber);
  const above = first ? rows.slice(0, rows.indexOf(first)) : rows;
  const named = above.findLast(({ cells }) => cells.some((cell) => choices.namesHeader(cell)));
  if (named || !first) return named;

  const place = first.cells.findIndex((cell) => hasFrequency([cell]));
  const candidates = above
    .filter(({ cells }) => countFilled(cells) >= 2)
    .map((row) => ({ row, headings: headingsOf(row.cells) }))
    .filter(({ row, headings }) => {
      if (headings.some(({ role, isExact }) => role === "frequency" && isExact)) return true;
      const covers =
        countFilled(row.cells) * 2 > countFilled(first.cells) && !!headings[place]?.text;
      return covers && !isComment(row.cells) && !hasNumber(row);
    })
    .sort((a, b) => countRoles(a.headings) - countRoles(b.headings));
  const best = candidates.at(-1);
  return best && (countRoles(best.headings) > 0 || areColumns(first)) ? best.row : undefined;
}
