// Turns characters into text. Whether a word is a letter or a figure depends on the last shift,
// which may have been lost, so the case is weighed from the whole text: from the shifts before and
// after, and from which words the figures case seldom uses. Where it stays in doubt, the character
// is marked as bad. Nothing here knows any language.
import type { Character } from "./character";
import { BAD, FIGURES, LETTERS, printedBy, WORDS } from "./code";
import { type Pair, smooth, type Step, type Surroundings } from "./smoothing";

/** A character is printed if it is this likely. A reader can spot a wrong letter, but no wrong figure. */
const SURE = { other: 0.6, figure: 0.9 };
const CASES = [0, 1] as const;
type Case = (typeof CASES)[number];
const SHIFT_OUT_OF = [FIGURES, LETTERS] as const;

/** About how often a word comes in a case, in per cent. */
function frequencyOf(word: number, inCase: Case): number {
  if (word === SHIFT_OUT_OF[inCase]) return inCase === 0 ? 4 : 16;
  // Some stations repeat the shift after a space or at the start of a line.
  if (word === LETTERS || word === FIGURES) return inCase === 0 ? 0.5 : 2;
  const printed = printedBy(word)[inCase];
  if (printed === " ") return 12;
  if (/[\r\n]/.test(printed)) return 2.5;
  if (/[A-Z]/.test(printed)) return 3;
  if (/[\d.]/.test(printed)) return 5;
  if (/[-,/:]/.test(printed)) return 2;
  return printed === "" || printed === BAD ? 0.05 : 0.4;
}

function priorsOf(inCase: Case): number[] {
  const frequencies = WORDS.map((_, word) => frequencyOf(word, inCase));
  const total = frequencies.reduce((sum, each) => sum + each);
  return frequencies.map((each) => each / total);
}

const PRIORS = [priorsOf(0), priorsOf(1)] as const;

/** What a character would be in one case. The weights are relative to the character's text ratio. */
interface Reading {
  /** The weight of the shift to the other case. */
  readonly shift: number;
  /** The weight of all other words. */
  readonly others: number;
  /** What the likeliest of those prints, and its weight. */
  readonly printed: string;
  readonly weight: number;
}

/** A character's readings in the letters and the figures case. */
export type Readings = readonly [Reading, Reading];

function readingOf({ words, text }: Character, inCase: Case): Reading {
  const weights = PRIORS[inCase].map((prior, word) => (prior * (words[word] ?? 0)) / text);
  const shift = weights[SHIFT_OUT_OF[inCase]] ?? 0;
  weights[SHIFT_OUT_OF[inCase]] = 0;
  const weight = Math.max(...weights);
  const others = weights.reduce((sum, each) => sum + each);
  return { shift, others, printed: printedBy(weights.indexOf(weight))[inCase], weight };
}

/** This is done as each character comes, which leaves little work for the end of a long message. */
export function readingsOf(character: Character): Readings {
  return [readingOf(character, 0), readingOf(character, 1)];
}

interface CaseStep extends Step {
  readonly readings: Readings;
  readonly presence: number;
}

const SHIFT_PRIORS: Pair = [PRIORS[0][FIGURES] ?? 0, PRIORS[1][LETTERS] ?? 0];

function stepOf(readings: Readings, presence: number): CaseStep {
  // Where the signal was gone, anything may have been sent, a shift too.
  const stay = (inCase: Case): number =>
    presence * readings[inCase].others + (1 - presence) * (1 - SHIFT_PRIORS[inCase]);
  const leave = (inCase: Case): number =>
    presence * readings[inCase].shift + (1 - presence) * SHIFT_PRIORS[inCase];
  return { stays: [stay(0), stay(1)], leaves: [leave(0), leave(1)], readings, presence };
}

function print(step: CaseStep, { before, after }: Surroundings): string {
  const { readings, presence, stays, leaves } = step;
  const chanceOf = (printed: string): number => {
    let weight = 0;
    let total = 0;
    for (const inCase of CASES) {
      const staying = before[inCase] * after[inCase];
      const leaving = before[inCase] * after[inCase === 0 ? 1 : 0];
      if (readings[inCase].printed === printed) weight += staying * readings[inCase].weight;
      if (printed === "") weight += leaving * readings[inCase].shift;
      total += staying * stays[inCase] + leaving * leaves[inCase];
    }
    return (presence * weight) / total;
  };
  // In ASCII, all the figures lie between the space and the letters.
  const isSure = (printed: string): boolean =>
    chanceOf(printed) >= (printed > " " && printed < "A" ? SURE.figure : SURE.other);
  return [readings[0].printed, readings[1].printed, ""].find(isSure) ?? BAD;
}

/** The text, with \n between its lines. `figures` is the chance that it starts in that case. */
export function transcribe(
  readings: readonly Readings[],
  presences: readonly number[],
  figures: number,
): string {
  const steps = readings.map((each, index) => stepOf(each, presences[index] ?? 0));
  const printed = smooth(steps, [1 - figures, figures], print).join("");
  return printed.replace(/\r*\n\r*|\r+/g, "\n");
}
