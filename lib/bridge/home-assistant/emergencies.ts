import { isPlainObject } from "../../core/values";
import type { Emergency } from "../tait/payloads";

/** An emergency that has neither ended nor been cleared. */
export interface OpenEmergency {
  readonly source: string;
  readonly from: string | null;
  readonly time: string;
  readonly text: string | null;
}

const MOST_OPEN = 50;

export function isOpenEmergency(value: unknown): value is OpenEmergency {
  if (!isPlainObject(value)) return false;
  const { source, from, time, text } = value;
  return [source, time, from ?? "", text ?? ""].every((each) => typeof each === "string");
}

/** Keeps the latest emergency of each unit and of the radio itself, with the newest last. */
export function withEmergency(
  open: readonly OpenEmergency[],
  { source, active, from, time, text }: Emergency,
): OpenEmergency[] {
  const others = open.filter((each) =>
    source === "mode" ? each.source !== "mode" : each.source === "mode" || each.from !== from,
  );
  if (!active) return others;
  return [...others, { source, from, time, text: text ?? null }].slice(-MOST_OPEN);
}

/** The state of the sensor: the newest emergency, and every unit that has an open one. */
export function describeEmergencies(open: readonly OpenEmergency[]): object {
  const { source = null, from = null, time = null, text = null } = open.at(-1) ?? {};
  const units = open.flatMap((each) => each.from ?? []);
  return { active: open.length > 0, source, from, time, text, units };
}
