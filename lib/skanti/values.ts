// What users may ask of a TRP8000. The editor runs these readers too.
import { invalidInput } from "../core/errors";
import {
  type Band,
  formatFrequency,
  type Frequency,
  isInBand,
  parseTunable,
  type Tuning,
} from "../core/frequency";
import { isBlank, isPlainObject, parseChoice, parseNumber, parseText, quote } from "../core/values";

export const SKANTI_PROTOCOLS = ["cu", "tu"] as const;
export const SKANTI_BAUDS = [300, 2400] as const;
export const SKANTI_DEFAULT_BAUD = 300;
export const SKANTI_PARITIES = ["auto", "software"] as const;
export const SKANTI_MODES = ["usb", "lsb", "am", "telex", "r3e", "cw", "mcw"] as const;
export const SKANTI_FILTERS = ["wide", "intermediate", "narrow", "very-narrow"] as const;
export const SKANTI_POWERS = ["low", "low-medium", "medium", "medium-full", "full"] as const;
export const SKANTI_AGCS = ["slow", "fast", "off"] as const;

export type SkantiProtocol = (typeof SKANTI_PROTOCOLS)[number];
export type SkantiParity = (typeof SKANTI_PARITIES)[number];
export type SkantiMode = (typeof SKANTI_MODES)[number];
export type SkantiFilter = (typeof SKANTI_FILTERS)[number];
export type SkantiPower = (typeof SKANTI_POWERS)[number];
export type SkantiAgc = (typeof SKANTI_AGCS)[number];

/** Both protocols count frequencies in this unit. The receiver reaches finer ones by steps. */
export const ENTRY_STEP_HZ = 100;
export const FINE_STEP_HZ = 10;
export const DISTRESS_HZ = 2_182_000;
export const DSC_FREQUENCIES = [
  2_187_500, 4_207_500, 6_312_000, 8_414_500, 12_577_000, 16_804_500,
] as const;
const MOST_SCAN_CHANNELS = 100;
export const SKANTI_DEFAULTS = { keySeconds: 60, alarmSeconds: 45, dwellMs: 1000 } as const;

export const MF_BAND: Band = [405_000, 535_000];
export const HF_BAND: Band = [1_600_000, 30_000_000];

export const RECEIVER: Tuning = {
  device: "the Skanti's receiver",
  bands: [[10_000, 30_000_000]],
  stepsHz: [FINE_STEP_HZ],
  lowestBareHz: 100_000,
};
const TRANSMITTER: Tuning = {
  ...RECEIVER,
  device: "the Skanti's transmitter",
  bands: [MF_BAND, HF_BAND],
  stepsHz: [ENTRY_STEP_HZ],
};
const SCAN_BUFFER: Tuning = {
  ...RECEIVER,
  device: "the Skanti's scan buffer",
  stepsHz: [ENTRY_STEP_HZ],
};

/** A frequency as both protocols enter it. */
export function digitsOf(hz: number): string {
  return String(Math.trunc(hz / ENTRY_STEP_HZ));
}

export function parseRxFrequency(value: unknown, name: string = "frequency"): number {
  return parseTunable(value, RECEIVER, name);
}

export function parseTxFrequency(value: unknown, name: string = "txFrequency"): number {
  return parseTunable(value, TRANSMITTER, name);
}

export function parseDscFrequency(value: unknown, name: string = "frequency"): number {
  const hz = parseTxFrequency(value, name);
  if (DSC_FREQUENCIES.some((dsc) => dsc === hz)) return hz;
  const known = DSC_FREQUENCIES.map(formatFrequency).join(", ");
  throw invalidInput(`${name} ${formatFrequency(hz)} is no DSC frequency. They are ${known}.`);
}

export function parseDwell(value: unknown, name: string = "dwellMs"): number {
  return parseNumber(value, name, { min: 100, max: 3_600_000, unit: "ms" });
}

/** The keyboard's keys of manual 4.2, except ENTER, TX TUNE and the two that start the alarm. */
const HARMLESS_KEYS = /^[0-QS-`bd-j]{0,8}$/;

export function parseSecondFunctionKeys(
  value: unknown,
  name: string = "secondFunctionKeys",
): string {
  const keys = parseText(value, name).trim();
  if (HARMLESS_KEYS.test(keys)) return keys;
  throw invalidInput(
    `${name} must be up to 8 keyboard characters from "0" to "j", without R, a and c, ` +
      `which tune the antenna or start the alarm, not ${quote(value)}`,
  );
}

export interface SkantiTuneRequest {
  /** The receiver's, and the transmitter's too unless `txFrequency` is given. */
  readonly frequency?: Frequency | undefined;
  /** The transmitter's, for split working. It goes in steps of 100 Hz. */
  readonly txFrequency?: Frequency | undefined;
  /** A mode also selects its own filter and AGC. */
  readonly mode?: SkantiMode | undefined;
  /** The receiver's bandwidth. */
  readonly filter?: SkantiFilter | undefined;
  /** Only the 750 W radio has `low-medium` and `medium-full`. */
  readonly power?: SkantiPower | undefined;
  /** Runs TX TUNE afterwards, which transmits. Default: false. */
  readonly tuneAntenna?: boolean | undefined;
}

/** The settings that one entry changes. The others stay as they are. */
export interface TunePlan {
  frequency?: number;
  txFrequency?: number;
  mode?: SkantiMode;
  filter?: SkantiFilter;
  power?: SkantiPower;
}

/** Below 1.6 MHz the transmitter gets no frequency here, as that depends on the MF filter. */
export function parseTunePlan(request: SkantiTuneRequest): TunePlan {
  if (!isPlainObject(request)) {
    throw invalidInput(`A tuning must be an object such as {frequency}, not ${quote(request)}`);
  }
  const { frequency, txFrequency, mode, filter, power } = request;
  const plan: TunePlan = {};
  if (!isBlank(frequency)) plan.frequency = parseRxFrequency(frequency);
  if (!isBlank(txFrequency)) plan.txFrequency = parseTxFrequency(txFrequency);
  else if (plan.frequency !== undefined && isInBand(plan.frequency, { bands: [HF_BAND] })) {
    plan.txFrequency = parseTxFrequency(plan.frequency, "Without a txFrequency, frequency");
  }
  if (!isBlank(mode)) plan.mode = parseChoice(mode, "mode", SKANTI_MODES);
  if (!isBlank(filter)) plan.filter = parseChoice(filter, "filter", SKANTI_FILTERS);
  if (!isBlank(power)) plan.power = parseChoice(power, "power", SKANTI_POWERS);
  if (Object.keys(plan).length > 0) return plan;
  throw invalidInput("There is nothing to tune. Give a frequency, a mode, a filter or a power.");
}

export interface SkantiChannel {
  readonly frequency: number;
  /** Null for a channel below the transmitter's range. */
  readonly txFrequency: number | null;
  readonly name?: string;
}

export type SkantiChannelList =
  | string
  | readonly (
      Frequency | { frequency: Frequency; txFrequency?: Frequency | null; name?: string }
    )[];

function parseChannel(item: unknown, name: string): SkantiChannel {
  const fields = isPlainObject(item) ? item : { frequency: item };
  const frequency = parseTunable(fields.frequency, SCAN_BUFFER, name);
  const same = isInBand(frequency, { bands: [HF_BAND] }) ? frequency : null;
  const txFrequency = isBlank(fields.txFrequency)
    ? same
    : parseTxFrequency(fields.txFrequency, `txFrequency of ${name}`);
  const label = isBlank(fields.name) ? {} : { name: parseText(fields.name, `name of ${name}`) };
  return { frequency, txFrequency, ...label };
}

// A comma between two digits is a decimal comma, as in "2187,5k".
const SEPARATOR = /[;\n]|,(?!\d)|(?<!\d),/;

/** An array, or text with commas, semicolons or lines between the frequencies. */
export function parseChannels(value: unknown, name: string = "channels"): SkantiChannel[] {
  const listed = typeof value === "string" && value.split(SEPARATOR).filter((each) => each.trim());
  const items: readonly unknown[] = listed || (Array.isArray(value) ? value : [value]);
  if (items.length === 0 || items.length > MOST_SCAN_CHANNELS) {
    throw invalidInput(
      `${name} must hold 1 to ${MOST_SCAN_CHANNELS} channels, not ${items.length}`,
    );
  }
  return Array.from(items, (item, index) => parseChannel(item, `channel ${index + 1}`));
}
