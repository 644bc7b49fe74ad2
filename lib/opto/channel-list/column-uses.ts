// What a table's columns can be taken for, as users name it and as a loaded list reports it.
import { invalidInput } from "../../core/errors";
import { isBlank, isPlainObject, keysOf, parseChoice, quote } from "../../core/values";

/** Each use, with the words that the editor shows for it. */
export const COLUMN_USES = {
  frequency: "Frequency",
  name: "Name",
  mode: "Mode",
  tone: "Receive tone or code",
  toneMode: "Tone mode",
  bank: "Bank",
  priority: "Priority",
  skip: "Skip",
  scan: "Scan",
  ignored: "Ignored",
} as const;

/** What a column is taken for. */
export type OptoColumnUse = keyof typeof COLUMN_USES;

/** One column of a table, and what it was taken for. */
export interface OptoListColumn {
  /** Counted from 1. */
  readonly column: number;
  /** Empty where the column has none. */
  readonly header: string;
  /** The row of the header, or 0 without one. Lists that were joined have several headers. */
  readonly row: number;
  /** The column's sheet, in a workbook that has several. */
  readonly sheet?: string;
  readonly use: OptoColumnUse;
}

/**
 * For each use, the columns to take: a header, a number from 1, or several of them. `null` takes
 * none. A use that is not named is chosen as usual, from the columns that are left.
 */
export type OptoColumnChoices = {
  readonly [Use in OptoColumnUse]?: string | number | readonly (string | number)[] | null;
};

function parseColumn(value: unknown, use: OptoColumnUse): string | number {
  if (typeof value === "string" && value.trim() !== "") return value;
  if (typeof value === "number" && Number.isInteger(value) && value >= 1) return value;
  throw invalidInput(
    `columns.${use} must be a header, a column's number from 1, an array of those, or null, ` +
      `not ${quote(value)}`,
  );
}

/** Reads the option `columns`. A use whose value is `undefined` or empty text is left unchosen. */
export function parseColumnChoices(value: unknown): OptoColumnChoices {
  if (isBlank(value)) return {};
  if (!isPlainObject(value)) {
    throw invalidInput(
      `columns must be an object, such as {"frequency": "Output", "name": 2}, not ${quote(value)}`,
    );
  }
  const choices: { -readonly [Use in OptoColumnUse]?: OptoColumnChoices[Use] } = {};
  for (const [key, chosen] of Object.entries(value)) {
    const use = parseChoice(key, "a key of columns", keysOf(COLUMN_USES));
    if (chosen === null) choices[use] = null;
    else if (Array.isArray(chosen)) choices[use] = chosen.map((each) => parseColumn(each, use));
    else if (!isBlank(chosen)) choices[use] = parseColumn(chosen, use);
  }
  return choices;
}
