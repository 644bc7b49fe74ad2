// What a cell shows. ECMA-376 part 1 describes cells in 18.3.1.4, and number formats in 18.8.30.
import type { Attributes } from "../xml";
import { damaged } from "./archive";

/** What all the sheets of a workbook refer to. */
export interface Shared {
  readonly strings: readonly string[];
  /** For each style, whether it shows a number as a date. */
  readonly isDateStyle: readonly boolean[];
  /** The day from which dates are counted, in ms since 1970. */
  readonly dayZero: number;
}

export interface Cell {
  readonly attributes: Attributes;
  value: string;
  formula?: string;
}

const DAY_MS = 86_400_000;

export function isDateFormat(id: number, code: string | undefined): boolean {
  if (code === undefined)
    return (
      (id >= 14 && id <= 22) ||
      (id >= 27 && id <= 36) ||
      (id >= 45 && id <= 58 && id !== 48 && id !== 49)
    );
  const symbols = code.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, "");
  return /[dmyhs]/i.test(symbols) && !/[0#]|general/i.test(symbols);
}

/** Characters that XML cannot hold are written as `_x000D_`. */
export function unescape(text: string): string {
  return text.replace(/_x([\dA-F]{4})_/gi, (_, code: string) =>
    String.fromCharCode(parseInt(code, 16)),
  );
}

function textOfNumber({ value, attributes }: Cell, { isDateStyle, dayZero }: Shared): string {
  const number = Number(value);
  if (value.trim() === "" || !Number.isFinite(number)) return value;
  // A date is stored as a number of days, such as 46000, which would pass for a frequency in kHz.
  const date = isDateStyle[Number(attributes.s ?? 0)] && new Date(dayZero + number * DAY_MS);
  if (date && !Number.isNaN(date.getTime())) return date.toISOString().slice(0, 10);
  // A spreadsheet shows 15 digits, but stores 145.525 as 145.52500000000001.
  return String(Number(number.toPrecision(15)));
}

export function textOfCell(cell: Cell, shared: Shared): string {
  const { attributes, value, formula } = cell;
  switch (attributes.t) {
    case "s": {
      const text = value === "" ? "" : shared.strings[Number(value)];
      if (text === undefined) throw damaged("the text of a cell is missing");
      return text;
    }
    case "str":
    case "inlineStr":
      return unescape(value);
    case "b":
      return value === "1" || value === "true" ? "TRUE" : "FALSE";
    case "e":
      // A row that began with the bare #N/A would be taken for a comment.
      return `error ${value}`;
    default:
      // A program that writes a formula may leave it to the spreadsheet to work out its value.
      if (value === "" && formula !== undefined) return "formula without a saved value";
      return textOfNumber(cell, shared);
  }
}
