// Turns a user's changes to single columns into the library's option `columns`.
import { keysOf } from "../../../lib/core/values";
import type {
  OptoColumnChoices,
  OptoColumnUse,
  OptoListColumn,
} from "../../../lib/opto/channel-list";
import { keyOf } from "../../../lib/opto/channel-list/words";

/** The columns under one header. */
export type Heading = readonly OptoListColumn[];

/** A column that is given one of these replaces the one that had it. With others it joins them. */
const SOLE_USES: readonly OptoColumnUse[] = ["frequency", "name"];

/** The different headers of a list. One that is repeated, as on each sheet, is given once. */
export function headingsOf(columns: readonly OptoListColumn[]): Heading[] {
  const headings: OptoListColumn[][] = [];
  for (const [index, column] of columns.entries()) {
    if (column.column <= (columns[index - 1]?.column ?? Infinity)) headings.push([]);
    headings.at(-1)?.push(column);
  }
  const different = new Map<string, Heading>();
  for (const heading of headings) {
    const looks = JSON.stringify(heading.map(({ header, use }) => [header, use]));
    if (!different.has(looks)) different.set(looks, heading);
  }
  return [...different.values()];
}

/** A number would choose that column under every header, so it is the last resort. */
function handleOf({ header, column }: OptoListColumn, heading: Heading): string | number {
  const twins = heading.filter((each) => keyOf(each.header) === keyOf(header));
  // The library would take a header such as "2" for a column's number too.
  return header !== "" && Number.isNaN(Number(header)) && twins.length === 1 ? header : column;
}

/**
 * The columns under the other headers that a choice by number would disturb. A column that is also
 * named by its header, for the use that it has, keeps that use.
 */
function disturbedBy(
  changed: OptoListColumn,
  use: OptoColumnUse,
  own: Heading,
  headings: readonly Heading[],
): OptoListColumn[] {
  if (handleOf(changed, own) !== changed.column) return [];
  const isOwn = ({ header }: OptoListColumn): boolean =>
    own.some((each) => keyOf(each.header) === keyOf(header));
  return headings.flatMap((heading) =>
    heading.filter(
      (each) =>
        (each.column === changed.column || each.use === use) &&
        handleOf(each, heading) === each.header &&
        !isOwn(each),
    ),
  );
}

/** The earlier choices, with one more column's use changed. */
export function withChoice(
  earlier: OptoColumnChoices,
  headings: readonly Heading[],
  changed: OptoListColumn,
  use: OptoColumnUse,
): OptoColumnChoices {
  const own = headings.find((heading) => heading.includes(changed)) ?? [];
  const holders = use === "ignored" ? [] : own.filter((each) => each.use === use);
  const isSole = SOLE_USES.includes(use);
  const isReleased = (handle: string | number): boolean =>
    [changed, ...holders].some(({ header, column }) =>
      typeof handle === "number" ? handle === column : keyOf(handle) === keyOf(header),
    );

  const choices: { [Use in OptoColumnUse]?: (string | number)[] | null } = {};
  for (const each of keysOf(earlier)) {
    const kept = [earlier[each] ?? []].flat().filter((handle) => !isReleased(handle));
    if (kept.length > 0 || earlier[each] === null) choices[each] = kept.length > 0 ? kept : null;
  }
  // Naming a column ends the library's own choice for that use, so those that stay are named too.
  const named = isSole ? [changed] : [...holders, changed];
  choices[use] = [...(choices[use] ?? []), ...named.map((each) => handleOf(each, own))];
  for (const each of disturbedBy(changed, use, own, headings)) {
    choices[each.use] = [...(choices[each.use] ?? []), each.header];
  }
  // Whoever takes away the only column of a use wants none, and not the library's next guess.
  const wasOnly = headings.flat().every((each) => each === changed || each.use !== changed.use);
  if (wasOnly && changed.use !== "frequency" && changed.use !== "ignored") {
    choices[changed.use] = null;
  }
  return choices;
}
