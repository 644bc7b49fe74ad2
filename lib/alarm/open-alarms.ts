import { isDeepStrictEqual } from "node:util";
import { invalidInput } from "../core/errors";
import { quote } from "../core/values";
import { sourceOf } from "./describe";
import { findAlarm, isSameOccasion } from "./matching";
import { merge } from "./merge";
import { MINUTE_MS, msSince, NO_FACTS, type OpenAlarm, type Report, sounds } from "./report";
import type { AlarmCause, AlarmChangeKind } from "./types";
import type { AlarmChoice } from "./values";

/** For each cause, so that a flood of one kind leaves room for the others. */
const MOST_OPEN = 100;

/** After this long without news, a call is taken for other trouble than the alarm's. */
const STALE_MS = 12 * 60 * MINUTE_MS;

/** A DSC radio repeats its alert about every four minutes, so after this long it had stopped. */
const QUIET_MS = 15 * MINUTE_MS;

/** Each damaged call may be another casualty's, and each that a flood hides certainly is. */
const SHORTER_QUIET_MS: Partial<Record<AlarmCause, number>> = { damaged: MINUTE_MS, flood: 0 };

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
    calledAt: report.isSecondHand ? null : time,
    forms: [report.form],
    isPositionFirstHand: !report.isSecondHand,
  };
}

/** Whether a call tells of new trouble, so that what is known of the old no longer holds. */
function isNewTrouble(alarm: OpenAlarm, report: Report, now: Date): boolean {
  const { cause, cancelledAt, acknowledgedAt, nature, positionTime } = alarm;
  // A message is repeated for days, and a watch that comes and goes must not flood the crew.
  if (cause === "navtex") return false;
  if (cause === "deaf") return cancelledAt !== null && acknowledgedAt !== null;
  if (cancelledAt === null) return msSince(alarm.updatedAt, now) >= STALE_MS;
  // Relays and repeats of an alert may still be on their way when it is cancelled.
  if (msSince(cancelledAt, now) >= QUIET_MS) return true;
  if (report.isSecondHand) return false;
  const { facts } = report;
  const isRepeat =
    cause === "distress" && facts.nature === nature && facts.positionTime === positionTime;
  return acknowledgedAt !== null || !isRepeat;
}

/** Whether the casualty of an acknowledged alarm calls again after it had been quiet. */
function isCallingAgain(alarm: OpenAlarm, report: Report, now: Date): boolean {
  const { cause, acknowledgedAt, calledAt, updatedAt } = alarm;
  if (acknowledgedAt === null || report.isSecondHand) return false;
  if (cause === "navtex" || cause === "deaf") return false;
  return msSince(calledAt ?? updatedAt, now) >= (SHORTER_QUIET_MS[cause] ?? QUIET_MS);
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
    return this.all.some(sounds);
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
      .filter(sounds)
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
    // A flow may give an id that another source's alarm has already.
    const given = id !== undefined && this.byId.has(id) ? `${cause}:${id}` : id;
    const stem = given ?? (name ? `${kind}-${name}` : kind);
    let free = stem;
    for (let copy = 2; this.byId.has(free); copy++) free = `${stem}-${copy}`;
    return free;
  }

  private update(known: OpenAlarm, report: Report, mayRaise: boolean, now: Date): Outcome[] {
    if (report.effect === "update") return this.addFacts(known, report, known.forms);
    if (report.effect === "cancel") return this.cancel(known, report, now);
    if (known.cancelledAt === null && isSameOccasion(known, report, now)) {
      return this.addFacts(known, report, [...known.forms, report.form]);
    }
    if (mayRaise && isNewTrouble(known, report, now)) {
      return [this.keep("raised", newAlarm(known.id, report, now))];
    }
    const time = now.toISOString();
    const alarm = {
      ...merge(known, report),
      count: known.count + 1,
      updatedAt: time,
      forms: [report.form],
      ...(!report.isSecondHand && { calledAt: time, cancelledAt: null }),
    };
    if (!mayRaise || !isCallingAgain(known, report, now)) return [this.keep("updated", alarm)];
    return [this.keep("raised", { ...alarm, raisedAt: time, acknowledgedAt: null })];
  }

  /** The times stay, since a unit that reports its position all day may be quiet about its trouble. */
  private addFacts(known: OpenAlarm, report: Report, forms: readonly string[]): Outcome[] {
    const merged = merge(known, report);
    const outcome = this.keep("updated", { ...merged, forms });
    return isDeepStrictEqual(merged, known) ? [] : [outcome];
  }

  private cancel(known: OpenAlarm, report: Report, now: Date): Outcome[] {
    if (known.cancelledAt !== null) return [];
    const time = now.toISOString();
    const history = { count: known.count + 1, updatedAt: time, cancelledAt: time };
    return [this.keep("cancelled", { ...merge(known, report), ...history })];
  }

  private raise(report: Report, now: Date): Outcome[] {
    const alarm = newAlarm(this.idFor(report), report, now);
    const others = this.all.filter(({ cause }) => cause === report.cause);
    if (others.length < MOST_OPEN) return [this.keep("raised", alarm)];

    // In a flood the earliest alarms are the likeliest to be real, so a late one makes room.
    const silent = others.filter((each) => !sounds(each));
    const spare = silent.find((each) => msSince(each.updatedAt, now) >= STALE_MS) ?? silent.at(-1);
    if (spare) return [...this.clear(spare.id, "limit"), this.keep("raised", alarm)];
    const message = `More than ${MOST_OPEN} alarms are unacknowledged. The log has the others.`;
    const facts = { casualty: report.cause, message };
    const flood = this.take({ cause: "flood", effect: "raise", form: "flood", facts }, now);
    return [{ change: "noted", alarm }, ...flood];
  }
}
