// Turns symbols into the fields that a sentence has, so that one reader serves both.
import type { ExpansionItem } from "../expansion";
import { readArea, readPosition, readTime } from "../fields";
import type { CallFields } from "../read-call";
import { NO_INFORMATION } from "./code";
import { END, type FieldName, FORMAT, type Layout, NUMBER_MARKS, symbolsOf } from "./layouts";

const POSITION_TELECOMMAND = 121;
const POSITION_FOLLOWS = 55;

/** The lengths of the data after each specifier of ITU-R M.821. A name has up to ten symbols. */
const ITEM_LENGTHS: Readonly<Record<number, readonly [least: number, most: number]>> = {
  100: [4, 4],
  101: [3, 3],
  102: [2, 2],
  103: [2, 2],
  104: [1, 10],
  105: [12, 12],
  106: [2, 2],
};
export const SPECIFIERS: readonly number[] = Object.keys(ITEM_LENGTHS).map(Number);
/** In place of an item's data, this asks for it. */
export const DATA_REQUEST = 110;

/** A sentence has the last two digits of each symbol. */
export function digitsOf(symbols: readonly number[]): string {
  return symbols.map((symbol) => String(symbol % 100).padStart(2, "0")).join("");
}

function isNone(symbols: readonly number[]): boolean {
  return symbols.every((symbol) => symbol === NO_INFORMATION);
}

function isDigits(symbols: readonly number[]): boolean {
  return symbols.every((symbol) => symbol < 100);
}

/** A field is "no information" as a whole, or digits that pass the test. */
function holds(symbols: readonly number[], test: (digits: string) => boolean): boolean {
  return isNone(symbols) || (isDigits(symbols) && test(digitsOf(symbols)));
}

/** An unknown position is all nines, and from some radios nines or zeros after a quadrant. */
function isPosition(digits: string): boolean {
  return readPosition(digits) !== null || /^[0-39](9{9}|0{9})$/.test(digits);
}

function isTime(digits: string): boolean {
  return readTime(digits) !== null || /^(8888|9999)$/.test(digits);
}

/** One or two elements, each of three symbols, or of four if it is a frequency in steps of 10 Hz. */
function isElements(symbols: readonly number[]): boolean {
  const isElement = (element: readonly number[]): boolean =>
    element.length <= 4 &&
    element.length >= 3 &&
    holds(element, (digits) => digits.length === (digits.startsWith("4") ? 8 : 6));
  const isPair = (cut: number): boolean =>
    isElement(symbols.slice(0, cut)) && isElement(symbols.slice(cut));
  return isElement(symbols) || isPair(3) || isPair(4);
}

type Whereabouts = Pick<CallFields, "positionOrChannel" | "time">;

function readMessage(
  all: readonly number[],
  telecommand: number | undefined,
): Whereabouts | undefined {
  const mark = all.findIndex((symbol) => NUMBER_MARKS.includes(symbol));
  if (mark >= 0 && !holds(all.slice(mark + 1), () => true)) return undefined;
  const message = mark < 0 ? all : all.slice(0, mark);
  const asItIs = { positionOrChannel: digitsOf(message), time: "" };
  if (message[0] === POSITION_FOLLOWS && message.length === 6) {
    return holds(message.slice(1), isPosition) ? asItIs : undefined;
  }
  if (telecommand === POSITION_TELECOMMAND && message.length >= 6) {
    const position = message.slice(0, 5);
    const time = message.slice(message[5] === NO_INFORMATION ? 6 : 5);
    if (holds(position, isPosition) && holds(time, isTime)) {
      return { positionOrChannel: digitsOf(position), time: digitsOf(time) };
    }
  }
  return isElements(message) ? asItIs : undefined;
}

/** It gives nothing if a field holds what it cannot, such as a latitude of 95 degrees. */
export function fieldsOf(layout: Layout, symbols: readonly number[]): CallFields | undefined {
  const of = (name: FieldName): number[] => symbolsOf(name, layout, symbols);
  const text = (name: FieldName): string => digitsOf(of(name));
  const area = layout.format === FORMAT.area ? text("address") : "";
  const isAreaRight = area === "" || readArea(area) !== null || /^0+$/.test(area);
  const whereabouts =
    of("message").length > 0
      ? readMessage(of("message"), of("telecommand")[0])
      : { positionOrChannel: text("position"), time: text("time") };
  const isRight =
    isAreaRight &&
    holds(of("casualty"), () => true) &&
    holds(of("position"), isPosition) &&
    holds(of("time"), isTime);
  if (!isRight || !whereabouts) return undefined;
  const end = symbols.at(-1);
  return {
    format: text("format"),
    sender: text("sender"),
    area,
    category: text("category"),
    telecommand: text("telecommand"),
    secondTelecommand: text("secondTelecommand"),
    ...whereabouts,
    casualty: text("casualty"),
    nature: text("nature"),
    acknowledgement: end === END.requested ? "requested" : end === END.given ? "given" : "none",
  };
}

/** Reads an expansion without its end of sequence. It gives nothing if an item has a wrong length. */
export function itemsOf(symbols: readonly number[]): ExpansionItem[] | undefined {
  const starts = symbols.flatMap((symbol, index) => (SPECIFIERS.includes(symbol) ? [index] : []));
  if (starts[0] !== 0) return undefined;
  const items: ExpansionItem[] = [];
  for (const [index, start] of starts.entries()) {
    const [specifier = 0, ...data] = symbols.slice(start, starts[index + 1]);
    const [least = 0, most = 0] = ITEM_LENGTHS[specifier] ?? [];
    if (data.length > 0 && data.every((symbol) => symbol >= 100)) continue;
    if (data.length < least || data.length > most || data.includes(DATA_REQUEST)) return undefined;
    // A short name may be filled up with "no information", whose digits would read as a letter.
    const filled = least < most ? data.filter((symbol) => symbol < 100) : data;
    items.push({ code: String(specifier), data: digitsOf(filled) });
  }
  return items;
}
