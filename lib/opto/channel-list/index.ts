// The editor runs this folder too, so it uses nothing of Node.js.
import { sleep, systemClock } from "../../core/clock";
import { invalidInput, messageOf, RadioError } from "../../core/errors";
import { isPlainObject, quote } from "../../core/values";
import { OPTO_TUNING } from "../tuning";
import { parseModel } from "../values";
import type { Entry } from "./channel";
import { readFile, type TableReading } from "./file";
import { ListBuilder } from "./list-builder";
import { readArray, readRange } from "./objects";
import { isRange } from "./ranges";
import { type Stepping, withoutSteps } from "./steps";
import { decodeText, refuseBinary, refuseTooLarge } from "./text";
import type { ChannelList, OptoChannelListOptions } from "./types";

export type { OptoColumnChoices, OptoColumnUse, OptoListColumn } from "./column-uses";
export type {
  ChannelList,
  OptoAdjustedRow,
  OptoChannelListOptions,
  OptoListedRange,
  ScanChannel,
  OptoSearchRange,
  OptoSkippedRow,
} from "./types";

const JSON_START = /^\s*(\{\s*"|\[\s*[{"\d\]])/;

function batchesOfValue(input: unknown, stepping: Stepping): Iterable<Entry[]> {
  if (Array.isArray(input)) return readArray(input, stepping);
  if (isRange(input)) return readRange(input, stepping);
  if (typeof input === "number" || (isPlainObject(input) && "frequency" in input)) {
    return readArray([input], stepping);
  }
  throw invalidInput(
    "channels must be an array, a range {from, to, step}, or a list file as text or a Buffer, " +
      `not ${quote(input)}`,
  );
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw invalidInput(`The list begins like JSON, but is not valid: ${messageOf(error)}`);
  }
}

function batchesOfText(
  whole: string,
  stepping: Stepping,
  reading: TableReading,
): Iterable<Entry[]> {
  refuseTooLarge(whole.length);
  refuseBinary(whole);
  const text = whole.replace(/^\ufeff+/, "");
  // A title such as "[2026] Marine" begins like an array, but its file does not end like one.
  const isJson = JSON_START.test(text.slice(0, 200)) && /[\]}]\s*$/.test(text.slice(-200));
  return isJson ? batchesOfValue(parseJson(text), stepping) : readFile(text, reading);
}

/** Like `loadChannels`, but it does not refuse a list that leaves nothing to scan. */
export async function readChannels(
  input: unknown,
  options?: OptoChannelListOptions,
): Promise<ChannelList> {
  const tuning = options?.tuning ?? OPTO_TUNING[parseModel(options?.model ?? "535")];
  const clock = options?.clock ?? systemClock;
  const signal = options?.signal;
  const pause = async (): Promise<void> => {
    await sleep(clock, 0, signal);
    if (signal?.aborted) throw new RadioError("CLOSED", "Loading the channel list was stopped");
  };
  const value = input instanceof Uint8Array ? await decodeText(input, pause) : input;
  const stepping = { tuning, exactSteps: options?.exactSteps ?? false };
  const list = new ListBuilder(stepping);
  const reading: TableReading = {
    tuning: withoutSteps(tuning),
    columns: options?.columns,
    onColumns: (columns) => list.addColumns(columns),
  };
  const batches =
    typeof value === "string"
      ? batchesOfText(value, stepping, reading)
      : batchesOfValue(value, stepping);

  let batchCount = 0;
  for (const batch of batches) {
    list.add(batch);
    // A short list needs no pause.
    if (++batchCount > 1) await pause();
  }
  return list.finish();
}

/**
 * Reads an array of frequencies or channels, a range `{from, to, step, mode}`, or a list file as
 * text or bytes. A row that cannot be scanned is left out, with its reason in `skipped`. A list
 * that leaves nothing to scan is refused.
 */
export async function loadChannels(
  input: unknown,
  options?: OptoChannelListOptions,
): Promise<ChannelList> {
  const list = await readChannels(input, options);
  if (list.channels.some(({ skip }) => !skip)) return list;
  if (list.channels.length > 0) throw invalidInput("Every channel of the list is marked to skip");
  const [first] = list.skipped;
  const cause = first ? `Row ${first.row}: ${first.reason}` : "No row holds a frequency.";
  throw invalidInput(`The list has no channel that can be scanned. ${cause}`);
}
