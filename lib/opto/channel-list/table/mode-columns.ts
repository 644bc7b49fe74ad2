// Finds the columns that tell a row's mode, and reads them together.
import { invalidInput } from "../../../core/errors";
import type { OptoMode } from "../../tuning";
import { cleanCell } from "../cells";
import { isFlag, isNo, isYes } from "../flags";
import { hasOnlyModes, type ModeName, modeNamedIn, readMode, refuseMode } from "../modes";
import { codeIn, modeCodesOf } from "./codes";
import { type Column, holdsModes, namesMode } from "./column";

/** Whether the column says yes or no for the mode in its header, as "FM Analog" and "DMR" do. */
function isForOneMode(column: Column): boolean {
  const { role, text, filled } = column;
  if (role !== "oneMode" || !hasOnlyModes(text.replace(/phase|capable|enabled/gi, "")))
    return false;
  // In place of a yes, a digital mode's column may hold its access code.
  return filled.every(isFlag) || (modeNamedIn(text) === "digital" && !holdsModes(column));
}

export function modeColumns(columns: readonly Column[]): Column[] {
  return columns.filter((column) => {
    const { role, filled } = column;
    if (role === "mode" || role === "type") {
      // The first rows may leave the mode open, and later ones name it.
      const isOpen =
        role === "mode" ? filled.every((cell) => /^auto$/i.test(cell)) : filled.length === 0;
      return isOpen || filled.some(namesMode) || modeCodesOf(column) !== undefined;
    }
    if (role === "unknown" && column.words.has("mode") && modeCodesOf(column)) return true;
    return (
      isForOneMode(column) || ((role === "oneMode" || role === "unknown") && holdsModes(column))
    );
  });
}

export type ModeReader = (cells: readonly string[], hz: number) => OptoMode | undefined;

/** Reads a column whose cells name the mode. */
function namedModeReader(column: Column): ModeReader {
  const codes = modeCodesOf(column);

  return (cells, hz) => {
    const written = cleanCell(cells[column.place]);
    const cell = codes?.get(codeIn(written)) ?? written;
    if (column.role === "mode") return readMode(cell, hz);
    // A column such as "Type" holds other things too, which say nothing against the row.
    const named = modeNamedIn(cell);
    if (named === "digital" || named === "other") refuseMode(cell);
    return named && named !== "analog" && hasOnlyModes(cell) ? readMode(cell, hz) : undefined;
  };
}

interface OneMode {
  readonly place: number;
  readonly text: string;
  readonly mode: ModeName | undefined;
}

/** Reads the columns that say yes or no for one mode each. `named` is what the others gave. */
function readOneModes(
  columns: readonly OneMode[],
  cells: readonly string[],
  hz: number,
  named: OptoMode | undefined,
): OptoMode | undefined {
  const isOther = ({ mode }: OneMode): boolean => mode === "digital" || mode === "other";
  const ticked = columns.filter((column) => {
    const cell = cleanCell(cells[column.place]);
    return isOther(column) ? /[\p{L}\p{N}*✓✔]/u.test(cell) && !isNo(cell) : isYes(cell);
  });
  const analog = ticked.find((column) => !isOther(column));
  if (analog) return named ?? (analog.mode === "analog" ? undefined : readMode(analog.text, hz));
  // A repeater in FM may have DMR too, but a channel that is marked as digital is only that.
  const digital = ticked.find(({ text }) => !named || /^digital$/i.test(text));
  if (digital) refuseMode(digital.text);
  const denied = columns.find(
    ({ place, text }) => /analo/i.test(text) && isNo(cleanCell(cells[place])),
  );
  if (denied)
    throw invalidInput(`the receiver has AM and FM only, and the row is not "${denied.text}"`);
  return named;
}

/** A row is refused if any of the columns says that it is digital. */
export function modeReader(columns: readonly Column[]): ModeReader {
  const oneModes = columns
    .filter(isForOneMode)
    .map(({ place, text }) => ({ place, text, mode: modeNamedIn(text) }));
  const naming = columns.filter((column) => !isForOneMode(column));
  // "Analog" under one header must not override "AM" under another.
  const isVague = ({ filled }: Column): number =>
    Number(filled.some((cell) => modeNamedIn(cell) === "analog"));
  const readers = naming
    .toSorted(
      (a, b) => isVague(a) - isVague(b) || Number(b.role === "mode") - Number(a.role === "mode"),
    )
    .map(namedModeReader);
  return (cells, hz) => {
    const named = readers.map((read) => read(cells, hz)).find((mode) => mode !== undefined);
    return oneModes.length > 0 ? readOneModes(oneModes, cells, hz, named) : named;
  };
}
