// Says why a list leaves nothing to scan.
import { invalidInput } from "../../core/errors";
import type { ChannelList, OptoSkippedRow } from "./types";

const MOST_REASONS = 3;
const ROWS_PER_PAUSE = 5000;
/** Reasons that differ only in these are of one kind. */
const VALUES = /"(?:[^"\\]|\\.)*"|\d[\d.]*(?: [kMG]?Hz)?/g;
const TITLE_REASON = /no frequency|above the header|frequency must be a number/;

interface Kind {
  readonly first: OptoSkippedRow;
  count: number;
}

/** The kinds of reason, the commonest first. */
async function kindsOf(
  skipped: readonly OptoSkippedRow[],
  pause: () => Promise<void>,
): Promise<Kind[]> {
  const kinds = new Map<string, Kind>();
  for (const [index, first] of skipped.entries()) {
    const key = first.reason.replace(VALUES, "");
    const kind = kinds.get(key) ?? { first, count: 0 };
    kinds.set(key, kind);
    kind.count++;
    if ((index + 1) % ROWS_PER_PAUSE === 0) await pause();
  }
  const found = [...kinds.values()];
  // A first row that alone lacks a frequency is a title, and says nothing about the channels.
  const [top, next] = found;
  if (next && top?.count === 1 && TITLE_REASON.test(top.first.reason)) found.shift();
  return found.sort((a, b) => b.count - a.count);
}

function rowsIn(count: number): string {
  return count === 1 ? "1 more row" : `${count.toLocaleString("en")} more rows`;
}

function describe({ first: { row, sheet, reason }, count }: Kind): string {
  const place = sheet === undefined ? `Row ${row}` : `Row ${row} of sheet "${sheet}"`;
  const others = count > 1 ? ` (and ${rowsIn(count - 1)} like it)` : "";
  return `${place}: ${reason.replace(/\.$/, "")}${others}.`.replace(/\?\.$/, "?");
}

export async function refuseEmptyList(
  { channels, skipped }: ChannelList,
  pause: () => Promise<void>,
): Promise<never> {
  const kinds = await kindsOf(skipped, pause);
  const reasons = kinds.slice(0, MOST_REASONS).map(describe);
  const rest = kinds.slice(MOST_REASONS).reduce((sum, { count }) => sum + count, 0);
  if (rest > 0) reasons.push(`There are other reasons for ${rowsIn(rest)}.`);
  const causes = reasons.join(" ");
  if (channels.length === 0) {
    const cause = causes || "No row holds a frequency.";
    throw invalidInput(`The list has no channel that can be scanned. ${cause}`);
  }
  const others = causes && `, and its other rows cannot be scanned. ${causes}`;
  throw invalidInput(`Every channel of the list is marked to skip${others}`);
}
