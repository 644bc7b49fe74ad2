import { invalidInput } from "../../core/errors";
import { parseChoice, quote } from "../../core/values";

/** What the programming application stores in a radio, and how its firmware behaves. */
export interface TaitProgramming {
  /** The CCDI version. Default: 3. */
  readonly ccdi: 2 | 3;
  /** The baud rate of Command mode. Default: 19200. */
  readonly baud: number;
  /** The Unit Data Identity: eight of A-Z, 0-9 and the wildcard `*`. Default: `12345678`. */
  readonly identity: string;
  /** The channels that exist. The first is selected at power-on. Default: 1 to 99. */
  readonly channels: readonly number[];
  /** The zones, each with all channels. With any, the radio is a TM8200. Default: none. */
  readonly zones: readonly number[];
  /** Whether PROGRESS messages are on at power-on. Default: on CCDI 2 only. */
  readonly progress: boolean;
  /** Whether PROGRESS `1F` follows a restart. Default: on CCDI 3 only. */
  readonly announceRestart: boolean;
  /**
   * Whether a prompt comes before each message as well as after it. Real radios send both, and the
   * manual shows only the second. Default: true.
   */
  readonly promptFirst: boolean;
  /** The time from a command's CR to its answer, in ms. Default: 0, as no figure is published. */
  readonly responseMs: number;
  /** The time from the first prompt to a rejection, in ms. Default: 10. */
  readonly rejectionMs: number;
  /** False for a TM8200, which gives its PA temperature in mV only. Default: true. */
  readonly reportsCelsius: boolean;
  /** The serial number that a CCDI 3 radio reports. Default: `19000001`. */
  readonly serialNumber: string;
  /** Whether CTCSS and DCS are ignored at power-on. Default: true. */
  readonly ignoreSubaudible: boolean;

  /** Whether the radio sends and receives SDMs. Default: true. */
  readonly sdmEnabled: boolean;
  /** Whether the radio acknowledges SDMs and reports receipts for its own. Default: true. */
  readonly autoAcknowledge: boolean;
  /** The time from a received SDM or Selcall to its acknowledgement, in ms. Default: 500. */
  readonly acknowledgeDelayMs: number;
  /** How long the radio waits for an acknowledgement, in ms. Default: 6000. */
  readonly acknowledgeWaitMs: number;
  /** Whether its SDMs and calls name it in a RING, even without `f111`. Default: false. */
  readonly sendsCaller: boolean;
  /**
   * What an SDM does that meets a full buffer: `overwrite` it, be refused in silence (`refuse`), or
   * be refused and still ring. Default: `refuse` on CCDI 2, and `overwrite` on CCDI 3.
   */
  readonly fullBuffer: "overwrite" | "refuse" | "refuse-and-ring";
  /** Whether an SDM to send cancels a receipt that the radio has yet to send. Default: false. */
  readonly sdmCancelsReceipt: boolean;
  /** The highest volume. Firmware before 2.06 has 9, and takes only one digit. Default: 25. */
  readonly loudestVolume: number;

  /** The number that rings this radio. Default: the last five characters of `identity`. */
  readonly selcallIdentity: string;
  /** Whether the radio acknowledges Selcalls and reports receipts for its own. Default: false. */
  readonly selcallAcknowledge: boolean;
  /** How many times an unacknowledged Selcall is repeated. Default: 0. */
  readonly selcallRetries: number;

  /** Whether the radio accepts the command to enter Transparent mode. Default: true. */
  readonly transparentEnabled: boolean;
  /** The mode that the radio starts in. Default: `command`. */
  readonly powerUpMode: "command" | "transparent";
  /** The baud rate of Transparent mode. Default: the same as `baud`. */
  readonly transparentBaud: number;
  /** Whether the radio sends XON and XOFF in Transparent mode. Default: `software`, which does. */
  readonly flowControl: "software" | "none";
  /**
   * If true, the escape sequence is treated as data and does not end Transparent mode. Default:
   * false.
   */
  readonly ignoreEscape: boolean;
  /** The carrier before Transparent data, a call or an acknowledgement, in ms. Default: 100. */
  readonly leadInMs: number;
  /** The carrier after any transmission, in ms. Default: 20. */
  readonly leadOutMs: number;
}

/** A radio's programming, of which any part may be left to its default. */
export type TaitProgrammingOptions = {
  readonly [Name in keyof TaitProgramming]?: TaitProgramming[Name] | undefined;
};

const CCDI_2_RATES = [1200, 2400, 4800, 9600, 14400, 19200];
const CCDI_3_RATES = [...CCDI_2_RATES, 28800, 38400, 57600, 115200];

export function program(options: TaitProgrammingOptions): TaitProgramming {
  const ccdi = parseChoice(options.ccdi ?? 3, "ccdi", [2, 3]);
  const rates = ccdi === 2 ? CCDI_2_RATES : CCDI_3_RATES;
  const baud = parseChoice(options.baud ?? 19200, "baud", rates);
  const { identity = "12345678" } = options;
  const channels = options.channels ?? Array.from({ length: 99 }, (_, n) => n + 1);
  if (!/^[A-Z0-9*]{8}$/.test(identity)) {
    throw invalidInput(`identity must be eight of A-Z, 0-9 and *, not ${quote(identity)}`);
  }
  if (channels.length === 0) throw invalidInput("channels must name at least one channel");
  return {
    ccdi,
    baud,
    identity,
    channels,
    zones: options.zones ?? [],
    progress: options.progress ?? ccdi === 2,
    announceRestart: options.announceRestart ?? ccdi === 3,
    promptFirst: options.promptFirst ?? true,
    responseMs: options.responseMs ?? 0,
    rejectionMs: options.rejectionMs ?? 10,
    reportsCelsius: options.reportsCelsius ?? true,
    serialNumber: options.serialNumber ?? "19000001",
    ignoreSubaudible: options.ignoreSubaudible ?? true,
    sdmEnabled: options.sdmEnabled ?? true,
    autoAcknowledge: options.autoAcknowledge ?? true,
    acknowledgeDelayMs: options.acknowledgeDelayMs ?? 500,
    acknowledgeWaitMs: options.acknowledgeWaitMs ?? 6000,
    sendsCaller: options.sendsCaller ?? false,
    fullBuffer: options.fullBuffer ?? (ccdi === 2 ? "refuse" : "overwrite"),
    sdmCancelsReceipt: options.sdmCancelsReceipt ?? false,
    loudestVolume: options.loudestVolume ?? 25,
    selcallIdentity: options.selcallIdentity ?? identity.slice(-5),
    selcallAcknowledge: options.selcallAcknowledge ?? false,
    selcallRetries: options.selcallRetries ?? 0,
    transparentEnabled: options.transparentEnabled ?? true,
    powerUpMode: options.powerUpMode ?? "command",
    transparentBaud: parseChoice(options.transparentBaud ?? baud, "transparentBaud", rates),
    flowControl: options.flowControl ?? "software",
    ignoreEscape: options.ignoreEscape ?? false,
    leadInMs: options.leadInMs ?? 100,
    leadOutMs: options.leadOutMs ?? 20,
  };
}
