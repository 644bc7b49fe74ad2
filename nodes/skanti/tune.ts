import {
  parseRxFrequency,
  parseTxFrequency,
  RECEIVER,
  SKANTI_FILTERS,
  SKANTI_MODES,
  SKANTI_POWERS,
} from "../../lib/skanti/values";
import { actionNode, oneOf, screenAlarms, TRUE_OR_FALSE, words } from "../framework";
import { connection } from "./connection";
import { describeTuning, frequencyLabel, frequencyRule } from "./fields";

export const tune = actionNode({
  type: "skanti-tune",
  connection,
  main: "frequency",
  fields: {
    frequency: {
      label: "Frequency",
      help: "From 10 kHz to 30 MHz, in Hz or as text with a unit: `8291 kHz`, `2187,5k`.",
      ...frequencyRule(parseRxFrequency),
    },
    txFrequency: {
      label: "TX frequency",
      help: "For working on two frequencies, in steps of 100 Hz. By default the same.",
      ...frequencyRule(parseTxFrequency),
      placeholder: "the same",
    },
    mode: { label: "Mode", help: "Left as it is by default.", ...oneOf(SKANTI_MODES) },
    filter: { label: "Filter", help: "By default the mode's own.", ...oneOf(SKANTI_FILTERS) },
    power: {
      label: "Power",
      help: "Left as it is by default. Only a 750 W radio has `low-medium` and `medium-full`.",
      ...oneOf(SKANTI_POWERS),
    },
    tuneAntenna: {
      label: "Tune antenna",
      help: "Runs TX TUNE afterwards and waits for the tuner. **This transmits.**",
      ...TRUE_OR_FALSE,
    },
  },
  screen: screenAlarms(RECEIVER),
  input: "frequency",
  output: "what was set",
  label: (form) =>
    words(
      "tune",
      frequencyLabel(form.value("frequency"), parseRxFrequency),
      form.value("mode").toUpperCase(),
      form.value("tuneAntenna") === "true" && "and antenna",
    ),
  run: (request, { driver, signal }) => driver.tune(request, { signal }),
  summary: describeTuning,
});
