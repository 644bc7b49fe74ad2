import { isPlainObject, parseChoice, propertiesOf } from "../../lib/core/values";
import { simulateDscCall } from "../../lib/dsc/simulator";
import { parseCallRequest, REQUEST_KEYS, SIMULATED_KINDS } from "../../lib/dsc/simulator/request";
import { commandFor, type Commands } from "../framework";

export const DSC_CALL = "dsc-call";

/** The commands of `radio-sim` that need no device. */
export const DSC_COMMANDS: Commands<undefined> = {
  [DSC_CALL]: commandFor<undefined>()({
    help: "A DSC receiver reports a call. This needs no connection: wire the output to `dsc-parse`.",
    value: {
      parse: parseCallRequest,
      choices: SIMULATED_KINDS,
      default: "alert",
      typeName: "string | object",
      json: true,
    },
    run: (_, value) => ({ command: DSC_CALL, value, ...simulateDscCall(value) }),
  }),
};

/** Whether the command is `dsc-call`, in any spelling. */
export function isDscCall(command: unknown): boolean {
  try {
    return parseChoice(command, "command", [DSC_CALL]) === DSC_CALL;
  } catch {
    return false;
  }
}

/**
 * The value of `dsc-call`, completed from the payload. This lets the form choose the kind while
 * the message brings the details, or lets the message bring the kind as plain text.
 */
export function requestedCall(
  input: { readonly command: unknown; readonly value: unknown },
  payload: unknown,
): unknown {
  const isKind = typeof payload === "string" && payload !== input.command;
  const value = input.value ?? (isKind ? payload : undefined);
  const details = Object.entries(propertiesOf(payload)).filter(([key]) =>
    REQUEST_KEYS.includes(key),
  );
  if (details.length === 0) return value;
  const chosen = isPlainObject(value) ? value : value !== undefined && { kind: value };
  return { ...Object.fromEntries(details), ...chosen };
}
