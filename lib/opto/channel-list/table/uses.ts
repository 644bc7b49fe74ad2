// Decides what each column of a table is taken for.
import { invalidInput } from "../../../core/errors";
import type { Tuning } from "../../../core/frequency";
import { isNumber } from "../cells";
import type { OptoColumnUse } from "../column-uses";
import { isFlag } from "../flags";
import type { Choices } from "./choices";
import type { Column } from "./column";
import { frequencyColumns } from "./frequency-columns";
import { bankColumns, nameColumns } from "./label-columns";
import { modeColumns } from "./mode-columns";
import { toneColumns, toneModeColumns } from "./tone-columns";

type Uses = Map<Column, OptoColumnUse>;

function flagColumns(columns: readonly Column[], use: "skip" | "scan" | "priority"): Column[] {
  const fits = (cell: string): boolean =>
    isFlag(cell) || /^del/i.test(cell) || (use === "priority" && isNumber(cell));
  return columns.filter(({ role, text, filled }) => {
    if (role === use) return filled.length === 0 || filled.some(fits);
    const isOnAir = (cell: string): boolean => /^o(n|ff).?air$/i.test(cell);
    if (use === "scan") return role === "status" && filled.some(isOnAir) && filled.every(isFlag);
    // These two words need no header.
    const isLock = (cell: string): boolean => /^(un)?locked$/i.test(cell);
    return use === "skip" && !text && filled.length > 0 && filled.every(isLock);
  });
}

/** Adds the usual choice for each use that is still open, from the columns that are left. */
function complete(
  uses: Uses,
  columns: readonly Column[],
  settled: ReadonlySet<OptoColumnUse>,
  tuning: Tuning,
): Uses {
  const take = (use: OptoColumnUse, find: (left: Column[]) => Column[]): void => {
    if (settled.has(use)) return;
    for (const column of find(columns.filter((each) => !uses.has(each)))) uses.set(column, use);
  };
  const has = (use: OptoColumnUse): boolean => [...uses.values()].includes(use);
  const hasHeader = columns.some(({ text }) => text !== "");
  take("toneMode", toneModeColumns);
  take("tone", (left) => toneColumns(left, has("toneMode")));
  take("frequency", (left) => [
    ...frequencyColumns(left, tuning),
    ...left.filter(
      ({ role, filled }) => role === "unit" && filled.some((cell) => /^[kmg]?hz$/i.test(cell)),
    ),
  ]);
  take("mode", modeColumns);
  for (const use of ["skip", "scan", "priority"] as const)
    take(use, (left) => flagColumns(left, use));
  take("name", (left) => nameColumns(left, hasHeader));
  take("bank", bankColumns);
  return uses;
}

/** The use of each column, from the user's choices, the headers and the cells. */
export function chooseUses(
  columns: readonly Column[],
  choices: Choices,
  tuning: Tuning,
): OptoColumnUse[] {
  let usual: Uses | undefined;
  const chosen: Uses = new Map();
  const settled = new Set(choices.emptyUses);
  for (const column of columns) {
    const named = choices.usesOf(column);
    for (const use of named) settled.add(use);
    let [use] = named;
    if (named.length > 1) {
      // Lists that were joined may each have another use for the same number or header.
      usual ??= complete(new Map(), columns, new Set(), tuning);
      use = usual.get(column) ?? "ignored";
      const isInTable = column.text !== "" || column.filled.length > 0;
      if (isInTable && !named.includes(use)) {
        throw invalidInput(
          `columns names column ${column.place + 1} for both ${named[0]} and ${named[1]}`,
        );
      }
    }
    if (use) chosen.set(column, use);
  }
  const uses = complete(chosen, columns, settled, tuning);
  return columns.map((column) => uses.get(column) ?? "ignored");
}
