#!/usr/bin/env node
import { parseArgs } from "node:util";
import { hasCode, invalidInput, messageOf } from "../lib/core/errors";
import { keysOf, listOf, parseChoice, parseInteger, quote } from "../lib/core/values";
import { serveSimulator } from "../lib/simulation/server";
import { type CommandOption, DEVICES, type Given } from "./simulated-devices";

type Options = Readonly<Record<string, CommandOption>>;

const COMMON_OPTIONS: Options = {
  listen: { value: "PORT", help: "the TCP port on 127.0.0.1; 0 takes any free one" },
  baud: { value: "RATE", help: "the speed of the simulated line" },
  help: { help: "show this text" },
};

const ALL_OPTIONS = new Map(
  [COMMON_OPTIONS, ...Object.values(DEVICES).map(({ options }) => options)].flatMap((options) =>
    Object.entries(options),
  ),
);

function describe(options: Options): string[] {
  return Object.entries(options).map(
    ([name, { value = "", help }]) => `  ${`--${name} ${value}`.padEnd(20)}${help}`,
  );
}

function helpText(): string {
  return [
    "Usage: serial-radio-sim DEVICE --listen PORT [OPTIONS]",
    "",
    "Serves a simulated device's raw bytes to one client at a time, until Ctrl-C.",
    "",
    ...describe(COMMON_OPTIONS),
    ...Object.entries(DEVICES).flatMap(([name, { title, baud, options }]) => [
      "",
      `${name}: ${title}, ${baud} baud`,
      ...describe(options),
    ]),
  ].join("\n");
}

function readArguments(args: string[]): { words: string[]; names: string[]; given: Given } {
  const options: Record<string, { type: "string" | "boolean"; short?: string }> = {};
  for (const [name, { value }] of ALL_OPTIONS)
    options[name] = { type: value ? "string" : "boolean" };
  options.help = { type: "boolean", short: "h" };
  // Strict parsing is off, since Node's own error messages give advice that does not apply here.
  const { tokens, positionals } = parseArgs({ args, options, strict: false, tokens: true });
  const typed = tokens.filter((token) => token.kind === "option");
  for (const { name, rawName, value } of typed) {
    const option = ALL_OPTIONS.get(name);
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
  return { words: positionals, names, given };
}

async function main(args: string[]): Promise<void> {
  const { words, names, given } = readArguments(args);
  if (given.has("help")) return console.log(helpText());
  if (words.length !== 1) throw invalidInput(`Name one device: ${listOf(keysOf(DEVICES))}`);
  const name = parseChoice(words[0], "DEVICE", keysOf(DEVICES));
  const device = DEVICES[name];
  const foreign = names.find((option) => !(option in COMMON_OPTIONS || option in device.options));
  if (foreign) throw invalidInput(`--${foreign} is not an option of ${name}`);
  if (!given.has("listen")) throw invalidInput("Give a port with --listen, or 0 for any free one");
  const port = parseInteger(given.one("listen"), "--listen", 0, 65535);
  const baud = parseInteger(given.one("baud") ?? device.baud, "--baud", 1, 1_000_000);

  const server = await serveSimulator(device.create(baud, given), port);
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit());
  console.log(`${device.title} at ${baud} baud, listening on ${server.url}`);
}

main(process.argv.slice(2)).catch((error: unknown) => {
  const isUsage = hasCode(error, "INVALID_INPUT");
  console.error(`serial-radio-sim: ${messageOf(error)}`);
  if (isUsage) console.error("See serial-radio-sim --help.");
  process.exit(isUsage ? 2 : 1);
});
