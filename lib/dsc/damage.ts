// What can be said of a call whose fields cannot be trusted.
import { readMmsi } from "./fields";
import type { CallFields } from "./read-call";
import { CATEGORIES, FORMATS, TELECOMMANDS, wordFor } from "./symbols";

/** Whether the format or the category is no known symbol. Radios may leave the category empty. */
export function isGarbled({ format, category }: CallFields): boolean {
  return !wordFor(FORMATS, format) || (category !== "" && !wordFor(CATEGORIES, category));
}

/**
 * A call is plainly no distress call only if both its format and its category say so. One wrong bit
 * turns the category distress into urgency, so the telecommand and the casualty must agree too.
 */
export function mayBeDistress(fields: CallFields): boolean {
  const marks = [wordFor(FORMATS, fields.format), wordFor(CATEGORIES, fields.category)];
  if (marks.some((mark) => mark === null || mark === "distress")) return true;
  const telecommand = wordFor(TELECOMMANDS, fields.telecommand) ?? "";
  return telecommand.startsWith("distress") || readMmsi(fields.casualty) !== null;
}
