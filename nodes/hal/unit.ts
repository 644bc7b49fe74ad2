import { HAL_UNITS, parseUnit } from "../../lib/hal/values";
import type { Field, Form } from "../framework";

export const unit = {
  label: "Unit",
  help: "The modem's address, as set on its switch SW4.",
  parse: parseUnit,
  choices: HAL_UNITS,
  typeName: "number",
  default: 1,
} as const satisfies Field;

/** For a node's label. */
export function onUnit(form: Form): string {
  return form.value("unit") && `on unit ${form.value("unit")}`;
}
