// Finds the columns of a channel's name and of its bank.

import { isFlag } from "../flags";
import { byRank, type Column, isText, shareOf } from "./column";
import { NAME_RANK } from "./headings";

function countDistinct({ filled }: Column): number {
  return new Set(filled.filter(isText)).size;
}

/** The columns of words that differ from row to row, as those of a setting do not. */
function variedColumns(columns: readonly Column[]): Column[] {
  const texts = columns.filter(({ filled }) => shareOf(filled, isText) >= 0.3);
  const most = Math.max(0, ...texts.map(countDistinct));
  return texts.filter((column) => countDistinct(column) * 2 > most);
}

function unnamedColumns(columns: readonly Column[], hasHeader: boolean): Column[] {
  const unknown = columns.filter(
    ({ role }) => role === "unknown" || role === "type" || role === "unit",
  );
  const varied = variedColumns(unknown);
  if (hasHeader) {
    return varied.filter((column) => countDistinct(column) * 3 >= column.filled.length).slice(0, 1);
  }
  // A channel that has no other name is known by its number.
  const number = unknown.find(({ cells }) => cells.every((cell) => /^\d+$/.test(cell)));
  const texts = unknown.filter(({ filled }) => filled.some(isText));
  return [...(texts.length <= 2 ? texts : varied), ...(number ? [number] : [])];
}

/** A row's name is in the first of these columns that it fills. */
export function inNameOrder(columns: readonly Column[]): Column[] {
  const varied = variedColumns(columns);
  const rankOf = (column: Column): number => {
    if (column.role === "name") return column.rank;
    if (column.role === "bank") return NAME_RANK.qualified;
    if (varied.includes(column)) return NAME_RANK.unknown;
    return column.filled.some(isText) ? NAME_RANK.channel : NAME_RANK.place;
  };
  return columns.toSorted((a, b) => rankOf(a) - rankOf(b) || a.place - b.place);
}

export function nameColumns(columns: readonly Column[], hasHeader: boolean): Column[] {
  const named = columns.filter(({ role }) => role === "name").sort(byRank);
  const isSure = ({ rank }: Column): boolean =>
    rank !== NAME_RANK.qualified && rank !== NAME_RANK.place;
  const sure = named.filter(isSure);
  const [best] = sure;
  if (best && best.rank < NAME_RANK.qualified) {
    // A repeater without a call sign is known by its town.
    const places = best.words.has("callsign")
      ? named.filter(({ words }) => words.has("place"))
      : [];
    return [...sure, ...variedColumns(places).slice(0, 1)];
  }
  // Where nothing else names the channel, "Tag" does, as in Yaesu's programs.
  const isTag = (column: Column): boolean =>
    column.words.has("tag") && countDistinct(column) === column.filled.length;
  const likely = [...named.filter((column) => !isSure(column)), ...columns.filter(isTag)];
  const [next] = variedColumns(inNameOrder(likely));
  if (next) return [...sure, next];
  const isNamed = sure.some(({ filled }) => filled.length > 0);
  return isNamed ? sure : [...sure, ...unnamedColumns(columns, hasHeader)];
}

export function bankColumns(columns: readonly Column[]): Column[] {
  const isYesOrNo = (cell: string): boolean => isFlag(cell) && cell.length > 1;
  const named = columns
    .filter(({ role, filled }) => role === "bank" && shareOf(filled, isYesOrNo) < 1)
    .sort(byRank);
  const best = named.find(({ filled }) => filled.length > 0) ?? named[0];
  return best ? [best] : [];
}
