// Finds the format of a list that is a value: an array or an object, sent as such or as JSON.
import { invalidInput } from "../../../core/errors";
import { isPlainObject, quote } from "../../../core/values";
import { keyOf } from "../words";
import { refuseTooMany } from "../channel";
import { readArray, readRange } from "../objects";
import { isRange } from "../ranges";
import { isOpenWebRx, readOpenWebRx } from "./openwebrx";
import { describeKeys, type Fields, readRecords } from "./records";
import { isSdrPlusPlus, readSdrPlusPlus } from "./sdr-plus-plus";
import { type Reading, type Source, unreadFormat } from "./source";

const CHANNEL_KEYS = ["frequency", "name", "mode", "ctcss", "dcs", "priority", "skip", "bank"];

/** Other programs' JSON, each with the keys that show it. */
const OTHER_JSON: readonly (readonly [string, readonly string[]])[] = [
  ["a trunk-recorder configuration (JSON)", ["sources", "systems"]],
  ["an OP25 configuration (JSON)", ["channels", "devices"]],
  ["SDR++'s config.json, and not its frequency_manager_config.json", ["moduleInstances"]],
  ["OpenWebRX's settings.json, and not its bookmarks.json", ["sdrs"]],
  ["a GeoJSON map", ["type", "features"]],
];

/** Whether `columns` names a key of the record that a channel does not have. */
function choosesOtherKey(record: Fields, { columns }: Reading): boolean {
  const chosen = Object.entries(columns)
    .flatMap(([use, names]) => (use === "ignored" ? [] : names))
    .flatMap((name) => (typeof name === "string" ? keyOf(name) : []))
    .filter((key) => !CHANNEL_KEYS.includes(key));
  return chosen.length > 0 && Object.keys(record).some((key) => chosen.includes(keyOf(key)));
}

function sourceOfArray(items: readonly unknown[], reading: Reading): Source {
  refuseTooMany(items.length);
  const [first] = items;
  if (isPlainObject(first) && items.every(isPlainObject) && !items.some(isRange)) {
    if (!items.some((item) => "frequency" in item) || choosesOtherKey(first, reading)) {
      const format = "Input Freq" in first ? "repeaterbook" : "records";
      return { format, batches: readRecords(items, reading) };
    }
    if (isOpenWebRx(items)) return readOpenWebRx(items, reading);
  }
  return { format: "array", batches: readArray(items, reading.stepping) };
}

/** RepeaterBook's records are in `results`, and those of a loaded list in `channels`. */
function arrayIn({ results, channels }: Fields): unknown[] | undefined {
  return [channels, results].find((each) => Array.isArray(each));
}

/** Whether an object is a list in a format that is read, and not a command or a set of options. */
export function isListObject(value: unknown): boolean {
  if (!isPlainObject(value)) return false;
  return isRange(value) || "frequency" in value || isSdrPlusPlus(value) || !!arrayIn(value);
}

function sourceOfObject(value: Record<string, unknown>, reading: Reading): Source {
  const [kind] = OTHER_JSON.find(([, keys]) => keys.every((key) => key in value)) ?? [];
  if (kind !== undefined) throw unreadFormat(kind);
  if (isRange(value)) return { format: "range", batches: readRange(value, reading.stepping) };
  if (isSdrPlusPlus(value)) return readSdrPlusPlus(value, reading);
  const items = arrayIn(value) ?? ("frequency" in value ? [value] : undefined);
  if (items) return sourceOfArray(items, reading);
  throw unreadFormat(
    `a JSON object of an unknown kind, with the keys ${describeKeys(Object.keys(value))}`,
    "channels must be an array, a range {from, to, step}, or a list file. " +
      "If one of those keys holds the channels, send only its array.",
  );
}

export function sourceOfValue(value: unknown, reading: Reading): Source {
  if (Array.isArray(value)) return sourceOfArray(value, reading);
  if (isPlainObject(value)) return sourceOfObject(value, reading);
  if (typeof value === "number") return sourceOfArray([value], reading);
  throw invalidInput(
    "channels must be an array, a range {from, to, step}, or a list file as text or a Buffer, " +
      `not ${quote(value)}`,
  );
}
