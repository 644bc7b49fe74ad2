// What the package's commands share: the reading of their arguments, and their exit codes.
import { parseArgs } from "node:util";
import { hasCode, invalidInput, messageOf } from "../lib/core/errors";
import { quote } from "../lib/core/values";

interface CommandOption {
  /** The name of the option's value in the help. An on/off option has none. */
  readonly value?: string;
  readonly help: string;
}

/** The options as they were typed. */
export interface Given {
  has(name: string): boolean;
  /** The last value, where one was given several times. */
  one(name: string): string | undefined;
  all(name: string): string[];
}

export type Options = Readonly<Record<string, CommandOption>>;

export interface Arguments {
  readonly words: string[];
  readonly given: Given;
  /** Fails if an option was given that belongs to another device than this one. */
  readonly refuseForeign: (device: string) => void;
}

export function describeOptions(options: Options, width: number = 20): string[] {
  return Object.entries(options).map(
    ([name, { value = "", help }]) => `  ${`--${name} ${value}`.padEnd(width)}${help}`,
  );
}

export function readArguments(
  args: string[],
  common: Options,
  devices: Readonly<Record<string, { readonly options: Options }>>,
): Arguments {
  const known = new Map(
    [common, ...Object.values(devices).map(({ options }) => options)].flatMap((each) =>
      Object.entries(each),
    ),
  );
  const options: Record<string, { type: "string" | "boolean"; short?: string }> = {};
  for (const [name, { value }] of known) options[name] = { type: value ? "string" : "boolean" };
  options.help = { type: "boolean", short: "h" };
  // Strict parsing is off, since Node's own error messages give advice that does not apply here.
  const { tokens, positionals } = parseArgs({ args, options, strict: false, tokens: true });
  const typed = tokens.filter((token) => token.kind === "option");
  for (const { name, rawName, value } of typed) {
    const option = known.get(name);
    if (!option) throw invalidInput(`There is no option ${quote(rawName)}`);
    const hasValue = value !== undefined && !value.startsWith("--");
    if (option.value && !hasValue) throw invalidInput(`${rawName} needs a value: ${option.value}`);
    if (!option.value && value !== undefined) throw invalidInput(`${rawName} takes no value`);
  }
  const names = typed.map(({ name }) => name);
  const all = (name: string): string[] =>
    typed.flatMap((token) => (token.name === name ? (token.value ?? []) : []));
  const given: Given = {
    all,
    one: (name) => all(name).at(-1),
    has: (name) => names.includes(name),
  };
  const refuseForeign = (device: string): void => {
    const own = { ...common, ...devices[device]?.options };
    const foreign = names.find((name) => !(name in own));
    if (foreign) throw invalidInput(`--${foreign} is not an option of ${device}`);
  };
  return { words: positionals, given, refuseForeign };
}

/** Runs a command. A wrong argument ends it with 2, and any other failure with 1. */
export function runCommand(name: string, main: (args: string[]) => Promise<void>): void {
  main(process.argv.slice(2)).catch((error: unknown) => {
    const isUsage = hasCode(error, "INVALID_INPUT");
    console.error(`${name}: ${messageOf(error)}`);
    if (isUsage) console.error(`See ${name} --help.`);
    process.exit(isUsage ? 2 : 1);
  });
}
