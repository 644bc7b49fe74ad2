import { parseText } from "../../lib/core/values";
import { parseDialNumber, TAIT_DIAL_SYSTEMS } from "../../lib/tait/values";
import { actionNode, oneOf, words } from "../framework";
import { connection } from "./connection";

export const dial = actionNode({
  type: "tait-dial",
  connection,
  main: "number",
  fields: {
    number: {
      label: "Number",
      help: "Up to 32 of `0`-`9`, `A`-`F`, `V` and `-` for Selcall, or `0`-`9`, `A`-`D`, `*`, `#` and `-` for DTMF.",
      parse: parseText,
      required: true,
      vary(form) {
        const system = TAIT_DIAL_SYSTEMS.find((each) => each === form.value("system"));
        // If the message chooses the system, the editor accepts a number that suits either one.
        const likely = (value: unknown): "dtmf" | "selcall" =>
          /[*#]/.test(String(value)) ? "dtmf" : "selcall";
        return { parse: (value) => parseDialNumber(value, system ?? likely(value)) };
      },
    },
    system: {
      label: "System",
      help: "The signalling.",
      ...oneOf(TAIT_DIAL_SYSTEMS),
      default: "selcall",
    },
  },
  input: "number",
  output: "the call that was dialled",
  label: (form) => words("dial", form.value("system") === "dtmf" && "DTMF", form.value("number")),
  async run({ number, system }, { driver, signal }) {
    await driver.dial(number, system, { signal });
    return { number: parseDialNumber(number, system), system };
  },
  summary: ({ number }) => `dialled ${number}`,
});
