import {
  parseCaller,
  parseUnitIdentity,
  parseWaitMs,
  TAIT_DEFAULTS,
  TAIT_LOCATE_METHODS,
} from "../../lib/tait/values";
import { actionNode, oneOf, words } from "../framework";
import { connection } from "./connection";
import { LEAD_IN } from "./lead-in";
import { describePosition } from "./summary";

export const locate = actionNode({
  type: "tait-locate",
  connection,
  main: "to",
  fields: {
    to: {
      label: "Unit",
      help: "The data identity of one radio: 8 letters or digits. Leading zeros may be left out, so a received `from` serves as it is.",
      // Whether a short identity is that of a caller is known only to the driver, which checks it.
      parse: parseCaller,
      vary: () => ({ parse: (value, name) => parseUnitIdentity(value, name) }),
      placeholder: "12345678",
      required: true,
    },
    method: {
      label: "Method",
      help: "`avl` asks for Tait's binary report. `nmea` asks for an RMC sentence, and needs CCDI 3.",
      ...oneOf(TAIT_LOCATE_METHODS),
      default: TAIT_DEFAULTS.locateMethod,
    },
    timeoutMs: {
      label: "Wait at most",
      help: "How long the answer may take after the poll.",
      parse: parseWaitMs,
      unit: "ms",
      typeName: "number",
      default: TAIT_DEFAULTS.locateTimeoutMs,
    },
    leadInMs: LEAD_IN,
  },
  input: "the unit",
  output: "its position",
  label: (form) => words("locate", form.value("to")),
  run: ({ to, ...options }, { driver, signal }) => driver.locate(to, { ...options, signal }),
  summary: describePosition,
  isBad: ({ latitude }) => latitude === null,
});
