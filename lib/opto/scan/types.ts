import type { CallOptions } from "../../link/options";
import type { ChannelList } from "../channel-list/types";
import type { OptoTones } from "../signal-reader";
import type { OptoMode } from "../tuning";
import type { OptoAddress, SCAN_METHODS } from "../values";

export interface OptoScanOptions extends CallOptions {
  readonly address?: OptoAddress | undefined;
  /** How long to wait for a reply after a signal has ended. */
  readonly hangMs?: number | undefined;
  /** The longest stay on one hit, or 0 for no limit. */
  readonly maxDwellMs?: number | undefined;
  /** How often the priority channels are looked at, also during another channel's hit. */
  readonly priorityMs?: number | undefined;
  readonly skipDeadCarriers?: boolean | undefined;
  /** Closes the tape relay during each hit. */
  readonly tape?: boolean | undefined;
  /** `auto` tunes with RTS and DCD where they work. `commands` leaves both lines alone. */
  readonly method?: (typeof SCAN_METHODS)[number] | undefined;
}

export interface ScanSettings {
  readonly hangMs: number;
  readonly maxDwellMs: number;
  readonly priorityMs: number;
  readonly skipDeadCarriers: boolean;
  readonly tape: boolean;
  readonly method: (typeof SCAN_METHODS)[number];
}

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
  /** While the scan moves: the time spent listening is left out. */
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

export type EmitScan = <Name extends keyof OptoScanEvents>(
  name: Name,
  payload: OptoScanEvents[Name],
) => void;
