// Whether a report is about the casualty of an open alarm. In doubt it is not, since a second alarm
// for one casualty does less harm than one alarm for two.
import { withoutZeros } from "../tait/positions/identity";
import { sourceOf } from "./describe";
import { isSameMinute } from "./position";
import { MINUTE_MS, msSince, NO_FACTS, type OpenAlarm, type Report } from "./report";
import type { AlarmFacts } from "./types";

/** One Tait emergency comes as an event, a call and an SDM, all within this time. */
const ONE_EMERGENCY_MS = 10_000;
const UNIT_DIGITS = 4;
/** A call that has neither a name nor a place counts as a repeat only for this long. */
const REPEATED_WITHIN_MS = 15 * MINUTE_MS;
/** A NAVTEX receiver forgets the numbers that it has had after three days, since they come round. */
const NUMBER_KEPT_MS = 72 * 60 * MINUTE_MS;

function isSameNature({ nature: one }: AlarmFacts, { nature: other }: AlarmFacts): boolean {
  return one === other || [one, other].some((each) => each === null || each === "undesignated");
}

function isSameVessel(alarm: OpenAlarm, facts: AlarmFacts, { form }: Report, now: Date): boolean {
  if (alarm.casualty !== null || facts.casualty !== null) return alarm.casualty === facts.casualty;
  if (alarm.position && facts.position) {
    return isSameMinute(alarm.position, facts.position) && isSameNature(alarm, facts);
  }
  if (alarm.position || facts.position) return false;
  // With neither a name nor a place, only an exact repeat or its acknowledgement can be told.
  const isSameSender = facts.relayedBy !== null && alarm.relayedBy === facts.relayedBy;
  const isRepeat = alarm.nature === facts.nature && alarm.positionTime === facts.positionTime;
  const isRecent = msSince(alarm.updatedAt, now) < REPEATED_WITHIN_MS;
  return isRepeat && isRecent && (isSameSender || form === "acknowledgement");
}

/** A caller's identity may lack its leading zeros, and a binary report has its last four digits. */
function isSameIdentity(one: string, other: string): boolean {
  const isUnitOf = (unit: string, identity: string): boolean =>
    unit.length === UNIT_DIGITS && identity.endsWith(unit);
  return withoutZeros(one) === withoutZeros(other) || isUnitOf(one, other) || isUnitOf(other, one);
}

/** Whether a report only says in another form what the last one about this Tait alarm has said. */
export function isSameOccasion(alarm: OpenAlarm, { cause, form }: Report, now: Date): boolean {
  const isRecent = msSince(alarm.updatedAt, now) < ONE_EMERGENCY_MS;
  return cause === "emergency" && isRecent && !alarm.forms.includes(form);
}

function isSameUnit(alarm: OpenAlarm, facts: AlarmFacts, report: Report, now: Date): boolean {
  if (alarm.casualty !== null && facts.casualty !== null) {
    return isSameIdentity(alarm.casualty, facts.casualty);
  }
  // The own radio is no caller, and an ordinary position report is no part of an emergency call.
  const isCall = report.effect === "raise" && ![report.form, ...alarm.forms].includes("mode");
  if (isCall && isSameOccasion(alarm, report, now)) return true;
  if (alarm.casualty !== facts.casualty) return false;
  if (alarm.position && facts.position) return isSameMinute(alarm.position, facts.position);
  return facts.message !== null && alarm.message === facts.message;
}

/** The number 00 is used for any urgent message, and a header may be misread, so texts must agree. */
function isSameMessage(alarm: OpenAlarm, facts: AlarmFacts, now: Date): boolean {
  const { casualty: header, position } = facts;
  if (alarm.casualty !== header || msSince(alarm.updatedAt, now) > NUMBER_KEPT_MS) return false;
  if (alarm.position && position && !isSameMinute(alarm.position, position)) return false;
  const [known = [], told = []] = [alarm, facts].map(({ message }) => message?.split(" ") ?? []);
  const isUnnumbered = header?.endsWith("00");
  // The first words are the same in most messages, so a fragment cannot stand for a whole one.
  if (isUnnumbered && known.length < told.length / 2) return false;

  const [shorter, longer] = known.length < told.length ? [known, told] : [told, known];
  const isDamaged = (word: string): boolean => word.includes("*");
  // A copy that breaks off may end in the middle of a word.
  const whole = shorter.length < longer.length ? shorter.slice(0, -1) : shorter;
  const strange = whole.filter((word) => !isDamaged(word) && !longer.includes(word));
  return strange.length <= longer.filter(isDamaged).length + (isUnnumbered ? 0 : whole.length / 4);
}

function isAbout(alarm: OpenAlarm, report: Report, now: Date): boolean {
  if (alarm.cause !== report.cause) return false;
  if (report.id !== undefined)
    return [report.id, `${report.cause}:${report.id}`].includes(alarm.id);
  const facts = { ...NO_FACTS, ...report.facts };
  if (report.cause === "emergency") return isSameUnit(alarm, facts, report, now);
  if (report.cause === "navtex") return isSameMessage(alarm, facts, now);
  const isDsc = sourceOf(report.cause) === "dsc";
  return isDsc ? isSameVessel(alarm, facts, report, now) : alarm.casualty === facts.casualty;
}

/** An alarm with exactly the report's casualty goes before one that only may be the same. */
export function findAlarm(
  alarms: readonly OpenAlarm[],
  report: Report,
  now: Date,
): OpenAlarm | undefined {
  const found = alarms.filter((alarm) => isAbout(alarm, report, now));
  const { casualty = null } = report.facts;
  return found.find((alarm) => casualty !== null && alarm.casualty === casualty) ?? found.at(-1);
}
