// Readers for what users type or send. The editor runs them too, so they use nothing of Node.js.
import { invalidInput } from "../core/errors";
import { parseFrequency, parseTunable, type Tuning } from "../core/frequency";
import { keysOf, parseChoice, parseInteger, parseNumber, quote } from "../core/values";

/** The rates of the remote control port (switch SW3), not those of the signal on the air. */
export const HAL_BAUD_RATES = [110, 300, 600, 1200, 2400, 4800, 9600, 19200, 38400] as const;
export const DEFAULT_HAL_BAUD = 9600;
export const DEFAULT_TEST_SECONDS = 60;

export const HAL_UNITS = [1, 2, 3, 4, 5, 6, 7, 8, 9] as const;
export const HAL_SIDES = ["demodulator", "modulator"] as const;
export const HAL_CHANNELS = ["both", ...HAL_SIDES] as const;
export const HAL_MODES = ["fsk", "mark-only", "space-only"] as const;
export const HAL_POLARITIES = ["normal", "reverse"] as const;
export const HAL_CODES = ["sync", "async-5", "async-6", "async-7", "async-8"] as const;
export const HAL_FORMATS = ["short", "long"] as const;
export const HAL_DISPLAYS = ["mark-space", "center-shift"] as const;

export type HalSide = (typeof HAL_SIDES)[number];
export type HalChannel = (typeof HAL_CHANNELS)[number];
export type HalMode = (typeof HAL_MODES)[number];
export type HalPolarity = (typeof HAL_POLARITIES)[number];
export type HalCode = (typeof HAL_CODES)[number];
export type HalFormat = (typeof HAL_FORMATS)[number];
export type HalDisplay = (typeof HAL_DISPLAYS)[number];

const MARITIME = { mark: 1615, space: 1785, baud: 100, code: "sync" } as const;

/**
 * Tones, baud rate and code for common services, by the name that `preset` takes. Mark is the lower
 * tone in each, which is right in LSB for RTTY, and in USB for `dsc`, `navtex` and `sitor`.
 */
export const HAL_PRESETS = {
  "rtty-850": { mark: 1575, space: 2425, baud: 50, code: "async-5" },
  "rtty-450": { mark: 1275, space: 1725, baud: 50, code: "async-5" },
  "rtty-425": { mark: 1275, space: 1700, baud: 50, code: "async-5" },
  "amateur-rtty": { mark: 2125, space: 2295, baud: 45, code: "async-5" },
  dsc: MARITIME,
  navtex: MARITIME,
  sitor: MARITIME,
} as const;

export type HalPreset = keyof typeof HAL_PRESETS;

/** On the air, RTTY's mark is the higher frequency, and that of the maritime services the lower. */
export function sidebandOf(preset: HalPreset): "LSB" | "USB" {
  return HAL_PRESETS[preset] === MARITIME ? "USB" : "LSB";
}

/** The tests that run until they are stopped, each with the number of its T command. */
export const HAL_TONE_TESTS = {
  mark: 2,
  space: 3,
  alternating: 4,
  "loopback-0": 5,
  "loopback-20": 6,
  "loopback-45": 7,
} as const;

export const HAL_TESTS = { "self-test": 1, ...HAL_TONE_TESTS } as const;

export type HalToneTest = keyof typeof HAL_TONE_TESTS;
export type HalTest = keyof typeof HAL_TESTS;

export const TONE_RANGE = [300, 3000] as const;

const TONES: Tuning = { device: "the ST-8000A", bands: [TONE_RANGE], stepsHz: [0.5] };

export function parsePortBaud(value: unknown): number {
  return parseChoice(value, "baud", HAL_BAUD_RATES);
}

export function parseUnit(value: unknown): number {
  return parseInteger(value, "unit", 1, HAL_UNITS.length);
}

export function parsePreset(value: unknown): HalPreset {
  return parseChoice(value, "preset", keysOf(HAL_PRESETS));
}

export function parseTone(value: unknown, name: string): number {
  return parseTunable(value, TONES, name);
}

export function parseShift(value: unknown): number {
  const range = { min: 1, max: 2700, step: 1, unit: "Hz" };
  return parseNumber(parseFrequency(value, "shift"), "shift", range);
}

export function parseSignalBaud(value: unknown): number {
  if ((typeof value === "string" || typeof value === "number") && /^45[.,]\d/.test(`${value}`)) {
    throw invalidInput(`baud must be a whole number, not ${quote(value)}. Use 45.`);
  }
  return parseInteger(value, "baud", 30, 1200);
}

export function parseHelpPage(value: unknown): number {
  return parseInteger(value, "page", 1, 3);
}

export function parseLevel(value: unknown, name: string): number {
  return parseNumber(value, name, { min: -100, max: 20, unit: "dBm" });
}

/** Each unit's tones are a transmitter of their own. */
export function transmitterOf(unit: number): string {
  return `tones-${unit}`;
}

export function unitKeyedAs(transmitter: string): number | undefined {
  return HAL_UNITS.find((unit) => transmitterOf(unit) === transmitter);
}
