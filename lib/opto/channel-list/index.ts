// The editor runs this folder too, so it uses nothing of Node.js.
import { sleep, systemClock } from "../../core/clock";
import { invalidInput, messageOf, RadioError } from "../../core/errors";
import type { Tuning } from "../../core/frequency";
import { isPlainObject, quote } from "../../core/values";
import { OPTO_TUNING } from "../tuning";
import { parseModel } from "../values";
import { type Entry, refuseTooMany } from "./channel";
import { readFile } from "./file";
import { parseRange, readArray, readRange } from "./objects";
import { decodeText, refuseBinary, refuseTooLarge } from "./text";
import type {
  ChannelList,
  OptoChannelListOptions,
  ScanChannel,
  OptoSearchRange,
  OptoSkippedRow,
} from "./types";

export type {
  ChannelList,
  OptoChannelListOptions,
  ScanChannel,
  OptoSearchRange,
  OptoSkippedRow,
} from "./types";

interface Source {
  readonly batches: Iterable<Entry[]>;
  readonly range?: OptoSearchRange;
}

const JSON_START = /^\s*(\{\s*"|\[\s*[{"\d\]])/;

function sourceOfValue(input: unknown, tuning: Tuning): Source {
  if (Array.isArray(input)) return { batches: readArray(input, tuning) };
  if (typeof input === "number" || (isPlainObject(input) && "frequency" in input)) {
    return { batches: readArray([input], tuning) };
  }
  if (isPlainObject(input) && ("from" in input || "to" in input)) {
    const range = parseRange(input, tuning);
    return { batches: readRange(range, input.mode, tuning), range };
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

function sourceOfText(whole: string, tuning: Tuning): Source {
  refuseTooLarge(whole.length);
  refuseBinary(whole);
  const text = whole.replace(/^\ufeff+/, "");
  // A title such as "[2026] Marine" begins like an array, but its file does not end like one.
  const isJson = JSON_START.test(text.slice(0, 200)) && /[\]}]\s*$/.test(text.slice(-200));
  return isJson
    ? sourceOfValue(parseJson(text), tuning)
    : { batches: readFile(text, { tuning, onColumns: () => undefined }) };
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
  const { batches, range } =
    typeof value === "string" ? sourceOfText(value, tuning) : sourceOfValue(value, tuning);

  const channels: ScanChannel[] = [];
  const skipped: OptoSkippedRow[] = [];
  let batchCount = 0;
  for (const batch of batches) {
    for (const entry of batch) {
      if ("reason" in entry) skipped.push(entry);
      else channels.push(entry.channel);
    }
    refuseTooMany(channels.length + skipped.length);
    // A short list needs no pause.
    if (++batchCount > 1) await pause();
  }
  const ranges = range && [{ ...range, first: 0, count: channels.length }];
  return { channels, skipped, adjusted: [], columns: [], ...(range && { range, ranges }) };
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
