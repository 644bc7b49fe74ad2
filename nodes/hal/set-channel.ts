import { keysOf } from "../../lib/core/values";
import { parseSettings } from "../../lib/hal/settings";
import {
  HAL_CHANNELS,
  HAL_CODES,
  HAL_MODES,
  HAL_POLARITIES,
  HAL_PRESETS,
  type HalSide,
  parseShift,
  parseSignalBaud,
  parseTone,
  sidebandOf,
} from "../../lib/hal/values";
import { actionNode, type Field, type Form, oneOf, TRUE_OR_FALSE, words } from "../framework";
import { connection } from "./connection";
import { describeChannels } from "./summary";
import { onUnit, unit } from "./unit";

const TONES = ["mark", "space", "center", "shift"];

/**
 * A field for mark, space, centre or shift. Any two of these decide the tones, so the other two are
 * then hidden. The editor checks the filled ones together.
 */
function tone(name: string, label: string, help: string): Field<number> {
  const filled = (form: Form): string[] => TONES.filter((each) => form.value(each) !== "");
  return {
    label,
    help,
    parse: name === "shift" ? parseShift : parseTone,
    unit: "Hz",
    typeName: "number",
    showWhen: (form) => filled(form).length < 2,
    vary: (form) => ({
      parse(value) {
        const others = Object.fromEntries(filled(form).map((each) => [each, form.value(each)]));
        return parseSettings({ ...others, [name]: value });
      },
    }),
  };
}

function onlyOf(side: HalSide): Pick<Field, "showWhen"> {
  return { showWhen: (form) => ["", "both", side].includes(form.value("channel")) };
}

function describePreset(form: Form): string {
  const preset = keysOf(HAL_PRESETS).find((name) => name === form.value("preset"));
  if (!preset) return "The RTTY presets assume LSB, and the others USB.";
  const { mark, space, baud } = HAL_PRESETS[preset];
  return (
    `Mark ${mark} Hz, space ${space} Hz, ${baud} baud, with the radio in ${sidebandOf(preset)}. ` +
    "For the other sideband, set Polarity to `reverse`."
  );
}

function describeTones(form: Form): string {
  const [mark, space] = [form.value("mark"), form.value("space")];
  if (mark && space) return `${mark}/${space}`;
  return words(...TONES.map((name) => form.value(name) && `${name} ${form.value(name)}`));
}

export const setChannel = actionNode({
  type: "hal-set-channel",
  connection,
  main: "preset",
  fields: {
    preset: {
      label: "Preset",
      help:
        "Tones, baud rate and code at once. What is given beside it wins. The RTTY presets " +
        "assume LSB, and the others USB.",
      ...oneOf(keysOf(HAL_PRESETS)),
      vary: (form) => ({ tip: describePreset(form) }),
    },
    unit,
    channel: {
      label: "Channel",
      help: "With `both`, a setting that only one side has goes to that side.",
      ...oneOf(HAL_CHANNELS),
      default: "both",
    },
    mark: tone("mark", "Mark", "From 300 to 3000, in steps of 0.5."),
    space: tone("space", "Space", "From 300 to 3000, in steps of 0.5."),
    center: tone("center", "Centre", "Midway between mark and space, in steps of 0.5."),
    shift: tone("shift", "Shift", "The distance between mark and space, from 1 to 2700."),
    baud: {
      label: "Baud rate",
      help: "Of the signal on the air: a whole number from 30 to 1200. For 45.45, use 45.",
      parse: parseSignalBaud,
      unit: "baud",
      typeName: "number",
    },
    polarity: {
      label: "Polarity",
      help: "`reverse` swaps the meanings of mark and space.",
      ...oneOf(HAL_POLARITIES),
    },
    hold: { label: "Hold", help: "The channel's HOLD.", ...TRUE_OR_FALSE },
    code: {
      label: "Code",
      help: "Demodulator only: synchronous data, or asynchronous characters of 5 to 8 bits.",
      ...oneOf(HAL_CODES),
      ...onlyOf("demodulator"),
    },
    mode: {
      label: "Mode",
      help: "Demodulator only: which tones it listens to.",
      ...oneOf(HAL_MODES),
      ...onlyOf("demodulator"),
    },
    regeneration: {
      label: "Regeneration",
      help: "Demodulator only: regenerates the received data.",
      ...TRUE_OR_FALSE,
      ...onlyOf("demodulator"),
    },
    diversity: {
      label: "Diversity",
      help: "Demodulator only: needs the diversity option.",
      ...TRUE_OR_FALSE,
      ...onlyOf("demodulator"),
    },
    autoMarkHold: {
      label: "Auto mark hold",
      help: "Demodulator only: holds the output at mark while the signal is too weak.",
      ...TRUE_OR_FALSE,
      ...onlyOf("demodulator"),
    },
    mute: {
      label: "Mute",
      help: "Modulator only: the transmit tone MUTE.",
      ...TRUE_OR_FALSE,
      ...onlyOf("modulator"),
    },
  },
  input: "preset or settings",
  output: "both channels as read back",
  label(form) {
    const side = form.value("channel") === "both" ? "" : form.value("channel");
    const baud = form.value("baud") && `${form.value("baud")} Bd`;
    const what = words(side, form.value("preset"), describeTones(form), baud);
    return words("set", what || "modem", onUnit(form));
  },
  run: (settings, { driver, signal }) => driver.setChannel(settings, { signal }),
  summary: describeChannels,
});
