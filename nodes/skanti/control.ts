import type { CallOptions } from "../../lib/link/options";
import type { SkantiDriver, SkantiTuneResult } from "../../lib/skanti";
import {
  parseRxFrequency,
  parseTxFrequency,
  SKANTI_FILTERS,
  SKANTI_MODES,
  SKANTI_POWERS,
  SKANTI_PROTOCOLS,
} from "../../lib/skanti/values";
import { commandFor, controlNode, numberIn, oneOf, TRUE_OR_FALSE } from "../framework";
import { connection } from "./connection";
import { describe, settingCommands } from "./control-settings";
import { frequencyRule } from "./fields";

const command = commandFor<SkantiDriver, CallOptions>();
const TEST = { ...numberIn({ min: 0, max: 99, step: 1 }), placeholder: "the test's number" };
const KEYS_NEEDED = "On `cu` it needs the connection's second function keys.";

type Tuned = "frequency" | "txFrequency" | "mode" | "filter" | "power";

async function tuned(
  name: string,
  setting: Tuned,
  work: Promise<SkantiTuneResult>,
): Promise<object> {
  const result = await work;
  return { command: name, value: result[setting], readBack: result.readBack };
}

export const control = controlNode({
  type: "skanti-control",
  connection,
  commands: {
    "rx-frequency": command({
      help: "Tunes the receiver alone, in steps of 10 Hz.",
      value: { ...frequencyRule(parseRxFrequency), required: true },
      run: (driver, frequency, call) =>
        tuned("rx-frequency", "frequency", driver.tuneReceiver(frequency, call)),
    }),
    "tx-frequency": command({
      help: "Tunes the transmitter alone.",
      value: { ...frequencyRule(parseTxFrequency), required: true },
      run: (driver, txFrequency, call) =>
        tuned("tx-frequency", "txFrequency", driver.tune({ txFrequency }, call)),
    }),
    mode: command({
      help: "Sets the mode, which brings its own filter and AGC.",
      value: { ...oneOf(SKANTI_MODES), required: true },
      run: (driver, mode, call) => tuned("mode", "mode", driver.tune({ mode }, call)),
    }),
    filter: command({
      help: "Sets the receiver's bandwidth.",
      value: { ...oneOf(SKANTI_FILTERS), required: true },
      run: (driver, filter, call) => tuned("filter", "filter", driver.tune({ filter }, call)),
    }),
    power: command({
      help: "Sets the power. Only a 750 W radio has `low-medium` and `medium-full`.",
      value: { ...oneOf(SKANTI_POWERS), required: true },
      run: (driver, power, call) => tuned("power", "power", driver.tune({ power }, call)),
    }),
    "tune-antenna": command({
      help: "TX TUNE. **It transmits** until the tuner has finished, for 15 s at most.",
      run: (driver, _, call) => driver.tuneAntenna(call),
    }),
    ...settingCommands,
    monitor: command({
      ...describe(
        "Reads the meters continuously, for `skanti-in`. The panel is disabled meanwhile.",
        "cu",
      ),
      value: { ...TRUE_OR_FALSE, required: true },
      run: (driver, isOn, call) => (isOn ? driver.startMonitor(call) : driver.stopMonitor()),
    }),
    "read-configuration": command({
      help: "Gives `{filters, duplex, standard, mfFilter, powerWatts}`.",
      run: (driver, _, call) => driver.readConfiguration(call),
    }),
    "read-bfo": command({
      help: `Gives \`{bfo}\` in Hz. ${KEYS_NEEDED}`,
      run: async (driver, _, call) => ({ bfo: await driver.readBfo(call) }),
    }),
    "read-version": command({
      help: `Gives \`{date, version}\` of a unit's software, by default the connected one's. ${KEYS_NEEDED}`,
      value: oneOf(SKANTI_PROTOCOLS),
      run: (driver, unit, call) => driver.readVersion(unit, call),
    }),
    "read-help": command({
      ...describe("Gives the unit's own command menu as `{text}`.", "tu"),
      run: async (driver, _, call) => ({ text: await driver.readHelp(call) }),
    }),
    "self-test": command({
      help:
        "Gives `{passed, tests}`. `tu` runs the test with this number; `cu` runs all, or those from " +
        `this number on, and then resets. **It may transmit**, for 120 s at most. ${KEYS_NEEDED}`,
      value: TEST,
      run: (driver, test, { signal }) => driver.selfTest({ test, signal }),
    }),
    "manual-self-test": command({
      ...describe("As `self-test`, with a result code for each test.", "cu"),
      value: TEST,
      run: (driver, test, { signal }) => driver.selfTest({ test, manual: true, signal }),
    }),
  },
});
