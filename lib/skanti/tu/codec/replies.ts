// The replies to TX?, RX? and BFO?. The manual shows one word of each field; others are inferred.
import { understood } from "../../codec/replies";
import type { SkantiSettings } from "../../types";
import type { SkantiAgc, SkantiFilter, SkantiMode, SkantiPower } from "../../values";

function wordsFor<T>(words: Readonly<Record<string, T>>): (word?: string) => T | undefined {
  const known = new Map(Object.entries(words));
  return (word = "") => known.get(word);
}

const modeOf = wordsFor<SkantiMode>({
  J3E: "usb",
  USB: "usb",
  LSB: "lsb",
  H3E: "am",
  F1B: "telex",
  R3E: "r3e",
  A1A: "cw",
  A2A: "mcw",
});
const filterOf = wordsFor<SkantiFilter>({
  WIDE: "wide",
  INT: "intermediate",
  INTER: "intermediate",
  INTERM: "intermediate",
  INTERMED: "intermediate",
  NARR: "narrow",
  NARROW: "narrow",
  VNARR: "very-narrow",
  VNARROW: "very-narrow",
  "V NARROW": "very-narrow",
});
const powerOf = wordsFor<SkantiPower>({
  MAX: "full",
  FULL: "full",
  FMED: "medium-full",
  MED: "medium",
  MLOW: "low-medium",
  LOW: "low",
  MIN: "low",
});
const agcOf = wordsFor<SkantiAgc>({ SLOW: "slow", FAST: "fast", OFF: "off" });
const isOn = wordsFor({ ON: true, OFF: false });
const isDuplex = wordsFor({
  SMPLX: false,
  SPLX: false,
  SIMPLEX: false,
  DUPLEX: true,
  DPLX: true,
  DUPLX: true,
});

const MOST_HZ = { frequency: 30_000_000, bfo: 9900 };
const UNIT_EXPONENTS: Readonly<Record<string, number>> = { HZ: 0, KHZ: 3, MHZ: 6 };
/** A field runs from its label to the next label, which may be on the same line. */
const FIELD = /([A-Z][A-Z0]*) *[=:] *(.*?)(?=[ ,;]+[A-Z][A-Z0]* *[=:]|$)/gm;

/** A report's fields by their labels, each as its list of words. */
function fieldsOf(lines: readonly string[]): (label: string) => string[] {
  const text = lines
    .join("\n")
    .toUpperCase()
    .replace(/[ \t]+/g, " ");
  const fields = new Map(
    // The manual's scan does not show whether the BFO's label has a letter O or a zero.
    Array.from(text.matchAll(FIELD), ([, label = "", value = ""]) => [
      label.replaceAll("0", "O"),
      value,
    ]),
  );
  return (label) => {
    // A comma between digits is a decimal comma.
    const words = fields.get(label)?.split(/(?<!\d),|,(?!\d)/) ?? [];
    return words.map((word) => word.trim());
  };
}

/** A number without a unit is in kHz. One beyond `mostHz` has lost its decimal point. */
function hzOf([text = ""]: readonly string[], mostHz: number): number | undefined {
  const [, sign = "", whole, fraction = "0", unit = "KHZ"] =
    /^([+-]?) ?(\d+)(?:[.,](\d+))? ?([KM]?HZ)?$/.exec(text) ?? [];
  // Adding 0 turns -0 into 0.
  const hz = Number(`${sign}${whole}.${fraction}e${UNIT_EXPONENTS[unit]}`) + 0;
  return Math.abs(hz) <= mostHz ? hz : undefined;
}

function firstOf<T>(
  words: readonly string[],
  read: (word: string) => T | undefined,
): T | undefined {
  return words.map(read).find((value) => value !== undefined);
}

export function parseRxReport(lines: readonly string[]): SkantiSettings | undefined {
  const field = fieldsOf(lines);
  // The two reports share labels, so a late answer to the other query could pass for this one.
  if (field("TXFRQ").length > 0 && field("RXFRQ").length === 0) return undefined;
  const status = (name: string): string | undefined =>
    new RegExp(`\\b${name} (\\w+)`).exec(field("STATUS").join())?.[1];
  return understood({
    frequency: hzOf(field("RXFRQ"), MOST_HZ.frequency),
    mode: firstOf(field("MODE"), modeOf),
    filter: firstOf(field("BANDW"), filterOf),
    agc: agcOf(status("AGC")),
    rfAmplifier: isOn(status("RFAMP")),
    attenuator: isOn(status("ATT")),
    duplex: firstOf(field("MODE"), isDuplex),
  });
}

/** Whether the report gives the receiver's frequency with two decimals, as in the manual. */
export function showsTensOfHz(lines: readonly string[]): boolean {
  return /[.,]\d\d/.test(fieldsOf(lines)("RXFRQ").join());
}

export function parseTxReport(lines: readonly string[]): SkantiSettings | undefined {
  const field = fieldsOf(lines);
  if (field("RXFRQ").length > 0 && field("TXFRQ").length === 0) return undefined;
  return understood({
    txFrequency: hzOf(field("TXFRQ"), MOST_HZ.frequency),
    txMode: firstOf(field("MODE"), modeOf),
    power: firstOf(field("POWER"), powerOf),
    transmitter: firstOf(field("STATUS"), isOn),
    duplex: firstOf(field("MODE"), isDuplex),
  });
}

export function parseBfoReport(lines: readonly string[]): SkantiSettings | undefined {
  return understood({ bfo: hzOf(fieldsOf(lines)("BFOFRQ"), MOST_HZ.bfo) });
}
