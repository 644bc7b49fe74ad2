// What other nodes do so that they can be wired straight to `radio-alarm`.
import { hasCode, invalidInput } from "../../lib/core/errors";
import { formatFrequency, isInBand, type Tuning } from "../../lib/core/frequency";
import { isBlank, isPlainObject } from "../../lib/core/values";
import type { Message } from "./message";
import type { NodeDefinition } from "./node-definition";

/**
 * One alarm node serves all bands and sources, so an alarm that is not for this receiver is no
 * error. With a frequency filled in, the node tunes for every alarm.
 */
export function screenAlarms(receiver: Tuning): NonNullable<NodeDefinition["screen"]> {
  return (message, config) => {
    const { payload } = message;
    if (!isPlainObject(payload) || !("raisedAt" in payload)) return { read: message };
    const { frequency } = payload;
    if (typeof frequency === "number" && isInBand(frequency, receiver)) return { read: message };
    // The alarm's mode belongs to a band that the receiver does not have.
    if (!isBlank(config.frequency))
      return { read: { ...message, payload: { ...payload, mode: null } } };
    const where =
      typeof frequency === "number" ? `on ${formatFrequency(frequency)}` : "no frequency";
    return { passOver: `not tuned for an alarm: ${where}` };
  };
}

/** A DSC call has no `text` and no `frequency`, and what its user lacks is an alarm in between. */
export function adviseAlarm(error: unknown, { payload }: Message): unknown {
  const isCall = isPlainObject(payload) && "vesselInDistress" in payload;
  if (!isCall || !hasCode(error, "INVALID_INPUT")) return error;
  if (!/^(text|frequency) is missing|nothing to tune/.test(error.message)) return error;
  return invalidInput(`${error.message} To act on a DSC call, wire radio-alarm in between.`);
}
