import { messageOf } from "../../core/errors";
import { parseFrequency } from "../../core/frequency";
import { isBlank, parseText } from "../../core/values";
import { parsePosition } from "../position";
import { lineOf, LONGEST, positiveOf, type Properties, type Report } from "../report";
import { LONGEST_ID, parseAlarmId } from "../values";

const KEYS = ["id", "text", "position", "frequency", "mode"];

/**
 * Without an id, only a payload with nothing foreign in it counts, since many nodes give a `text`.
 * The result of sending an SDM has both, and would otherwise raise an alarm for each alarm.
 */
export function isOwnAlarm(payload: Properties): boolean {
  if (!("text" in payload) || "delivery" in payload) return false;
  return "id" in payload || Object.keys(payload).every((key) => KEYS.includes(key));
}

/** Never fails: an alarm is worth having with whatever of it can be read. */
export function reportOfOwnAlarm(payload: Properties): Report {
  const warnings: string[] = [];
  const read = <T>(name: string, parse: (value: unknown, name: string) => T): T | null => {
    try {
      return isBlank(payload[name]) ? null : parse(payload[name], name);
    } catch (error) {
      warnings.push(`An alarm was raised without its ${name}: ${messageOf(error)}`);
      return null;
    }
  };
  const message = lineOf(read("text", parseText), LONGEST.message);
  const facts = {
    message,
    position: read("position", parsePosition),
    frequency: positiveOf(read("frequency", parseFrequency)),
    mode: lineOf(read("mode", parseText)),
  };
  const id = read("id", parseAlarmId) ?? lineOf(message, LONGEST_ID) ?? "alarm";
  return { cause: "flow", effect: "raise", form: "message", id, facts, warnings };
}
