// A column's header with its first cells, and what those cells plainly are.
import type { Tuning } from "../../../core/frequency";
import { cleanCell, frequencyIn, isFrequencyLike, isNumber } from "../cells";
import { isFlag } from "../flags";
import { hasOnlyModes, modeNamedIn } from "../modes";
import type { Row } from "../rows";
import { isCtcss, isNoTone } from "../tones";
import { type Heading, readHeading } from "./headings";

/** Columns further to the right are not looked at, which bounds the work for each row. */
export const MOST_COLUMNS = 256;

/** So many rows under a header are looked at to tell what its columns hold. */
export const SAMPLE_ROWS = 200;
const SAMPLED_CHARACTERS = 100;

export interface Column extends Heading {
  /** Counted from 0. */
  readonly place: number;
  /** Its cell in each of the sampled rows. */
  readonly cells: readonly string[];
  /** Those of them that hold more than a dash. */
  readonly filled: readonly string[];
}

const NO_HEADING = readHeading("");

/** How many cells a row has, without the empty ones at its end. */
export function widthOf(cells: readonly string[]): number {
  return cells.findLastIndex((cell) => cell.trim() !== "") + 1;
}

export function columnsOf(
  headings: readonly Heading[],
  sample: readonly Row[],
  leastWidth: number = 0,
): Column[] {
  const width = Math.max(leastWidth, headings.length, ...sample.map(({ cells }) => widthOf(cells)));
  return Array.from({ length: Math.min(width, MOST_COLUMNS) }, (_, place) => {
    const cells = sample.map((row) => cleanCell(row.cells[place]?.slice(0, SAMPLED_CHARACTERS)));
    const filled = cells.filter((cell) => !/^[-–—?]*$/.test(cell));
    return { ...(headings[place] ?? NO_HEADING), place, cells, filled };
  });
}

export function byRank(a: Column, b: Column): number {
  return a.rank - b.rank || a.place - b.place;
}

/** The share of the cells that pass the test. It is 0 where there are none. */
export function shareOf(cells: readonly string[], test: (cell: string) => boolean): number {
  return cells.length === 0 ? 0 : cells.filter(test).length / cells.length;
}

/** Leaves out the mark of a control channel, an offset or a width: 855.7125c, 146.94-, 154.28 N. */
export function withoutMark(cell: string): string {
  return cell.replace(/(?<=[.,]\d{1,6}) ?(?:[acNW+-]|\([+-]\))$/, "");
}

export function isZero(cell: string): boolean {
  return isNumber(cell) && !/[1-9]/.test(cell);
}

/** Coordinates and serial numbers are seldom on a step of radio channels, or rounded from one. */
function isOnChannelStep(hz: number): boolean {
  return [1250, 25_000 / 3].some((step) => Math.abs(hz - Math.round(hz / step) * step) <= 50);
}

/** Whether the cell would be taken for a frequency under any header. */
export function isPlainFrequency(cell: string, tuning: Tuning, unit?: string): boolean {
  const number = withoutMark(cell);
  const hz = isFrequencyLike(number) ? frequencyIn(number, tuning, unit) : undefined;
  return hz !== undefined && isOnChannelStep(hz);
}

export function holdsFrequencies({ filled, unit }: Column, tuning: Tuning): boolean {
  // A spreadsheet writes 145.000 as 145, which speaks neither for a frequency nor against it.
  const telling = filled.filter((cell) => !/^\d{1,4}$/.test(cell) && !isZero(cell));
  return (
    telling.length * 4 >= filled.filter((cell) => !isZero(cell)).length &&
    shareOf(telling, (cell) => isPlainFrequency(cell, tuning, unit)) >= 0.5
  );
}

/** A tone is not written with three decimals, as a frequency of the same number is. */
export function mayBeCtcss(cell: string): boolean {
  return isCtcss(cell) && !/[.,]\d{3}/.test(cell);
}

/** Whether the cells are bare numbers of tones, which look like frequencies in MHz. */
export function holdsCtcss({ filled }: Column): boolean {
  const numbers = filled.filter((cell) => isNumber(cell) && !isNoTone(cell));
  return shareOf(numbers, mayBeCtcss) > 0.7;
}

export function namesMode(cell: string): boolean {
  return (modeNamedIn(cell) ?? "open") !== "open";
}

export function holdsModes({ filled }: Column): boolean {
  const isMode = (cell: string): boolean => hasOnlyModes(cell) && !isNumber(cell);
  return shareOf(filled, isMode) >= 0.8 && filled.some(namesMode);
}

/** Whether the cell could be a name. */
export function isText(cell: string): boolean {
  const isSetting = isFlag(cell) || /^(auto|[+-](rpt|dup)|dup[+-])$/i.test(cell);
  return /\p{L}/u.test(cell) && !isNumber(withoutMark(cell)) && !isSetting;
}
