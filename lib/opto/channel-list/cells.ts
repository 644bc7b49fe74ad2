// Readers for single cells, as people and programs write them.
import { invalidInput } from "../../core/errors";
import { parseFrequency, parseTunable, type Tuning } from "../../core/frequency";
import { quote } from "../../core/values";
import { type OptoMode, usualMode } from "../tuning";

const LONGEST_NUMBER = 40;
const NUMBER_AND_UNIT = /^\+?(\d(?:[\d.,'’\s]*\d)?(?:e\+?\d\d?)?)\s*(?:([kmg]?hz)|([kmg]))?$/i;
const GROUPED = /^[1-9]\d{0,2}([.,'’\s])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;
/** A bare number is in the receiver's range in at most one of these units, so its unit is clear. */
const UNITS = ["MHz", "kHz", "Hz"];

/** Reduces text to its letters and digits in lower case, the form in which words are looked up. */
export function keyOf(text: string): string {
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

/** A cell's text on one line, without the marks that make a spreadsheet keep a number as text. */
export function cleanCell(cell: string = ""): string {
  const narrow = /[０-９]/.test(cell) ? cell.normalize("NFKC") : "";
  return (isNumber(narrow) ? narrow : cell)
    .replace(/[\u200b\ufeff\x1a]/g, "")
    .replace(/[\s\x00-\x1f]+/g, " ")
    .trim()
    .replace(/^="(.*)"$|^'([\d.,]+)$/, "$1$2");
}

export function isNumber(cell: string): boolean {
  return cell.length <= LONGEST_NUMBER && NUMBER_AND_UNIT.test(cell);
}

/**
 * Reads a number that may have thousands separators. A single point or comma is taken as the
 * decimal mark, unless the unit is kHz or Hz and it could separate thousands.
 */
function readNumber(digits: string, unit: string | undefined): number {
  const [, separator] = GROUPED.exec(digits) ?? [];
  const plain = Number(digits.replace(",", "."));
  const isSmallUnit = /^(k|khz|hz)$/i.test(unit ?? "");
  if (separator === undefined || (!Number.isNaN(plain) && !isSmallUnit)) return plain;
  return Number(digits.replaceAll(separator, "").replace(",", "."));
}

/** Reads a frequency whose unit is in the cell, in its column's header, or clear from its size. */
export function readFrequency(cell: string, tuning: Tuning, columnUnit?: string): number {
  if (cell === "") throw invalidInput("the row has no frequency");
  const [, digits = "", hertz, prefix] = isNumber(cell) ? (NUMBER_AND_UNIT.exec(cell) ?? []) : [];
  const stated = hertz ?? prefix ?? columnUnit;
  // Spreadsheets keep 15 significant digits, and some write out the rounding error beyond them.
  const number = Number(readNumber(digits, stated).toPrecision(15));
  if (digits === "" || !/^[\d.]+$/.test(String(number))) {
    throw invalidInput(`frequency must be a number, such as 156.8, not ${quote(cell)}`);
  }
  const highest = tuning.bands.at(-1)?.[1] ?? Infinity;
  const lowest = tuning.bands[0]?.[0] ?? 0;
  const unit = stated ?? UNITS.find((each) => parseFrequency(`${number} ${each}`) <= highest);
  if (!stated && unit !== "MHz" && (!unit || parseFrequency(`${number} ${unit}`) < lowest)) {
    throw invalidInput(
      `frequency ${number} is outside the range of ${tuning.device}, whether in MHz, kHz or Hz`,
    );
  }
  return parseTunable(`${number} ${unit}`, tuning);
}

function wordTable<Meaning>(entries: [Meaning, string][]): ReadonlyMap<string, Meaning> {
  return new Map(
    entries.flatMap(([meaning, words]) => words.split(" ").map((word) => [word, meaning] as const)),
  );
}

// What a two-way radio calls wide FM is a 25 kHz channel, which is narrow FM to a scanner.
const MODES = wordTable<OptoMode | "fm" | "usual" | "other">([
  ["am", "am nam amn amnarrow narrowam"],
  ["nfm", "nfm fmn nbfm fmnarrow narrowfm fmnarrowband narrow"],
  ["wfm", "wfm wbfm bfm fmb fmwideband wfmmono wfmstereo broadcast"],
  ["fm", "fm fmw fmwide widefm wide analog analogue"],
  ["usual", "auto"],
  ["other", "usb lsb ssb cw rtty dmr p25 nxdn dstar dv c4fm ysf tetra"],
]);

export function isMode(cell: string): boolean {
  return MODES.has(keyOf(cell));
}

/** The mode of a channel on that frequency, or nothing where the cell leaves it open. */
export function readMode(cell: string, hz: number): OptoMode | undefined {
  const key = keyOf(cell);
  const mode = key === "" || key === "na" ? "usual" : (MODES.get(key) ?? "other");
  if (mode === "other") {
    throw invalidInput(`the receiver has AM and FM only, so it cannot receive mode ${quote(cell)}`);
  }
  if (mode === "fm") return usualMode(hz) === "wfm" ? "wfm" : "nfm";
  return mode === "usual" ? undefined : mode;
}

const FLAGS = wordTable<"yes" | "no" | "skip" | "scan" | "priority">([
  ["yes", "yes y true on 1 x ja wahr oui vrai si"],
  ["no", "no n false off 0 none na nein falsch non faux normal low medium"],
  ["skip", "s skip pskip lockout lo locked avoid"],
  ["scan", "scan stop select"],
  ["priority", "p pscan pri priority high"],
]);

export interface Flags {
  readonly skip?: boolean;
  readonly priority?: boolean;
}

/** Reads a cell of the column that says to skip, to scan or to prefer a channel. */
export function readFlag(cell: string, column: "skip" | "scan" | "priority"): Flags {
  const key = /^[*✓✔]$/.test(cell) ? "yes" : keyOf(cell);
  // A priority column may hold ranks, and then only rank 1 makes a priority channel.
  if (key === "" || (column === "priority" && key !== "1" && /^\d+$/.test(key))) return {};
  const flag = FLAGS.get(key);
  if (!flag) throw invalidInput(`${column} must be yes or no, not ${quote(cell)}`);
  const meaning = flag === "yes" ? column : flag;
  if (meaning === "priority") return { priority: true };
  return meaning === "skip" || (meaning === "no" && column === "scan") ? { skip: true } : {};
}
