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
  symbolsOf,
} from "./layouts";
import { digitsOf } from "./symbol-fields";

/** Noise and speech can make a phasing sequence and a symbol by chance, but not this many more. */
const LEAST_SURE_SYMBOLS = 4;
/** A copy of a call may have this many wrong symbols, though none in its sender. */
const MOST_WRONG_SYMBOLS = 2;

/** A frame's symbols, with null for each that is in doubt. */
export interface Traces {
  readonly layout: Layout;
  readonly symbols: readonly (number | null)[];
}

/** It gives nothing unless the frame is surely a call. The layout is its format's first. */
export function tracesOf(frame: Frame): Traces | undefined {
  const format = sureSymbol(frame.format());
  const layout = LAYOUTS.find((each) => each.format === format);
  if (!layout) return undefined;
  const symbols = layout.places.map((_, index) =>
    index === 0 ? format : sureSymbol(frame.symbol(index + 1)),
  );
  const fitting = layout.places.filter(({ allowed }, index) =>
    allowed.includes(symbols[index] ?? -1),
  );
  return fitting.length < LEAST_SURE_SYMBOLS ? undefined : { layout, symbols };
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

/** Whether both may be copies of one call. */
export function resembles(first: Traces, second: Traces): boolean {
  const wrong = first.layout.places.filter((_, index) => {
    const [one = null, other = null] = [first.symbols[index], second.symbols[index]];
    return one !== null && other !== null && one !== other;
  });
  const isVital = ({ field }: { field: FieldName }): boolean =>
    ["format", "sender", "casualty"].includes(field);
  return wrong.length <= MOST_WRONG_SYMBOLS && !wrong.some(isVital);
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
