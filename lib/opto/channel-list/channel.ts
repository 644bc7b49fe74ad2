import { hasCode, invalidInput } from "../../core/errors";
import { type OptoMode, usualMode } from "../tuning";
import type { OptoSearchRange, OptoSkippedRow, ScanChannel } from "./types";

export const MOST_CHANNELS = 500_000;

/** How many rows are read before the loader pauses to let other work run. */
export const BATCH_ROWS = 500;

export interface ChannelEntry {
  readonly row: number;
  readonly sheet?: string;
  readonly channel: ScanChannel;
  /** The range of which the channel is a step. All its steps have the same object here. */
  readonly range?: OptoSearchRange;
}

/** What became of one row. */
export type Entry = ChannelEntry | OptoSkippedRow;

export type Squelch = Pick<ScanChannel, "ctcss" | "dcs">;

export interface ChannelParts {
  readonly frequency: number;
  readonly listedFrequency?: number | undefined;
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

export function hasTone({ ctcss, dcs }: Squelch): boolean {
  return (ctcss ?? dcs) !== undefined;
}

export function makeChannel(parts: ChannelParts): ScanChannel {
  const { frequency, name = "", squelch = {}, priority = false, skip = false, bank } = parts;
  // A frequency just below the edge of a band, such as 107.999999 MHz, will be moved into it.
  const mode =
    parts.mode ?? (hasTone(squelch) ? "nfm" : usualMode(Math.round(frequency / 5000) * 5000));
  if (squelch.ctcss !== undefined && squelch.dcs !== undefined) {
    throw invalidInput("a channel can have a CTCSS tone or a DCS code, but not both");
  }
  if (hasTone(squelch) && mode !== "nfm") {
    throw invalidInput(`tones are decoded in nfm only, so a channel in ${mode} cannot have one`);
  }
  return {
    frequency,
    ...(parts.listedFrequency !== undefined && { listedFrequency: parts.listedFrequency }),
    mode,
    name,
    ...squelch,
    priority,
    ...(skip && { skip }),
    ...(bank && { bank }),
  };
}

/** What `read` makes of a row, or the reason why it cannot. */
export function orSkipped<Result>(row: number, read: () => Result): Result | OptoSkippedRow {
  try {
    return read();
  } catch (error) {
    if (hasCode(error, "INVALID_INPUT")) return { row, reason: error.message };
    throw error;
  }
}

/** The channel that `read` makes of a row, or the reason why it cannot. */
export function entryOf(row: number, read: () => ScanChannel): Entry {
  return orSkipped(row, () => ({ row, channel: read() }));
}
