// The seven-bit code of SITOR. Four bits of each word are the higher tone, which is 1 here, and the
// least significant bit is sent first.

export const WORD_BITS = 7;

/** What a word prints in the letters case and in the figures case. */
export type Printed = readonly [letter: string, figure: string];

/** Stands for a character that could not be read. The code has no word for it. */
export const BAD = "*";

// The figures of F, G and H are left to each country, so they cannot be read. Those of D and J work
// the printer's answer-back and bell.
// prettier-ignore
const PRINTING: readonly (readonly [word: number, ...Printed])[] = [
  [0x47, "A", "-"], [0x72, "B", "?"], [0x1d, "C", ":"], [0x53, "D", ""], [0x56, "E", "3"],
  [0x1b, "F", BAD], [0x35, "G", BAD], [0x69, "H", BAD], [0x4d, "I", "8"], [0x17, "J", ""],
  [0x1e, "K", "("], [0x65, "L", ")"], [0x39, "M", "."], [0x59, "N", ","], [0x71, "O", "9"],
  [0x2d, "P", "0"], [0x2e, "Q", "1"], [0x55, "R", "4"], [0x4b, "S", "'"], [0x74, "T", "5"],
  [0x4e, "U", "7"], [0x3c, "V", "="], [0x27, "W", "2"], [0x3a, "X", "/"], [0x2b, "Y", "6"],
  [0x63, "Z", "+"], [0x5c, " ", " "], [0x78, "\r", "\r"], [0x6c, "\n", "\n"],
];
const CONTROLS = { letters: 0x5a, figures: 0x36, blank: 0x6a, alpha: 0x0f, beta: 0x33, rq: 0x66 };

/** All 35 words. Everywhere else, a word is known by its index in this list. */
export const WORDS: readonly number[] = [
  ...PRINTING.map(([word]) => word),
  ...Object.values(CONTROLS),
];

export const LETTERS = WORDS.indexOf(CONTROLS.letters);
export const FIGURES = WORDS.indexOf(CONTROLS.figures);
export const ALPHA = WORDS.indexOf(CONTROLS.alpha);
export const BETA = WORDS.indexOf(CONTROLS.beta);
export const RQ = WORDS.indexOf(CONTROLS.rq);

export function printedBy(word: number): Printed {
  const [, letter = "", figure = ""] = PRINTING[word] ?? [];
  return [letter, figure];
}

/** The words that print these characters, in either case. */
export function wordsOf(characters: string): number[] {
  return [...characters].map((each) => PRINTING.findIndex((row) => row.includes(each)));
}

export function countBad(text: string): number {
  return text.split(BAD).length - 1;
}
