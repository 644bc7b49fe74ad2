import { formatFrequency } from "../../lib/core/frequency";
import { DSC_FREQUENCIES, parseDscFrequency } from "../../lib/skanti/values";
import { actionNode, oneOf, TRUE_OR_FALSE, words } from "../framework";
import { connection } from "./connection";
import { frequencyLabel, frequencyRule, onCu } from "./fields";

export const dsc = actionNode({
  type: "skanti-dsc",
  connection,
  main: "action",
  fields: {
    action: {
      label: "Action",
      help: "`begin` readies the transmitter for a DSC call, and `end` returns to 2182 kHz.",
      ...oneOf(["begin", "end"]),
      required: true,
    },
    frequency: {
      label: "Frequency",
      help: "The DSC frequency for `begin`.",
      ...frequencyRule(parseDscFrequency),
      choices: DSC_FREQUENCIES.map(formatFrequency),
      default: formatFrequency(DSC_FREQUENCIES[0]),
      showWhen: (form) => form.value("action") !== "end",
    },
    wakeUp: {
      label: "Wake remote site",
      help: "Sends SOH and waits 2 s first, which switches on a remote site's interface.",
      ...TRUE_OR_FALSE,
      default: false,
      showWhen: onCu,
    },
  },
  input: "begin or end",
  output: "the transmitter is ready",
  label: (form) =>
    words(
      form.value("action") || "begin or end",
      "DSC",
      form.value("action") === "begin" &&
        frequencyLabel(form.value("frequency"), parseDscFrequency),
    ),
  async run({ action, frequency, wakeUp }, { driver, signal }) {
    const options = { wakeUp, signal };
    const work = action === "begin" ? driver.beginDsc(frequency, options) : driver.endDsc(options);
    return { action, frequency: await work };
  },
  summary: ({ action, frequency }) =>
    `${action === "begin" ? "ready on" : "back on"} ${formatFrequency(frequency)}`,
});
