// Finds the columns of the receive tone, and reads a row's squelch from them.
import { invalidInput } from "../../../core/errors";
import { quote } from "../../../core/values";
import { DCS_CODES } from "../../tuning";
import { cleanCell } from "../cells";
import type { Squelch } from "../channel";
import { invertedDcs, isMarkedTone, isNoTone, isToneLike, readTone } from "../tones";
import { keyOf, wordTable } from "../words";
import { codeIn, toneCodesOf } from "./codes";
import { type Column, holdsCtcss, shareOf } from "./column";

/** For each tone mode, the system that must be received to open the squelch. */
const TONE_MODES = wordTable({
  ctcss:
    "tsql tsq tonesql tonesquelch ctcss ct pl dtone encdec toneencdec ctcssencdec dtcsttsqlr tonettsqlr",
  dcs: "dtcs dcs dpl tdcs tonedcs dcsencdec tonetdtcsr",
  // These modes only transmit a tone, or are a reverse squelch, which the tone closes.
  none: `tone t to enc toneenc ctcssenc dcsenc dcode dtcst tsqlr dtcsr rev revtone revctcss user
    userctcss prfreq pager cross`,
});

function isToneMode(cell: string): boolean {
  return TONE_MODES.has(keyOf(cell)) || cell.includes("->");
}

function isReceived({ words }: Column): boolean {
  return words.has("receive") || words.has("decode") || words.has("toneSquelch");
}

function isForCodes({ words, role, filled }: Column): boolean {
  if (role !== "tone") return shareOf(filled, (cell) => /^0\d\d$/.test(cell)) > 0.5;
  return words.has("dcs") && !words.has("ctcss") && !words.has("tone");
}

function holdsToneModes(column: Column, columns: readonly Column[]): boolean {
  const { role, words, filled, isExact } = column;
  const active = filled.filter((cell) => !isNoTone(cell));
  if (role === "unknown") {
    return shareOf(active, isToneMode) === 1 && active.some((cell) => /sql|enc|dt?cs/i.test(cell));
  }
  if (role !== "tone" && role !== "toneMode") return false;
  if (shareOf(active, isToneMode) >= 0.5) return true;
  if (role === "toneMode") {
    // Anytone's "Squelch Mode" says Carrier even for channels whose tone is known.
    const isSquelchMode = words.has("squelch") && !words.has("tone");
    return isExact && !isSquelchMode && !active.some(isToneLike);
  }
  if (active.length > 0) return false;
  // In the files of CHIRP and Icom, "Tone" is the tone mode even where no row has one.
  const isStored = ({ words: others, text }: Column): boolean =>
    others.has("sentTone") || /^(ctonefreq|tsqlfreq)/.test(keyOf(text));
  return words.size === 1 && words.has("tone") && columns.some(isStored);
}

export function toneModeColumns(columns: readonly Column[]): Column[] {
  const first = columns.find((column) => holdsToneModes(column, columns));
  const details = columns.filter(({ role }) => role === "crossMode" || role === "polarity");
  return first ? [first, ...details] : [];
}

export function toneColumns(columns: readonly Column[], hasToneMode: boolean): Column[] {
  const tonesOf = ({ filled }: Column): string[] => filled.filter((cell) => !isNoTone(cell));
  const named = columns.filter((column) => {
    if (column.role !== "tone" || (column.words.has("sentTone") && !hasToneMode)) return false;
    const tones = tonesOf(column);
    return tones.length === 0 || tones.some((cell) => isToneLike(codeIn(cell)) && cell.length > 1);
  });
  const exact = named.filter(({ isExact }) => isExact);
  const isPlain = (column: Column): boolean =>
    shareOf(tonesOf(column), isMarkedTone) > 0.7 ||
    ((hasToneMode || column.role === "tone") &&
      (holdsCtcss(column) || shareOf(tonesOf(column), (cell) => DCS_CODES.includes(cell)) > 0.7));
  const unnamed = columns.filter(({ role, isExact }) =>
    role === "tone" ? !isExact : role === "unknown",
  );
  const isLikely = ({ words }: Column): boolean =>
    words.has("receive") || words.has("ctcss") || words.has("dcs");
  const found =
    exact.length > 0
      ? exact
      : unnamed.filter((column) => (named.includes(column) && isLikely(column)) || isPlain(column));
  if (hasToneMode) return found;
  // Beside a receive tone's column, a plain "PL" or "CTCSS" is the transmit tone.
  const isMarked = (column: Column): boolean =>
    column.role === "tone" && isReceived(column) && (column.isExact || found.includes(column));
  if (columns.some(isMarked)) return found.filter(isMarked);
  // Of two columns that no header tells apart, one is likely to be the transmit tone.
  return exact.length > 0 || found.length === 1 ? found : [];
}

function receivedSystem(toneMode: string, crossMode: string): "ctcss" | "dcs" | "none" {
  const key = keyOf(toneMode);
  const [, received] = (key === "cross" ? crossMode : toneMode).split("->");
  if (received !== undefined) {
    return keyOf(received) === "tone" ? "ctcss" : receivedSystem(received, "");
  }
  const system = TONE_MODES.get(key) ?? (isNoTone(key) || /^(rev|user)/.test(key) ? "none" : "");
  if (system) return system;
  throw invalidInput(`tone mode ${quote(toneMode)} is unknown; use None, Tone, TSQL or DCS`);
}

export type SquelchReader = (cells: readonly string[]) => Squelch;

/**
 * A radio's memory holds a tone and a code whether or not it uses them. The tone mode says which
 * one, if any, is in use.
 */
function readerByToneMode(
  mode: Column,
  details: readonly Column[],
  tones: readonly Column[],
): SquelchReader {
  const cross = details.find(({ role }) => role === "crossMode");
  const polarity = details.find(({ role }) => role === "polarity");
  const ordered = [...tones.filter(isReceived), ...tones.filter((column) => !isReceived(column))];
  const forTones = ordered.filter((column) => !isForCodes(column));
  const forCodes = ordered.filter(isForCodes);
  // CHIRP keeps a receive code of its own, but uses it in cross mode only.
  const shared = cross ? forCodes.toReversed() : forCodes;
  return (cells) => {
    const cellOf = (column?: Column): string => (column ? cleanCell(cells[column.place]) : "");
    const toneMode = cellOf(mode);
    const system = receivedSystem(toneMode, cellOf(cross));
    if (system === "none" || tones.length === 0) return {};
    const codes = keyOf(toneMode) === "cross" ? forCodes : shared;
    const sources = system === "ctcss" ? forTones : codes.length > 0 ? codes : forTones;
    const cell = sources.map(cellOf).find((each) => each !== "") ?? "";
    const { ctcss, dcs } = readTone(system === "dcs" ? cell.replace(/[.,]0+$/, "") : cell);
    if (system === "ctcss" && ctcss !== undefined) return { ctcss };
    if (system === "ctcss" || dcs === undefined) {
      const needed = system === "ctcss" ? "a tone such as 88.5" : "a code such as 023";
      throw invalidInput(`tone mode ${quote(toneMode)} needs ${needed}, not ${quote(cell)}`);
    }
    const isInverted = /^([nr]r|bothr|t[nr]rr|reverse)$/.test(keyOf(cellOf(polarity)));
    return { dcs: isInverted ? invertedDcs(dcs) : dcs };
  };
}

/** Reads the tone or code that opens the squelch of a row's channel. */
export function squelchReader(
  tones: readonly Column[],
  toneModes: readonly Column[],
  columns: readonly Column[],
): SquelchReader {
  const mode = toneModes.find(({ role }) => role !== "crossMode" && role !== "polarity");
  if (mode) return readerByToneMode(mode, toneModes, tones);
  const readers = tones.map((column): SquelchReader => {
    const codes = toneCodesOf(column, columns);
    const isCode = isForCodes(column);
    return (cells) => {
      const cell = cleanCell(cells[column.place]);
      return readTone(codes?.get(codeIn(cell)) ?? (isCode ? cell.replace(/[.,]0+$/, "") : cell));
    };
  });
  return (cells) => readers.reduce<Squelch>((all, read) => ({ ...all, ...read(cells) }), {});
}
