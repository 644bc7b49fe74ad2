import { parseBoolean } from "../core/values";
import { type CallOptions, type ConnectionOptions, requireOptions } from "../link/options";
import type { HalSelfTestStep } from "./codec/self-test-report";
import { DEFAULT_HAL_BAUD, parsePortBaud } from "./values";

/** What a `HalDriver` is opened with. Its `baud` is 9600 by default. */
export interface HalOptions extends ConnectionOptions {
  /** Hardware flow control, for a cable that carries UNIT BUSY OUT to CTS. Default: false. */
  readonly rtscts?: boolean | undefined;
  /**
   * On closing, sets every unit that this connection has put in REMOTE to LOCAL. Default: false.
   */
  readonly localOnClose?: boolean | undefined;
}

export interface HalToneOptions extends CallOptions {
  /** The test is stopped after this time, from 0.1 to 3600 s. Default: 60. */
  readonly maxSeconds?: number | undefined;
}

export interface HalSelfTestProgress extends HalSelfTestStep {
  readonly done: number;
  readonly total: number;
}

export interface HalSelfTestOptions extends CallOptions {
  /** How long the modem may take, beside the wire time of its report. Default: 60 s. */
  readonly maxSeconds?: number | undefined;
  /** Is called after each of the twelve steps. */
  readonly onProgress?: ((progress: HalSelfTestProgress) => void) | undefined;
}

/** The options after checking, with their defaults filled in. */
export interface Setup {
  readonly baud: number;
  readonly rtscts: boolean;
  readonly localOnClose: boolean;
}

export function parseSetup(options: HalOptions): Setup {
  requireOptions(options);
  return {
    baud: parsePortBaud(options.baud ?? DEFAULT_HAL_BAUD),
    rtscts: parseBoolean(options.rtscts ?? false, "rtscts"),
    localOnClose: parseBoolean(options.localOnClose ?? false, "localOnClose"),
  };
}
