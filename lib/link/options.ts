import type { Clock } from "../core/clock";
import { parseNumber, refuseMissing } from "../core/values";
import type { Simulator } from "../simulation/simulator";
import type { KeyedStore } from "./keyed-store";

/** What every driver is opened with. */
export interface ConnectionOptions {
  /** A path, `tcp://host:port`, `rfc2217://host:port`, `sim`, `sim:NAME`, or a simulator. */
  readonly port: string | Simulator;
  /** The rate that the device is set to. Each driver's options give its default. */
  readonly baud?: number | undefined;
  /**
   * With false, RTS is turned off as soon as a local or `rfc2217://` port is open, and stays off.
   * Use it where RTS is a PTT. It rules out hardware flow control and scanning by RTS.
   * Default: true.
   */
  readonly rts?: boolean | undefined;
  /** With false, DTR is turned off in the same way. Default: true. */
  readonly dtr?: boolean | undefined;
  /**
   * The delay of a serial server or a slow adapter, one way. Default: 100 on a network port, and 0
   * on others.
   */
  readonly networkDelayMs?: number | undefined;
  /** How long a call waits for a device that is not connected. Default: 10,000. */
  readonly deadlineMs?: number | undefined;
  /** The source of all time. Default: the clock of a given simulator, or else the system's. */
  readonly clock?: Clock | undefined;
  /** Lets the next start release what a killed process left keyed. Without it, nothing does. */
  readonly keyedStore?: KeyedStore | undefined;
}

/** The last argument of every driver method. */
export interface CallOptions {
  /** Cancels the call while it waits for the port, and releases what it has keyed. */
  readonly signal?: AbortSignal | undefined;
}

/** The part of a caller's options that is for the link. Plain JavaScript may pass null for none. */
export function callOf(options: CallOptions | null | undefined): CallOptions {
  return { signal: options?.signal };
}

export const DEFAULT_DEADLINE_MS = 10_000;
export const DEFAULT_NETWORK_DELAY_MS = 100;
export const LONGEST_NETWORK_DELAY_MS = 2000;
export const RTS_IS_NEEDED =
  "Hardware flow control raises RTS. Set RTS (rts) to on, or do without flow control (rtscts).";

/** Every driver calls this before it reads its own options. */
export function requireOptions(options: ConnectionOptions): void {
  refuseMissing(options, "options", 'an object such as {port: "sim"}');
}

export function parseDeadline(value: unknown): number {
  return parseNumber(value, "deadlineMs", { min: 100, max: 600_000, unit: "ms" });
}

export function parseNetworkDelay(value: unknown): number {
  return parseNumber(value, "networkDelayMs", {
    min: 0,
    max: LONGEST_NETWORK_DELAY_MS,
    unit: "ms",
  });
}
