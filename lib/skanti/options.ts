import { parseBoolean, parseChoice } from "../core/values";
import { type CallOptions, type ConnectionOptions, requireOptions } from "../link/options";
import type { SkantiStep } from "./types";
import {
  parseSecondFunctionKeys,
  SKANTI_BAUDS,
  SKANTI_DEFAULT_BAUD,
  SKANTI_PARITIES,
  SKANTI_PROTOCOLS,
  type SkantiParity,
  type SkantiProtocol,
} from "./values";

/** What a `SkantiDriver` is opened with. Its `baud` is 300 by default, and can be 2400. */
export interface SkantiOptions extends ConnectionOptions {
  /** `cu`, the default, for the control unit; `tu` for the transceiver unit. */
  readonly protocol?: SkantiProtocol | undefined;
  /**
   * The keys that come before a second function's number on a control unit. Without them, its
   * self-test and the readings of its version and its BFO are `UNSUPPORTED`.
   */
  readonly secondFunctionKeys?: string | undefined;
  /**
   * With `software` the port runs at 8N1, and the driver makes and checks the parity bit. The
   * default, `auto`, asks for 7O1, and does the same if the port turns out to stay at 8 bits.
   */
  readonly parity?: SkantiParity | undefined;
  /** Has a control unit report its settings after each tuning, as `tu` does. Default: false. */
  readonly readBack?: boolean | undefined;
  /**
   * A file that keeps `transmitter off` and a frequency in doubt for the next driver on this radio.
   * Without it, both end with this driver.
   */
  readonly stateFile?: string | undefined;
}

export interface SkantiKeyOptions extends CallOptions {
  /** The time limit, from 0.1 to 3600 s. Default: 60 for `key`, and 45 for an alarm. */
  readonly maxSeconds?: number | undefined;
}

export interface SkantiAlarmOptions extends SkantiKeyOptions {
  /** Anything but `true` itself fails with `NOT_ARMED`. */
  readonly armed: boolean;
}

export interface SkantiDscOptions extends CallOptions {
  /** Sends SOH and waits 2 s first, which switches on a remote site's interface. Default: false. */
  readonly wakeUp?: boolean | undefined;
}

export interface SkantiScanOptions extends CallOptions {
  /** How long the scan stays on each channel, from 100. Default: 1000. */
  readonly dwellMs?: number | undefined;
  /** Gets the `step` events of this scan alone. */
  readonly onStep?: ((step: SkantiStep) => void) | undefined;
}

export interface SkantiSelfTestOptions extends CallOptions {
  /** On `cu` the test to start from, by default the first. On `tu` the one test to run. */
  readonly test?: number | undefined;
  /** Has a control unit give a result after each test. Default: false. */
  readonly manual?: boolean;
}

/** The options after checking, with their defaults filled in. */
export interface Setup {
  readonly baud: number;
  readonly secondFunctionKeys: string;
  readonly protocol: SkantiProtocol;
  readonly parity: SkantiParity;
  readonly readBack: boolean;
}

export function parseSetup(options: SkantiOptions): Setup {
  requireOptions(options);
  return {
    baud: parseChoice(options.baud ?? SKANTI_DEFAULT_BAUD, "baud", SKANTI_BAUDS),
    secondFunctionKeys: parseSecondFunctionKeys(options.secondFunctionKeys ?? ""),
    protocol: parseChoice(options.protocol ?? "cu", "protocol", SKANTI_PROTOCOLS),
    parity: parseChoice(options.parity ?? "auto", "parity", SKANTI_PARITIES),
    readBack: parseBoolean(options.readBack ?? false, "readBack"),
  };
}
