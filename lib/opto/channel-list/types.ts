import type { Clock } from "../../core/clock";
import type { Tuning } from "../../core/frequency";
import type { OptoMode } from "../tuning";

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

export interface SkippedRow {
  /** Counted from 1: the row of the file as a spreadsheet shows it, or the place in the array. */
  readonly row: number;
  readonly reason: string;
}

export interface SearchRange {
  /** In Hz, as are `to` and `step`. */
  readonly from: number;
  readonly to: number;
  readonly step: number;
}

export interface ChannelList {
  readonly channels: readonly ScanChannel[];
  readonly skipped: readonly SkippedRow[];
  /** Present when the channels are the steps of a range search. */
  readonly range?: SearchRange;
}

export interface LoadOptions {
  /** What the receiver can tune. The default is the OptoScan535. */
  readonly tuning?: Tuning;
  /** Ends a load that is no longer wanted, with a `CLOSED` error. */
  readonly signal?: AbortSignal;
  /** Times the pauses in which a long load lets other work run. */
  readonly clock?: Clock;
}
