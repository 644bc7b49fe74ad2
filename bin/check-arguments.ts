import { homedir } from "node:os";
import { join } from "node:path";
import { type CheckOptions, DEVICE_CHECKS, type DeviceName } from "../lib/check";
import { invalidInput } from "../lib/core/errors";
import { keysOf, listOf, parseBoolean, parseChoice } from "../lib/core/values";
import { parseUnit } from "../lib/hal/values";
import { parseNetworkDelay } from "../lib/link/options";
import { parsePortAddress } from "../lib/link/port-address";
import { formatAddress, parseReceiverAddress } from "../lib/opto/values";
import { parseSecondFunctionKeys, SKANTI_PROTOCOLS } from "../lib/skanti/values";
import { describeOptions, type Options, readArguments } from "./command-line";

const COMMON_OPTIONS: Options = {
  baud: { value: "RATE", help: "try only this rate; on tcp://, the server's rate" },
  rts: { value: "on|off", help: "the level of RTS, which may be a PTT (off; on for opto)" },
  dtr: { value: "on|off", help: "the level of DTR, likewise" },
  "network-delay": { value: "MS", help: "the delay, one way (100 on a network port, else 0)" },
  output: { value: "FILE", help: "the report (serial-radio-check-DEVICE-TIME.json)" },
  overwrite: { help: "replace that file if it exists" },
  "no-mask": { help: "keep messages, identities, host names and paths in the report" },
  "user-dir": { value: "FOLDER", help: "Node-RED's user directory (this one, and ~/.node-red)" },
  help: { help: "show this text" },
};

const DEVICES: Readonly<Record<DeviceName, { readonly options: Options }>> = {
  skanti: {
    options: {
      protocol: { value: "cu|tu", help: "control unit or transceiver unit (both are tried)" },
      "second-function-keys": {
        value: "KEYS",
        help: "to read a control unit's versions; do not guess them",
      },
    },
  },
  opto: {
    options: {
      address: { value: "HEX", help: "from 80 to 8F (the first that answers); may be repeated" },
    },
  },
  tait: { options: {} },
  hal: { options: { unit: { value: "1-9", help: "a modem (all that answer); may be repeated" } } },
};

const WIDTH = 30;

export function helpText(): string {
  return [
    "Usage: serial-radio-check DEVICE PORT [OPTIONS]",
    "",
    "Finds a device's baud rate, takes every reading that neither transmits nor changes a setting,",
    "and writes a report. PORT is like /dev/ttyUSB0, COM3, rfc2217://host:port or tcp://host:port.",
    "Stop whatever else uses the port first, such as Node-RED.",
    "",
    ...describeOptions(COMMON_OPTIONS, WIDTH),
    ...keysOf(DEVICES).flatMap((name) => {
      const { title, caution } = DEVICE_CHECKS[name];
      const cautions = caution?.split(/(?<=\.) /) ?? [];
      const options = describeOptions(DEVICES[name].options, WIDTH);
      return ["", `${name}: ${title}`, ...options, ...cautions.map((line) => `  ${line}`)];
    }),
    "",
    "The exit code is 0 after a complete check, 2 for a wrong argument, and otherwise 1.",
  ].join("\n");
}

export interface CheckArguments {
  readonly options: CheckOptions & { readonly port: string };
  readonly output: string | undefined;
  readonly mayOverwrite: boolean;
  /** Where Node-RED may have noted the state that it left the device in. */
  readonly userDirs: readonly string[];
}

/** Returns undefined if the help is asked for. */
export function readCheckArguments(args: string[]): CheckArguments | undefined {
  const { words, given, refuseForeign } = readArguments(args, COMMON_OPTIONS, DEVICES);
  if (given.has("help")) return undefined;
  const [name, port] = words;
  if (name === undefined) throw invalidInput(`Name a device: ${listOf(keysOf(DEVICES))}`);
  const device = parseChoice(name, "DEVICE", keysOf(DEVICES));
  if (port === undefined || words.length > 2) {
    throw invalidInput("Name one port after the device, such as /dev/ttyUSB0 or COM3");
  }
  parsePortAddress(port);
  refuseForeign(device);

  type Parse<T> = (text: string, name: string) => T;
  const one = <T>(option: string, parse: Parse<T>): T | undefined => {
    const text = given.one(option);
    return text === undefined ? undefined : parse(text, `--${option}`);
  };
  const all = <T>(option: string, parse: Parse<T>): T[] | undefined => {
    const values = new Set(given.all(option).map((text) => parse(text, `--${option}`)));
    return values.size > 0 ? [...values] : undefined;
  };
  const rates = [...DEVICE_CHECKS[device].rates].sort((a, b) => a - b);
  return {
    options: {
      device,
      port: port.trim(),
      mask: !given.has("no-mask"),
      baud: one("baud", (text, option) => parseChoice(text, option, rates)),
      rts: one("rts", parseBoolean),
      dtr: one("dtr", parseBoolean),
      networkDelayMs: one("network-delay", parseNetworkDelay),
      protocol: one("protocol", (text, option) => parseChoice(text, option, SKANTI_PROTOCOLS)),
      secondFunctionKeys: one("second-function-keys", (text) => parseSecondFunctionKeys(text)),
      addresses: all("address", (text, option) =>
        formatAddress(parseReceiverAddress(text, option)),
      ),
      units: all("unit", parseUnit),
    },
    output: given.one("output"),
    mayOverwrite: given.has("overwrite"),
    userDirs: all("user-dir", String) ?? [process.cwd(), join(homedir(), ".node-red")],
  };
}
