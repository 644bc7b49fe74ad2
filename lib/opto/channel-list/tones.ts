import { invalidInput } from "../../core/errors";
import { quote } from "../../core/values";
import { CTCSS_TONES, DCS_CODES, parseCtcss, parseDcs } from "../tuning";
import { keyOf } from "./cells";
import type { Squelch } from "./channel";
import type { Column } from "./columns";

type System = "ctcss" | "dcs";

/** A row's cell in a column, or nothing where the file lacks the column. */
export type CellOf = (column: Column) => string | undefined;

const NO_TONE = /^(0*|csq|cs|none|no|off|na|open|carrier|search|srch)$/;
/** The access codes of digital modes, which a mixed-mode channel may list. */
const DIGITAL_CODE = /\b(nac|ran|cc)\b/i;
const TONE =
  /^(?:(ctcss|pl|t|c)|(dcs|dtcs|dpl|d))? ?([\d.,]+) ?(?:hz)? ?(?:(ctcss|pl)|(dcs|dtcs|dpl))? ?([nir])?$/i;

const GOLAY_POLYNOMIAL = 0xc75;
const WORD_BITS = 23;
const WORD_MASK = 2 ** WORD_BITS - 1;

/**
 * The 23-bit word that is sent repeatedly for a DCS code: the code's nine bits, the fixed bits 100,
 * and eleven Golay parity bits.
 */
function wordOf(code: string): number {
  const data = 0x800 | parseInt(code, 8);
  let parity = data;
  for (let bit = 0; bit < 12; bit++)
    parity = (parity & 1 ? parity ^ GOLAY_POLYNOMIAL : parity) >> 1;
  return data | (parity << 12);
}

const CODE_OF_WORD = new Map(DCS_CODES.map((code) => [wordOf(code), code]));

/**
 * On the air, an inverted DCS code is the same bit stream as another code that is not inverted.
 * This returns that code: 047 for 023.
 */
function invertedDcs(code: string): string {
  let word = ~wordOf(code) & WORD_MASK;
  for (let turn = 0; turn < WORD_BITS; turn++) {
    const twin = CODE_OF_WORD.get(word);
    if (twin) return twin;
    word = (word >> 1) | ((word & 1) << (WORD_BITS - 1));
  }
  throw invalidInput(`the receiver does not decode DCS code ${code} inverted`);
}

/** Reads `88.5`, `88.5 PL`, `023`, `023 DPL`, `D023N`, `D023I` or `CSQ`. */
export function readTone(cell: string): Squelch {
  if (NO_TONE.test(keyOf(cell)) || DIGITAL_CODE.test(cell)) return {};
  const [, toneBefore, codeBefore, digits, toneAfter, codeAfter, polarity] = TONE.exec(cell) ?? [];
  if (digits === undefined) {
    throw invalidInput(
      `tone must be a tone such as 88.5 or a code such as D023, not ${quote(cell)}`,
    );
  }
  // No whole number is both a CTCSS tone and a DCS code, so a bare one is never ambiguous.
  const isTone = /[.,]|hz/i.test(cell) || CTCSS_TONES.includes(Number(digits));
  if (!(codeBefore ?? codeAfter ?? polarity) && (toneBefore ?? toneAfter ?? isTone)) {
    return { ctcss: parseCtcss(digits, "tone") };
  }
  const code = parseDcs(digits.replace(/[.,]0+$/, ""), "tone");
  return { dcs: /[ir]/i.test(polarity ?? "") ? invertedDcs(code) : code };
}

/**
 * For each tone mode of CHIRP and RT Systems, the system that must be received to open the squelch.
 */
const TONE_MODES: [RegExp, System | undefined][] = [
  [/^(tsql|tonesql|tonesquelch|ctcss|ct|dtone|encdec|dtcsttsqlr|tonettsqlr)$/, "ctcss"],
  [/^(dtcs|dcs|tdcs|tonetdtcsr)$/, "dcs"],
  // These modes only transmit a tone, or are a reverse squelch, which the tone closes.
  [/^(|none|off|tone|enc|dcode|dtcst|tsqlr|dtcsr|rev\w*|user\w*|prfreq|pager)$/, undefined],
];

function receivedSystem(toneMode: string, crossMode: string | undefined): System | undefined {
  const key = keyOf(toneMode);
  const [, received] = (key === "cross" ? (crossMode ?? "") : toneMode).split("->");
  if (received !== undefined)
    return keyOf(received) === "tone" ? "ctcss" : receivedSystem(received, "");
  const known = TONE_MODES.find(([pattern]) => pattern.test(key));
  if (known) return known[1];
  throw invalidInput(`tone mode ${quote(toneMode)} is unknown; use None, Tone, TSQL or DCS`);
}

/**
 * A radio's memory holds a tone and a code whether or not it uses them. The tone mode says which
 * one, if any, is in use.
 */
function readByToneMode(toneMode: string, cellOf: CellOf): Squelch {
  const system = receivedSystem(toneMode, cellOf("crossMode"));
  if (system === undefined) return {};
  if (system === "ctcss") {
    return { ctcss: parseCtcss(cellOf("rxTone") || cellOf("ctcss") || cellOf("tone"), "tone") };
  }
  // CHIRP keeps a receive code of its own, but uses it in cross mode only.
  const usesOwn = cellOf("crossMode") === undefined || keyOf(toneMode) === "cross";
  const cell = (usesOwn && cellOf("rxDcs")) || cellOf("dcs") || cellOf("tone") || "";
  const code = parseDcs(cell.replace(/[.,]0+$/, ""));
  const isInverted = /^([nr]r|bothr|t[nr]rr)$/.test(keyOf(cellOf("polarity") ?? ""));
  return { dcs: isInverted ? invertedDcs(code) : code };
}

/**
 * The tone or code that opens the squelch of a row's channel. One that is only transmitted does not
 * count.
 */
export function readSquelch(cellOf: CellOf): Squelch {
  const toneMode = cellOf("toneMode");
  if (toneMode !== undefined) return readByToneMode(toneMode, cellOf);
  const received = [cellOf("rxTone"), cellOf("rxDcs")];
  const hasReceiveColumn = received.some((cell) => cell !== undefined);
  const cells = hasReceiveColumn ? received : [cellOf("tone"), cellOf("ctcss"), cellOf("dcs")];
  return cells.reduce<Squelch>((all, cell) => (cell ? { ...all, ...readTone(cell) } : all), {});
}
