import { invalidInput, messageOf } from "../../lib/core/errors";
import { isBlank, isPlainObject } from "../../lib/core/values";
import type { Fields, ValueRule } from "./field";

export type Values = Readonly<Record<string, unknown>>;

const TIMESTAMPS = { from: 1e12, to: 1e13 };

/**
 * Returns the payload, unless it is a plain object or looks like an Inject node's timestamp, which
 * only triggers the node.
 */
export function barePayload(payload: unknown): unknown {
  const isTimestamp =
    typeof payload === "number" && payload >= TIMESTAMPS.from && payload < TIMESTAMPS.to;
  return isTimestamp || isPlainObject(payload) ? undefined : payload;
}

/**
 * Parses a value or its default. `advice` ends the error for a missing value, and says where to put
 * it.
 */
export function readValue(rule: ValueRule, name: string, raw: unknown, advice: string): unknown {
  const value = isBlank(raw) ? rule.default : raw;
  if (value !== undefined) return rule.parse(value, name);
  if (rule.required) throw invalidInput(`${name} is missing. ${advice}`);
  return undefined;
}

/** With `forgive`, a wrong setting is given to that function, and takes its default. */
export function readSettings(
  settings: Fields,
  config: Values,
  forgive?: (error: unknown) => void,
): Values {
  const read = (name: string, setting: ValueRule): unknown => {
    const advice = "Fill it in, in the editor.";
    try {
      return readValue(setting, name, config[name], advice);
    } catch (error) {
      if (!forgive) throw error;
      forgive(invalidInput(`${messageOf(error)}. The node runs as if it were blank.`));
      return readValue(setting, name, undefined, advice);
    }
  };
  return Object.fromEntries(
    Object.entries(settings).map(([name, setting]) => [name, read(name, setting)]),
  );
}
