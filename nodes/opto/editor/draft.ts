// A row of the table as it is typed, and the channel that the flow holds for it.
import { messageOf } from "../../../lib/core/errors";
import { parseFrequency, type Tuning } from "../../../lib/core/frequency";
import { isBlank, isPlainObject } from "../../../lib/core/values";
import { cleanCell, readFrequency } from "../../../lib/opto/channel-list/cells";
import { readItem } from "../../../lib/opto/channel-list/objects";
import { readTone } from "../../../lib/opto/channel-list/tones";
import { ANY_TUNING, parseDcs, parseMode } from "../../../lib/opto/tuning";
import { isTicked } from "../../framework/editor/form";
import { textOf } from "../../framework/editor/form-state";

export interface Draft {
  frequency: string;
  name: string;
  mode: string;
  tone: string;
  priority: boolean;
  skip: boolean;
}

export interface Problem {
  readonly cell: keyof Draft;
  readonly reason: string;
}

function orElse<T>(read: () => T, otherwise: T): T {
  try {
    return read();
  } catch {
    return otherwise;
  }
}

export function reasonOf(check: () => unknown): string | undefined {
  try {
    check();
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

function withUnit(hz: number): string {
  return hz < 1e6 ? `${hz} Hz` : `${Number((hz / 1e6).toFixed(9))} MHz`;
}

/**
 * Shows a saved frequency with its unit, since a bare 145 means MHz in the table but not in a flow.
 */
export function shownFrequency(saved: unknown): string {
  return orElse(() => withUnit(parseFrequency(saved)), textOf(saved));
}

/**
 * Adds the unit to a typed frequency. A wrong one is kept as it is, so that nothing typed is lost.
 */
export function savedFrequency(typed: string): string {
  return orElse(() => withUnit(readFrequency(cleanCell(typed), ANY_TUNING)), typed);
}

export function shownMode(saved: unknown): string {
  return isBlank(saved) ? "" : orElse<string>(() => parseMode(saved), textOf(saved));
}

export function draftOf(item: unknown): Draft {
  const fields = isPlainObject(item) ? item : { frequency: item };
  const ctcss = textOf(fields.ctcss || "").replace(/^\d+$/, "$&.0");
  const dcs = fields.dcs ? `D${orElse(() => parseDcs(fields.dcs), textOf(fields.dcs))}` : "";
  return {
    frequency: shownFrequency(fields.frequency),
    name: textOf(fields.name),
    mode: shownMode(fields.mode),
    tone: `${ctcss} ${dcs}`.trim(),
    priority: isTicked(fields.priority),
    skip: isTicked(fields.skip),
  };
}

export function itemOf({ frequency, name, mode, tone, priority, skip }: Draft): object {
  const wrongTone = /^d/i.test(tone) ? { dcs: tone.slice(1) } : { ctcss: tone };
  return {
    frequency: savedFrequency(frequency),
    ...(name && { name }),
    ...(mode && { mode }),
    ...orElse<object>(() => readTone(cleanCell(tone)), wrongTone),
    ...(priority && { priority }),
    ...(skip && { skip }),
  };
}

export function isEmpty({ frequency, name, tone }: Draft): boolean {
  return `${frequency}${name}${tone}`.trim() === "";
}

/** Why the scanner would skip the row, if it would. The checks are the scanner's own. */
export function problemOf(draft: Draft, tuning: Tuning): Problem | undefined {
  if (isEmpty(draft)) return undefined;
  const checks: [keyof Draft, () => unknown][] = [
    ["frequency", () => readFrequency(cleanCell(draft.frequency), tuning)],
    ["mode", () => draft.mode && parseMode(draft.mode)],
    ["tone", () => readTone(cleanCell(draft.tone))],
    ["tone", () => readItem(itemOf(draft), tuning)],
  ];
  for (const [cell, check] of checks) {
    const reason = reasonOf(check);
    if (reason !== undefined) return { cell, reason };
  }
  return undefined;
}
