import type { Cancel } from "../../core/clock";
import type { TaitAirBurst } from "./air";
import type { Gps } from "./gps";
import type { TaitProgramming } from "./programming";
import type { Records } from "./records";

/**
 * The radio's measurements and surroundings. They may be changed at any time, and outlast a
 * restart.
 */
export interface TaitConditions {
  /** The signal strength while the channel is busy. */
  signalDbm: number;
  /** The signal strength while the channel is clear. */
  noiseDbm: number;
  paTemperatureC: number;
  /** The detectors' readings while transmitting. */
  forwardMv: number;
  reverseMv: number;
  /** Each attempt to transmit gives PROGRESS `02` and nothing else. */
  txInhibited: boolean;
  /**
   * The radio misses receipts, as is common in two-way traffic. It then reports PROGRESS `1D0` (not
   * acknowledged) although the SDM arrived.
   */
  receiptsLost: boolean;
  /** The radio leaves out PROGRESS `06` when a carrier goes, as real ones sometimes do. */
  clearReportsLost?: boolean;
}

/** The settings that commands change. A restart loses all of them. */
export interface TaitSettings {
  channel: number;
  /** Undefined on a radio without zones. */
  zone?: number | undefined;
  userControls: "disabled" | "display-only" | "enabled";
  muted: boolean;
  validatesSubaudible: boolean;
  monitor: boolean;
  progress: boolean;
  selcallRing: boolean;
  pushSdms: boolean;
  sendCallerId: boolean;
  reportCallerId: boolean;
  reportChannel: boolean;
  volumeControl: boolean;
  volume: number;
}

export function powerOnSettings(programming: TaitProgramming): TaitSettings {
  return {
    channel: programming.channels[0] ?? 1,
    zone: programming.zones[0],
    userControls: "enabled",
    muted: false,
    validatesSubaudible: !programming.ignoreSubaudible,
    monitor: false,
    progress: programming.progress,
    selcallRing: programming.ccdi === 2,
    pushSdms: false,
    sendCallerId: false,
    reportCallerId: false,
    reportChannel: false,
    volumeControl: false,
    volume: 12,
  };
}

/** The hardware that the parts of the firmware run on. */
export interface Board {
  readonly programming: TaitProgramming;
  readonly conditions: TaitConditions;
  readonly records: Records;
  readonly gps: Gps;
  now(): number;
  /** A timer that a loss of power cancels. */
  after(ms: number, action: () => void): Cancel;
  /** Returns the time at which the last of the bytes will have reached the host. */
  send(bytes: readonly number[] | Buffer | string): number;
  setBaud(baud: number): void;
  /** Switches the radio off for a moment, or for `offMs`. */
  restart(offMs?: number): void;
  channelBusy(): boolean;
  /** This radio's carrier has come, gone or moved to another channel. */
  carrierChanged(): void;
  radiate(burst: TaitAirBurst): void;
}
