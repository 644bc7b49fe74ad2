// What the drivers assume where the manuals are silent, and what a real device says to that.
import type { ErrorCode } from "../core/errors";
import { isPlainObject } from "../core/values";
import type { CheckSettings } from "./settings";
import type { Turn } from "./trace";

export interface Reading {
  readonly name: string;
  readonly ms: number;
  readonly value?: unknown;
  readonly error?: { readonly code: ErrorCode; readonly message: string };
}

export interface InferredPoint {
  readonly point: string;
  readonly verdict: "confirmed" | "contradicted" | "not seen";
}

/** All that a check has learnt. Without a connection there are no readings and no frames. */
export interface Findings {
  readonly settings: Partial<CheckSettings>;
  readonly readings: readonly Reading[];
  readonly turns: readonly Turn[];
  /** How long each answer took to begin, beyond the wire time. */
  readonly answerMs: readonly number[];
}

/** Judges a point by its cases. An undefined one shows nothing, and a false one decides. */
export function judge(point: string, ...cases: readonly (boolean | undefined)[]): InferredPoint {
  if (cases.includes(false)) return { point, verdict: "contradicted" };
  return { point, verdict: cases.includes(true) ? "confirmed" : "not seen" };
}

export function readingOf({ readings }: Findings, name: string): Reading | undefined {
  return readings.find((reading) => reading.name === name);
}

/** A part of a reading's value, or undefined if the reading has failed or lacks that part. */
export function valueOf(findings: Findings, name: string, ...path: string[]): unknown {
  const whole = readingOf(findings, name)?.value;
  return path.reduce((value, key) => (isPlainObject(value) ? value[key] : undefined), whole);
}

/** Whether the driver could read the answer. Silence and a refusal show nothing either way. */
export function wasUnderstood(findings: Findings, name: string): boolean | undefined {
  const reading = readingOf(findings, name);
  if (reading?.error) return reading.error.code === "PROTOCOL" ? false : undefined;
  return (reading?.value ?? undefined) === undefined ? undefined : true;
}

export function isWithin(value: unknown, least: number, most: number): boolean | undefined {
  return typeof value === "number" ? value >= least && value <= most : undefined;
}

export function answersWithin({ answerMs, settings }: Findings, ms: number): InferredPoint {
  const limitMs = ms + 2 * (settings.networkDelayMs ?? 0);
  return judge(`An answer begins within ${ms} ms.`, ...answerMs.map((each) => each <= limitMs));
}
