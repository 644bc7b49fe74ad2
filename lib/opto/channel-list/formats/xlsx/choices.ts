// Shares the option `columns` out among a workbook's sheets, which may have different headers.
import { keysOf } from "../../../../core/values";
import type { OptoColumnChoices } from "../../column-uses";
import { PREVIEW_ROWS } from "../../table/reader";
import { keyOf } from "../../words";
import type { Sheet } from "./workbook";

type Column = string | number;

function hasColumn({ rows }: Sheet, column: Column): boolean {
  const preview = rows.slice(0, PREVIEW_ROWS);
  if (typeof column === "number") return preview.some(({ cells }) => cells.length >= column);
  const key = keyOf(column);
  return preview.some(({ cells }) => cells.some((cell) => cell !== "" && keyOf(cell) === key));
}

/**
 * A sheet is not asked for a column that only the others have. One that no sheet has is asked of
 * all, so that a mistyped header is reported.
 */
export function choicesBySheet(
  choices: OptoColumnChoices,
  sheets: readonly Sheet[],
): (sheet: Sheet) => OptoColumnChoices {
  const named = Object.values(choices).flatMap((columns) => columns ?? []);
  const known = named.filter((column) => sheets.some((sheet) => hasColumn(sheet, column)));
  return (sheet) => {
    const own = { ...choices };
    for (const use of keysOf(choices)) {
      const all = [choices[use] ?? []].flat();
      const kept = all.filter((column) => !known.includes(column) || hasColumn(sheet, column));
      if (kept.length < all.length) own[use] = kept.length > 0 ? kept : undefined;
    }
    return own;
  };
}
