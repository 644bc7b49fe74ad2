// Readers for what users type or send. The editor runs them too, so they use nothing of Node.js.
import { invalidInput } from "./errors";

const LONGEST_QUOTE = 40;

/** A user's value as an error message quotes it: short, and on one line. */
export function quote(value: unknown): string {
  if (typeof value === "string") {
    const cut = value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value;
    return JSON.stringify(cut);
  }
  if (Array.isArray(value)) return "an array";
  if (value instanceof Uint8Array) return "a Buffer";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

export function isBlank(value: unknown): value is undefined | null | "" {
  return value === undefined || value === null || value === "";
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  // Objects from a Function node have the prototype of another realm.
  return Object.prototype.toString.call(value) === "[object Object]";
}

/** A plain object as it is, and anything else as one without properties. */
export function propertiesOf(value: unknown): Record<string, unknown> {
  return isPlainObject(value) ? value : {};
}

export function listOf(words: readonly (string | number)[]): string {
  return words.length < 2 ? words.join("") : `${words.slice(0, -1).join(", ")} or ${words.at(-1)}`;
}

/** Each property may be left out, or be given as `undefined`. */
export type Optional<Table> = { readonly [Name in keyof Table]?: Table[Name] | undefined };

export interface NumberRange {
  readonly min: number;
  readonly max: number;
  /** Values must be whole multiples of this. Without it any fraction is accepted. */
  readonly step?: number;
  readonly unit?: string;
}

function toNumber(value: unknown): number {
  if (typeof value === "number") return value;
  // Three digits after a comma may as well be thousands.
  const decimal = /^[+-]?(\d+|\d*\.\d+|\d+,(?!\d{3}$)\d+)$/;
  const isNumber = typeof value === "string" && decimal.test(value.trim());
  return isNumber ? Number(value.replace(",", ".")) : NaN;
}

export function parseNumber(value: unknown, name: string, range: NumberRange): number {
  const { min, max, step, unit } = range;
  const number = toNumber(value);
  const onStep = !step || Math.abs(number / step - Math.round(number / step)) < 1e-9;
  if (number >= min && number <= max && onStep) return number;
  const kind = step === 1 ? "a whole number" : "a number";
  const steps = step && step !== 1 ? ` in steps of ${step}` : "";
  const bounds = `from ${min} to ${max}${unit ? ` ${unit}` : ""}${steps}`;
  throw invalidInput(`${name} must be ${kind} ${bounds}, not ${quote(value)}`);
}

export function parseInteger(value: unknown, name: string, min: number, max: number): number {
  return parseNumber(value, name, { min, max, step: 1 });
}

export function parseBoolean(value: unknown, name: string): boolean {
  const isWord =
    typeof value === "string" || typeof value === "number" || typeof value === "boolean";
  const word = isWord ? String(value).trim().toLowerCase() : "";
  if (["true", "on", "yes", "1"].includes(word)) return true;
  if (["false", "off", "no", "0"].includes(word)) return false;
  throw invalidInput(`${name} must be true or false, not ${quote(value)}`);
}

function spelling(word: string | number): string {
  return String(word)
    .trim()
    .toLowerCase()
    .replace(/(?<=[a-z])[\s_-]+/g, "");
}

/** Finds the choice whatever its letter case: `veryNarrow` and `VERY NARROW` are `very-narrow`. */
export function parseChoice<const Choice extends string | number>(
  value: unknown,
  name: string,
  choices: readonly Choice[],
): Choice {
  if (typeof value === "string" || typeof value === "number") {
    const wanted = spelling(value);
    const found = choices.find((choice) => spelling(choice) === wanted);
    if (found !== undefined) return found;
  }
  throw invalidInput(`${name} must be ${listOf(choices)}, not ${quote(value)}`);
}

export function parseText(value: unknown, name: string): string {
  if (typeof value === "string") return value;
  if (typeof value === "number" && Number.isFinite(value)) return String(value);
  throw invalidInput(`${name} must be text, not ${quote(value)}`);
}

/** The time limit of whatever keys a transmitter. No value switches it off. */
export function parseMaxSeconds(value: unknown, name: string = "maxSeconds"): number {
  return parseNumber(value, name, { min: 0.1, max: 3600, unit: "s" });
}

export function keysOf<Table extends object>(table: Table): (keyof Table & string)[] {
  return Object.keys(table) as (keyof Table & string)[];
}

/**
 * Refuses an argument that the types demand, but that plain JavaScript has left out. `expected`
 * says what it should be, such as "true or false". Any other value passes.
 */
export function refuseMissing(value: unknown, name: string, expected: string): void {
  if (value !== undefined && value !== null) return;
  throw invalidInput(`${name} is missing. It must be ${expected}.`);
}
