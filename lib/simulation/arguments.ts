import { invalidInput } from "../core/errors";

/**
 * Refuses an argument that is undefined or null. `expected` says what it should be, such as "true
 * or false". Any other value passes, since JavaScript callers may rely on 1 standing for true.
 */
export function refuseMissing(value: unknown, name: string, expected: string): void {
  if (value !== undefined && value !== null) return;
  throw invalidInput(`${name} is missing. It must be ${expected}.`);
}
