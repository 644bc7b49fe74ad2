import { TaitDriver } from "../../lib/tait";
import {
  parseCallerId,
  parseDataLeadIn,
  parseEscapeCharacter,
  parseFlowCharacter,
  parseWaitMs,
  TAIT_BAUD_RATES,
  TAIT_DEFAULTS,
  TAIT_FLOW_CONTROLS,
  TAIT_MODES,
} from "../../lib/tait/values";
import { defineConnection, type Form, oneOf, TRUE_OR_FALSE } from "../framework";
import { simulations } from "./simulations";

const FLOW_CHARACTER = {
  parse: parseFlowCharacter,
  typeName: "number",
  showWhen: (form: Form) => form.value("flowControl") !== "none",
};

export const connection = defineConnection({
  type: "tait-connection",
  device: "Tait TM8100",
  bauds: TAIT_BAUD_RATES,
  defaultBaud: TAIT_DEFAULTS.baud,
  settings: {
    simulatedCcdi: {
      label: "Simulated CCDI",
      help: "The CCDI version of a simulated radio. A real one tells its own.",
      ...oneOf([2, 3]),
      default: 3,
      showWhen: (form: Form) => /^sim(:|$)/i.test(form.value("port")),
    },
    sdmCallerId: {
      label: "SDM caller ID",
      help:
        "CCDI 3. An SDM has a `from` if its sender has `on`, and its receiver `on` or " +
        "`receive-only`. Blank leaves the radio as it is programmed.",
      parse: parseCallerId,
      choices: [
        { value: "on", label: "send and receive" },
        { value: "receive-only", label: "receive only" },
        "off",
      ],
      placeholder: "as programmed",
      initial: "receive-only",
    },
    sdmOverwrite: {
      label: "SDM buffer overwrite",
      help:
        "Choose `true` if the radio is programmed for SDM Buffer Overwrite. Otherwise an SDM has " +
        "no `from` when another may have been in the buffer before it, and a possible loss is " +
        "reported. Left blank, a simulated radio is taken as it is programmed.",
      ...TRUE_OR_FALSE,
      placeholder: "not known",
    },
    receiptTimeoutMs: {
      label: "Receipt wait",
      help: "A little longer than the radio's SDM Wait For Acknowledge.",
      parse: parseWaitMs,
      unit: "ms",
      typeName: "number",
      default: TAIT_DEFAULTS.receiptTimeoutMs,
    },
    powerUpMode: {
      label: "Powers up in",
      help: "The radio's Powerup State. With `transparent` nothing is ever written unasked.",
      ...oneOf(TAIT_MODES),
      choices: [
        { value: "command", label: "Command mode" },
        { value: "transparent", label: "Transparent mode" },
      ],
      default: TAIT_DEFAULTS.powerUpMode,
    },
    transparentBaud: {
      label: "Data baud rate",
      help: "The radio's rate in Transparent mode. Blank if it is the same.",
      ...oneOf(TAIT_BAUD_RATES),
      unit: "baud",
      placeholder: "the same",
    },
    dataLeadInMs: {
      label: "Data lead-in",
      help: "The radio's Lead-In Delay, by which data is paced.",
      parse: parseDataLeadIn,
      unit: "ms",
      typeName: "number",
      default: TAIT_DEFAULTS.dataLeadInMs,
    },
    flowControl: {
      label: "Flow control",
      help: "The radio's flow control in Transparent mode. Binary data needs `none`.",
      ...oneOf(TAIT_FLOW_CONTROLS),
      choices: [{ value: "software", label: "software (XON/XOFF)" }, "none"],
      default: TAIT_DEFAULTS.flowControl,
    },
    xon: {
      ...FLOW_CHARACTER,
      label: "XON (decimal)",
      help: "The radio's XON character. Its programming shows it in hex, as 11.",
      default: TAIT_DEFAULTS.xon,
    },
    xoff: {
      ...FLOW_CHARACTER,
      label: "XOFF (decimal)",
      help: "The radio's XOFF character. Its programming shows it in hex, as 13.",
      default: TAIT_DEFAULTS.xoff,
    },
    escapeCharacter: {
      label: "Escape character",
      help: "Three of these, between two silences, end Transparent mode.",
      parse: parseEscapeCharacter,
      default: TAIT_DEFAULTS.escapeCharacter,
      showWhen: (form: Form) => form.value("powerUpMode") !== "transparent",
    },
  },
  open: (options, settings) => new TaitDriver({ ...settings, ...options }),
  simulations,
});
