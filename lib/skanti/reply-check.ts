import { readUntilAlike } from "../link/alike-readings";
import { senseless } from "./errors";

const MOST_READINGS = 6;
const MOST_KNOWN = 100;

/** What was understood of a reply. */
export interface Reading<T> {
  readonly value: T;
  readonly text: string;
  /** Whether nothing in it was missing or not understood. */
  readonly isWhole: boolean;
}

/** Makes a parser that also tells whether it has understood all of a reply. */
export function readingOf<T>(
  parse: (text: string) => T | undefined,
  isWhole: (text: string, value: T) => boolean,
): (text: string) => Reading<T> | undefined {
  return (text) => {
    const value = parse(text);
    return value === undefined ? undefined : { value, text, isWhole: isWhole(text, value) };
  };
}

/**
 * Tells a radio's own wording from noise. The manual gives one example of each reply, so a reply
 * may be understood only in part. It is then asked for again, and is accepted when it comes in the
 * same form three times. After that, replies of that form are accepted at once.
 */
export class ReplyCheck {
  private readonly knownForms = new Set<string>();

  /** `ask` returns nothing where the radio gives no reply at all. */
  read<R extends Reading<unknown> | undefined>(ask: () => Promise<R>): Promise<R> {
    const { knownForms } = this;
    return readUntilAlike(ask, {
      mostReadings: MOST_READINGS,
      oddityOf(reading) {
        if (!reading || reading.isWhole) return undefined;
        const form = reading.text.replace(/\d+/g, "0");
        return knownForms.has(form) ? undefined : form;
      },
      learn(form) {
        if (knownForms.size < MOST_KNOWN) knownForms.add(form);
      },
      failure: (reading) => senseless("its reply", reading?.text ?? ""),
    });
  }
}
