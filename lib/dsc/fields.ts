// Each reader gives null for a field that is empty, marked as unknown, or malformed.

/** Decimal degrees: south and west are negative. */
export interface DscPosition {
  readonly latitude: number;
  readonly longitude: number;
}

/** The sea area that an area call addresses, in degrees. */
export interface DscArea {
  /** The latitude of the area's north-west corner. South is negative. */
  readonly latitude: number;
  /** The longitude of the area's north-west corner. West is negative. */
  readonly longitude: number;
  /** How far the area reaches southwards from that corner. */
  readonly degreesSouth: number;
  /** How far the area reaches eastwards from that corner. */
  readonly degreesEast: number;
}

/** Symbol 126 means "no information". Radios write its last two digits, or all three. */
export function isNoInformation(field: string): boolean {
  return /^((26)+|(126)+)$/.test(field);
}

/** A relay names a casualty whose identity is not known with five times "no information". */
export function isUnknownIdentity(field: string): boolean {
  return /^(1?26){5}$/.test(field);
}

/** An MMSI has nine digits. The field adds a tenth as a filler, which some radios leave out. */
export function readMmsi(field: string): string | null {
  const isUnknown = field.startsWith("999999999") || isUnknownIdentity(field);
  return /^\d{9,10}$/.test(field) && !isUnknown ? field.slice(0, 9) : null;
}

/** In a position reply, a filler of "no information" stands between the position and the time. */
export function readTime(field: string): string | null {
  const [, hours, minutes] = /^(?:1?26)?([01]\d|2[0-3])([0-5]\d)$/.exec(field) ?? [];
  return hours && minutes ? `${hours}:${minutes}` : null;
}

/** The quadrants are 0 for north-east, 1 for north-west, 2 for south-east and 3 for south-west. */
function inQuadrant(digit: string, latitude: number, longitude: number): DscPosition | null {
  if (latitude > 90 || longitude > 180) return null;
  const quadrant = Number(digit);
  // Subtracting from zero keeps the equator and the prime meridian from becoming -0.
  return {
    latitude: quadrant >= 2 ? 0 - latitude : latitude,
    longitude: quadrant % 2 === 1 ? 0 - longitude : longitude,
  };
}

/**
 * `decimals` comes from an expansion: four decimals of the latitude's minutes, then four of the
 * longitude's. The nines and the 26s of an unknown position are out of range, and so give null.
 */
export function readPosition(field: string, decimals: string = "00000000"): DscPosition | null {
  if (!/^[0-3]\d\d[0-5]\d\d{3}[0-5]\d$/.test(field)) return null;
  const degrees = (from: number, to: number, fraction: string): number =>
    Number(field.slice(from, to)) + Number(`${field.slice(to, to + 2)}.${fraction}`) / 60;
  const latitude = degrees(1, 3, decimals.slice(0, 4));
  const longitude = degrees(5, 8, decimals.slice(4));
  // Some radios send zeros when they have no fix.
  if (latitude === 0 && longitude === 0) return null;
  return inQuadrant(field.charAt(0), latitude, longitude);
}

/**
 * `minutes` comes from an expansion: four digits for each of the area's four numbers, in hundredths
 * of a minute.
 */
export function readArea(field: string, minutes: string = "0".repeat(16)): DscArea | null {
  if (!/^[0-3]\d{9}$/.test(field)) return null;
  const degrees = (from: number, to: number, part: number): number =>
    Number(field.slice(from, to)) + Number(minutes.slice(4 * part, 4 * part + 4)) / 6000;
  const corner = inQuadrant(field.charAt(0), degrees(1, 3, 0), degrees(3, 6, 1));
  const degreesSouth = degrees(6, 8, 2);
  const degreesEast = degrees(8, 10, 3);
  const isAllZeros = corner?.latitude === 0 && corner.longitude === 0 && degreesSouth === 0;
  return corner && !isAllZeros ? { ...corner, degreesSouth, degreesEast } : null;
}
