// Reads what a user asks to have played. The editor runs this too, so it uses nothing of Node.js.
import { invalidInput } from "../../core/errors";
import {
  isBlank,
  isPlainObject,
  keysOf,
  listOf,
  parseInteger,
  parseText,
  quote,
} from "../../core/values";
import { codesOfText } from "./characters";

/** The NAVTEX message to simulate. */
export interface NavtexRequest {
  /** The station's letter. Default: `S`. */
  readonly station?: string | undefined;
  /** The subject's letter, such as `D` for search and rescue. Default: `A`, a navigational warning. */
  readonly subject?: string | undefined;
  /** From 0 to 99. Default: 0, the one number that a receiver never drops as a repeat. */
  readonly number?: number | string | undefined;
  /** Up to 1,000 characters, of which seven take a second. Default: `TEST MESSAGE`. */
  readonly text?: string | undefined;
}

export interface CheckedNavtexRequest {
  readonly station: string;
  readonly subject: string;
  readonly number: number;
  readonly text: string;
}

const DEFAULTS: CheckedNavtexRequest = {
  station: "S",
  subject: "A",
  number: 0,
  text: "TEST MESSAGE",
};
const LONGEST_TEXT = 1000;

export const NAVTEX_REQUEST_KEYS: readonly string[] = keysOf(DEFAULTS);

function parseLetter(value: unknown, name: string): string {
  if (typeof value === "string" && /^[a-z]$/i.test(value.trim())) return value.trim().toUpperCase();
  throw invalidInput(`${name} must be one letter from A to Z, not ${quote(value)}`);
}

function parseMessageText(value: unknown, name: string): string {
  const text = parseText(value, name)
    .trim()
    .replace(/\r\n?/g, "\n")
    .replace(/[a-z]+/g, (letters) => letters.toUpperCase());
  if (text.length > LONGEST_TEXT) {
    throw invalidInput(`${name} may have up to ${LONGEST_TEXT} characters, not ${text.length}`);
  }
  const [mark] = /ZCZC|NNNN/.exec(text) ?? [];
  if (mark) {
    throw invalidInput(
      `${name} cannot hold ${mark}. Give only what stands between the header and the end of the message.`,
    );
  }
  // Coding refuses a character that cannot be sent.
  codesOfText(text);
  return text;
}

/** Reads a message's text, or an object like `NavtexRequest`, and fills in what it leaves open. */
export function parseNavtexRequest(request: unknown): CheckedNavtexRequest {
  const given: Record<string, unknown> = isPlainObject(request) ? request : { text: request };
  const stranger = Object.keys(given).find((key) => !NAVTEX_REQUEST_KEYS.includes(key));
  if (stranger !== undefined) {
    throw invalidInput(
      `A simulated NAVTEX message has no ${quote(stranger)}. Use ${listOf(NAVTEX_REQUEST_KEYS)}.`,
    );
  }
  const valueOf = (name: keyof CheckedNavtexRequest): unknown =>
    isBlank(given[name]) ? DEFAULTS[name] : given[name];
  return {
    station: parseLetter(valueOf("station"), "station"),
    subject: parseLetter(valueOf("subject"), "subject"),
    number: parseInteger(valueOf("number"), "number", 0, 99),
    text: parseMessageText(valueOf("text"), "text"),
  };
}
