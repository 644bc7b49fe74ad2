import type { Clock } from "../../core/clock";
import type { Tuning } from "../../core/frequency";
import type { OptoKnownModel, OptoMode } from "../tuning";
import type { OptoColumnChoices, OptoListColumn } from "./column-uses";

export interface ScanChannel {
  /** In Hz. */
  readonly frequency: number;
  /** What the list gave, in Hz, where that is off the receiver's steps or an 8.33 kHz name. */
  readonly listedFrequency?: number;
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
  /** The channel's bank, or several with semicolons between them. */
  readonly bank?: string;
}

/** A row of a list that cannot be scanned, with the reason. */
export interface OptoSkippedRow {
  /**
   * Counted from 1: the row of the file as a spreadsheet shows it, or the place in the array. In
   * JSON and XML it is the place among the records or bookmarks.
   */
  readonly row: number;
  /** The row's sheet, in a workbook that has several. */
  readonly sheet?: string;
  readonly reason: string;
}

/** A row whose channel is scanned on another frequency than the list gave. */
export interface OptoAdjustedRow {
  /** Counted as in `OptoSkippedRow`. A range is reported once, by its first step that was moved. */
  readonly row: number;
  /** The row's sheet, in a workbook that has several. */
  readonly sheet?: string;
  /** In Hz, as is `frequency`. */
  readonly listedFrequency: number;
  readonly frequency: number;
  readonly reason: string;
}

/** A range of frequencies that is searched in equal steps. */
export interface OptoSearchRange {
  /** In Hz, as are `to` and `step`. */
  readonly from: number;
  readonly to: number;
  readonly step: number;
}

/** A range, and where its steps stand among a list's channels. */
export interface OptoListedRange extends OptoSearchRange {
  /** The index of its first step in `channels`. */
  readonly first: number;
  /** How many steps it has there. */
  readonly count: number;
}

/** What a list was read as. `records` are objects whose keys were read as a table's header. */
export type OptoListFormat =
  | "array"
  | "range"
  | "csv"
  | "plain"
  | "xlsx"
  | "records"
  | "repeaterbook"
  | "gqrx"
  | "sdrsharp"
  | "sdrpp"
  | "openwebrx";

export interface ChannelList {
  readonly format: OptoListFormat;
  readonly channels: readonly ScanChannel[];
  readonly skipped: readonly OptoSkippedRow[];
  readonly adjusted: readonly OptoAdjustedRow[];
  /** What each column of a table was taken for. Empty for a list that has no columns. */
  readonly columns: readonly OptoListColumn[];
  /** The names of the channels' banks, in order of appearance. Present when there are any. */
  readonly banks?: readonly string[];
  /** Present when the whole list is one range. */
  readonly range?: OptoSearchRange;
  /** Every range of the list. Present when it has any. */
  readonly ranges?: readonly OptoListedRange[];
}

export interface OptoChannelListOptions {
  /** The model whose bands count. Default: "535". */
  readonly model?: OptoKnownModel;
  /** What the receiver can tune, in place of the bands and steps of `model`. */
  readonly tuning?: Tuning;
  /** Which columns to take, in place of those that would be chosen. Default: none. */
  readonly columns?: OptoColumnChoices | undefined;
  /** Skips a row that is off the receiver's steps, and does not move it. Default: false. */
  readonly exactSteps?: boolean | undefined;
  /** Ends a load that is no longer wanted, with a `CLOSED` error. Default: none. */
  readonly signal?: AbortSignal;
  /** Times the pauses in which a long load lets other work run. Default: the system's clock. */
  readonly clock?: Clock;
}
