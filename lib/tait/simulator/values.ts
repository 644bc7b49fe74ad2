// Readers for the places and reports that users give a simulated radio. The editor runs them too.
import { invalidInput } from "../../core/errors";
import {
  isPlainObject,
  parseBoolean,
  parseChoice,
  parseNumber,
  parseText,
  quote,
} from "../../core/values";

/** Where a simulated radio is, and how it moves. */
export interface TaitPlace {
  /** Decimal degrees, negative in the south. */
  readonly latitude: number;
  /** Decimal degrees, negative in the west. */
  readonly longitude: number;
  /** From 0 to 999.9. Default: 0. */
  readonly speedKnots?: number | undefined;
  /** Degrees clockwise from true north. Default: 0. */
  readonly course?: number | undefined;
}

export type TaitReportForm = "avl" | "nmea" | "text";

export interface TaitReportOptions {
  /** The binary report, an RMC sentence, or two lines of text. Default: `avl`. */
  readonly form?: TaitReportForm | undefined;
  /** Sets the binary report's emergency bit, or the priority of the others. Default: false. */
  readonly emergency?: boolean | undefined;
}

export interface TaitIncomingReport extends TaitPlace, TaitReportOptions {
  /** The sender's identity. Its leading zeros may be left out. */
  readonly from: string;
}

type Complete<Table> = { readonly [Name in keyof Table]-?: NonNullable<Table[Name]> };

export type Place = Complete<TaitPlace>;
export type ReportOptions = Complete<TaitReportOptions>;

function requireObject(value: unknown, name: string, example: string): Record<string, unknown> {
  if (isPlainObject(value)) return value;
  throw invalidInput(`${name} must be an object such as ${example}, not ${quote(value)}`);
}

export function parsePlace(value: unknown): Place {
  const place = requireObject(value, "the place", "{latitude, longitude}");
  return {
    latitude: parseNumber(place.latitude, "latitude", { min: -90, max: 90 }),
    longitude: parseNumber(place.longitude, "longitude", { min: -180, max: 180 }),
    speedKnots: parseNumber(place.speedKnots ?? 0, "speedKnots", { min: 0, max: 999.9 }),
    course: parseNumber(place.course ?? 0, "course", { min: 0, max: 360 }),
  };
}

export function parseAddress(value: unknown, name: string): string {
  const address = parseText(value, name).trim().toUpperCase();
  if (/^([A-Z\d*]{8}|\d[A-Z\d]{0,6})$/.test(address)) return address.padStart(8, "0");
  throw invalidInput(`${name} must be a data identity of 8 letters or digits, not ${quote(value)}`);
}

export function parseReportOptions(value: unknown): ReportOptions {
  const { form, emergency } = requireObject(value ?? {}, "options", "{form, emergency}");
  return {
    form: parseChoice(form ?? "avl", "form", ["avl", "nmea", "text"]),
    emergency: parseBoolean(emergency ?? false, "emergency"),
  };
}

export function parseIncomingReport(value: unknown): Place & ReportOptions & { from: string } {
  const { from } = requireObject(value, "the report", "{from, latitude, longitude}");
  return { from: parseAddress(from, "from"), ...parsePlace(value), ...parseReportOptions(value) };
}
