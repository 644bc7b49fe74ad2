// Readers for single cells, as people and programs write them.
import { invalidInput } from "../../core/errors";
import { isInBand, parseFrequency, parseTunable, type Tuning } from "../../core/frequency";
import { quote } from "../../core/values";

const LONGEST_NUMBER = 40;
const NUMBER_AND_UNIT = /^\+?(\d(?:[\d.,'’\s]*\d)?(?:e\+?\d\d?)?)\s*(?:([kmg]?hz)|([kmg]))?$/i;
const GROUPED = /^[1-9]\d{0,2}([.,'’\s])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;
const ALREADY_CLEAN = /^(?:\w(?:[!-~]| (?=[!-~])){0,60})?$/;
/** A bare number is in the receiver's range in at most one of these units, so its unit is clear. */
const UNITS = ["MHz", "kHz", "Hz"];

/** Uniden's scanners count in this unit, and write eight digits: 01568000 is 156.8 MHz. */
export const UNIDEN_UNIT = "100 Hz";
const UNIDEN_DIGITS = /^0\d{7}$/;

/** A cell's text on one line, without the marks that make a spreadsheet keep a number as text. */
export function cleanCell(cell: string = ""): string {
  if (ALREADY_CLEAN.test(cell)) return cell;
  const narrow = /[０-９]/.test(cell) ? cell.normalize("NFKC") : "";
  return (isNumber(narrow) ? narrow : cell)
    .replace(/[\u200b\ufeff\x1a]/g, "")
    .replace(/[\s\x00-\x1f]+/g, " ")
    .trim()
    .replace(/^="(.*)"$|^'([\d.,]+)$/, "$1$2");
}

export function isNumber(cell: string): boolean {
  return cell.length <= LONGEST_NUMBER && NUMBER_AND_UNIT.test(cell);
}

/** Whether the text is a number that cannot be a channel's number or a part of its name. */
export function isFrequencyLike(text: string): boolean {
  return isNumber(text) && /[.,]|hz|\d[km]$|\d{5}|\d \d/i.test(text);
}

/**
 * Reads a number that may have thousands separators. A single point or comma is taken as the
 * decimal mark, unless the unit is kHz or Hz and it could separate thousands.
 */
function readNumber(digits: string, unit: string | undefined): number {
  const [, separator] = GROUPED.exec(digits) ?? [];
  const plain = Number(digits.replace(",", "."));
  const isSmallUnit = /^(k|khz|hz)$/i.test(unit ?? "");
  if (separator === undefined || (!Number.isNaN(plain) && !isSmallUnit)) return plain;
  return Number(digits.replaceAll(separator, "").replace(",", "."));
}

interface Quantity {
  readonly number: number;
  readonly unit: string | undefined;
}

function quantityOf(cell: string, columnUnit: string | undefined): Quantity | undefined {
  const [, digits, hertz, prefix] = isNumber(cell) ? (NUMBER_AND_UNIT.exec(cell) ?? []) : [];
  if (digits === undefined) return undefined;
  const unit =
    hertz ?? prefix ?? columnUnit ?? (UNIDEN_DIGITS.test(cell) ? UNIDEN_UNIT : undefined);
  if (unit === UNIDEN_UNIT) {
    return /^\d+$/.test(cell)
      ? { number: Number(cell) * 100, unit: "Hz" }
      : quantityOf(cell, "MHz");
  }
  // Spreadsheets keep 15 significant digits, and some write out the rounding error beyond them.
  const number = Number(readNumber(digits, unit).toPrecision(15));
  return /^[\d.]+$/.test(String(number)) ? { number, unit } : undefined;
}

function unitBySize(number: number, { bands }: Tuning): string | undefined {
  const highest = bands.at(-1)?.[1] ?? Infinity;
  const lowest = bands[0]?.[0] ?? 0;
  const unit = UNITS.find((each) => parseFrequency(`${number} ${each}`) <= highest);
  return unit === "MHz" || (unit && parseFrequency(`${number} ${unit}`) >= lowest)
    ? unit
    : undefined;
}

/** Like `readFrequency`, but it gives nothing for a cell that is no frequency of the receiver. */
export function frequencyIn(cell: string, tuning: Tuning, columnUnit?: string): number | undefined {
  const quantity = quantityOf(cell, columnUnit);
  const unit = quantity && (quantity.unit ?? unitBySize(quantity.number, tuning));
  const hz = unit ? parseFrequency(`${quantity.number} ${unit}`) : 0;
  return isInBand(hz, tuning) ? hz : undefined;
}

/** Reads a frequency whose unit is in the cell, in its column's header, or clear from its size. */
export function readFrequency(cell: string, tuning: Tuning, columnUnit?: string): number {
  if (cell === "") throw invalidInput("the row has no frequency");
  const quantity = quantityOf(cell, columnUnit);
  if (!quantity)
    throw invalidInput(`frequency must be a number, such as 156.8, not ${quote(cell)}`);
  const { number, unit = unitBySize(number, tuning) } = quantity;
  if (!unit) {
    throw invalidInput(
      `frequency ${number} is outside the range of ${tuning.device}, whether in MHz, kHz or Hz`,
    );
  }
  return parseTunable(`${number} ${unit}`, tuning);
}
