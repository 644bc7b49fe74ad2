import { isDeepStrictEqual } from "node:util";
import { invalidInput } from "../core/errors";
import { quote } from "../core/values";
import { sourceOf } from "./describe";
import { findAlarm, isSameOccasion } from "./matching";
import { merge } from "./merge";
import { NO_FACTS, type OpenAlarm, type Report } from "./report";
import type { AlarmCause, AlarmChangeKind } from "./types";
import type { AlarmChoice } from "./values";

/** For each cause, so that a flood of one kind leaves room for the others. */
export const MOST_OPEN = 100;

const MINUTE_MS = 60_000;
const STALE_MS = 12 * 60 * MINUTE_MS;

/**
 * An acknowledged alarm sounds again when its casualty calls after being quiet for this long. A DSC
 * radio repeats its alert about every four minutes, and NAVTEX its messages every four hours.
 */
const QUIET_MS: Partial<Record<AlarmCause, number>> & { readonly usual: number } = {
  usual: 15 * MINUTE_MS,
  damaged: MINUTE_MS,
  flood: 0,
  navtex: Infinity,
  deaf: Infinity,
};

export interface Outcome {
  /** `noted` is for the log alone: news of a casualty that has no alarm of its own. */
  readonly change: AlarmChangeKind | "noted";
  readonly alarm: OpenAlarm;
  readonly by?: string;
}

function newAlarm(id: string, report: Report, now: Date): OpenAlarm {
  const time = now.toISOString();
  return {
    id,
    cause: report.cause,
    ...NO_FACTS,
    ...report.facts,
    count: 1,
    raisedAt: time,
    updatedAt: time,
    acknowledgedAt: null,
    cancelledAt: report.effect === "cancel" ? time : null,
    forms: [report.form],
    isPositionFirstHand: !report.isSecondHand,
  };
}

function quietMsOf({ updatedAt }: OpenAlarm, now: Date): number {
  return Math.max(now.getTime() - Date.parse(updatedAt), 0);
}

function soundsAgain(alarm: OpenAlarm, report: Report, now: Date): boolean {
  if (alarm.acknowledgedAt === null) return false;
  if (report.isSecondHand) return quietMsOf(alarm, now) >= STALE_MS;
  const quietMs = QUIET_MS[alarm.cause] ?? QUIET_MS.usual;
  return alarm.cancelledAt !== null || quietMsOf(alarm, now) >= quietMs;
}

/** The rules by which alarms are raised, updated and ended. It has no timers and no files. */
export class OpenAlarms {
  private readonly byId: Map<string, OpenAlarm>;

  constructor(
    stored: readonly OpenAlarm[],
    private readonly raiseOn: readonly AlarmChoice[],
  ) {
    this.byId = new Map(stored.map((alarm) => [alarm.id, alarm]));
  }

  /** The oldest comes first. */
  get all(): OpenAlarm[] {
    return [...this.byId.values()];
  }

  get isSounding(): boolean {
    return this.all.some(({ acknowledgedAt }) => acknowledgedAt === null);
  }

  get(id: string): OpenAlarm | undefined {
    return this.byId.get(id);
  }

  take(report: Report, now: Date): Outcome[] {
    const alarm = findAlarm(this.all, report, now);
    const isChosen = report.choice === undefined || this.raiseOn.includes(report.choice);
    const mayRaise = report.effect === "raise" && isChosen;
    if (alarm) return this.update(alarm, report, mayRaise, now);
    if (mayRaise) return this.raise(report, now);
    const isNews = report.cause === "distress" && report.effect !== "update";
    return isNews ? [{ change: "noted", alarm: newAlarm(this.idFor(report), report, now) }] : [];
  }

  acknowledge(id: string | undefined, by: string, now: Date): Outcome[] {
    return this.select(id)
      .filter(({ acknowledgedAt }) => acknowledgedAt === null)
      .map((alarm) => ({
        ...this.keep("acknowledged", { ...alarm, acknowledgedAt: now.toISOString() }),
        by,
      }));
  }

  clear(id: string | undefined, by: string): Outcome[] {
    return this.select(id).map((alarm) => {
      this.byId.delete(alarm.id);
      return { change: "cleared", alarm, by };
    });
  }

  private select(id: string | undefined): OpenAlarm[] {
    if (id === undefined) return this.all;
    const alarm = this.byId.get(id);
    if (!alarm) throw invalidInput(`No open alarm has the id ${quote(id)}.`);
    return [alarm];
  }

  private keep(change: AlarmChangeKind, alarm: OpenAlarm): Outcome {
    this.byId.set(alarm.id, alarm);
    return { change, alarm };
  }

  private idFor({ id, cause, facts }: Report): string {
    const source = sourceOf(cause);
    const kind = cause === "distress" || cause === "emergency" ? source : cause;
    const name = facts.casualty?.replaceAll(" ", "-") ?? (source !== "fault" && "unnamed");
    const stem = id ?? (name ? `${kind}-${name}` : kind);
    let free = stem;
    for (let copy = 2; this.byId.has(free); copy++) free = `${stem}-${copy}`;
    return free;
  }

  private update(known: OpenAlarm, report: Report, mayRaise: boolean, now: Date): Outcome[] {
    const time = now.toISOString();
    const merged = merge(known, report);
    const isSame = isSameOccasion(known, report, now);
    const forms = isSame ? [...known.forms, report.form] : [report.form];
    if (report.effect === "cancel") {
      if (known.cancelledAt !== null) return [];
      const cancelled = { ...merged, count: known.count + 1, updatedAt: time, cancelledAt: time };
      return [this.keep("cancelled", cancelled)];
    }
    // A unit that reports its position all day has still been quiet about its emergency.
    if (report.effect === "update" || (isSame && known.cancelledAt === null)) {
      const outcome = this.keep("updated", { ...merged, ...(mayRaise && { forms }) });
      return isDeepStrictEqual(merged, known) ? [] : [outcome];
    }
    if (mayRaise && soundsAgain(known, report, now)) {
      // What was known of an alert that has been taken back says nothing of the new one.
      const isAnother = known.cancelledAt !== null || quietMsOf(known, now) >= STALE_MS;
      const fresh = newAlarm(known.id, report, now);
      const again = { ...merged, count: known.count + 1, raisedAt: time, updatedAt: time, forms };
      return [this.keep("raised", isAnother ? fresh : { ...again, acknowledgedAt: null })];
    }
    const cancelledAt = report.isSecondHand ? known.cancelledAt : null;
    const count = known.count + 1;
    return [this.keep("updated", { ...merged, count, updatedAt: time, cancelledAt, forms })];
  }

  private raise(report: Report, now: Date): Outcome[] {
    const alarm = newAlarm(this.idFor(report), report, now);
    const others = this.all.filter(({ cause }) => cause === report.cause);
    if (others.length < MOST_OPEN) return [this.keep("raised", alarm)];

    // In a flood the earliest alarms are the likeliest to be real, so a late one makes room.
    const silent = others.filter(({ acknowledgedAt }) => acknowledgedAt !== null);
    const spare = silent.find((each) => quietMsOf(each, now) >= STALE_MS) ?? silent.at(-1);
    if (spare) return [...this.clear(spare.id, "limit"), this.keep("raised", alarm)];
    const message = `More than ${MOST_OPEN} alarms are unacknowledged. The log has the others.`;
    const facts = { casualty: report.cause, message };
    const flood = this.take({ cause: "flood", effect: "raise", form: "flood", facts }, now);
    return [{ change: "noted", alarm }, ...flood];
  }
}
