import { invalidInput } from "../../../core/errors";
import { keysOf, quote } from "../../../core/values";
import { cleanCell } from "../cells";
import { type OptoColumnUse, type OptoListColumn, parseColumnChoices } from "../column-uses";
import { keyOf } from "../words";
import type { Column } from "./column";

const MOST_LISTED = 60;

interface Choice {
  readonly use: OptoColumnUse;
  readonly column: string | number;
  /** The header as it is looked up, or nothing for a column's number. */
  readonly key: string | undefined;
}

/** Headers such as "#" have no letters, and are compared as they stand. */
function headerKey(header: string): string {
  return keyOf(header) || cleanCell(header);
}

/** The columns that the user has named, and which of them the file has turned out to have. */
export class Choices {
  /** The uses for which no column is to be taken. */
  readonly emptyUses: OptoColumnUse[] = [];
  private readonly all: Choice[] = [];
  private readonly missing: Set<Choice>;
  private readonly seen = new Set<string>();

  constructor(value: unknown) {
    const choices = parseColumnChoices(value);
    for (const use of keysOf(choices)) {
      const columns = [choices[use] ?? []].flat();
      if (columns.length === 0) this.emptyUses.push(use);
      for (const column of columns) {
        const isNumber = typeof column === "number";
        this.all.push({ use, column, key: isNumber ? undefined : headerKey(column) });
      }
    }
    this.missing = new Set(this.all);
  }

  get namesColumns(): boolean {
    return this.all.length > 0;
  }

  /** The highest number of a column that is named. */
  get width(): number {
    return this.all.reduce((most, { column }) => Math.max(most, Number(column) || 0), 0);
  }

  namesHeader(cell: string): boolean {
    return this.all.some(
      ({ key }) => key !== undefined && /\D/.test(key) && key === headerKey(cell),
    );
  }

  usesOf({ place, text }: Column): OptoColumnUse[] {
    return [...new Set(this.matching(place + 1, text).map(({ use }) => use))];
  }

  /** Takes note of columns that the file has. */
  see(columns: readonly OptoListColumn[]): void {
    for (const { column, header } of this.missing.size > 0 ? columns : []) {
      for (const choice of this.matching(column, header)) this.missing.delete(choice);
      if (this.seen.size < MOST_LISTED)
        this.seen.add(`${column} ${header && quote(header)}`.trim());
    }
  }

  /** Lists that were joined need not all have a named column, so this is asked at the end. */
  refuseMissing(): void {
    const [choice] = this.missing;
    if (!choice) return;
    throw invalidInput(
      `columns.${choice.use} names ${quote(choice.column)}, but the list has no such column. ` +
        (this.seen.size > 0 ? `Its columns are: ${[...this.seen].join(", ")}.` : "It is empty."),
    );
  }

  private matching(number: number, header: string): Choice[] {
    const key = this.namesColumns && header ? headerKey(header) : "";
    return this.all.filter((choice) => Number(choice.column) === number || choice.key === key);
  }
}
