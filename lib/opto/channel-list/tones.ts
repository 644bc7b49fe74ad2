// Reads a cell that holds a CTCSS tone or a DCS code.
import { invalidInput } from "../../core/errors";
import { quote } from "../../core/values";
import { CTCSS_TONES, DCS_CODES, parseCtcss, parseDcs } from "../tuning";
import type { Squelch } from "./channel";
import { isNo } from "./flags";
import { keyOf } from "./words";

const LONGEST_TONE = 60;
const NO_TONE =
  /^(0*(hz)?|csq|cs|notone|open|carrier|(tone)?(search|srch)|all|any|restricted|1750(hz)?)$/;
/** The access codes of digital modes, which a mixed-mode channel may list. */
const DIGITAL_CODE = /(?<![a-z])(nac|ran|cc|can|colou?r ?code)(?![a-z])/i;
const TONE =
  /^(?:tone[ =])?(?:(ctcss|ct|pl|tpl|qt|t|c)|(dcs|dtcs|dpl|dqt|d))?[ _:=-]?([\d.,]+) ?(?:hz)? ?(?:(ctcss|pl|tpl)|(dcs|dtcs|dpl))? ?([nir])?$/i;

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
export function invertedDcs(code: string): string {
  let word = ~wordOf(code) & WORD_MASK;
  for (let turn = 0; turn < WORD_BITS; turn++) {
    const twin = CODE_OF_WORD.get(word);
    if (twin) return twin;
    word = (word >> 1) | ((word & 1) << (WORD_BITS - 1));
  }
  throw invalidInput(`the receiver does not decode DCS code ${code} inverted`);
}

export function isNoTone(cell: string): boolean {
  return NO_TONE.test(keyOf(cell)) || isNo(cell);
}

export function hasDigitalCode(cell: string): boolean {
  return DIGITAL_CODE.test(cell);
}

/** Whether the cell is written like a tone or a code, even one that the receiver does not decode. */
export function isToneLike(cell: string): boolean {
  return cell.length <= LONGEST_TONE && (TONE.test(cell) || hasDigitalCode(cell));
}

/** Whether the cell is the bare number of a tone that the receiver decodes. */
export function isCtcss(cell: string): boolean {
  return CTCSS_TONES.includes(Number(cell.replace(",", ".")));
}

/** Whether the cell says by itself that it is a tone or a code, as `88.5 Hz` and `D023N` do. */
export function isMarkedTone(cell: string): boolean {
  return (
    isToneLike(cell) && /^\d{2,3}([.,]\d)? ?hz$|^d\d{3}[ni]?$|^tone=|ctcss|dt?cs|pl/i.test(cell)
  );
}

/** Reads `88.5`, `88.5 PL`, `023`, `023 DPL`, `D023N`, `D023I` or `CSQ`. */
export function readTone(cell: string): Squelch {
  if (isNoTone(cell)) return {};
  if (hasDigitalCode(cell)) {
    const analog = cell.split("/").find((part) => TONE.test(part.trim()) && part.includes("."));
    return analog ? readTone(analog.trim()) : {};
  }
  const [, toneBefore, codeBefore, digits, toneAfter, codeAfter, polarity] = TONE.exec(cell) ?? [];
  if (digits === undefined) {
    throw invalidInput(
      `tone must be a tone such as 88.5 or a code such as D023, not ${quote(cell)}`,
    );
  }
  // Some radios count in hundredths of a hertz.
  if (/^\d{4,5}$/.test(cell) && CTCSS_TONES.includes(Number(cell) / 100)) {
    return { ctcss: Number(cell) / 100 };
  }
  // No whole number is both a CTCSS tone and a DCS code, so a bare one is never ambiguous.
  const isTone = /[.,]|hz/i.test(cell) || isCtcss(digits);
  if (!(codeBefore ?? codeAfter ?? polarity) && (toneBefore ?? toneAfter ?? isTone)) {
    return { ctcss: parseCtcss(digits, "tone") };
  }
  const code = parseDcs(digits.replace(/[.,]0+$/, ""), "tone");
  return { dcs: /[ir]/i.test(polarity ?? "") ? invertedDcs(code) : code };
}
