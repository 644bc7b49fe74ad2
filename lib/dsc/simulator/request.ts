// Reads what a user asks to have played. The editor runs this too, so it uses nothing of Node.js.
import { invalidInput } from "../../core/errors";
import { type Frequency, isInBand, parseFrequency } from "../../core/frequency";
import {
  isBlank,
  isPlainObject,
  keysOf,
  listOf,
  parseChoice,
  parseInteger,
  parseNumber,
  parseText,
  quote,
} from "../../core/values";

/** A call that can be simulated. The last four are plain calls, named by their category. */
export type DscSimulatedKind =
  | "alert"
  | "relay"
  | "acknowledgement"
  | "cancellation"
  | "position-request"
  | "position-report"
  | "test"
  | "distress"
  | "urgency"
  | "safety"
  | "routine";

/** The nature of a simulated distress. */
export type DscSimulatedNature =
  | "fire"
  | "flooding"
  | "collision"
  | "grounding"
  | "listing"
  | "sinking"
  | "adrift"
  | "undesignated"
  | "abandoning"
  | "piracy"
  | "man-overboard"
  | "epirb";

/** The call to simulate. A detail that its kind of call cannot carry is refused. */
export interface DscCallRequest {
  /** Default: `alert`. */
  readonly kind?: DscSimulatedKind | undefined;
  /**
   * The sender: nine digits that begin with 999. Default: 999000001 for a relay or an
   * acknowledgement, and otherwise 999123456.
   */
  readonly mmsi?: string | number | undefined;
  /** The MMSI that a relay or an acknowledgement is about, or `unknown`. Default: 999123456. */
  readonly casualty?: string | number | undefined;
  /** The nature of the distress. Default: `sinking`. */
  readonly nature?: DscSimulatedNature | undefined;
  /** In degrees, with south negative. Default: 50.2 in distress traffic and a position report. */
  readonly latitude?: number | undefined;
  /** In degrees, with west negative. Default: -4.5 in distress traffic and a position report. */
  readonly longitude?: number | undefined;
  /** Another way to give `latitude` and `longitude`, or `unknown`. */
  readonly position?:
    { readonly latitude: number; readonly longitude: number } | "unknown" | undefined;
  /** When the position was taken, as HH:MM in UTC. Default: now. */
  readonly time?: string | undefined;
  /** The frequency on which the call is heard. Default: 2187.5 kHz, or 156.525 MHz with `channel`. */
  readonly frequency?: Frequency | undefined;
  /** The VHF channel that a plain call proposes. Default: none. */
  readonly channel?: number | undefined;
  /** The MF or HF frequency that a plain call proposes. Default: none. */
  readonly workingFrequency?: Frequency | undefined;
  /** The station's name: up to 10 letters, digits and spaces. Default: none. */
  readonly name?: string | undefined;
  /** The speed over ground. Default: none. */
  readonly speedKnots?: number | undefined;
  /** The course over ground, in degrees. Default: none. */
  readonly course?: number | undefined;
  /** The number of persons on board. Default: none. */
  readonly personsOnBoard?: number | undefined;
}

export const NATURE_SYMBOLS: Readonly<Record<DscSimulatedNature, number>> = {
  fire: 100,
  flooding: 101,
  collision: 102,
  grounding: 103,
  listing: 104,
  sinking: 105,
  adrift: 106,
  undesignated: 107,
  abandoning: 108,
  piracy: 109,
  "man-overboard": 110,
  epirb: 112,
};

export interface Position {
  readonly latitude: number;
  readonly longitude: number;
}

type Reader<T> = (value: unknown, name: string) => T;

function orUnknown<T>(read: Reader<T>): Reader<T | "unknown"> {
  return (value, name) => (value === "unknown" ? value : read(value, name));
}

/** No country has the prefix 999, so a simulated call cannot be taken for a real vessel's. */
function parseMmsi(value: unknown, name: string): string {
  const mmsi = parseText(value, name).trim();
  if (mmsi === "999999999") throw invalidInput(`${name} cannot be all nines, which means unknown`);
  if (/^999\d{6}$/.test(mmsi)) return mmsi;
  throw invalidInput(
    `${name} of a simulated call must be nine digits that begin with 999, such as 999123456, not ${quote(value)}`,
  );
}

function degreesUpTo(max: number): Reader<number> {
  return (value, name) => parseNumber(value, name, { min: -max, max, unit: "degrees" });
}

function parsePosition(value: unknown, name: string): Position {
  if (!isPlainObject(value)) {
    throw invalidInput(`${name} must be {latitude, longitude} or "unknown", not ${quote(value)}`);
  }
  return {
    latitude: degreesUpTo(90)(value.latitude, "latitude"),
    longitude: degreesUpTo(180)(value.longitude, "longitude"),
  };
}

function textLike(pattern: RegExp, expected: string): Reader<string> {
  return (value, name) => {
    const text = parseText(value, name).trim();
    if (pattern.test(text)) return text.toUpperCase();
    throw invalidInput(`${name} must be ${expected}, not ${quote(value)}`);
  };
}

function parseChannel(value: unknown, name: string): number {
  const channel = textLike(
    /^([12]0(?=\d\d))?(0?[1-9]|1\d|2[0-8]|[67]\d|8[0-8])$/,
    "a marine VHF channel, from 1 to 28 or from 60 to 88",
  );
  return Number(channel(value, name));
}

const MF_HF = [415_000, 27_500_000] as const;
const VHF = [156_000_000, 162_050_000] as const;

function parseHeardFrequency(value: unknown, name: string): number {
  const hz = parseFrequency(value, name);
  if (isInBand(hz, { bands: [MF_HF, VHF] })) return hz;
  throw invalidInput(
    `${name} must be in a maritime band, such as "2187.5 kHz", not ${quote(value)}`,
  );
}

function parseWorkingFrequency(value: unknown, name: string): number {
  const hz = parseFrequency(value, name);
  if (isInBand(hz, { bands: [MF_HF] }) && hz % 10 === 0) return hz;
  throw invalidInput(
    `${name} must be from 415 kHz to 27.5 MHz in steps of 10 Hz, not ${quote(value)}. On VHF, give a channel.`,
  );
}

const READERS = {
  mmsi: parseMmsi,
  casualty: orUnknown(parseMmsi),
  nature: (value, name) => parseChoice(value, name, keysOf(NATURE_SYMBOLS)),
  position: orUnknown(parsePosition),
  time: textLike(/^([01]\d|2[0-3]):[0-5]\d$/, "HH:MM in UTC, such as 14:05"),
  frequency: parseHeardFrequency,
  channel: parseChannel,
  workingFrequency: parseWorkingFrequency,
  name: textLike(/^[a-z\d ]{1,10}$/i, "up to 10 letters, digits and spaces"),
  speedKnots: (value, name) => parseNumber(value, name, { min: 0, max: 200, unit: "knots" }),
  course: (value, name) => parseNumber(value, name, { min: 0, max: 360, unit: "degrees" }),
  personsOnBoard: (value, name) => parseInteger(value, name, 0, 9999),
} satisfies Record<string, Reader<unknown>>;

type Detail = keyof typeof READERS;

/** A request that has been checked. It has only the details that were given. */
export type CheckedRequest = { readonly kind: DscSimulatedKind } & {
  readonly [Name in Detail]?: ReturnType<(typeof READERS)[Name]>;
};

const OF_EVERY_CALL: readonly Detail[] = [
  "mmsi",
  "frequency",
  "name",
  "speedKnots",
  "course",
  "personsOnBoard",
];
const OF_AN_ALERT: readonly Detail[] = ["nature", "position", "time"];
const IN_PLACE_OF_EACH_OTHER: readonly Detail[] = ["position", "channel", "workingFrequency"];

const FURTHER_DETAILS: Readonly<Record<DscSimulatedKind, readonly Detail[]>> = {
  alert: OF_AN_ALERT,
  relay: [...OF_AN_ALERT, "casualty"],
  acknowledgement: [...OF_AN_ALERT, "casualty"],
  cancellation: OF_AN_ALERT,
  distress: IN_PLACE_OF_EACH_OTHER,
  urgency: IN_PLACE_OF_EACH_OTHER,
  safety: IN_PLACE_OF_EACH_OTHER,
  routine: IN_PLACE_OF_EACH_OTHER,
  "position-request": [],
  "position-report": ["position", "time"],
  test: [],
};

export const SIMULATED_KINDS: readonly DscSimulatedKind[] = keysOf(FURTHER_DETAILS);
export const REQUEST_KEYS: readonly string[] = [
  "kind",
  "latitude",
  "longitude",
  ...keysOf(READERS),
];

function withOnePosition({
  latitude,
  longitude,
  ...rest
}: Record<string, unknown>): Record<string, unknown> {
  if (isBlank(latitude) && isBlank(longitude)) return rest;
  if (isBlank(rest.position)) return { ...rest, position: { latitude, longitude } };
  throw invalidInput("Give either position, or latitude and longitude, but not both");
}

/** Reads a kind of call, or an object like `DscCallRequest`. */
export function parseCallRequest(request: unknown): CheckedRequest {
  const properties = isPlainObject(request) ? request : { kind: request };
  const stranger = Object.keys(properties).find((key) => !REQUEST_KEYS.includes(key));
  if (stranger !== undefined) {
    throw invalidInput(`A simulated call has no ${quote(stranger)}. Use ${listOf(REQUEST_KEYS)}.`);
  }
  const given = withOnePosition(properties);
  const kind = isBlank(given.kind) ? "alert" : parseChoice(given.kind, "kind", SIMULATED_KINDS);
  const details = keysOf(READERS).filter((name) => !isBlank(given[name]));
  const misplaced = details.find(
    (name) => ![...OF_EVERY_CALL, ...FURTHER_DETAILS[kind]].includes(name),
  );
  if (misplaced) {
    throw invalidInput(`A call of the kind ${kind} has no ${misplaced}. Leave it out.`);
  }
  if (details.filter((name) => IN_PLACE_OF_EACH_OTHER.includes(name)).length > 1) {
    throw invalidInput(`A call has room for only one of ${listOf(IN_PLACE_OF_EACH_OTHER)}`);
  }
  const entries = details.map((name): [Detail, unknown] => [
    name,
    READERS[name](given[name], name),
  ]);
  return { kind, ...Object.fromEntries(entries) };
}
