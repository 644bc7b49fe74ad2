// The editor runs this folder too, so it uses nothing of Node.js.
import { sleep, systemClock } from "../../core/clock";
import { RadioError } from "../../core/errors";
import { OPTO_TUNING } from "../tuning";
import { parseModel } from "../values";
import { parseColumnChoices } from "./column-uses";
import { sourceOf } from "./formats";
import { ListBuilder } from "./list-builder";
import { refuseEmptyList } from "./refusal";
import { withoutSteps } from "./steps";
import type { ChannelList, OptoChannelListOptions } from "./types";

export type { OptoColumnChoices, OptoColumnUse, OptoListColumn } from "./column-uses";
export { isListObject } from "./formats/values";
export type {
  ChannelList,
  OptoAdjustedRow,
  OptoChannelListOptions,
  OptoListedRange,
  OptoListFormat,
  ScanChannel,
  OptoSearchRange,
  OptoSkippedRow,
} from "./types";

/** Lets other work run, and ends a load that is no longer wanted. */
async function pause(options: OptoChannelListOptions | undefined): Promise<void> {
  await sleep(options?.clock ?? systemClock, 0, options?.signal);
  if (options?.signal?.aborted) {
    throw new RadioError("CLOSED", "Loading the channel list was stopped");
  }
}

/** Like `loadChannels`, but it does not refuse a list that leaves nothing to scan. */
export async function readChannels(
  input: unknown,
  options?: OptoChannelListOptions,
): Promise<ChannelList> {
  const tuning = options?.tuning ?? OPTO_TUNING[parseModel(options?.model ?? "535")];
  const stepping = { tuning, exactSteps: options?.exactSteps ?? false };
  const list = new ListBuilder(stepping);
  const found = sourceOf(input, {
    stepping,
    tuning: withoutSteps(tuning),
    columns: parseColumnChoices(options?.columns),
    onColumns: (columns) => list.addColumns(columns),
    pause: () => pause(options),
  });
  const { format, batches } = found instanceof Promise ? await found : found;

  let batchCount = 0;
  for (const batch of batches) {
    list.add(batch);
    // A short list needs no pause.
    if (++batchCount > 1) await pause(options);
  }
  return list.finish(format === "csv" && !list.hasColumns ? "plain" : format);
}

/**
 * Reads an array of frequencies or channels, a range `{from, to, step, mode}`, or a list file as
 * text, bytes or parsed JSON. A row that cannot be scanned is left out, with its reason in
 * `skipped`. A list that leaves nothing to scan is refused.
 */
export async function loadChannels(
  input: unknown,
  options?: OptoChannelListOptions,
): Promise<ChannelList> {
  const list = await readChannels(input, options);
  if (list.channels.some(({ skip }) => !skip)) return list;
  return refuseEmptyList(list, () => pause(options));
}
