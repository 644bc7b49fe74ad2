import { ALPHA, RQ, WORD_BITS, WORDS } from "./code";

/**
 * What the two copies of one character say. Each number is a likelihood ratio: how many times
 * better something explains the 14 bits than noise does.
 */
export interface Character {
  /** One ratio for each word of the code. */
  readonly words: readonly number[];
  /** The ratio for text, whichever word it is. */
  readonly text: number;
  /** The ratio for phasing, whose two copies differ. */
  readonly phasing: number;
}

export const UNKNOWN: Character = { words: WORDS.map(() => 1), text: 1, phasing: 1 };

/** The chance that a crash or a slip has wiped out a copy, however clean its bits look. */
const COPY_LOST = 0.02;
/** A word this much less likely than the best is ruled out, so clean text is read as it was sent. */
const RULED_OUT = 1e-5;
/** The chance that a bit is wrong although the demodulator is sure of it. */
const BIT_WRONG = 0.004;

/** Turns a log-likelihood ratio into a value between -1 for the lower tone and 1 for the higher. */
export function leaningOf(soft: number): number {
  return (1 - 2 * BIT_WRONG) * Math.tanh(soft / 2) || 0;
}

/** The likelihood ratio of each word, from the leanings of the seven bits of one copy. */
export function weighCopy(leanings: readonly number[]): number[] {
  return WORDS.map((word) => {
    let ratio = 1 - COPY_LOST;
    for (let bit = 0; bit < WORD_BITS; bit++) {
      ratio *= 1 + (2 * ((word >> bit) & 1) - 1) * (leanings[bit] ?? 0);
    }
    return ratio + COPY_LOST;
  });
}

export function textRatio(dx: readonly number[], rx: readonly number[]): number {
  let sum = 0;
  for (let word = 0; word < WORDS.length; word++) sum += (dx[word] ?? 0) * (rx[word] ?? 0);
  return sum / WORDS.length;
}

export function phasingRatio(dx: readonly number[], rx: readonly number[]): number {
  return (dx[RQ] ?? 0) * (rx[ALPHA] ?? 0);
}

export function combineCopies(dx: readonly number[], rx: readonly number[]): Character {
  const words = dx.map((ratio, word) => ratio * (rx[word] ?? 0));
  const least = RULED_OUT * Math.max(...words);
  return {
    words: words.map((ratio) => (ratio < least ? 0 : ratio)),
    text: textRatio(dx, rx),
    phasing: phasingRatio(dx, rx),
  };
}

/** The likelihood ratio for the character being any one of these words. */
export function ratioOf({ words }: Character, choices: readonly number[]): number {
  return choices.reduce((sum, word) => sum + (words[word] ?? 0), 0) / choices.length;
}
