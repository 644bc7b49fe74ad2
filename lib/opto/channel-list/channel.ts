import { hasCode, invalidInput } from "../../core/errors";
import { type OptoMode, usualMode } from "../tuning";
import type { ScanChannel, OptoSkippedRow } from "./types";

export const MOST_CHANNELS = 500_000;

/** How many rows are read before the loader pauses to let other work run. */
export const BATCH_ROWS = 500;

/** What became of one row. */
export type Entry = { readonly row: number; readonly channel: ScanChannel } | OptoSkippedRow;

export type Squelch = Pick<ScanChannel, "ctcss" | "dcs">;

export interface ChannelParts {
  readonly frequency: number;
  readonly mode?: OptoMode | undefined;
  readonly name?: string;
  readonly squelch?: Squelch;
  readonly priority?: boolean;
  readonly skip?: boolean;
  readonly bank?: string;
}

export function refuseTooMany(count: number): void {
  if (count <= MOST_CHANNELS) return;
  throw invalidInput("The list has more than 500,000 channels. Split it, or search a range.");
}

export function makeChannel(parts: ChannelParts): ScanChannel {
  const { frequency, name = "", squelch = {}, priority = false, skip = false, bank } = parts;
  const hasTone = squelch.ctcss !== undefined || squelch.dcs !== undefined;
  const mode = parts.mode ?? (hasTone ? "nfm" : usualMode(frequency));
  if (squelch.ctcss !== undefined && squelch.dcs !== undefined) {
    throw invalidInput("a channel can have a CTCSS tone or a DCS code, but not both");
  }
  if (hasTone && mode !== "nfm") {
    throw invalidInput(`tones are decoded in nfm only, so a channel in ${mode} cannot have one`);
  }
  return {
    frequency,
    mode,
    name,
    ...squelch,
    priority,
    ...(skip && { skip }),
    ...(bank && { bank }),
  };
}

/** The channel that `read` makes of a row, or the reason why it cannot. */
export function entryOf(row: number, read: () => ScanChannel): Entry {
  try {
    return { row, channel: read() };
  } catch (error) {
    if (hasCode(error, "INVALID_INPUT")) return { row, reason: error.message };
    throw error;
  }
}
