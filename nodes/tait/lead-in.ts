import { parseLeadIn, TAIT_DEFAULTS } from "../../lib/tait/values";
import type { Field } from "../framework";

/** The `leadInMs` of each node that transmits SDMs. */
export const LEAD_IN = {
  label: "Lead-in",
  help: "The carrier before the data, from 100 to 5100 in steps of 20. Repeaters need more.",
  parse: parseLeadIn,
  unit: "ms",
  typeName: "number",
  default: TAIT_DEFAULTS.leadInMs,
} as const satisfies Field;
