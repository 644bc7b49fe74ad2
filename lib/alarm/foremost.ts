import { sounds } from "./report";
import type { Alarm } from "./types";

/**
 * The alarm to show where there is room for one. It is the first that sounds, so that a flood cannot
 * push it out of sight, and a casualty goes before a fault.
 */
export function foremostOf(open: readonly Alarm[]): Alarm | undefined {
  const sounding = open.filter(sounds);
  return sounding.find(({ source }) => source !== "fault") ?? sounding[0] ?? open.at(-1);
}
