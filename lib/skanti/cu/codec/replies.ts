// The control unit's replies (manual 4.5 and 4.6).
import type { SkantiSelfTest, SkantiSettings, SkantiWarnings } from "../../types";
import { ENTRY_STEP_HZ } from "../../values";
import { TUNE_RATES } from "./commands";

const NO_SIGNAL = "`".charCodeAt(0);

export const STATUS_CHARACTER = /[`-z]/;

export const STATUS_FLAGS: Readonly<Record<string, Partial<SkantiWarnings>>> = {
  u: { tunerFailed: false },
  v: { tunerFailed: true },
  w: { highSwr: false },
  x: { highSwr: true },
  y: { reducedPower: false },
  z: { reducedPower: true },
};

export function signalOf(character: string): number {
  return character.charCodeAt(0) - NO_SIGNAL;
}

export function parseBfo(text: string): number | undefined {
  // Adding 0 turns -0 into 0.
  return /^[+-]\d\d$/.test(text) ? Number(text) * ENTRY_STEP_HZ + 0 : undefined;
}

/** A manual run gives a result after each test; an automatic one only after its last. */
export function parseSelfTest(text: string): SkantiSelfTest | undefined {
  if (!/^(\*\d\d(\d\d)?)+>$/.test(text)) return undefined;
  const tests = Array.from(text.matchAll(/\*(\d\d)(\d\d)?/g), ([, test, code]) => ({
    test: Number(test),
    code: code === undefined ? null : Number(code),
  }));
  return { passed: tests.at(-1)?.code === 0 && tests.every(({ code }) => !code), tests };
}

/** The reply to `)` of software 92 and later. The manual lacks it. */
export function parseState(text: string): SkantiSettings | undefined {
  if (!/^..\d{12}.{12,}>$/.test(text)) return undefined;
  const at = (offset: number): number => text.charCodeAt(offset) - "0".charCodeAt(0);
  const hzAt = (offset: number): number => Number(text.slice(offset, offset + 6)) * ENTRY_STEP_HZ;
  const tuneRate = TUNE_RATES[at(17)];
  return {
    frequency: hzAt(2),
    txFrequency: hzAt(8),
    mode: (["usb", "r3e", "am", "cw", "mcw", "telex"] as const)[at(14)] ?? "lsb",
    ...(tuneRate && { tuneRate }),
    filter: (["intermediate", "wide", "narrow"] as const)[at(21)] ?? "very-narrow",
    agc: (["slow", "fast"] as const)[at(22)] ?? "off",
    rfAmplifier: (at(23) & 1) !== 0,
    attenuator: (at(23) & 2) !== 0,
    power: (["full", "medium"] as const)[at(24)] ?? "low",
    duplex: (at(25) & 1) !== 0,
    squelch: (at(25) & 2) !== 0,
  };
}
