// The control unit's replies (manual 4.5 and 4.6).
import { understood } from "../../codec/replies";
import type { SkantiSelfTest, SkantiSettings, SkantiWarnings } from "../../types";
import { ENTRY_STEP_HZ } from "../../values";
import { TUNE_RATES } from "./commands";

const NO_SIGNAL = "`".charCodeAt(0);
const FREQUENCY_DIGITS = 6;
const STATE_MODES = ["usb", "r3e", "am", "cw", "mcw", "telex"] as const;
const STATE_FILTERS = ["intermediate", "wide", "narrow"] as const;
const STATE_AGCS = ["slow", "fast"] as const;
const STATE_POWERS = ["full", "medium"] as const;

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

/**
 * The reply to `)` of software 92 and later. The manual lacks it. Each field has its fixed place,
 * and its numbers may be padded with spaces.
 */
function stateOf(reply: string): SkantiSettings {
  const text = reply.replace(/>$/, "");
  const hzAt = (offset: number): number | undefined => {
    const digits = text.slice(offset, offset + FREQUENCY_DIGITS);
    const isWhole = digits.length === FREQUENCY_DIGITS && /^ *\d+ *$/.test(digits);
    return isWhole ? Number(digits) * ENTRY_STEP_HZ : undefined;
  };
  const at = <T>(offset: number, read: (code: number) => T): T | undefined => {
    const character = text.charAt(offset);
    if (/[0-?]/.test(character)) return read(character.charCodeAt(0) - "0".charCodeAt(0));
    return /[A-F]/i.test(character) ? read(parseInt(character, 16)) : undefined;
  };
  const hasBit = (offset: number, bit: number): boolean | undefined =>
    at(offset, (code) => (code & (1 << bit)) !== 0);
  return {
    frequency: hzAt(2),
    txFrequency: hzAt(8),
    mode: at(14, (code) => STATE_MODES[code] ?? "lsb"),
    tuneRate: at(17, (code) => TUNE_RATES[code]),
    filter: at(21, (code) => STATE_FILTERS[code] ?? "very-narrow"),
    agc: at(22, (code) => STATE_AGCS[code] ?? "off"),
    rfAmplifier: hasBit(23, 0),
    attenuator: hasBit(23, 1),
    power: at(24, (code) => STATE_POWERS[code] ?? "low"),
    duplex: hasBit(25, 0),
    squelch: hasBit(25, 1),
  };
}

/** Whether every field of the reply to `)` is understood. */
export function isWholeState(reply: string): boolean {
  return Object.values(stateOf(reply)).every((value) => value !== undefined);
}

export function parseState(reply: string): SkantiSettings | undefined {
  return understood(stateOf(reply));
}
