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
}

export type OptoEndReason =
  "quiet" | "max-dwell" | "skip" | "lockout" | "priority" | "retuned" | "stop" | "lost";

export interface OptoHitEnd extends OptoHit, OptoTones {
  /** Until the signal was last heard, so without the hang time. */
  readonly durationMs: number;
  readonly dtmf: string;
  readonly reason: OptoEndReason;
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

/** `idle` is a scan whose channels are all locked out, and `waiting` one without its receiver. */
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
  /** The scan cannot go on for now, or has had to slow down. It keeps trying. */
  warning: string;
}
