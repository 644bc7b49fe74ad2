// What the receiver can tune and decode. The editor runs this too, so it uses nothing of Node.js.
import { invalidInput } from "../core/errors";
import type { Band, Tuning } from "../core/frequency";
import { parseChoice, quote } from "../core/values";

export const OPTO_MODELS = ["535", "456"] as const;

/** A model whose coverage and timing are known. */
export type OptoKnownModel = (typeof OPTO_MODELS)[number];

/** A known model, or else the name that a receiver gives, or `unknown` if it gives none. */
export type OptoModel = OptoKnownModel | (string & {});

export const UNKNOWN = "unknown";

export function knownModel(model: string | undefined): OptoKnownModel | undefined {
  return OPTO_MODELS.find((each) => each === model);
}

export const OPTO_MODES = ["am", "nfm", "wfm"] as const;

export type OptoMode = (typeof OPTO_MODES)[number];

const STEPS_HZ = [5_000, 12_500];

export const OPTO_TUNING: Readonly<Record<OptoKnownModel, Tuning>> = {
  535: {
    device: "the OptoScan535",
    bands: [
      [25_000_000, 520_000_000],
      [760_000_000, 823_995_000],
      [849_000_000, 868_995_000],
      [894_000_000, 1_300_000_000],
    ],
    stepsHz: STEPS_HZ,
  },
  456: {
    device: "the OptoScan456",
    bands: [
      [25_000_000, 519_995_000],
      [760_000_000, 1_299_995_000],
    ],
    stepsHz: STEPS_HZ,
  },
};

/** All that either model can tune, for as long as the model is not known. */
export const ANY_TUNING: Tuning = {
  device: "the OptoScan535 and OptoScan456",
  bands: [
    [25_000_000, 520_000_000],
    [760_000_000, 1_300_000_000],
  ],
  stepsHz: STEPS_HZ,
};

export function tuningOf(model: string | undefined): Tuning {
  const known = knownModel(model);
  return known ? OPTO_TUNING[known] : ANY_TUNING;
}

/** In Hz: table 4 of the manual. */
export const CTCSS_TONES: readonly number[] = [
  60.0, 67.0, 69.3, 71.9, 74.4, 77.0, 79.7, 82.5, 85.4, 88.5, 91.5, 94.8, 97.4, 100.0, 103.5, 107.2,
  110.9, 114.8, 118.8, 120.0, 123.0, 127.3, 131.8, 136.5, 141.3, 146.2, 151.4, 156.7, 159.8, 162.2,
  165.5, 167.9, 171.3, 173.8, 177.3, 179.9, 183.5, 186.2, 189.9, 192.8, 196.6, 199.5, 203.5, 206.5,
  210.7, 218.1, 225.7, 229.1, 233.6, 241.8, 250.3, 254.1,
];

/** Three octal digits each: table 5 of the manual. */
export const DCS_CODES: readonly string[] = `
  017 023 025 026 031 032 036 043 047 050 051 053 054 065 071 072 073 074 114 115 116 122
  125 131 132 134 143 145 152 155 156 162 165 172 174 205 212 223 225 226 243 244 245 246
  251 252 255 261 263 265 266 271 274 306 311 315 325 331 332 343 346 351 356 364 365 371
  411 412 413 423 431 432 445 446 452 454 455 462 464 465 466 503 506 516 523 526 532 546
  565 606 612 624 627 631 632 654 662 664 703 712 723 731 732 734 743 754`
  .trim()
  .split(/\s+/);

/** Citizens band, and civil and military aviation. */
const AM_BANDS: readonly Band[] = [
  [25_000_000, 27_995_000],
  [108_000_000, 136_995_000],
  [225_000_000, 379_995_000],
];

const BROADCAST_BANDS: readonly Band[] = [[87_500_000, 107_995_000]];

/** The mode that is most used on a frequency, for when none is given. */
export function usualMode(hz: number): OptoMode {
  const holds = ([low, high]: Band): boolean => hz >= low && hz <= high;
  if (AM_BANDS.some(holds)) return "am";
  return BROADCAST_BANDS.some(holds) ? "wfm" : "nfm";
}

/** Reads a mode. Two-way radios call narrow FM plain `fm`, so that is accepted too. */
export function parseMode(value: unknown, name: string = "mode"): OptoMode {
  const isPlainFm = typeof value === "string" && value.trim().toLowerCase() === "fm";
  return isPlainFm ? "nfm" : parseChoice(value, name, OPTO_MODES);
}

function textOf(value: unknown): string {
  return typeof value === "string" || typeof value === "number" ? String(value).trim() : "";
}

/** Reads a CTCSS tone that the receiver decodes, as Hz: `88.5`, `"88,5 Hz"`. */
export function parseCtcss(value: unknown, name: string = "ctcss"): number {
  const [, digits] = /^(\d{1,3}(?:[.,]\d{1,6})?) ?(?:hz)?$/i.exec(textOf(value)) ?? [];
  if (digits === undefined) {
    throw invalidInput(`${name} must be a tone in Hz, such as 88.5, not ${quote(value)}`);
  }
  const hz = Number(digits.replace(",", "."));
  if (CTCSS_TONES.includes(hz)) return hz;
  const nearest = CTCSS_TONES.reduce((best, next) =>
    Math.abs(next - hz) < Math.abs(best - hz) ? next : best,
  );
  throw invalidInput(
    `${name} ${hz} Hz is not a tone that the receiver decodes. The nearest is ${nearest} Hz.`,
  );
}

/** Reads a DCS code that the receiver decodes, as three digits: `23`, `"023"`, `"D023N"`. */
export function parseDcs(value: unknown, name: string = "dcs"): string {
  const [, digits] = /^d?(\d{1,3})n?$/i.exec(textOf(value)) ?? [];
  const code = digits?.padStart(3, "0");
  if (code !== undefined && DCS_CODES.includes(code)) return code;
  throw invalidInput(
    `${name} must be a DCS code that the receiver decodes, such as "023", not ${quote(value)}`,
  );
}
