// Finds ZCZC with its header, and NNNN, in characters that may be doubtful. Each score is in nats,
// and says how much better the marker explains the characters than other text or noise does. A
// clean character that fits gives 3.5, a faded one nothing, and one that is clearly another costs 6.
import { type Character, ratioOf } from "./character";
import { ALPHA, BAD, BETA, FIGURES, LETTERS, printedBy, wordsOf } from "./code";

type Pattern = readonly (readonly number[])[];

const MISMATCH_NATS = -6;
const CLEAN_FIT_NATS = 3;
const ANY_LETTER = wordsOf("ABCDEFGHIJKLMNOPQRSTUVWXYZ");
const ANY_DIGIT = wordsOf("0123456789");
const SPACE = wordsOf(" ");
const LINE_END = [...wordsOf("\r\n"), LETTERS];
const patternOf = (text: string): Pattern => wordsOf(text).map((word) => [word]);
const ZCZC = patternOf("ZCZC");
const NNNN = patternOf("NNNN");
const FIELDS: Pattern = [ANY_LETTER, ANY_LETTER, [FIGURES], ANY_DIGIT, ANY_DIGIT];
const AFTER_FIELDS: Pattern = [LINE_END, LINE_END];
/** What may stand between ZCZC and the station's letter. All but the first are faults of a station. */
const GAPS: readonly { readonly gap: Pattern; readonly nats: number }[] = [
  { gap: [SPACE], nats: 0 },
  { gap: [], nats: -3 },
  { gap: [SPACE, [...SPACE, LETTERS]], nats: -3 },
];
/** What may stand between NNNN and the end of its line. */
const BEFORE_LINE_END: typeof GAPS = [
  { gap: [], nats: 0 },
  { gap: [[...SPACE, LETTERS]], nats: -2 },
];
const AFTER_NNNN = [...LINE_END, ...SPACE, ALPHA, BETA];

/** The most characters that `headerAt` looks at. */
export const HEADER_CHARACTERS = ZCZC.length + 2 + FIELDS.length + AFTER_FIELDS.length;
/** A clean header scores 27. After phasing one is expected, so less is enough. */
const HEADER_NATS = { afterPhasing: 11, elsewhere: 17 };
const SURE_FIELD = 0.85;
/** The odds that a field of a header that was found has faded away in both its copies. */
const FIELD_FADED = 0.02;
const END_NATS = { ownLine: 15, last: 8.5 };
const SHARED_LINE_NATS = -2.5;
/** How many line ends and shifts may follow the NNNN of a text that has stopped. */
const LONGEST_TRAILER = 12;

/** The ratio for whatever else the character may be: any text, or noise. */
const otherwise = ({ text }: Character): number => 0.9 * text + 0.1;

function natsOf(character: Character | undefined, choices: readonly number[]): number {
  if (!character) return 0;
  const ratio = (0.9 * ratioOf(character, choices) + 0.1) / otherwise(character);
  return Math.max(Math.log(ratio), MISMATCH_NATS);
}

function scoreAt(characters: readonly Character[], start: number, pattern: Pattern): number {
  return pattern.reduce((sum, choices, at) => sum + natsOf(characters[start + at], choices), 0);
}

/** The field's character, or the mark of a bad one. `inCase` is 0 for a letter and 1 for a digit. */
function readField(character: Character | undefined, inCase: 0 | 1): string {
  if (!character) return BAD;
  const choices = inCase === 0 ? ANY_LETTER : ANY_DIGIT;
  const total = (ratioOf(character, choices) + FIELD_FADED) * choices.length;
  const sure = choices.find((word) => ratioOf(character, [word]) >= SURE_FIELD * total);
  return sure === undefined ? BAD : printedBy(sure)[inCase];
}

export interface Header {
  readonly station: string;
  readonly subject: string;
  readonly number: string;
  /** The number of characters from the first Z to the last digit. */
  readonly length: number;
}

export function headerAt(
  characters: readonly Character[],
  start: number,
  isAfterPhasing: boolean,
): Header | undefined {
  const opening = scoreAt(characters, start, ZCZC);
  // Texts cite other messages, as in CANCEL EA39, so the fields alone are not enough.
  if (opening < 1) return undefined;
  const scores = GAPS.map(
    ({ gap, nats }) =>
      nats + scoreAt(characters, start + ZCZC.length, [...gap, ...FIELDS, ...AFTER_FIELDS]),
  );
  const best = Math.max(...scores);
  if (opening + best < HEADER_NATS[isAfterPhasing ? "afterPhasing" : "elsewhere"]) return undefined;
  const length = ZCZC.length + (GAPS[scores.indexOf(best)]?.gap.length ?? 0) + FIELDS.length;
  const [station, subject, , tens, units] = characters.slice(
    start + length - FIELDS.length,
    start + length,
  );
  return {
    station: readField(station, 0),
    subject: readField(subject, 0),
    number: readField(tens, 1) + readField(units, 1),
    length,
  };
}

/** Four commas in the figures case are the same words as NNNN. */
function isSurelyInFigures(characters: readonly Character[]): boolean {
  const mayShift = (each: Character): boolean => natsOf(each, [LETTERS, FIGURES]) > MISMATCH_NATS;
  return natsOf(characters.findLast(mayShift), [FIGURES]) > CLEAN_FIT_NATS;
}

/** Where NNNN starts, if the latest characters are NNNN on a line of its own. */
export function endOnOwnLine(characters: readonly Character[]): number | undefined {
  for (const { gap, nats } of BEFORE_LINE_END) {
    const line = [LINE_END, ...NNNN, ...gap, wordsOf("\r\n")];
    const start = characters.length - line.length + 1;
    const isEnd = start >= 0 && nats + scoreAt(characters, start - 1, line) >= END_NATS.ownLine;
    if (isEnd && !isSurelyInFigures(characters)) return start;
  }
  return undefined;
}

/**
 * Where NNNN starts, if it is the last word of a text that has stopped after `length` characters.
 * There it may be damaged or share its line, since it can no longer cut the text short.
 */
export function endOfStoppedText(
  characters: readonly Character[],
  length: number,
): number | undefined {
  let best: { start?: number; nats: number } = { nats: END_NATS.last };
  let trailer = 0;
  for (let end = length + 2; end >= Math.max(length - LONGEST_TRAILER, NNNN.length); end--) {
    const start = end - NNNN.length;
    if (end < length) trailer += Math.min(natsOf(characters[end], AFTER_NNNN), 0);
    const opening = Math.max(natsOf(characters[start - 1], LINE_END), SHARED_LINE_NATS);
    const nats = opening + scoreAt(characters, start, NNNN) + trailer;
    if (nats > best.nats) best = { start, nats };
  }
  return best.start;
}
