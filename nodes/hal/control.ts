import type { HalDriver } from "../../lib/hal";
import { parseRaw } from "../../lib/hal/raw";
import { HAL_DISPLAYS, HAL_FORMATS, parseHelpPage } from "../../lib/hal/values";
import type { CallOptions } from "../../lib/link/options";
import { commandFor, controlNode, type Form, oneOf, TRUE_OR_FALSE } from "../framework";
import { connection } from "./connection";
import { unit } from "./unit";

const command = commandFor<HalDriver, CallOptions & { readonly unit: number }>();

const UNTIL_NEXT = "It lasts until a channel is next set or a test is run.";

export const control = controlNode({
  type: "hal-control",
  connection,
  fields: { unit: { ...unit, showWhen: (form: Form) => form.value("command") !== "find-units" } },
  commands: {
    "find-units": command({
      help: "Asks all nine addresses, and gives those that answer as `{units}`.",
      run: async (hal, _, call) => ({ units: await hal.findUnits(call) }),
    }),
    remote: command({
      help: "Puts both channels of the unit in REMOTE, which locks its keypad.",
      run: (hal, _, call) => hal.setRemote(call.unit, true, call),
    }),
    local: command({
      help: "Puts both channels in LOCAL, which gives the keypad back to the operator.",
      run: (hal, _, call) => hal.setRemote(call.unit, false, call),
    }),
    "copy-to-modulator": command({
      help: "Copies the demodulator's settings to the modulator, and gives both channels.",
      run: (hal, _, call) => hal.copyChannel(call.unit, "demodulator", call),
    }),
    "copy-to-demodulator": command({
      help: "Copies the modulator's settings to the demodulator, and gives both channels.",
      run: (hal, _, call) => hal.copyChannel(call.unit, "modulator", call),
    }),
    "factory-defaults": command({
      help: "Sets both channels to the factory's settings, and gives them.",
      run: (hal, _, call) => hal.restoreDefaults(call.unit, call),
    }),
    "half-hertz": command({
      help: "Allows tones in half hertz. `hal-set-channel` turns it on when it needs it.",
      value: { ...TRUE_OR_FALSE, required: true },
      run: (hal, on, call) => hal.setHalfHertz(call.unit, on, call),
    }),
    echo: command({
      help: `Has the modem echo what is typed, for a terminal. ${UNTIL_NEXT}`,
      value: { ...TRUE_OR_FALSE, required: true },
      run: (hal, on, call) => hal.setEcho(call.unit, on, call),
    }),
    format: command({
      help: `The format of the modem's status and errors. ${UNTIL_NEXT}`,
      value: { ...oneOf(HAL_FORMATS), required: true },
      run: (hal, format, call) => hal.setFormat(call.unit, format, call),
    }),
    display: command({
      help: `How the modem shows its tones. ${UNTIL_NEXT}`,
      value: { ...oneOf(HAL_DISPLAYS), required: true },
      run: (hal, display, call) => hal.setDisplay(call.unit, display, call),
    }),
    help: command({
      help: "Gives this page of the modem's help, as text.",
      value: { parse: parseHelpPage, choices: [1, 2, 3], typeName: "number", default: 1 },
      run: (hal, page, call) => hal.readHelp(call.unit, page, call),
    }),
    "test-menu": command({
      help: "Gives the modem's test menu as text, and leaves it again. That ends a running test.",
      run: (hal, _, call) => hal.readTestMenu(call.unit, call),
    }),
    raw: command({
      help: "Sends one line of the modem's own commands, and gives the answer as text. It cannot start a test.",
      value: {
        parse: (value: unknown) => parseRaw(value).commands,
        required: true,
        placeholder: "K1700 V170",
      },
      run: (hal, commands, call) => hal.raw(call.unit, commands, call),
    }),
  },
});
