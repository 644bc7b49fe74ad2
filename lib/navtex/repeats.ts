import type { Clock } from "../core/clock";
import { BAD, countBad } from "./code";
import { type HeardMessage, identityOf } from "./message";

/** A copy with at most this share of bad characters is good enough to drop later ones. */
const GOOD_ENOUGH = 0.04;
/** Stations use their numbers again, so a receiver forgets a message after 60 to 72 hours. */
const REMEMBERED_MS = 66 * 3_600_000;
const MOST_REMEMBERED = 500;
const ALWAYS_PRINTED = "00";

const wordsIn = (text: string): string[] => text.split(/\s+/);

/** How many of the words have no bad character, and yet are not among the others. */
function countStrange(words: readonly string[], others: readonly string[]): number {
  const known = new Set(others);
  return words.filter((word) => !word.includes(BAD) && !known.has(word)).length;
}

/**
 * Whether noise can explain all that differs. The header alone is not enough: a wrong digit in it,
 * or a far station with the same letter, would swallow a new message.
 */
function isCopyOf(first: string, { text, complete }: HeardMessage): boolean {
  const bad = countBad(first) + countBad(text);
  if (bad === 0) return complete ? first === text : first.startsWith(text);
  const [firstWords, words] = [wordsIn(first), wordsIn(text)];
  // A bad character spoils one word, or two if it was a space.
  const explained = 2 * bad;
  return (
    countStrange(complete ? words : words.slice(0, -1), firstWords) <=
      Math.min(explained, 2 + words.length / 4) &&
    (!complete || countStrange(firstWords, words) <= explained)
  );
}

/** Remembers the messages that have been received well. */
export class Repeats {
  private readonly known = new Map<string, { readonly text: string; readonly at: number }>();

  constructor(private readonly clock: Clock) {}

  /** Whether the message is to be given out. A good one is remembered. */
  admit(message: HeardMessage): boolean {
    const identity = identityOf(message);
    const now = this.clock.now();
    const first = this.known.get(identity);
    if (first && now - first.at < REMEMBERED_MS && isCopyOf(first.text, message)) return false;

    const isGood = message.complete && message.errorRate <= GOOD_ENOUGH && !identity.includes(BAD);
    if (isGood && message.number !== ALWAYS_PRINTED) {
      this.known.delete(identity);
      this.known.set(identity, { text: message.text, at: now });
      const [oldest = ""] = this.known.keys();
      if (this.known.size > MOST_REMEMBERED) this.known.delete(oldest);
    }
    return true;
  }
}
