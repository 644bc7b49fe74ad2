import type { AlarmCause, AlarmFacts, AlarmHistory } from "./types";
import type { AlarmChoice } from "./values";

/** An object from a flow, of whose properties no type can be trusted. */
export type Properties = Readonly<Record<string, unknown>>;

/** What one call or message tells, whatever its source. */
export interface Report {
  readonly cause: AlarmCause;
  /** `update` never raises an alarm, and `cancel` only marks one. */
  readonly effect: "raise" | "update" | "cancel";
  /** It raises an alarm only if this is chosen. Without it, it always does. */
  readonly choice?: AlarmChoice;
  /** The kind of call or message, such as `alert` or `relay`. */
  readonly form: string;
  /** True for what another station says of the casualty, which may be out of date. */
  readonly isSecondHand?: boolean;
  readonly facts: Partial<AlarmFacts>;
  /** The id that a flow has given. Other alarms get theirs from the casualty. */
  readonly id?: string;
  /** What of the message could not be used. */
  readonly warnings?: readonly string[];
}

/** An alarm as it is kept and stored. */
export interface OpenAlarm extends AlarmHistory, AlarmFacts {
  /** The forms in which the latest occasion was reported. Only a Tait emergency has several. */
  readonly forms: readonly string[];
  /** When the casualty itself was last heard. */
  readonly calledAt: string | null;
  /** True if the casualty itself has given the position. */
  readonly isPositionFirstHand: boolean;
}

export function sounds({ acknowledgedAt }: AlarmHistory): boolean {
  return acknowledgedAt === null;
}

export const MINUTE_MS = 60_000;

/** The time of day may step back, as when a computer gets it from the network. */
export function msSince(time: string, now: Date): number {
  return Math.max(now.getTime() - Date.parse(time), 0);
}

export const NO_FACTS: AlarmFacts = {
  casualty: null,
  vesselName: null,
  nature: null,
  personsOnBoard: null,
  position: null,
  positionTime: null,
  frequency: null,
  mode: null,
  frequencyAssumed: false,
  message: null,
  relayedBy: null,
  answeredBy: null,
};

export const LONGEST = { word: 40, message: 1000 } as const;

/** Makes one line of a bounded length from text that may come from the air. */
export function lineOf(value: unknown, longest: number = LONGEST.word): string | null {
  if (typeof value !== "string") return null;
  const line = value.slice(0, 4 * longest).replace(/[\s\p{Cc}\p{Cf}]+/gu, " ");
  // The characters are copied, since a slice would keep the whole of a huge text in memory.
  const characters = Array.from(line.replace(/\p{Cs}/gu, "?").trim());
  if (characters.length > longest) characters.splice(longest - 1, Infinity, "…");
  return characters.join("") || null;
}

export function positiveOf(value: unknown): number | null {
  return typeof value === "number" && Number.isFinite(value) && value > 0 ? value : null;
}
