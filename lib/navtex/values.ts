// The editor runs this too, so it uses nothing of Node.js.
import { invalidInput } from "../core/errors";
import { quote } from "../core/values";

/** The subject that must never be missed. It also covers piracy. */
export const SEARCH_AND_RESCUE = "D";

/** Reads the letters of stations or subjects: `ABE`, `a, b, e` or an array. Blank gives none. */
export function parseLetters(value: unknown, name: string): string[] {
  const text: unknown = Array.isArray(value) ? value.join() : value;
  // A capitalised word is a station's name, whose letters would let the wrong stations through.
  if (typeof text !== "string" || !/^[A-Za-z\s,;]*$/.test(text) || /[A-Z][a-z]{2}/.test(text)) {
    throw invalidInput(
      `${name} must be letters from A to Z, such as "A, B, E", not ${quote(value)}`,
    );
  }
  return [...new Set(text.toUpperCase().match(/[A-Z]/g))];
}
