// Rows without a header: a frequency with a name and a mode in any order, or several frequencies.
import { invalidInput } from "../../core/errors";
import type { Tuning } from "../../core/frequency";
import { quote } from "../../core/values";
import { cleanCell, isFrequencyLike, isNumber, readFrequency } from "./cells";
import { type Entry, entryOf, makeChannel } from "./channel";
import { isMode, readMode } from "./modes";
import type { Row } from "./rows";
import { isCtcss } from "./tones";
import type { ScanChannel } from "./types";

export interface PlainLayout {
  readonly delimiter: string;
  /** True if the whole list is a single row, in which case each number in it is a frequency. */
  readonly isOneRow: boolean;
  readonly unit: string | undefined;
  readonly tuning: Tuning;
}

/** Joins again what a decimal comma has split: `162,55`, but not `16,156.8` or `145500,145525`. */
export function joinDecimals(cells: readonly string[]): string[] {
  const joined: string[] = [];
  cells.forEach((cell, index) => {
    const [, whole] = /(?:^|\s)(\d{1,7})$/.exec(cells[index - 1]?.slice(-8) ?? "") ?? [];
    const [fraction] = /^\d{1,6}(?![\d.])/.exec(cell) ?? [];
    const isSplit = whole && fraction && (whole.length <= 4 || fraction.length <= 3);
    joined.push(isSplit ? `${joined.pop()},${cell}` : cell);
  });
  return joined;
}

/** Takes apart a cell in which only spaces stand between the parts. */
function splitAtSpaces(cell: string): string[] {
  if (isNumber(cell) && /^\d{1,3}( \d{3})+([.,]\d+)?( ?[kmg]?hz)?$/i.test(cell)) return [cell];
  const words = cell.split(/ (?![kmg]?hz\b)/i);
  if (words.every(isNumber)) return words;
  const place = words.findIndex(isFrequencyLike);
  if (place < 0) return [cell];
  const after = words.slice(place + 1);
  const modePlace = [0, after.length - 1].find((each) => isMode(after[each] ?? ""));
  const mode = modePlace === undefined ? [] : after.splice(modePlace, 1);
  const name = [...words.slice(0, place), ...after].join(" ").replace(/^[-–:=#] | [-–:=]$/, "");
  return [words[place] ?? "", ...mode, name];
}

export function partsOf(cells: readonly string[], delimiter: string): string[] {
  const cleaned = (delimiter === "," ? joinDecimals(cells) : cells).map(cleanCell);
  const hasOwnCell = cleaned.some((cell) => isFrequencyLike(cell) && !/\d \d/.test(cell));
  const parts = cleaned.flatMap((cell) =>
    hasOwnCell && !isNumber(cell) ? cell : splitAtSpaces(cell),
  );
  return parts.filter((part) => part !== "");
}

export function refuseTwoNumbers(number: string, another: string): never {
  throw invalidInput(
    `both ${quote(number)} and ${quote(another)} could be the frequency. ` +
      "Name the columns in a header row, such as Frequency, Name, Tone.",
  );
}

function readOneChannel(parts: readonly string[], { unit, tuning }: PlainLayout): ScanChannel {
  const likely = parts.filter(isFrequencyLike);
  const [number, another] = likely.length > 0 ? likely : parts.filter(isNumber);
  if (number === undefined)
    throw invalidInput(`there is no frequency in ${quote(parts.join(" "))}`);
  if (another !== undefined) refuseTwoNumbers(number, another);
  const frequency = readFrequency(number, tuning, unit);
  const mode = parts.find(isMode);
  const words = parts.filter((part) => part !== number && part !== mode);
  return makeChannel({
    frequency,
    mode: readMode(mode ?? "", frequency),
    name: (words.find((word) => !isNumber(word)) ?? words[0] ?? "").normalize(),
  });
}

export function readPlainRow({ row, cells }: Row, layout: PlainLayout): Entry[] {
  const parts = partsOf(cells, layout.delimiter);
  const areFrequencies = layout.isOneRow
    ? parts.every(isNumber) || parts.filter(isFrequencyLike).length > 2
    : parts.every(isFrequencyLike) && !parts.slice(1).some(isCtcss);
  const channels = areFrequencies ? parts.map((part) => [part]) : [parts];
  return channels.map((each) => entryOf(row, () => readOneChannel(each, layout)));
}
