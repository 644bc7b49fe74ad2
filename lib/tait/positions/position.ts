/** Where a unit says that it is. What its report does not tell is `null`. */
export interface TaitPosition {
  /** Decimal degrees, negative in the south. It is `null` exactly when `longitude` is. */
  readonly latitude: number | null;
  /** Decimal degrees, negative in the west. */
  readonly longitude: number | null;
  readonly speedKnots: number | null;
  /** The time of the fix, in ISO 8601 and UTC. What it lacks of a date comes from the reception. */
  readonly time: string | null;
  /** False if the unit has no current fix, so that the coordinates are old or missing. */
  readonly fresh: boolean | null;
  /** The last four digits of the sender's identity, such as `8001`, from a binary report. */
  readonly unit: string | null;
}

export interface Report {
  readonly form: "avl" | "nmea" | "text";
  readonly position: TaitPosition;
  readonly emergency: boolean;
}

export const UNKNOWN_POSITION: TaitPosition = {
  latitude: null,
  longitude: null,
  speedKnots: null,
  time: null,
  fresh: null,
  unit: null,
};

/** A field of a report: `null` if it is marked as unknown, and NaN if it does not fit its form. */
export type Reading = number | null;

export function allFit(...readings: readonly Reading[]): boolean {
  return !readings.some((reading) => Number.isNaN(reading));
}

export function within(reading: Reading, min: number, max: number): Reading {
  return reading === null || (reading >= min && reading <= max) ? reading : NaN;
}

/** Six decimals of a degree are 11 cm, which is finer than any of the forms can be trusted. */
export function angleOf(degrees: Reading, minutes: Reading, limit: 90 | 180): Reading {
  if (!allFit(degrees, minutes) || (minutes ?? 0) >= 60) return NaN;
  if (degrees === null || minutes === null) return null;
  return within(Number((degrees + minutes / 60).toFixed(6)), 0, limit);
}

/** Subtracting from zero keeps the equator and the prime meridian from becoming -0. */
export function signed(angle: Reading, isNegative: boolean): Reading {
  return angle !== null && isNegative ? 0 - angle : angle;
}

/** One coordinate without the other is no place, and no place is no fresh fix. */
export function placeOf(
  latitude: Reading,
  longitude: Reading,
  fresh: boolean | null,
): Pick<TaitPosition, "latitude" | "longitude" | "fresh"> {
  if (latitude !== null && longitude !== null) return { latitude, longitude, fresh };
  return { latitude: null, longitude: null, fresh: false };
}
