import type { Tuning } from "../../lib/core/frequency";
import { tuningOf } from "../../lib/opto/tuning";
import type { Form } from "../framework";

/** The editor cannot ask the receiver, so it goes by the connection's Model. */
export function tuningIn(form: Form): Tuning {
  return tuningOf(form.connection("model"));
}
