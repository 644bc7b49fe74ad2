// Finds the columns that hold the frequencies to receive.
import type { Tuning } from "../../../core/frequency";
import { frequencyIn, isNumber } from "../cells";
import { unitOf } from "./codes";
import { byRank, type Column, holdsCtcss, holdsFrequencies, withoutMark } from "./column";
import { FREQUENCY_RANK } from "./headings";

/** The usual distances in kHz between a repeater's two frequencies. */
const OFFSETS = [0, 600, 1600, 5000, 7600, 9400];

/** Whether the column is the transmit side of the other, though no header says so. */
function isInputOf(column: Column, output: Column, tuning: Tuning): boolean {
  const offsets = column.cells.flatMap((cell, index) => {
    const input = frequencyIn(cell, tuning, column.unit);
    const hz = frequencyIn(output.cells[index] ?? "", tuning, output.unit);
    return input && hz ? [Math.round(Math.abs(input - hz) / 1000)] : [];
  });
  return offsets.filter((offset) => OFFSETS.includes(offset)).length * 2 > offsets.length;
}

/** A distance or a height is not written with three decimals, or with a unit of frequency. */
function isPrecise({ filled }: Column): boolean {
  return filled.some((cell) => /[.,]\d{3}|hz|\d{6}/i.test(cell));
}

/** Whether the column has only the megahertz or only the kilohertz of a frequency. */
function isPartOfFrequency(column: Column, columns: readonly Column[]): boolean {
  const isPart = ({ role, rank, filled }: Column): boolean =>
    role === "frequency" &&
    rank === FREQUENCY_RANK.unit &&
    filled.length > 0 &&
    filled.every((cell) => /^\d{1,4}$/.test(cell));
  return isPart(column) && columns.some((other) => other.unit !== column.unit && isPart(other));
}

function firstColumn(columns: readonly Column[], tuning: Tuning): Column | undefined {
  const named = columns
    .filter((column) => column.role === "frequency" && !isPartOfFrequency(column, columns))
    .sort(byRank);
  const sure = named.filter(({ rank }) => rank < FREQUENCY_RANK.qualified);
  const unnamed = columns.filter(
    ({ role, rank }) => role === "unknown" || (role === "name" && rank > 0),
  );
  const holdsSome = (column: Column): boolean => holdsFrequencies(column, tuning);
  const isPlain = (column: Column): boolean => holdsSome(column) && !holdsCtcss(column);
  const fits = (column: Column): boolean => {
    const unit = unitOf(column, columns);
    return column.filled.some((cell) => frequencyIn(withoutMark(cell), tuning, unit));
  };
  // A list of shortwave stations has its frequencies in the named column, though none is received.
  const isShortwave = ({ filled }: Column): boolean =>
    filled.some((cell) => isNumber(cell) && /[.,]\d*[1-9]|\d{4}/.test(cell));
  // A list of stations may give only what each transmits on, which is where a listener hears it.
  const others = columns.filter((column) => column.role === "unwanted" && isPlain(column));
  return (
    sure.find(isPlain) ??
    sure.find(fits) ??
    named.find(isPlain) ??
    sure.find(isShortwave) ??
    unnamed.find((column) => isPrecise(column) && isPlain(column)) ??
    named.find(fits) ??
    unnamed.find(isPlain) ??
    unnamed.find(holdsSome) ??
    named.find(({ isExact, filled }) => isExact || filled.some(isNumber)) ??
    (others.length === 1 ? others[0] : undefined)
  );
}

/** The column of the frequency comes first, and then those of a row's further frequencies. */
export function frequencyColumns(columns: readonly Column[], tuning: Tuning): Column[] {
  const first = firstColumn(columns, tuning);
  if (!first) return [];
  const taken = [first];
  // Under unknown headers such as "Ship" and "Coast", the order does not tell which is the input.
  const isEitherSide = first.role !== "frequency" && first.text !== "";
  for (const column of columns) {
    if (column === first) continue;
    // Without a header, frequencies with few decimals must not lose to a later column with more.
    const isBeside =
      taken.at(-1)?.place === column.place - 1 || (!first.text && column.place < first.place);
    const isNamed =
      column.role === "frequency" &&
      (column.rank === first.rank || column.rank === FREQUENCY_RANK.qualified);
    const isUnnamed = column.role === "unknown" && (!column.text || first.role !== "frequency");
    if (!isNamed && !isUnnamed) continue;
    // Without a header such a column may be either, so its rows are reported and not guessed at.
    const isToneOrFrequency = holdsCtcss(column);
    const isTaken = isToneOrFrequency
      ? !first.text && !column.text
      : (isNamed || isBeside || isPrecise(column)) &&
        holdsFrequencies(column, tuning) &&
        (isEitherSide || !isInputOf(column, first, tuning));
    if (isTaken) taken.push(column);
  }
  return taken;
}
