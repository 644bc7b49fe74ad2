// Readers for what users type or send. The editor runs them too, so they use nothing of Node.js.
import { invalidInput } from "../core/errors";
import { isPlainObject, parseChoice, parseText, quote } from "../core/values";

/** What can be chosen to raise an alarm. */
export const ALARM_CHOICES = [
  "distress",
  "emergency",
  "navtex",
  "urgency",
  "safety",
  "acknowledgement",
  "damaged",
  "deaf",
] as const;

/** One of `ALARM_CHOICES`. */
export type AlarmChoice = (typeof ALARM_CHOICES)[number];

export const ALARM_DEFAULTS = {
  raiseOn: ["distress", "emergency", "navtex", "damaged", "deaf"],
  repeatSeconds: 30,
  prefix: "radio/alarm",
} as const;

export const REPEAT_RANGE = { min: 0, max: 86_400, unit: "s" } as const;

const COMMANDS = ["acknowledge", "clear"] as const;
export const LONGEST_ID = 100;

export interface AlarmCommand {
  readonly command: (typeof COMMANDS)[number];
  /** Without it the command is for all alarms. */
  readonly id: string | undefined;
}

/** A blank id is refused, since taking it for "all" would silence more than was meant. */
export function parseAlarmId(value: unknown): string {
  const id = parseText(value, "id").trim();
  if (id !== "" && id.length <= LONGEST_ID) return id;
  throw invalidInput(`id must have 1 to ${LONGEST_ID} characters, not ${quote(value)}`);
}

/** Whether a payload is meant as a command, even one that `parseCommand` refuses. */
export function isCommand(payload: unknown): boolean {
  if (isPlainObject(payload)) return payload.command !== undefined;
  const word = typeof payload === "string" && payload.trim().toLowerCase();
  return COMMANDS.some((command) => command === word);
}

export function parseCommand(payload: unknown): AlarmCommand {
  const { command, id } = isPlainObject(payload) ? payload : { command: payload, id: undefined };
  return {
    command: parseChoice(command, "command", COMMANDS),
    id: id === undefined ? undefined : parseAlarmId(id),
  };
}
