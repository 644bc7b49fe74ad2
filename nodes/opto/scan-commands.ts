import { isPlainObject } from "../../lib/core/values";
import type { Message } from "../framework";

export const COMMANDS = ["start", "stop", "hold", "resume", "skip", "lockout", "unlock"] as const;

export type ScanCommand = (typeof COMMANDS)[number];

export function commandIn(value: unknown): ScanCommand | undefined {
  const word = typeof value === "string" && value.length < 20 && value.trim().toLowerCase();
  return COMMANDS.find((command) => command === word);
}

/** Only a start needs the fields, so a template that another command leaves blank is no error. */
export function startsNoScan(_earlier: unknown, { payload }: Message): boolean {
  return (commandIn(isPlainObject(payload) ? payload.command : payload) ?? "start") !== "start";
}
