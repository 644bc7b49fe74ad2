#!/usr/bin/env node
import { invalidInput } from "../lib/core/errors";
import { keysOf, listOf, parseChoice, parseInteger } from "../lib/core/values";
import { serveSimulator } from "../lib/simulation/server";
import { describeOptions, type Options, readArguments, runCommand } from "./command-line";
import { DEVICES } from "./simulated-devices";

const COMMON_OPTIONS: Options = {
  listen: { value: "PORT", help: "the TCP port on 127.0.0.1; 0 takes any free one" },
  baud: { value: "RATE", help: "the speed of the simulated line" },
  help: { help: "show this text" },
};

function helpText(): string {
  return [
    "Usage: serial-radio-sim DEVICE --listen PORT [OPTIONS]",
    "",
    "Serves a simulated device's raw bytes to one client at a time, until Ctrl-C.",
    "",
    ...describeOptions(COMMON_OPTIONS),
    ...Object.entries(DEVICES).flatMap(([name, { title, baud, options }]) => [
      "",
      `${name}: ${title}, ${baud} baud`,
      ...describeOptions(options),
    ]),
  ].join("\n");
}

async function main(args: string[]): Promise<void> {
  const { words, given, refuseForeign } = readArguments(args, COMMON_OPTIONS, DEVICES);
  if (given.has("help")) return console.log(helpText());
  if (words.length !== 1) throw invalidInput(`Name one device: ${listOf(keysOf(DEVICES))}`);
  const name = parseChoice(words[0], "DEVICE", keysOf(DEVICES));
  const device = DEVICES[name];
  refuseForeign(name);
  if (!given.has("listen")) throw invalidInput("Give a port with --listen, or 0 for any free one");
  const port = parseInteger(given.one("listen"), "--listen", 0, 65535);
  const baud = parseInteger(given.one("baud") ?? device.baud, "--baud", 1, 1_000_000);

  const server = await serveSimulator(device.create(baud, given), port);
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit());
  console.log(`${device.title} at ${baud} baud, listening on ${server.url}`);
}

runCommand("serial-radio-sim", main);
