// What a further report changes of the facts. Nothing that is known gives way to "unknown".
import { isFine, isSameMinute } from "./position";
import { NO_FACTS, type OpenAlarm, type Report } from "./report";
import type { AlarmFacts } from "./types";

type Place = Pick<OpenAlarm, "position" | "positionTime" | "isPositionFirstHand">;
type Listening = Pick<AlarmFacts, "frequency" | "mode" | "frequencyAssumed">;

const DAY_MINUTES = 1440;

/** A time of day has no date, so it counts as later for twelve hours. NaN if either is unknown. */
function minutesBetween(from: string | null, to: string | null): number {
  const minutesOf = (time: string | null): number => Date.parse(`1970-01-01T${time}Z`) / 60_000;
  return ((minutesOf(to) - minutesOf(from) + 1.5 * DAY_MINUTES) % DAY_MINUTES) - DAY_MINUTES / 2;
}

function placeOf(alarm: OpenAlarm, facts: AlarmFacts, isFirstHand: boolean): Place {
  const { position, positionTime, isPositionFirstHand } = alarm;
  const kept = { position, positionTime, isPositionFirstHand };
  if (!facts.position) return kept;
  const taken = {
    position: facts.position,
    positionTime: facts.positionTime,
    isPositionFirstHand: isFirstHand,
  };
  if (!position) return taken;
  const laterBy = minutesBetween(positionTime, facts.positionTime);
  if (isSameMinute(position, facts.position)) {
    const isBetter = isFine(facts.position) && (isFirstHand || !isFine(position));
    return {
      position: isBetter ? facts.position : position,
      positionTime: laterBy > 0 ? facts.positionTime : (positionTime ?? facts.positionTime),
      isPositionFirstHand: isPositionFirstHand || isFirstHand,
    };
  }
  const isNewer = isPositionFirstHand ? laterBy > 0 : !(laterBy < 0);
  return isFirstHand || isNewer ? taken : kept;
}

function listeningOf(alarm: Listening, facts: Listening, isFirstHand: boolean): Listening {
  const isTold = facts.frequency !== null && !facts.frequencyAssumed;
  const isBetter = alarm.frequency === null || (isTold && (isFirstHand || alarm.frequencyAssumed));
  const { frequency, mode, frequencyAssumed } = isBetter ? facts : alarm;
  return { frequency, mode, frequencyAssumed };
}

/** The red button alone sends "undesignated", which takes nothing back. */
function natureOf(known: string | null, told: string | null, isFirstHand: boolean): string | null {
  if (told === null || told === "undesignated") return known ?? told;
  return isFirstHand || known === null || known === "undesignated" ? told : known;
}

/** Of two copies of a NAVTEX message, the one with more good characters is kept, with its position. */
function betterCopy(alarm: OpenAlarm, { message, position }: AlarmFacts): OpenAlarm {
  const good = (text: string | null): number => text?.replaceAll("*", "").length ?? 0;
  return good(message) > good(alarm.message) ? { ...alarm, message, position } : alarm;
}

export function merge(alarm: OpenAlarm, report: Report): OpenAlarm {
  const facts = { ...NO_FACTS, ...report.facts };
  if (alarm.cause === "navtex") return betterCopy(alarm, facts);
  const isFirstHand = !report.isSecondHand;
  // A Tait's whole identity replaces the four digits of its position report.
  const isFullerName = (facts.casualty?.length ?? 0) > (alarm.casualty?.length ?? 0);
  return {
    ...alarm,
    ...placeOf(alarm, facts, isFirstHand),
    ...listeningOf(alarm, facts, isFirstHand),
    casualty: isFullerName ? facts.casualty : alarm.casualty,
    nature: natureOf(alarm.nature, facts.nature, isFirstHand),
    vesselName: facts.vesselName ?? alarm.vesselName,
    personsOnBoard: facts.personsOnBoard ?? alarm.personsOnBoard,
    relayedBy: facts.relayedBy ?? alarm.relayedBy,
    answeredBy: facts.answeredBy ?? alarm.answeredBy,
    message: facts.message ?? alarm.message,
  };
}
