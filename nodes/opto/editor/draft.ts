// A row of the table as it is typed, and the channel or range that the flow holds for it.
import { parseFrequency } from "../../../lib/core/frequency";
import { isBlank, isPlainObject } from "../../../lib/core/values";
import { cleanCell, readFrequency } from "../../../lib/opto/channel-list/cells";
import { isRange } from "../../../lib/opto/channel-list/ranges";
import { AIRBAND_STEP_HZ, withoutSteps } from "../../../lib/opto/channel-list/steps";
import { readTone } from "../../../lib/opto/channel-list/tones";
import { ANY_TUNING, parseDcs, parseMode } from "../../../lib/opto/tuning";
import { isTicked } from "../../framework/editor/form";
import { textOf } from "../../framework/editor/form-state";

export type TextCell = "frequency" | "from" | "to" | "step" | "name" | "bank" | "mode" | "tone";
export type TickCell = "priority" | "skip";

type Fields = Readonly<Record<string, unknown>>;

/** A row that has nothing but these was added and never filled in. */
const MINOR_KEYS = ["mode", "priority", "skip"];
/** These keys tell a channel from a range, so they stay when their cell is blank. */
const MAIN_KEYS = ["frequency", "from"];

function orElse<T>(read: () => T, otherwise: T): T {
  try {
    return read();
  } catch {
    return otherwise;
  }
}

export function withUnit(hz: number): string {
  return hz < 1e6 ? `${hz} Hz` : `${Number((hz / 1e6).toFixed(9))} MHz`;
}

export function stepWithUnit(hz: number): string {
  return `${hz === AIRBAND_STEP_HZ ? 8.33 : Number((hz / 1000).toFixed(6))} kHz`;
}

/**
 * Shows a saved frequency with its unit, since a bare 145 means MHz in the table but not in a flow.
 */
function shownFrequency(saved: unknown): string {
  return orElse(() => withUnit(parseFrequency(saved)), textOf(saved));
}

/**
 * Adds the unit to a typed frequency. A wrong one is kept as it is, so that nothing typed is lost.
 */
function savedFrequency(typed: string): string {
  return orElse(() => withUnit(readFrequency(cleanCell(typed), withoutSteps(ANY_TUNING))), typed);
}

function shownTone({ ctcss, dcs }: Fields): string {
  const tone = textOf(ctcss || "").replace(/^\d+$/, "$&.0");
  const code = dcs ? `D${orElse(() => parseDcs(dcs), textOf(dcs))}` : "";
  return `${tone} ${code}`.trim();
}

function textsOf(fields: Fields): Record<TextCell, string> {
  const { frequency, from, to, step, name, bank, mode } = fields;
  return {
    frequency: shownFrequency(frequency),
    from: shownFrequency(from),
    to: shownFrequency(to),
    step: isBlank(step) ? "" : orElse(() => stepWithUnit(parseFrequency(step)), textOf(step)),
    name: textOf(name),
    bank: [bank].flat().map(textOf).join("; "),
    mode: isBlank(mode) ? "" : orElse<string>(() => parseMode(mode), textOf(mode)),
    tone: shownTone(fields),
  };
}

/** The keys that a cell stands for, with the values that its text gives them. */
function keysFor(cell: TextCell, text: string): Fields {
  switch (cell) {
    case "frequency":
      // What a list once gave says nothing about a frequency that was typed later.
      return { frequency: savedFrequency(text), listedFrequency: undefined };
    case "from":
    case "to":
      return { [cell]: savedFrequency(text.trim()) };
    case "step":
      // People give steps in kHz and none is under 1000 Hz, so a smaller bare number is kHz.
      return { step: text.trim().replace(/^\d{1,3}([.,]\d+)?$/, "$& kHz") };
    case "tone": {
      const wrongTone = /^d/i.test(text) ? { dcs: text.slice(1) } : { ctcss: text };
      const squelch = orElse<object>(() => readTone(cleanCell(text)), wrongTone);
      return { ctcss: undefined, dcs: undefined, ...squelch };
    }
    default:
      return { [cell]: text };
  }
}

/** An edit changes only the keys of its own cell, so whatever the table does not show is kept. */
export class Draft {
  readonly isRangeRow: boolean;
  readonly texts: Record<TextCell, string>;

  constructor(public item: unknown) {
    this.isRangeRow = isRange(item);
    this.texts = textsOf(this.fields);
  }

  get fields(): Fields {
    return isPlainObject(this.item) ? this.item : { frequency: this.item };
  }

  get isEmpty(): boolean {
    return Object.entries(this.fields).every(
      ([key, value]) => MINOR_KEYS.includes(key) || isBlank(value),
    );
  }

  isTicked(cell: TickCell): boolean {
    return isTicked(this.fields[cell]);
  }

  type(cell: TextCell, text: string): void {
    this.texts[cell] = text;
    this.change(keysFor(cell, text));
  }

  tick(cell: TickCell, isOn: boolean): void {
    this.change({ [cell]: isOn || undefined });
  }

  private change(keys: Fields): void {
    const isRemoved = (key: string): boolean =>
      Object.hasOwn(keys, key) && isBlank(keys[key]) && !MAIN_KEYS.includes(key);
    const entries = Object.entries({ ...this.fields, ...keys });
    this.item = Object.fromEntries(entries.filter(([key]) => !isRemoved(key)));
  }
}

/** What the flow holds for these rows. One range alone is an object, and not an array of one. */
export function valueOf(drafts: readonly Draft[]): object | undefined {
  const items = drafts.map(({ item }) => item);
  if (items.length === 1 && isRange(items[0])) return items[0];
  return items.length > 0 ? items : undefined;
}
