// An alarm in words: a text that fits an SDM, and a summary for a person.
import { formatFrequency } from "../core/frequency";
import { MOST_SDM_BYTES } from "../tait/values";
import {
  type AlarmPosition,
  type AlarmRange,
  formatPosition,
  isFine,
  rangeBetween,
} from "./position";
import type { OpenAlarm } from "./report";
import type { Alarm, AlarmCause, AlarmSource } from "./types";

type Word = string | null | false;

interface Wording {
  readonly source: AlarmSource;
  /** What the summary begins with. */
  readonly title: string;
  /** What the text begins with. */
  readonly call: string;
}

const WORDINGS: Readonly<Record<AlarmCause, Wording>> = {
  distress: { source: "dsc", title: "Distress", call: "MAYDAY" },
  urgency: { source: "dsc", title: "Urgency call", call: "PAN PAN" },
  safety: { source: "dsc", title: "Safety call", call: "SECURITE" },
  emergency: { source: "tait", title: "Emergency", call: "EMERGENCY" },
  navtex: { source: "navtex", title: "NAVTEX search and rescue", call: "NAVTEX SAR" },
  flow: { source: "flow", title: "Alarm", call: "ALARM" },
  damaged: { source: "fault", title: "Possible distress", call: "MAYDAY? Damaged DSC call" },
  deaf: { source: "fault", title: "Deaf watch", call: "DEAF WATCH" },
  flood: { source: "fault", title: "Flood of alarms", call: "FLOOD OF ALARMS" },
  storage: { source: "fault", title: "Stored alarms lost", call: "STORED ALARMS LOST" },
};

export const CAUSES = Object.keys(WORDINGS);

export function sourceOf(cause: AlarmCause): AlarmSource {
  return WORDINGS[cause].source;
}

function join(separator: string, ...words: Word[]): string {
  return words.filter(Boolean).join(separator);
}

function toLatin1(text: string): string {
  const plain = (character: string): string =>
    /^[ -~]+/.exec(character.normalize("NFKD"))?.[0] ?? "?";
  return text.normalize("NFC").replace(/[^ -~\xa0-\xff]/gu, plain);
}

/** From the fullest to the shortest. The nature and the position are the last to be left out. */
function wordingsOf({ id, cause, casualty, nature, position, message }: OpenAlarm): Word[][] {
  const { call } = WORDINGS[cause];
  if (cause === "flow") return [[message ?? id]];
  if (cause === "flood") return [[call]];
  const what = nature !== "undesignated" && nature?.replace("man-", "");
  const place = position && formatPosition(position);
  const finePlace = position && formatPosition(position, isFine(position) ? 1 : 0);
  const isTait = cause === "emergency";
  if (isTait && !position) return [[call, casualty, message]];
  return [
    [call, casualty, what ?? null, finePlace, isTait && message],
    [call, what || casualty, finePlace],
    [call, what || casualty, place],
    [isTait ? "EMERG" : call, isTait ? casualty : (what ?? null), place],
    [call, place ?? casualty],
  ];
}

function textOf(alarm: OpenAlarm): string {
  const texts = wordingsOf(alarm).map((words) => toLatin1(join(" ", ...words)));
  const fitting = texts.find(({ length }) => length <= MOST_SDM_BYTES.plain) ?? texts.at(-1) ?? "";
  // A radio with AVL would take an SDM that begins with one of these characters for a command.
  return fitting
    .trim()
    .replace(/^[01pq]/, ">$&")
    .slice(0, MOST_SDM_BYTES.plain)
    .trim();
}

function describePlace(alarm: OpenAlarm, range: AlarmRange | null): Word {
  const { position, positionTime, cause } = alarm;
  if (!position) return cause === "distress" && "position unknown";
  const bearing = String(range?.bearing).padStart(3, "0");
  return join(
    ", ",
    join(
      " at ",
      formatPosition(position, isFine(position) ? 3 : 0),
      positionTime && `${positionTime} UTC`,
    ),
    range && `${range.nauticalMiles.toFixed(1)} NM on bearing ${bearing}°`,
  );
}

function summaryOf(alarm: OpenAlarm, range: AlarmRange | null): string {
  const { cause, casualty, vesselName, nature, personsOnBoard, frequency, message } = alarm;
  const { title, source } = WORDINGS[cause];
  const isUnnamed = casualty === null && (source === "dsc" || source === "tait");
  const particulars = join(
    ", ",
    join(" ", vesselName, isUnnamed ? "unidentified" : casualty),
    nature?.replaceAll("-", " ") ?? null,
    personsOnBoard !== null && `${personsOnBoard} on board`,
    describePlace(alarm, range),
  );
  const sentences = [
    alarm.cancelledAt !== null && (cause === "deaf" ? "HEARS AGAIN" : "CANCELLED"),
    ...(cause === "flow"
      ? [message ?? alarm.id, particulars]
      : [join(": ", title, particulars), message]),
    alarm.relayedBy && `Relayed by ${alarm.relayedBy}`,
    alarm.answeredBy && `Answered by ${alarm.answeredBy}`,
    frequency !== null &&
      `Listen on ${formatFrequency(frequency)}${alarm.frequencyAssumed ? " (assumed)" : ""}`,
  ];
  return join(" ", ...sentences.map((each) => each && each.replace(/(?<![.!?…])$/, ".")));
}

/** An alarm as users see it, without what only the rules need. */
export function describe(alarm: OpenAlarm, ownPosition: AlarmPosition | null): Alarm {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- They are named to leave them out.
  const { id, forms, calledAt, isPositionFirstHand, ...rest } = alarm;
  const range = ownPosition && alarm.position && rangeBetween(ownPosition, alarm.position);
  const summary = summaryOf(alarm, range);
  const source = sourceOf(alarm.cause);
  const mmsi = source === "dsc" ? alarm.casualty : null;
  return { id, source, text: textOf(alarm), summary, mmsi, ...rest, range };
}
