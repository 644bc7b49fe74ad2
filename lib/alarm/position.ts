// Positions, and the way between two. The editor runs this too, so it uses nothing of Node.js.
import { invalidInput } from "../core/errors";
import { isPlainObject, quote } from "../core/values";

/** Decimal degrees: south and west are negative. */
export interface AlarmPosition {
  readonly latitude: number;
  readonly longitude: number;
}

/** The way from the own station to a casualty, along the great circle. */
export interface AlarmRange {
  readonly nauticalMiles: number;
  /** In degrees true, as seen from the own station. */
  readonly bearing: number;
}

const EARTH_RADIUS_MILES = 3440.065;
const LONGEST_TEXT = 80;

const NUMBER = String.raw`\d{1,3}(?:[.,]\d+)?`;
/** Degrees, and perhaps minutes and seconds, with the marks that charts and phones put between. */
const ANGLE = String.raw`${NUMBER}(?:[\s°º'′’:-]+${NUMBER}){0,2}[\s°º'′’"″”]*`;
const WITH_HEMISPHERES = [
  new RegExp(String.raw`^(?<lat>${ANGLE})(?<ns>[NS])[\s,;/]*(?<lon>${ANGLE})(?<ew>[EW])$`, "i"),
  new RegExp(
    String.raw`^(?<ns>[NS])\s*(?<lat>${ANGLE})[,;/]?\s*(?<ew>[EW])\s*(?<lon>${ANGLE})$`,
    "i",
  ),
];
/** A comma alone may stand between the two numbers only where it cannot be a decimal comma. */
const SIGNED = [
  new RegExp(String.raw`^([+-]?${NUMBER})°?(?:\s*[;/]\s*|\s*,\s+|\s+)([+-]?${NUMBER})°?$`),
  /^([+-]?\d{1,3}\.\d+),([+-]?\d{1,3}(?:\.\d+)?)$/,
];

function toNumber(text: string): number {
  return Number(text.replace(",", "."));
}

function angleOf(text: string, isNegative: boolean): number {
  const parts = (text.match(new RegExp(NUMBER, "g")) ?? []).map(toNumber);
  const [degrees = NaN, minutes = 0, seconds = 0] = parts;
  const isSound = minutes < 60 && seconds < 60 && parts.slice(0, -1).every(Number.isInteger);
  const angle = isSound ? degrees + minutes / 60 + seconds / 3600 : NaN;
  return isNegative ? 0 - angle : angle;
}

/** Gives null for anything but an object with a latitude and a longitude on the globe. */
export function positionOf(value: unknown): AlarmPosition | null {
  if (!isPlainObject(value)) return null;
  const { latitude = value.lat, longitude = value.lon } = value;
  if (typeof latitude !== "number" || typeof longitude !== "number") return null;
  return Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180 ? { latitude, longitude } : null;
}

/** Gives null for a text that is no position. */
export function positionIn(given: string): AlarmPosition | null {
  const text = given.length > LONGEST_TEXT ? "" : given.trim().replaceAll("−", "-");
  for (const pattern of WITH_HEMISPHERES) {
    const { lat, ns, lon, ew } = pattern.exec(text)?.groups ?? {};
    if (!lat || !ns || !lon || !ew) continue;
    const [latitude, longitude] = [angleOf(lat, /s/i.test(ns)), angleOf(lon, /w/i.test(ew))];
    return positionOf({ latitude, longitude });
  }
  for (const pattern of SIGNED) {
    const [, lat, lon] = pattern.exec(text) ?? [];
    if (lat && lon) return positionOf({ latitude: toNumber(lat), longitude: toNumber(lon) });
  }
  return null;
}

export function parsePosition(value: unknown, name: string = "position"): AlarmPosition {
  const position = typeof value === "string" ? positionIn(value) : positionOf(value);
  if (position) return position;
  throw invalidInput(
    `${name} must be a latitude and a longitude, such as "50 09.1N 005 03.9W" or ` +
      `"50.152, -5.065", not ${quote(value)}`,
  );
}

/** Decimals that are left out are cut off, not rounded, as a DSC call does with its minutes. */
function formatAngle(angle: number, digits: number, decimals: number, sides: string): string {
  const scale = 10 ** decimals;
  // A Tait's position is rounded to a millionth of a degree, which may fall just short of a minute.
  const steps = Math.floor((Math.abs(angle) * 60 + 4e-5) * scale);
  const degrees = String(Math.floor(steps / (60 * scale))).padStart(digits, "0");
  const minutes = ((steps % (60 * scale)) / scale).toFixed(decimals).replace(/^\d(?!\d)/, "0$&");
  return `${degrees}-${minutes}${sides.charAt(angle < 0 ? 1 : 0)}`;
}

/** Writes a position as maritime messages do: `42-31N 083-12W`. */
export function formatPosition(position: AlarmPosition, decimals: number = 0): string {
  const { latitude, longitude } = position;
  return `${formatAngle(latitude, 2, decimals, "NS")} ${formatAngle(longitude, 3, decimals, "EW")}`;
}

/** Whether a position is given more finely than in whole minutes. */
export function isFine(position: AlarmPosition): boolean {
  return /\.(?!000)/.test(formatPosition(position, 3));
}

export function isSameMinute(one: AlarmPosition, other: AlarmPosition): boolean {
  return formatPosition(one) === formatPosition(other);
}

export function rangeBetween(from: AlarmPosition, to: AlarmPosition): AlarmRange {
  const { sin, cos, atan2, hypot, round, PI } = Math;
  const [start, end] = [(from.latitude * PI) / 180, (to.latitude * PI) / 180];
  const across = ((to.longitude - from.longitude) * PI) / 180;
  const east = cos(end) * sin(across);
  const north = cos(start) * sin(end) - sin(start) * cos(end) * cos(across);
  const arc = atan2(
    hypot(east, north),
    sin(start) * sin(end) + cos(start) * cos(end) * cos(across),
  );
  return {
    nauticalMiles: round(arc * EARTH_RADIUS_MILES * 10) / 10,
    bearing: (round((atan2(east, north) * 180) / PI) + 360) % 360,
  };
}
