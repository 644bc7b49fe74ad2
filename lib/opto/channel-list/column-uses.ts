// What a table's columns can be taken for, as users name it and as a loaded list reports it.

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
  readonly use: OptoColumnUse;
}

/**
 * For each use, the columns to take: a header, a number from 1, or several of them. `null` takes
 * none. A use that is not named is chosen as usual, from the columns that are left.
 */
export type OptoColumnChoices = {
  readonly [Use in OptoColumnUse]?: string | number | readonly (string | number)[] | null;
};
