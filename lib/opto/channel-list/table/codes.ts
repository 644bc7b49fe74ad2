// Some programs write numbers or letters for what others spell out.
import { CTCSS_TONES, DCS_CODES } from "../../tuning";
import { UNIDEN_UNIT } from "../cells";
import { isCtcss } from "../tones";
import { keyOf } from "../words";
import { type Column, isZero } from "./column";

/** For each code, the text that it stands for. */
export type Codes = ReadonlyMap<string, string>;

/** The code in a cell, which a spreadsheet may have written as 72.0. */
export function codeIn(cell: string): string {
  return /^\d[.\d]*(e\+\d+)?$/i.test(cell) && !/^0\d/.test(cell) ? String(Number(cell)) : cell;
}

// Uniden numbers the 50 standard tones from 64, and the 104 standard codes from 128.
const UNIDEN_TONES: Codes = new Map([
  ...["0", "127", "240"].map((code) => [code, ""] as const),
  ...CTCSS_TONES.filter((tone) => tone !== 60 && tone !== 120).map(
    (tone, index) => [String(64 + index), tone.toFixed(1)] as const,
  ),
  ...DCS_CODES.filter((code) => code !== "017" && code !== "050").map(
    (code, index) => [String(128 + index), `D${code}`] as const,
  ),
]);
const TYT_MODES: Codes = new Map(Object.entries({ 1: "analog", 2: "digital" }));
const LETTER_MODES: Codes = new Map(Object.entries({ A: "analog", D: "digital", M: "mixed" }));

/** Uniden's channels have a delay, which those of two-way radios lack. */
function isUniden(columns: readonly Column[]): boolean {
  return columns.some(({ text }) => /^(delay|dly)/.test(keyOf(text)));
}

/** The unit of a column of frequencies, where its header or its cells as a whole tell it. */
export function unitOf(column: Column, columns: readonly Column[]): string | undefined {
  const numbers = column.filled.filter((cell) => /^\d/.test(cell) && !isZero(cell));
  const mayBeUniden = numbers.every((cell) => /^\d{6,8}$/.test(cell) && Number(cell) <= 13e6);
  // A spreadsheet drops the leading zero. Such a number is then too high for kHz, and too low for Hz.
  const isSure = (cell: string): boolean =>
    /^0\d{7}$/.test(cell) || (Number(cell) > 1.3e6 && isUniden(columns));
  return column.unit ?? (mayBeUniden && numbers.some(isSure) ? UNIDEN_UNIT : undefined);
}

export function modeCodesOf({ text, words, filled }: Column): Codes | undefined {
  const legend = [...text.slice(0, 80).matchAll(/(\d)=(\w+)/g)];
  if (legend.length > 0) return new Map(legend.map(([, code = "", mode = ""]) => [code, mode]));
  const areAllIn = (codes: Codes): boolean => filled.every((cell) => codes.has(codeIn(cell)));
  if (keyOf(text) === "channelmode" && areAllIn(TYT_MODES)) return TYT_MODES;
  // Under another header, a D alone may as well stand for duplex.
  const isSure = words.has("mode") ? filled.length > 0 : filled.includes("A");
  return isSure && areAllIn(LETTER_MODES) ? LETTER_MODES : undefined;
}

export function toneCodesOf({ filled }: Column, columns: readonly Column[]): Codes | undefined {
  const codes = filled.map(codeIn).filter((cell) => /^\d/.test(cell));
  if (!codes.every((cell) => UNIDEN_TONES.has(cell))) return undefined;
  const isOnlyCode = (cell: string): boolean =>
    cell !== "0" && !isCtcss(cell) && !DCS_CODES.includes(cell.padStart(3, "0"));
  const hasUnidenUnit = (column: Column): boolean =>
    column.role === "frequency" && unitOf(column, columns) === UNIDEN_UNIT;
  const areCodes = isUniden(columns) && (codes.some(isOnlyCode) || columns.some(hasUnidenUnit));
  return areCodes ? UNIDEN_TONES : undefined;
}
