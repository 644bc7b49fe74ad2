import { nmeaChecksum } from "../../core/nmea";
import { isoTime, latestAtTime, startOfDay, timeOfDay } from "./fix-time";
import {
  allFit,
  angleOf,
  placeOf,
  type Reading,
  type Report,
  signed,
  UNKNOWN_POSITION,
} from "./position";

/** A talker never begins with P. That marks a maker's own sentence, such as Garmin's PGRMC. */
const SENTENCE =
  /^\$?(?<body>[A-OQ-Z][A-Z\d](?<type>RMC|GGA|GLL),[\w.,+ -]*)(?:\*(?<sum>[\dA-Fa-f]{2}))?[\r\n]*$/;

/** The place of each field in a sentence, whose address is field 0. */
interface Layout {
  /** A sentence that ends before this field has been cut short. */
  readonly lastNeeded: number;
  /** The first of four fields: the latitude, N or S, the longitude, E or W. */
  readonly place: number;
  readonly time: number;
  readonly status: number;
  readonly mode?: number;
  readonly speed?: number;
  readonly date?: number;
}

const LAYOUTS: Readonly<Record<string, Layout>> = {
  RMC: { lastNeeded: 9, time: 1, status: 2, place: 3, speed: 7, date: 9, mode: 12 },
  GGA: { lastNeeded: 6, time: 1, place: 2, status: 6 },
  GLL: { lastNeeded: 4, place: 1, time: 5, status: 6, mode: 7 },
};

/** A status is A or V, or GGA's digit. Its 6 to 8 are estimated, manual and simulated positions. */
const STATUS = { known: /^[AV\d]?$/, fresh: /^[A1-59]$/ };
/** These modes mean the same as GGA's 6 to 8, and N means no fix. */
const MODE_WITHOUT_FIX = /^[EMSN]$/;
/** GPS began in 1980, so a year of 80 or more belongs to that century. */
const FIRST_YEAR = 80;

function readAngle(field: string, side: string, sides: "NS" | "EW"): Reading {
  if (field === "") return null;
  const [, degrees, minutes] = /^(\d{1,3})(\d\d(?:\.\d*)?)$/.exec(field) ?? [];
  if (![...sides].includes(side)) return NaN;
  const angle = angleOf(Number(degrees), Number(minutes), sides === "NS" ? 90 : 180);
  return signed(angle, sides.endsWith(side));
}

function readTime(field: string): Reading {
  if (field === "") return null;
  const [, hour, minute, second] = /^(\d\d)(\d\d)(\d\d(?:\.\d*)?)$/.exec(field) ?? [];
  return timeOfDay(Number(hour), Number(minute), Number(second));
}

/** A receiver that has had no fix yet may send zeros for the date. */
function readDate(field: string): Reading {
  if (field === "" || field === "000000") return null;
  const [, day, month, year] = /^(\d\d)(0[1-9]|1[0-2])(\d\d)$/.exec(field) ?? [];
  const century = Number(year) < FIRST_YEAR ? 2000 : 1900;
  return startOfDay(century + Number(year), Number(month) - 1, Number(day));
}

function readSpeed(field: string): Reading {
  if (field === "") return null;
  return /^(\d+\.?\d*|\.\d+)$/.test(field) ? Number(field) : NaN;
}

export function decodeNmea(text: string, receivedAt: Date): Report | undefined {
  const { body = "", type = "", sum } = SENTENCE.exec(text)?.groups ?? {};
  const layout = LAYOUTS[type];
  const fields = body.split(",");
  if (!layout || fields.length <= layout.lastNeeded) return undefined;
  if (sum !== undefined && sum.toUpperCase() !== nmeaChecksum(body)) return undefined;

  const at = (index: number = -1): string => fields[index]?.trim() ?? "";
  const latitude = readAngle(at(layout.place), at(layout.place + 1), "NS");
  const longitude = readAngle(at(layout.place + 2), at(layout.place + 3), "EW");
  const speedKnots = readSpeed(at(layout.speed));
  const timeMs = readTime(at(layout.time));
  const dayMs = readDate(at(layout.date));
  const status = at(layout.status);
  if (!allFit(latitude, longitude, speedKnots, timeMs, dayMs) || !STATUS.known.test(status)) {
    return undefined;
  }

  const isFresh = STATUS.fresh.test(status) && !MODE_WITHOUT_FIX.test(at(layout.mode));
  const fresh = status === "" ? null : isFresh;
  // Many receivers fill the coordinates with zeros until their first fix.
  const isFiller = fresh === false && latitude === 0 && longitude === 0;
  const place = placeOf(isFiller ? null : latitude, longitude, fresh);
  const timeOf = (ms: number): string | null => {
    if (layout.date === undefined) return latestAtTime(ms, receivedAt);
    return dayMs === null ? null : isoTime(dayMs + ms);
  };
  const time = timeMs === null ? null : timeOf(timeMs);
  const position = { ...UNKNOWN_POSITION, ...place, speedKnots, time };
  return { form: "nmea", position, emergency: false };
}
