// The expansion of ITU-R M.821, which may follow a call.
import { isNoInformation } from "./fields";
import { wordFor } from "./symbols";

/** What a position was taken with. With `invalid`, the sender says that it has no valid fix. */
export type DscPositionSource =
  | "invalid"
  | "differential-gps"
  | "gps"
  | "differential-loran-c"
  | "loran-c"
  | "glonass"
  | "radar"
  | "decca"
  | "other";

/** The geodetic datum of a position. */
export type DscDatum = "wgs-84" | "wgs-72" | "other";

/** One item of an expansion: its specifier, as two or three digits, and its data. */
export interface ExpansionItem {
  readonly code: string;
  readonly data: string;
}

/** What is absent, marked as unknown, or malformed is null. */
export interface Expansion {
  /** The digits that `readPosition` takes. */
  readonly positionDecimals: string | null;
  /** The digits that `readArea` takes. */
  readonly areaMinutes: string | null;
  readonly speedKnots: number | null;
  readonly course: number | null;
  readonly name: string | null;
  readonly personsOnBoard: number | null;
  readonly positionSource: DscPositionSource | null;
  readonly hdop: number | null;
  readonly datum: DscDatum | null;
}

const SPECIFIERS = {
  0: "position",
  1: "source",
  2: "speed",
  3: "course",
  4: "name",
  5: "area",
  6: "persons",
} as const;

const SOURCES: readonly DscPositionSource[] = [
  "invalid",
  "differential-gps",
  "gps",
  "differential-loran-c",
  "loran-c",
  "glonass",
  "radar",
  "decca",
  "other",
];
const DATUMS: readonly DscDatum[] = ["wgs-84", "wgs-72", "other"];

/** The character of each symbol of a name. Symbol 10 is not used. */
const NAME_CHARACTERS = [..."0123456789", undefined, ..."ABCDEFGHIJKLMNOPQRSTUVWXYZ.,-/ "];

const SOURCE_HDOP_AND_DATUM = /^(\d\d)(\d\d)(\d\d)$/;
const MINUTES_SPEED_AND_COURSE = /^((?:[0-5]\d{3}){4})(126126|\d{4})(126126|\d{4})$/;

function readNumber(data: string): number | null {
  return /^\d{4}$/.test(data) && !isNoInformation(data) ? Number(data) : null;
}

function readTenths(data: string, highest: number): number | null {
  const tenths = readNumber(data);
  return tenths !== null && tenths <= highest ? tenths / 10 : null;
}

/** A name comes as symbols of two digits each, but a sentence may hold it as plain text. */
function readName(data: string): string | null {
  const symbols = /^(\d\d)+$/.test(data) ? (data.match(/../g) ?? []) : [];
  const characters = symbols.map((symbol) => NAME_CHARACTERS[Number(symbol)]);
  const isSymbols = characters.length > 0 && !characters.includes(undefined);
  const name = isSymbols ? characters.join("").trim() : data;
  return /^[ -~]+$/.test(name) ? name : null;
}

export function readExpansion(items: readonly ExpansionItem[]): Expansion {
  const dataOf = (specifier: (typeof SPECIFIERS)[keyof typeof SPECIFIERS]): string =>
    items.find(
      ({ code, data }) => wordFor(SPECIFIERS, code) === specifier && data && !isNoInformation(data),
    )?.data ?? "";
  const decimals = dataOf("position");
  const [, source, resolution, datum] = SOURCE_HDOP_AND_DATUM.exec(dataOf("source")) ?? [];
  const [, areaMinutes = null, areaSpeed = "", areaCourse = ""] =
    MINUTES_SPEED_AND_COURSE.exec(dataOf("area")) ?? [];
  return {
    positionDecimals: /^\d{8}$/.test(decimals) && decimals !== "99999999" ? decimals : null,
    areaMinutes,
    speedKnots: readTenths(dataOf("speed") || areaSpeed, 9998),
    course: readTenths(dataOf("course") || areaCourse, 3600),
    name: readName(dataOf("name")),
    personsOnBoard: readNumber(dataOf("persons")),
    positionSource: SOURCES[Number(source)] ?? null,
    hdop: Number(resolution) / 10 || null,
    datum: DATUMS[Number(datum)] ?? null,
  };
}
