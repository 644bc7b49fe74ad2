import { formatFrequency } from "../../lib/core/frequency";
import { words } from "../framework";

/** For a node's status: "156.8 MHz NFM". */
export function describeTuned(tuned: { frequency: number; mode: string | null }): string {
  return words(formatFrequency(tuned.frequency), tuned.mode?.toUpperCase());
}
