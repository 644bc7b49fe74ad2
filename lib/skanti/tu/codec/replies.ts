// The replies to TX?, RX? and BFO?. The manual shows one word of each field; others are inferred.
import type { SkantiSettings } from "../../types";
import type { SkantiAgc, SkantiFilter, SkantiMode, SkantiPower } from "../../values";

function wordsFor<T>(words: Readonly<Record<string, T>>): (word?: string) => T | undefined {
  const known = new Map(Object.entries(words));
  return (word = "") => known.get(word);
}

const modeOf = wordsFor<SkantiMode>({
  J3E: "usb",
  LSB: "lsb",
  H3E: "am",
  F1B: "telex",
  R3E: "r3e",
  A1A: "cw",
  A2A: "mcw",
});
const filterOf = wordsFor<SkantiFilter>({
  WIDE: "wide",
  INTERM: "intermediate",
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
const isDuplex = wordsFor({ SMPLX: false, DPLX: true, DUPLX: true });

function hzOf(kHz: string): number {
  return Number(`${kHz}e3`) + 0;
}

/** A word that is not known leaves its setting out. */
function known(settings: SkantiSettings): SkantiSettings {
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined));
}

function joined(lines: readonly string[]): string {
  return lines.join(";").replace(/ *([=,]) */g, "$1");
}

const RX =
  /^RXFRQ=(\d{1,5}\.\d\d) KHZ;MODE=(\w+),(\w+);BANDW=([\w. -]+);STATUS=AGC (\w+),RFAMP (\w+),ATT (\w+)$/;
const TX = /^TXFRQ=(\d{1,5}\.\d\d) KHZ;MODE=(\w+),(\w+);POWER=([\w. -]+);STATUS=([\w, ]+)$/;

export function parseRxReport(lines: readonly string[]): SkantiSettings | undefined {
  const [, kHz, working, mode, filter, agc, amplifier, attenuator] = RX.exec(joined(lines)) ?? [];
  if (kHz === undefined) return undefined;
  return known({
    frequency: hzOf(kHz),
    mode: modeOf(mode),
    filter: filterOf(filter),
    agc: agcOf(agc),
    rfAmplifier: isOn(amplifier),
    attenuator: isOn(attenuator),
    duplex: isDuplex(working),
  });
}

export function parseTxReport(lines: readonly string[]): SkantiSettings | undefined {
  const [, kHz, working, mode, power, status] = TX.exec(joined(lines)) ?? [];
  if (kHz === undefined) return undefined;
  return known({
    txFrequency: hzOf(kHz),
    txMode: modeOf(mode),
    power: powerOf(power),
    transmitter: isOn(status?.split(",")[0]),
    duplex: isDuplex(working),
  });
}

export function parseBfoReport(lines: readonly string[]): SkantiSettings | undefined {
  const [, kHz] = /^BF[O0]FRQ=([+-]\d\.\d) KHZ$/.exec(joined(lines)) ?? [];
  return kHz === undefined ? undefined : { bfo: hzOf(kHz) };
}
