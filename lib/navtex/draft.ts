import type { Character } from "./character";
import { BAD, countBad } from "./code";
import { endOfStoppedText, type Header } from "./markers";
import { type HeardMessage, identityOf } from "./message";
import { presencesOf } from "./presence";
import { type Readings, transcribe } from "./transcript";

export interface ReadCharacter extends Character {
  readonly readings: Readings;
}

/** A text without NNNN is cut back to where the signal was at least this likely. */
const SURELY_PRESENT = 0.98;
/** The evidence for SITOR that any message needs, in nats. Six clean characters give as much. */
const LEAST_NATS = 35;
/**
 * How many different pairs of good characters a text without a header needs. Pairs are counted since
 * a test signal, or any pattern that repeats every 35 bits, gives the same few characters for ever.
 */
const LEAST_PAIRS = { beforeEnd: 7, withoutEnd: 18 };
/** The share of marks that it may have. A run of them counts once, since it is only a fade. */
const MOST_MARKS = 0.15;
const STARTS_IN_FIGURES = { afterHeader: 1, elsewhere: 0.15 };
const NO_HEADER = { station: null, subject: null, number: null };

const isPresent = (presence: number): boolean => presence >= SURELY_PRESENT;

function isConvincing(text: string, hasEnd: boolean): boolean {
  const least = hasEnd ? LEAST_PAIRS.beforeEnd : LEAST_PAIRS.withoutEnd;
  const pairs = new Set<string>();
  for (let at = 2; at <= text.length && pairs.size < least; at++) {
    const pair = text.slice(at - 2, at);
    if (!pair.includes(BAD)) pairs.add(pair);
  }
  const shortened = text.replace(/\*+/g, BAD);
  return pairs.size >= least && countBad(shortened) <= MOST_MARKS * shortened.length;
}

function withoutTail(text: string, isTail: (character: string) => boolean): string {
  let length = text.length;
  while (length > 0 && isTail(text.charAt(length - 1))) length--;
  return text.slice(0, length);
}

/** The characters since a header, or since the last message. */
export class Draft {
  constructor(
    readonly characters: ReadCharacter[] = [],
    readonly header?: Header,
  ) {}

  /** Where its NNNN starts, supposing that no more text follows. */
  findEnd(): number | undefined {
    const presences = presencesOf(this.characters);
    return endOfStoppedText(this.characters, presences.findLastIndex(isPresent) + 1);
  }

  /** The message, unless this was only noise. `end` is where its NNNN starts, if it has one. */
  compose(end: number | undefined): HeardMessage | undefined {
    const { characters, header } = this;
    const presences = presencesOf(characters);
    const nats = characters.reduce(
      (sum, { text }, at) => sum + (isPresent(presences[at] ?? 0) ? Math.log(text) : 0),
      0,
    );
    if (nats < LEAST_NATS) return undefined;

    const from = header?.length ?? presences.findIndex(isPresent);
    const to = end ?? presences.findLastIndex(isPresent) + 1;
    const printed = transcribe(
      characters.slice(from, to).map(({ readings }) => readings),
      presences.slice(from, to),
      header ? STARTS_IN_FIGURES.afterHeader : STARTS_IN_FIGURES.elsewhere,
    );
    const tail = end === undefined ? ` \n${BAD}` : " \n";
    const text = withoutTail(printed.replace(header ? /^[ \n]+/ : /^[ \n*]+/, ""), (each) =>
      tail.includes(each),
    );
    if (!header && !isConvincing(text, end !== undefined)) return undefined;

    const { station, subject, number } = header ?? NO_HEADER;
    const all = identityOf({ station, subject, number }) + text;
    const complete = header !== undefined && end !== undefined;
    return { station, subject, number, text, complete, errorRate: countBad(all) / all.length };
  }
}
