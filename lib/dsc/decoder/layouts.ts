// Which symbols each format of ITU-R M.493 has, from its format symbol to its end of sequence.
import { NO_INFORMATION } from "./code";

export const FORMAT = {
  area: 102,
  alert: 112,
  group: 114,
  allShips: 116,
  individual: 120,
  automatic: 123,
} as const;
export const DISTRESS = 112;
/** The telecommands of a distress acknowledgement and of a relay. */
export const DISTRESS_TELECOMMANDS: readonly number[] = [110, 112];
export const END = { requested: 117, given: 122, none: 127 } as const;
/** In an automatic call, one of these stands before the digits of the telephone number. */
export const NUMBER_MARKS: readonly number[] = [105, 106];

export type FieldName =
  | "format"
  | "address"
  | "category"
  | "sender"
  | "telecommand"
  | "secondTelecommand"
  | "message"
  | "casualty"
  | "nature"
  | "position"
  | "time"
  | "end";

/** One symbol's place in a call. */
export interface Place {
  readonly field: FieldName;
  readonly allowed: readonly number[];
}

export interface Layout {
  readonly format: number;
  readonly places: readonly Place[];
}

export function range(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

export const DIGITS: readonly number[] = range(0, 99);
export const ENDS: readonly number[] = Object.values(END);
const DIGITS_OR_NONE = [...DIGITS, NO_INFORMATION];
// Older editions gave a meaning to most commands, and their radios are still at sea.
const COMMANDS = range(100, 126);
const TELECOMMANDS = COMMANDS.filter(
  (symbol) => !ENDS.includes(symbol) && !DISTRESS_TELECOMMANDS.includes(symbol),
);
/** How distress traffic may go on. 111 was AM telephony, and 123 and 124 were Morse. */
const COMMUNICATIONS = [100, 101, 106, 109, 111, 113, 115, 123, 124, NO_INFORMATION];
/** 106 was "ship's business". */
const CATEGORIES = [100, 106, 108, 110, DISTRESS];

function field(name: FieldName, allowed: readonly number[], length: number = 1): Place[] {
  return Array.from({ length }, () => ({ field: name, allowed }));
}

const SENDER = field("sender", DIGITS, 5);
const DISTRESS_DETAILS = [
  ...field("nature", [...range(100, 110), 112]),
  ...field("position", DIGITS_OR_NONE, 5),
  ...field("time", DIGITS_OR_NONE, 2),
  ...field("secondTelecommand", COMMUNICATIONS),
];

function layout(format: number, fields: readonly Place[], ends: readonly number[] = ENDS): Layout {
  const hasAddress = format !== FORMAT.alert && format !== FORMAT.allShips;
  const address = field("address", DIGITS, hasAddress ? 5 : 0);
  return {
    format,
    places: [...field("format", [format]), ...address, ...fields, ...field("end", ends)],
  };
}

function aboutCasualty(format: number): Layout {
  return layout(format, [
    ...field("category", [DISTRESS]),
    ...SENDER,
    ...field("telecommand", DISTRESS_TELECOMMANDS),
    ...field("casualty", DIGITS_OR_NONE, 5),
    ...DISTRESS_DETAILS,
  ]);
}

function plain(format: number, message: readonly number[], lengths: readonly number[]): Layout[] {
  return lengths.map((length) =>
    layout(format, [
      ...field("category", CATEGORIES),
      ...SENDER,
      ...field("telecommand", TELECOMMANDS),
      ...field("secondTelecommand", COMMANDS),
      ...field("message", message, length),
    ]),
  );
}

export const LAYOUTS: readonly Layout[] = [
  layout(FORMAT.alert, [...SENDER, ...DISTRESS_DETAILS], [END.none]),
  ...[FORMAT.allShips, FORMAT.area, FORMAT.group, FORMAT.individual].flatMap((format) => [
    aboutCasualty(format),
    ...plain(format, DIGITS_OR_NONE, [3, 4, 6, 7, 8]),
  ]),
  ...plain(FORMAT.automatic, [...DIGITS_OR_NONE, ...NUMBER_MARKS], range(3, 18)),
];

export const LONGEST_CALL = Math.max(...LAYOUTS.map(({ places }) => places.length));

/** The symbols of one field. Those that could not be read may be null. */
export function symbolsOf<Value>(
  name: FieldName,
  { places }: Layout,
  symbols: readonly Value[],
): Value[] {
  return symbols.filter((_, index) => places[index]?.field === name);
}
