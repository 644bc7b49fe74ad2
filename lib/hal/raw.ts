import { invalidInput } from "../core/errors";
import { parseText, quote } from "../core/values";
import { addressOf, LONGEST_LINE, unitOf } from "./codec/commands";
import { HAL_UNITS } from "./values";

export interface RawCommand {
  readonly unit: number;
  /** The user's commands, in upper case and without spaces and commas. */
  readonly commands: string;
  /** What is sent: the address, the commands, and a G whose answer marks the end. */
  readonly text: string;
}

const LONGEST_RAW = LONGEST_LINE - "C01R1G".length;
const ONLY_READS = /^(?:[CGL?]\d*|T)*$/;

/**
 * Makes one safe command line of a user's commands. What is checked is what is sent: the modem
 * ignores spaces, commas and the top bit, and obeys backspaces, so none of those gets through.
 */
export function parseRaw(value: unknown, defaultUnit: number = 1): RawCommand {
  const typed = parseText(value, "The raw command").trim();
  if (!/^[A-Za-z\d.?, ]*$/.test(typed)) {
    const rule = "A raw command is one line of letters, digits, points, commas, spaces and ?";
    throw invalidInput(`${rule}, not ${quote(typed)}`);
  }
  const commands = typed.replace(/[, ]/g, "").toUpperCase();
  if (!/^[A-Z?]/.test(commands)) {
    throw invalidInput(`A raw command begins with a command letter, not ${quote(typed)}`);
  }
  if (commands.length > LONGEST_RAW) {
    throw invalidInput(`A raw command has room for ${LONGEST_RAW} characters. Split it in two.`);
  }
  if (commands.match(/T[\d.?]+/g)?.some((test) => test !== "T0")) {
    throw invalidInput("A raw command cannot start a test. Use hal-test, which has a time limit.");
  }
  const named = (commands.match(/C[\d.]*/g) ?? []).map((address) => unitOf(+address.slice(1)));
  const [first = defaultUnit] = named;
  const unit = HAL_UNITS.find((each) => each === first);
  if (!unit || named.some((other) => other !== unit)) {
    throw invalidInput("The channels in a raw command must be those of one unit, C01 to C18.");
  }
  const remote = ONLY_READS.test(commands) ? "" : "R1";
  return { unit, commands, text: `${addressOf(unit)}${remote}${commands}G` };
}
