import {
  type NumberRange,
  parseBoolean,
  parseChoice,
  parseMaxSeconds,
  parseNumber,
} from "../../lib/core/values";
import type { Message } from "./message";

export type Choice = string | number | { readonly value: string | number; readonly label: string };

/** A node's form, as it is saved or as it is being edited. */
export interface Form {
  /** What is filled in, or "" when that is blank or only known at run time. */
  value(name: string): string;
  /** Whether the value comes from a message, the context, the environment, an expression or a template. */
  isComputed(name: string): boolean;
  /** What is filled in as JSON, if it is valid. */
  json(name: string): unknown;
  /** The ticked choices of a setting. */
  list(name: string): readonly string[];
  /** The chosen connection's property, or its `type`. */
  connection(name: string): string;
}

/** How a value is read and offered. The editor and the run time both call `parse`. */
export interface ValueRule<T = unknown> {
  parse(this: void, value: unknown, name: string): T;
  /** With choices, the editor shows a drop-down. */
  readonly choices?: readonly Choice[] | undefined;
  readonly unit?: string | undefined;
  /** Stands in for a blank value, before `parse`. */
  readonly default?: unknown;
  readonly required?: boolean;
  readonly placeholder?: string | undefined;
  /** The name of the value's type in the help. By default "string". */
  readonly typeName?: string;
  /** Offers JSON in the editor, for arrays and objects. */
  readonly json?: boolean;
}

/**
 * A row of a form. Among a node's `fields` it is a typed input, which a message can also fill.
 * Among its `settings` it can be filled only in the editor, where it is a checkbox if the default
 * is a boolean, a checkbox for each choice if the default is an array, and otherwise a drop-down or
 * a text input.
 */
export interface Field<T = unknown> extends ValueRule<T> {
  readonly label: string;
  /** Markdown. The default and the choices are added to it. */
  readonly help: string;
  /**
   * A setting's value in a newly dragged node, where that is not `default`. A flow that lacks the
   * property still gets `default`. Node-RED drops a false or empty value from a new connection, so
   * use a word there.
   */
  readonly initial?: string | number | boolean;
  /**
   * The property of the message that a blank field is read from, in a node whose payload is all the
   * user's own data.
   */
  readonly messageProperty?: string;
  /**
   * The row is hidden while this returns false. A field that is filled in stays visible, since its
   * value is still used.
   */
  showWhen?(form: Form): boolean;
  /**
   * Receives the values of the fields before this one, and the message. If it returns true, this
   * field is not read and takes its default, so that a wrong time limit cannot make a stop fail.
   */
  unusedWhen?(earlier: Readonly<Record<string, unknown>>, message: Message): boolean;
  /** Changes the row in the editor as other rows change. A `tip` is shown below it. */
  vary?(form: Form): Partial<ValueRule> & { readonly tip?: string | undefined };
}

export type Fields = Readonly<Record<string, Field>>;

export type NoFields = Record<never, never>;

export type ValueOf<Rule> =
  Rule extends ValueRule<infer T>
    ? Rule extends { readonly default: unknown } | { readonly required: true }
      ? T
      : T | undefined
    : undefined;

export type ValuesOf<Table> = { readonly [Name in keyof Table]: ValueOf<Table[Name]> };

export function valueOfChoice(choice: Choice): string {
  return String(typeof choice === "object" ? choice.value : choice);
}

export function oneOf<const T extends string | number>(
  choices: readonly T[],
): Pick<ValueRule<T>, "parse" | "choices" | "typeName"> {
  return {
    choices,
    parse: (value, name) => parseChoice(value, name, choices),
    typeName: typeof choices[0] === "number" ? "number" : "string",
  };
}

/** Any number of the choices, as an array or as text with commas. */
export function someOf<const T extends string>(
  choices: readonly T[],
): Pick<ValueRule<T[]>, "parse" | "choices" | "typeName"> {
  const itemsOf = (value: unknown): readonly unknown[] =>
    Array.isArray(value) ? value : typeof value === "string" ? value.split(",") : [value];
  return {
    choices,
    parse: (value, name) => itemsOf(value).map((item) => parseChoice(item, name, choices)),
    typeName: "array",
  };
}

export function numberIn(
  range: NumberRange,
): Pick<ValueRule<number>, "parse" | "unit" | "typeName"> {
  return {
    parse: (value, name) => parseNumber(value, name, range),
    unit: range.unit,
    typeName: "number",
  };
}

export const TRUE_OR_FALSE = {
  parse: parseBoolean,
  choices: ["true", "false"],
  typeName: "boolean",
} as const;

/** For a setting, which with `true` or `false` as its default is a checkbox. */
export const TICK_BOX = { parse: parseBoolean, typeName: "boolean" } as const;

/** The time limit of a node that keys a transmitter. */
export function maxSecondsField(seconds: number): Field<number> & { readonly default: number } {
  return {
    label: "Time limit",
    help: "The transmitter is released after this time, from 0.1 to 3600.",
    parse: parseMaxSeconds,
    unit: "s",
    typeName: "number",
    default: seconds,
  };
}
