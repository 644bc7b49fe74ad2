// The seven-bit characters of SITOR mode B (ITU-R M.625). The editor runs this too.
import { invalidInput } from "../../core/errors";
import { quote } from "../../core/values";

export const ALPHA = 0x0f;
export const RQ = 0x66;
const LETTER_SHIFT = 0x5a;
const FIGURE_SHIFT = 0x36;

/** Each code with its letter, and its figure where it has one. */
// prettier-ignore
const KEYS: readonly (readonly [code: number, letter: string, figure?: string])[] = [
  [0x47, "A", "-"], [0x72, "B", "?"], [0x1d, "C", ":"], [0x53, "D"], [0x56, "E", "3"],
  [0x1b, "F"], [0x35, "G"], [0x69, "H"], [0x4d, "I", "8"], [0x17, "J"],
  [0x1e, "K", "("], [0x65, "L", ")"], [0x39, "M", "."], [0x59, "N", ","], [0x71, "O", "9"],
  [0x2d, "P", "0"], [0x2e, "Q", "1"], [0x55, "R", "4"], [0x4b, "S", "'"], [0x74, "T", "5"],
  [0x4e, "U", "7"], [0x3c, "V", "="], [0x27, "W", "2"], [0x3a, "X", "/"], [0x2b, "Y", "6"],
  [0x63, "Z", "+"], [0x5c, " ", " "], [0x78, "\r", "\r"], [0x6c, "\n", "\n"],
];

/** Codes a text, with a shift wherever one is needed. Each end of a line is sent as CR and LF. */
export function codesOfText(text: string): number[] {
  const codes = [LETTER_SHIFT];
  let isInFigures = false;
  for (const character of text.replace(/\r?\n/g, "\r\n")) {
    const key = KEYS.find(([, letter, figure]) => character === letter || character === figure);
    if (!key) {
      throw invalidInput(
        `NAVTEX cannot carry ${quote(character)}. Use A to Z, digits, spaces and - ? : ( ) . , ' = / +`,
      );
    }
    const [code, letter, figure] = key;
    if (character !== (isInFigures ? figure : letter)) {
      isInFigures = !isInFigures;
      codes.push(isInFigures ? FIGURE_SHIFT : LETTER_SHIFT);
    }
    codes.push(code);
  }
  return codes;
}
