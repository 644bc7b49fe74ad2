// The settings and keys of `SkantiDriver.control`, and how their values are read.
import { invalidInput } from "../core/errors";
import {
  isBlank,
  keysOf,
  type NumberRange,
  parseBoolean,
  parseChoice,
  parseNumber,
  quote,
} from "../core/values";
import type { SkantiSettings } from "./types";
import { SKANTI_AGCS } from "./values";

export const BFO_RANGE = { min: -3000, max: 3000, step: 100, unit: "Hz" } as const;

export interface ValueReader<T> {
  /** Returns the value as the command takes it, or throws `INVALID_INPUT`. */
  parse(this: void, value: unknown, name: string): T;
  readonly choices?: readonly (string | number)[];
  readonly range?: NumberRange;
  readonly default?: T;
}

function choice<const T extends string | number>(choices: readonly T[]): ValueReader<T> {
  return { choices, parse: (value, name) => parseChoice(value, name, choices) };
}

function number(range: NumberRange): ValueReader<number> {
  return { range, parse: (value, name) => parseNumber(value, name, range) };
}

function upTo(max: number): ValueReader<number> {
  return number({ min: 0, max, step: 1 });
}

const NOTHING: ValueReader<null> = { parse: () => null, default: null };
const PRESSES: ValueReader<number> = { ...number({ min: 1, max: 20, step: 1 }), default: 1 };
const SIDEBAND = choice(["usb", "lsb", "am", "r3e"]);

export type SkantiSwitch = "on" | "off" | "toggle";

const SWITCH: ValueReader<SkantiSwitch> = {
  choices: ["on", "off", "toggle"],
  parse(value, name) {
    if (typeof value === "string" && value.trim().toLowerCase() === "toggle") return "toggle";
    return parseBoolean(value, name) ? "on" : "off";
  },
};

const TIME: ValueReader<string> = {
  default: "now",
  parse(value, name) {
    const text = typeof value === "string" ? value.trim().toLowerCase() : "";
    const [, hours, minutes] = /^([01]?\d|2[0-3]):?([0-5]\d)$/.exec(text) ?? [];
    if (hours !== undefined) return `${hours.padStart(2, "0")}:${minutes}`;
    if (text === "now") return text;
    throw invalidInput(`${name} must be "now" or a time such as "14:05", not ${quote(value)}`);
  },
};

const READERS = {
  "copy-rx-to-tx": NOTHING,
  recall: upTo(99),
  store: upTo(99),
  "fast-select": choice([2182, 500]),
  "tune-up": PRESSES,
  "tune-down": PRESSES,
  "tune-rate": choice([10, 100, 1000, "programmable", "next"]),
  "rx-mode": SIDEBAND,
  "tx-mode": SIDEBAND,
  bfo: number(BFO_RANGE),
  "bfo-up": PRESSES,
  "bfo-down": PRESSES,
  agc: choice([...SKANTI_AGCS, "on"]),
  "sensitivity-up": PRESSES,
  "sensitivity-down": PRESSES,
  volume: upTo(99),
  "volume-up": PRESSES,
  "volume-down": PRESSES,
  speaker: SWITCH,
  "rf-amplifier": SWITCH,
  attenuator: SWITCH,
  squelch: SWITCH,
  duplex: SWITCH,
  transmitter: SWITCH,
  "dummy-load": SWITCH,
  "power-limit": number({ min: 1, max: 750, step: 1 }),
  "ct-power": choice(["reduced", "full"]),
  meter: choice(["watts", "amps"]),
  "telex-shift": number({ min: 100, max: 3000, step: 100, unit: "Hz" }),
  "telex-frequency": choice(["assigned", "carrier"]),
  time: TIME,
  dimmer: upTo(5),
  "dimmer-up": PRESSES,
  "dimmer-down": PRESSES,
  "option-register": upTo(255),
  "preset-register": upTo(255),
  "guard-register": upTo(255),
  beep: NOTHING,
  reset: NOTHING,
};

export type SkantiCommand = keyof typeof READERS;
export type SkantiCommandValues = {
  [Command in SkantiCommand]: ReturnType<(typeof READERS)[Command]["parse"]>;
};

export const COMMAND_VALUES: {
  readonly [Command in SkantiCommand]: ValueReader<SkantiCommandValues[Command]>;
} = READERS;
/** The names that `SkantiDriver.control` takes. */
export const SKANTI_COMMANDS: SkantiCommand[] = keysOf(READERS);

/** These may move the transmitter's frequency. */
export const RETUNING: readonly SkantiCommand[] = [
  "copy-rx-to-tx",
  "recall",
  "fast-select",
  "tune-up",
  "tune-down",
  "duplex",
];

/** These change what is on the air, or whether UNKEY works (manual 4.4.1). */
export const NOT_WHILE_KEYED: readonly SkantiCommand[] = [
  ...RETUNING,
  "tx-mode",
  "dummy-load",
  "telex-shift",
  "telex-frequency",
  "option-register",
  "preset-register",
  "guard-register",
];

export function parseCommandValue<Command extends SkantiCommand>(
  command: Command,
  value: unknown,
): SkantiCommandValues[Command] {
  const reader = COMMAND_VALUES[command];
  return reader.parse(isBlank(value) ? reader.default : value, `the value of ${command}`);
}

type Setting = keyof SkantiSettings;

const CHANNEL: readonly Setting[] = ["frequency", "txFrequency", "mode", "txMode", "filter", "agc"];

/** The settings that a command changes, its main one first. */
export const SETTINGS_CHANGED: Readonly<Partial<Record<SkantiCommand, readonly Setting[]>>> = {
  "copy-rx-to-tx": ["txFrequency"],
  recall: CHANNEL,
  "fast-select": CHANNEL,
  "tune-up": ["frequency"],
  "tune-down": ["frequency"],
  "tune-rate": ["tuneRate"],
  "rx-mode": ["mode"],
  "tx-mode": ["txMode"],
  bfo: ["bfo"],
  "bfo-up": ["bfo"],
  "bfo-down": ["bfo"],
  agc: ["agc"],
  "rf-amplifier": ["rfAmplifier"],
  attenuator: ["attenuator"],
  squelch: ["squelch"],
  duplex: ["duplex"],
  transmitter: ["transmitter"],
};

function switches(setting: Setting): (value: SkantiSwitch) => SkantiSettings {
  return (value) => (value === "toggle" ? {} : { [setting]: value === "on" });
}

const OUTCOMES: {
  readonly [Command in SkantiCommand]?: (value: SkantiCommandValues[Command]) => SkantiSettings;
} = {
  "fast-select": (kHz) => ({ frequency: kHz * 1000, txFrequency: kHz * 1000 }),
  "tune-rate": (tuneRate) => (tuneRate === "next" ? {} : { tuneRate }),
  "rx-mode": (mode) => ({ mode }),
  "tx-mode": (txMode) => ({ txMode }),
  bfo: (bfo) => ({ bfo }),
  agc: (agc) => (agc === "on" ? {} : { agc }),
  "rf-amplifier": switches("rfAmplifier"),
  attenuator: switches("attenuator"),
  squelch: switches("squelch"),
  duplex: switches("duplex"),
  transmitter: switches("transmitter"),
};

/** The settings that are known once the command has gone through. */
export function settingsOf<Command extends SkantiCommand>(
  command: Command,
  value: SkantiCommandValues[Command],
): SkantiSettings {
  return OUTCOMES[command]?.(value) ?? {};
}
