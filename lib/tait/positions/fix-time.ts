// Only RMC has a whole date. A fix is older than its report, so the other forms get the latest date
// that fits. A little of the future is allowed, since the computer's clock may be behind.
import { allFit, type Reading, within } from "./position";

const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;

/** The milliseconds since midnight. */
export function timeOfDay(hour: Reading, minute: Reading, second: Reading): Reading {
  const fits = allFit(within(hour, 0, 23), within(minute, 0, 59), second) && (second ?? 0) < 60;
  if (!fits) return NaN;
  if (hour === null || minute === null || second === null) return null;
  return Math.round(((hour * 60 + minute) * 60 + second) * 1000);
}

/** The start of that day, or NaN if the month has no such day. January is month 0. */
export function startOfDay(year: number, month: number, day: number): number {
  const start = Date.UTC(year, month, day);
  return new Date(start).getUTCDate() === day ? start : NaN;
}

/** It gives `null` for NaN, which an unreadable time of reception in a state file leads to. */
export function isoTime(ms: number): string | null {
  return Number.isNaN(ms) ? null : new Date(ms).toISOString();
}

export function latestAtTime(timeMs: number, receivedAt: Date): string | null {
  const days = Math.floor((receivedAt.getTime() + HOUR_MS - timeMs) / DAY_MS);
  return isoTime(days * DAY_MS + timeMs);
}

export function latestOnDay(day: number, timeMs: number, receivedAt: Date): string | null {
  const [year, month] = [receivedAt.getUTCFullYear(), receivedAt.getUTCMonth()];
  // The month before may be too short to have that day, so two earlier ones are tried.
  const times = [1, 0, -1, -2].map((offset) => startOfDay(year, month + offset, day) + timeMs);
  return isoTime(times.find((time) => time <= receivedAt.getTime() + DAY_MS) ?? NaN);
}
