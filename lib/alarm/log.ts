import { asSpreadsheetText } from "../core/spreadsheet";
import { isPlainObject } from "../core/values";
import { RecentRecords } from "../outbox/recent-records";
import type { Alarm, AlarmChangeKind, AlarmSource } from "./types";

const MOST_ENTRIES = 5000;

/** One line of the log. */
export interface AlarmLogEntry {
  /** ISO 8601, in UTC. */
  readonly time: string;
  /**
   * `noted` is distress traffic that has changed no alarm, such as the cancellation of an alert that
   * was not heard, or a casualty that a flood has left no room for.
   */
  readonly change: AlarmChangeKind | "noted";
  readonly by: string | null;
  readonly id: string;
  readonly source: AlarmSource;
  readonly casualty: string | null;
  readonly nature: string | null;
  readonly latitude: number | null;
  readonly longitude: number | null;
  /** In Hz. */
  readonly frequency: number | null;
  readonly summary: string;
}

const COLUMNS: readonly (keyof AlarmLogEntry)[] = [
  "time",
  "change",
  "by",
  "id",
  "source",
  "casualty",
  "nature",
  "latitude",
  "longitude",
  "frequency",
  "summary",
];

function isEntry(value: unknown): value is AlarmLogEntry {
  const isCell = (cell: unknown): boolean =>
    cell === null || typeof cell === "string" || typeof cell === "number";
  return isPlainObject(value) && COLUMNS.every((column) => isCell(value[column]));
}

export function entryOf(
  what: Pick<AlarmLogEntry, "time" | "change" | "by">,
  { id, source, casualty, nature, position, frequency, summary }: Alarm,
): AlarmLogEntry {
  const degrees = (angle: number | undefined): number | null =>
    angle === undefined ? null : Number(angle.toFixed(6));
  const [latitude, longitude] = [degrees(position?.latitude), degrees(position?.longitude)];
  return { ...what, id, source, casualty, nature, latitude, longitude, frequency, summary };
}

export function newLog(directory: string): RecentRecords<AlarmLogEntry> {
  const kind = { name: "log", version: 1, most: MOST_ENTRIES, isRecord: isEntry };
  return new RecentRecords(directory, kind);
}

function cellOf(value: string | number | null): string {
  if (typeof value !== "string") return String(value ?? "");
  return `"${asSpreadsheetText(value).replaceAll('"', '""')}"`;
}

/** RFC 4180. An apostrophe goes before any text that a spreadsheet would not leave as it is. */
export function csvOf(entries: readonly AlarmLogEntry[]): string {
  const rows = entries.map((entry) => COLUMNS.map((column) => cellOf(entry[column])));
  return [COLUMNS, ...rows].map((cells) => `${cells.join(",")}\r\n`).join("");
}
