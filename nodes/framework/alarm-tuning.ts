import { formatFrequency, isInBand, type Tuning } from "../../lib/core/frequency";
import { isBlank, isPlainObject } from "../../lib/core/values";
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
