import { invalidInput, messageOf } from "../../../core/errors";
import { unreadFormat } from "./source";

const SAMPLE_CHARACTERS = 4096;
/** An object or an array begins, perhaps after comments, which JSON does not allow. */
const START =
  /^\s*(?:\/\/.*[\r\n]\s*)*(\{\s*(["'}]|\w+\s*:|$)|\[\s*([{"'\]]|\[\s*[\d"{[]|\d[\d.e+]*\s*([,\]]|$)))/;
/** In a plain list, a title or a name may begin with brackets: `[2026] Marine`. */
const LABEL = /^\s*\[[^[\]{\r\n]*\]\s*[^\s[\]]/;

export function isJson(text: string): boolean {
  const start = text.slice(0, SAMPLE_CHARACTERS);
  return START.test(start) && !LABEL.test(start);
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (/^\s*[{[].*[}\]][ \t]*[\r\n]\s*[{[]/.test(text.slice(0, SAMPLE_CHARACTERS))) {
      throw unreadFormat("JSON Lines, with one value on each line", "Put them into one array.");
    }
    const isCutShort = !/[\]}]$/.test(text.trimEnd());
    const fault = isCutShort ? "is cut short, or has other text at its end" : "is not valid";
    const detail = messageOf(error).replace(/\s+/g, " ");
    throw invalidInput(`The list begins like JSON, but ${fault}: ${detail}`);
  }
}
