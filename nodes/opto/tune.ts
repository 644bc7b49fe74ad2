import { type Frequency, parseFrequency, parseTunable } from "../../lib/core/frequency";
import { OPTO_MODES, OPTO_TUNING, parseMode } from "../../lib/opto/tuning";
import { actionNode, screenAlarms, TICK_BOX, withWarning, words } from "../framework";
import { addressOrBroadcast, atAddress } from "./address";
import { connection } from "./connection";
import { tuningIn } from "./coverage";
import { describeTuned } from "./summary";

/** Only the driver knows the receiver's model, so it gets the frequency as typed, to check it. */
function asTyped(value: unknown): Frequency {
  parseFrequency(value);
  return String(value);
}

export const tune = actionNode({
  type: "opto-tune",
  connection,
  main: "frequency",
  fields: {
    frequency: {
      label: "Frequency",
      help: "In Hz, or text with a unit such as `156.8 MHz`. A multiple of 5 or 12.5 kHz.",
      parse: asTyped,
      vary: (form) => ({ parse: (value) => parseTunable(value, tuningIn(form)) }),
      required: true,
      typeName: "number | string",
      placeholder: "156.8 MHz",
    },
    mode: {
      label: "Mode",
      help: "Without it the receiver keeps its mode.",
      parse: parseMode,
      choices: OPTO_MODES,
    },
    address: addressOrBroadcast,
  },
  settings: {
    holdScan: {
      label: "Hold a running scan on this frequency",
      help: "The scan stays there until it is sent `resume`. Without this, it tunes on.",
      ...TICK_BOX,
      default: false,
      initial: true,
    },
  },
  screen: screenAlarms(OPTO_TUNING[535]),
  input: "frequency",
  output: "what was set",
  label: (form) =>
    words(
      "tune",
      form.value("frequency") || "scanner",
      form.value("mode").toUpperCase(),
      atAddress(form),
    ),
  run: ({ frequency, mode, address }, { driver, signal, settings: { holdScan }, warn }) =>
    withWarning(warn, (onWarning) =>
      driver.tune({ frequency, mode }, { address, signal, holdScan, onWarning }),
    ),
  summary: (tuned) => tuned.warning ?? describeTuned(tuned) + (tuned.scanHeld ? ", scan held" : ""),
  isBad: ({ warning }) => warning !== undefined,
});
