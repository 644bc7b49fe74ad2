import type { Clock } from "../../core/clock";
import type { Tuning } from "../../core/frequency";
import type { OptoKnownModel, OptoMode } from "../tuning";

export interface ScanChannel {
  /** In Hz. */
  readonly frequency: number;
  readonly mode: OptoMode;
  /** Empty where the list gives none. */
  readonly name: string;
  /** The tone in Hz that opens this channel's squelch. Only with `nfm`, and never with `dcs`. */
  readonly ctcss?: number;
  /** The three-digit code that opens this channel's squelch. Only with `nfm`. */
  readonly dcs?: string;
  readonly priority: boolean;
  /** The channel stays in the list, but is not scanned. */
  readonly skip?: boolean;
}

/** A row of a list that cannot be scanned, with the reason. */
export interface OptoSkippedRow {
  /** Counted from 1: the row of the file as a spreadsheet shows it, or the place in the array. */
  readonly row: number;
  readonly reason: string;
}

/** A range of frequencies that is searched in equal steps. */
export interface OptoSearchRange {
  /** In Hz, as are `to` and `step`. */
  readonly from: number;
  readonly to: number;
  readonly step: number;
}

export interface ChannelList {
  readonly channels: readonly ScanChannel[];
  readonly skipped: readonly OptoSkippedRow[];
  /** Present when the channels are the steps of a range search. */
  readonly range?: OptoSearchRange;
}

export interface OptoChannelListOptions {
  /** The model whose bands count. Default: "535". */
  readonly model?: OptoKnownModel;
  /** What the receiver can tune, in place of the bands and steps of `model`. */
  readonly tuning?: Tuning;
  /** Ends a load that is no longer wanted, with a `CLOSED` error. Default: none. */
  readonly signal?: AbortSignal;
  /** Times the pauses in which a long load lets other work run. Default: the system's clock. */
  readonly clock?: Clock;
}
