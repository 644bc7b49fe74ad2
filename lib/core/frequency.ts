import { invalidInput } from "./errors";
import { listOf, quote, refuseMissing } from "./values";

/** Hz, or text with a unit: `2182 kHz`, `2187,5k`, `156.8MHz`. */
export type Frequency = number | string;

export type Band = readonly [lowHz: number, highHz: number];

/** What a device can tune: a whole multiple of one of the steps, inside one of the bands. */
export interface Tuning {
  /** The name for error messages, such as "the Skanti's receiver". */
  readonly device: string;
  /** The ranges that can be tuned. */
  readonly bands: readonly Band[];
  /** The grids of frequencies within those ranges. */
  readonly stepsHz: readonly number[];
  /** A number without a unit below this is refused, as it could mean more than one thing. */
  readonly lowestBareHz?: number;
}

const UNITS = [
  { name: "Hz", exponent: 0 },
  { name: "kHz", exponent: 3 },
  { name: "MHz", exponent: 6 },
  { name: "GHz", exponent: 9 },
] as const;

const LONGEST_TEXT = 40;
const FREQUENCY_TEXT = /^(\d+(?:[.,]\d+)?|\.\d+)\s*([kmg]?)(hz)?$/i;

interface Reading {
  /** The number as written, with a decimal point. */
  readonly digits: string;
  /** The unit's power of ten, if there was a unit. */
  readonly exponent: number | undefined;
  /** The digits without their comma, if that may as well mark thousands. */
  readonly asThousands: string | undefined;
}

function read(value: unknown, name: string): Reading {
  const text = typeof value === "string" || typeof value === "number" ? String(value).trim() : "";
  const [, digits, prefix = "", hertz] =
    FREQUENCY_TEXT.exec(text.length > LONGEST_TEXT ? "" : text) ?? [];
  if (digits === undefined) {
    throw invalidInput(
      `${name} must be a number of Hz or text with a unit, such as "2182 kHz", not ${quote(value)}`,
    );
  }
  const unit = UNITS.find((each) => each.name.toLowerCase() === `${prefix.toLowerCase()}hz`);
  return {
    digits: digits.replace(",", "."),
    exponent: prefix || hertz ? unit?.exponent : undefined,
    asThousands: /^[1-9]\d{0,2},\d{3}$/.test(digits) ? digits.replace(",", "") : undefined,
  };
}

// Moving the decimal point in text is exact; 128.7 * 1e6 is not.
function toHz(digits: string, exponent: number = 0): number {
  return Number(`${digits}e${exponent}`);
}

/** Reads a frequency as Hz, without rounding it. */
export function parseFrequency(value: unknown, name: string = "frequency"): number {
  const { digits, exponent } = read(value, name);
  return toHz(digits, exponent);
}

/** Writes a frequency with its usual unit: kHz up to 30 MHz, and MHz above that. */
export function formatFrequency(hz: number): string {
  refuseMissing(hz, "hz", "a number");
  const { name, exponent } = UNITS[hz < 10_000 ? 0 : hz <= 30_000_000 ? 1 : 2];
  return `${Number((hz / 10 ** exponent).toFixed(exponent + 3))} ${name}`;
}

export function isInBand(hz: number, { bands }: Pick<Tuning, "bands">): boolean {
  return bands.some(([low, high]) => hz >= low && hz <= high);
}

export function isTunable(hz: number, tuning: Tuning): boolean {
  return isInBand(hz, tuning) && tuning.stepsHz.some((step) => hz % step === 0);
}

function nearestTunable(hz: number, { bands, stepsHz }: Tuning): number {
  const candidates = bands.flatMap(([low, high]) =>
    stepsHz.map((step) => {
      const steps = Math.max(Math.round(hz / step), Math.ceil(low / step));
      return Math.min(steps, Math.floor(high / step)) * step;
    }),
  );
  return candidates.reduce((best, next) =>
    Math.abs(next - hz) < Math.abs(best - hz) ? next : best,
  );
}

function probablyMeant({ digits, exponent }: Reading, tuning: Tuning): string {
  const readings = UNITS.filter(
    (unit) => unit.exponent !== exponent && isInBand(toHz(digits, unit.exponent), tuning),
  ).map((unit) => `"${digits} ${unit.name}"`);
  return readings.length > 0 ? ` Did you mean ${listOf(readings)}?` : "";
}

function refuseIfAmbiguous(
  { digits, exponent, asThousands }: Reading,
  tuning: Tuning,
  name: string,
): void {
  if (asThousands === undefined) return;
  const readings = [asThousands, digits];
  if (!readings.every((each) => isInBand(toHz(each, exponent), tuning))) return;
  const unit = UNITS.find((each) => each.exponent === exponent) ?? UNITS[0];
  const choices = listOf(readings.map((each) => `"${each} ${unit.name}"`));
  throw invalidInput(
    `${name} has a comma that could mark thousands or decimals. Write ${choices}.`,
  );
}

/** Reads a frequency, and refuses one that cannot be tuned with the nearest one that can. */
export function parseTunable(value: unknown, tuning: Tuning, name: string = "frequency"): number {
  const reading = read(value, name);
  const hz = toHz(reading.digits, reading.exponent);
  if (reading.exponent === undefined && hz < (tuning.lowestBareHz ?? 0)) {
    throw invalidInput(`${name} ${reading.digits} needs a unit.${probablyMeant(reading, tuning)}`);
  }
  refuseIfAmbiguous(reading, tuning, name);
  if (isTunable(hz, tuning)) return hz;

  const refused = `${name} ${formatFrequency(hz)}`;
  const nearest = `The nearest is ${formatFrequency(nearestTunable(hz, tuning))}.`;
  if (isInBand(hz, tuning)) {
    const steps = listOf(
      tuning.stepsHz.map((step) => (step < 1000 ? `${step} Hz` : `${step / 1000} kHz`)),
    );
    throw invalidInput(`${refused} is off the ${steps} steps of ${tuning.device}. ${nearest}`);
  }
  const bands = tuning.bands.map((band) => band.map(formatFrequency).join(" to ")).join(", ");
  const advice = probablyMeant(reading, tuning) || ` ${nearest}`;
  throw invalidInput(`${refused} is outside the range of ${tuning.device} (${bands}).${advice}`);
}
