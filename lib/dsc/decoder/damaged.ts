// What can be said of a frame that gave no call.
import { invalidInput, type RadioError } from "../../core/errors";
import { readMmsi } from "../fields";
import { NATURES, wordFor } from "../symbols";
import { MAY_BE_DISTRESS } from "../values";
import { sureSymbol } from "./code";
import type { Frame } from "./frame";
import {
  DISTRESS,
  DISTRESS_TELECOMMANDS,
  type FieldName,
  FORMAT,
  type Layout,
  LAYOUTS,
  LONGEST_CALL,
  range,
  symbolsOf,
} from "./layouts";
import { digitsOf } from "./symbol-fields";

/**
 * Noise and speech can make a phasing sequence and a symbol by chance, but not this many that fit a
 * layout. It takes more of them to tell the layout if the format is lost.
 */
const LEAST_FIT = { withFormat: 4, withoutFormat: 10 };
/** A copy of a call may have this many wrong symbols. */
const MOST_WRONG_SYMBOLS = 2;
/** These fields tell one vessel's call from another's. */
const IDENTIFYING: readonly FieldName[] = ["format", "sender", "casualty"];

/** A frame's symbols, with null for each that is in doubt. */
export interface Traces {
  readonly layout: Layout;
  readonly symbols: readonly (number | null)[];
  readonly ecc: number | null;
}

/** The symbol, unless it cannot stand in that place. */
function possibleAt(index: number, { layout, symbols }: Traces): number | null {
  const symbol = symbols[index] ?? null;
  return symbol !== null && layout.places[index]?.allowed.includes(symbol) ? symbol : null;
}

/** Each symbol that fits counts for the layout, and each that does not counts twice against it. */
function fitOf(traces: Traces): number {
  const scoreOf = (symbol: number | null, index: number): number =>
    symbol === null ? 0 : possibleAt(index, traces) === null ? -2 : 1;
  return traces.symbols.map(scoreOf).reduce((sum, score) => sum + score);
}

/** Finds the layout that fits the frame best. It gives nothing unless the frame is surely a call. */
export function tracesOf(frame: Frame): Traces | undefined {
  const format = sureSymbol(frame.format());
  const sure = [format, ...range(2, LONGEST_CALL + 1).map((at) => sureSymbol(frame.symbol(at)))];
  const [best] = LAYOUTS.filter((layout) => format === null || layout.format === format)
    .map((layout) => {
      const { length } = layout.places;
      const traces = { layout, symbols: sure.slice(0, length), ecc: sure[length] ?? null };
      return { traces, fit: fitOf(traces) };
    })
    .sort((a, b) => b.fit - a.fit);
  const least = format === null ? LEAST_FIT.withoutFormat : LEAST_FIT.withFormat;
  return best && best.fit >= least ? best.traces : undefined;
}

export function looksLikeDistress({ layout, symbols }: Traces): boolean {
  const [category] = symbolsOf("category", layout, symbols);
  const [telecommand] = symbolsOf("telecommand", layout, symbols);
  return (
    layout.format === FORMAT.alert ||
    category === DISTRESS ||
    DISTRESS_TELECOMMANDS.includes(telecommand ?? 0)
  );
}

/** Whether both may be copies of one call. Another identity is a wrong symbol only if the ECC agrees. */
export function resembles(first: Traces, second: Traces): boolean {
  const wrong = first.layout.places.filter((_, index) => {
    const [one, other] = [possibleAt(index, first), possibleAt(index, second)];
    return one !== null && other !== null && one !== other;
  });
  const isSameEcc = first.ecc !== null && first.ecc === second.ecc;
  const isOtherIdentity = !isSameEcc && wrong.some(({ field }) => IDENTIFYING.includes(field));
  return wrong.length <= MOST_WRONG_SYMBOLS && !isOtherIdentity;
}

export function errorOf({ layout, symbols }: Traces): RadioError {
  const text = (name: FieldName): string => {
    const all = symbolsOf(name, layout, symbols);
    return all.every((symbol) => symbol !== null) ? digitsOf(all) : "";
  };
  const sender = readMmsi(text("sender"));
  const nature = wordFor(NATURES, text("nature"));
  const hints = [sender && `from ${sender}`, nature].filter(Boolean).join(", ");
  return invalidInput(
    `A damaged DSC call was heard, and ${MAY_BE_DISTRESS}${hints && ` (unchecked: ${hints})`}. ` +
      "Listen on the voice distress frequency. " +
      `Its symbols were ${symbols.map((symbol) => symbol ?? "?").join(" ")}.`,
  );
}
