import type { ChannelList } from "../channel-list/types";
import type { OptoTones } from "../events";
import type { OptoMode } from "../tuning";

export interface OptoChannelInfo {
  readonly frequency: number;
  readonly mode: OptoMode;
  readonly name: string;
}

export interface OptoHit extends OptoChannelInfo {
  readonly signalDbm: number;
  /** The first of the channel's banks that is on. Empty for a channel in no bank. */
  readonly bank: string;
  /** When the hit began, as ISO 8601 text. */
  readonly time: string;
}

/** `tone` is the tone of another channel on the same frequency, and `bank` a bank switched off. */
export type OptoEndReason =
  | "quiet"
  | "max-dwell"
  | "skip"
  | "lockout"
  | "priority"
  | "retuned"
  | "stop"
  | "lost"
  | "tone"
  | "bank";

export interface OptoHitEnd extends OptoHit, OptoTones {
  /** Until the signal was last heard, so without the hang time. */
  readonly durationMs: number;
  readonly dtmf: string;
  readonly reason: OptoEndReason;
  /** When the signal was last heard. */
  readonly time: string;
  /** The `time` of the hit. */
  readonly startedAt: string;
}

export interface OptoBank {
  /** The channels that are in no bank go by the empty name. */
  readonly name: string;
  readonly on: boolean;
}

export interface OptoTimedLockout {
  readonly frequency: number;
  /** When it ends, as ISO 8601 text. */
  readonly until: string;
}

/** What was heard on a channel. It is also a channel, so an array of these can be scanned. */
export interface OptoActivity extends OptoChannelInfo {
  readonly bank: string;
  readonly hits: number;
  /** The sum of the hits' `durationMs`. */
  readonly airTimeMs: number;
  readonly lastHeard: string | null;
  readonly strongestDbm: number | null;
  /** The last tone that was decoded there. Unlike `ctcss`, it makes no tone squelch. */
  readonly heardCtcss: number | null;
  readonly heardDcs: string | null;
  /** It is no listed channel: a search has found it, or it was held. */
  readonly found: boolean;
  readonly ctcss: number | null;
  readonly dcs: string | null;
  readonly priority: boolean;
  readonly skip: boolean;
  readonly listedFrequency: number | null;
}

export interface OptoScanStats {
  /** The rate while the scan moves. The time spent listening is left out. */
  readonly channelsPerSecond: number;
  readonly method: "pipelined" | "commands";
  /** Whether a thread of its own times the steps. */
  readonly thread: boolean;
  /** Why the scan is not pipelined, or null. */
  readonly reason: string | null;
}

/** `idle` is a scan whose channels are all locked out or switched off, and `waiting` one without its receiver. */
export type OptoScanState = "stopped" | "scanning" | "holding" | "idle" | "waiting";

export interface OptoScanEvents {
  loaded: ChannelList;
  hit: OptoHit;
  tone: OptoChannelInfo & OptoTones;
  /** `dtmf` is the new digit, and `digits` all of this hit so far. */
  dtmf: OptoChannelInfo & { readonly dtmf: string; readonly digits: string };
  end: OptoHitEnd;
  stats: OptoScanStats;
  state: OptoScanState;
  /** Another scanner has started on the receiver at this address, which stops this scan. */
  takeover: { readonly address: string };
  /** The scan cannot go on for now, or has had to slow down. It keeps trying. */
  warning: string;
}
