import { invalidInput } from "../core/errors";
import { isBlank, type Optional, parseBoolean, parseChoice } from "../core/values";
import { type CallOptions, type ConnectionOptions, requireOptions } from "../link/options";
import {
  parseBaud,
  parseCallerId,
  parseDataLeadIn,
  parseEscapeCharacter,
  parseFlowCharacter,
  parseWaitMs,
  TAIT_DEFAULTS,
  TAIT_FLOW_CONTROLS,
  TAIT_MODES,
  type TaitCallerId,
  type TaitFlowControl,
  type TaitLocateMethod,
  type TaitMode,
} from "./values";

/** How the radio is programmed. CCDI cannot ask for these, so they must be told. */
export interface TaitDataOptions {
  /**
   * The radio's Powerup State. With `transparent` nothing is ever written unasked, since it would
   * go on the air. Default: `command`.
   */
  readonly powerUpMode: TaitMode;
  /** The rate in Transparent mode. Default: the same as `baud`. */
  readonly transparentBaud: number;
  /** The flow control of Transparent mode. Default: `software`. */
  readonly flowControl: TaitFlowControl;
  /** The byte that lets data flow again. Default: 0x11. */
  readonly xon: number;
  /** The byte that pauses data. Default: 0x13. */
  readonly xoff: number;
  /** Given to the radio on entering Transparent mode. After power-up it is `+`, the default. */
  readonly escapeCharacter: string;
  /** The lead-in delay of Transparent mode. Default: 500. */
  readonly dataLeadInMs: number;
  /** A little longer than the radio's own wait for an SDM's acknowledgement. Default: 8000. */
  readonly receiptTimeoutMs: number;
}

/** What a `TaitDriver` is opened with. Its `baud` is 19200 by default. */
export interface TaitOptions extends ConnectionOptions, Optional<TaitDataOptions> {
  /**
   * A file for what the next driver on this radio must know: SDMs that no listener has taken yet,
   * and that the radio was left in another mode. Without it, those SDMs are reported as lost on
   * closing, and a restart assumes the power-up mode.
   */
  readonly stateFile?: string | undefined;
  /** The CCDI version of the radio behind a `sim` port. Default: 3. */
  readonly simulatedCcdi?: 2 | 3 | undefined;
  /**
   * On CCDI 3, `on` has the radio name itself in its SDMs and report who sent those that it gets.
   * `receive-only` only reports, and `off` does neither. Default: as the radio is programmed.
   */
  readonly sdmCallerId?: TaitCallerId | undefined;
  /**
   * Says that the radio is programmed for SDM Buffer Overwrite, so that its buffer always holds the
   * SDM that rang last. Default: false, and for a simulator as that is programmed.
   */
  readonly sdmOverwrite?: boolean | undefined;
}

export interface TaitChannelOptions extends CallOptions {
  /** The channel's zone, from 1 to 99, on a TM8200. Default: the zone that the radio is in. */
  readonly zone?: number | undefined;
}

export interface TaitSdmOptions extends CallOptions {
  /**
   * Is awaited just before the command is written, to record that the SDM may be on the air. It
   * holds the port, so it must be brief. If it fails, so does the call, and nothing is sent.
   */
  readonly beforeTransmit?: (() => Promise<void>) | undefined;
}

export interface TaitLocateOptions extends CallOptions {
  /** `avl` asks for the binary report, and `nmea` (CCDI 3) for an RMC sentence. Default: `avl`. */
  readonly method?: TaitLocateMethod | undefined;
  /** How long the answer may take after the poll, from 100 to 600,000. Default: 10,000. */
  readonly timeoutMs?: number | undefined;
  /** How long the carrier is on before the poll, from 100 to 5100 in steps of 20. Default: 100. */
  readonly leadInMs?: number | undefined;
}

export interface TaitKeyOptions extends CallOptions {
  /** The transmitter is released after this time, from 0.1 to 3600 s. Default: 60. */
  readonly maxSeconds?: number | undefined;
}

export interface TaitSdmRequest {
  /** The other radio's data identity: eight letters, digits or `*` wildcards, or any `from`. */
  readonly to: string;
  /** Latin-1 text or bytes: up to 32, or 128 on CCDI 3. Without any, the SDM is a data call. */
  readonly text?: string | Uint8Array | undefined;
  /** How long the carrier is on before the data, from 100 to 5100 in steps of 20. Default: 100. */
  readonly leadInMs?: number | undefined;
  /** Waits for the other radio's acknowledgement, and gives it as `delivery`. Default: false. */
  readonly waitForAck?: boolean | undefined;
  /** Holds the SDM back while the channel is busy. Default: false. */
  readonly waitForClear?: boolean | undefined;
  /** How long `waitForClear` waits before the call fails. Default: 30,000. */
  readonly clearTimeoutMs?: number | undefined;
}

/** The options after checking, with their defaults filled in. */
export interface Setup extends TaitDataOptions {
  readonly baud: number;
  readonly sdmCallerId: TaitCallerId | undefined;
  readonly sdmOverwrite: boolean | undefined;
}

export function parseSetup(options: TaitOptions): Setup {
  requireOptions(options);
  const given = (name: keyof Setup & keyof typeof TAIT_DEFAULTS): unknown =>
    options[name] ?? TAIT_DEFAULTS[name];
  const baud = parseBaud(given("baud"));
  const xon = parseFlowCharacter(given("xon"), "xon");
  const xoff = parseFlowCharacter(given("xoff"), "xoff");
  const { sdmOverwrite } = options;
  if (xon === xoff) throw invalidInput(`xon and xoff must differ, but both are ${xon}`);
  return {
    baud,
    xon,
    xoff,
    sdmCallerId: isBlank(options.sdmCallerId) ? undefined : parseCallerId(options.sdmCallerId),
    sdmOverwrite: isBlank(sdmOverwrite) ? undefined : parseBoolean(sdmOverwrite, "sdmOverwrite"),
    powerUpMode: parseChoice(given("powerUpMode"), "powerUpMode", TAIT_MODES),
    transparentBaud: parseBaud(options.transparentBaud ?? baud, "transparentBaud"),
    flowControl: parseChoice(given("flowControl"), "flowControl", TAIT_FLOW_CONTROLS),
    escapeCharacter: parseEscapeCharacter(given("escapeCharacter")),
    dataLeadInMs: parseDataLeadIn(given("dataLeadInMs")),
    receiptTimeoutMs: parseWaitMs(given("receiptTimeoutMs"), "receiptTimeoutMs"),
  };
}
