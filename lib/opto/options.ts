import type { Frequency } from "../core/frequency";
import { isBlank, parseBoolean, parseChoice } from "../core/values";
import { type CallOptions, type ConnectionOptions, requireOptions } from "../link/options";
import type { OptoColumnChoices } from "./channel-list/column-uses";
import type { OptoKnownModel, OptoMode } from "./tuning";
import {
  OPTO_DEFAULT_BAUD,
  type OptoAddress,
  parseBaud,
  parseHangMs,
  parseMaxDwellMs,
  parseMinSignalDbm,
  parseModel,
  parsePriorityMs,
  SCAN_DEFAULTS,
  SCAN_METHODS,
} from "./values";

/** What an `OptoDriver` is opened with. Its `baud` is 9600 by default. */
export interface OptoOptions extends ConnectionOptions {
  /**
   * The model on a `sim` port, and the one whose coverage counts for a receiver with an unknown
   * name. Default: a simulated OptoScan535, and the coverage of both models together.
   */
  readonly model?: OptoKnownModel | undefined;
}

export interface OptoCallOptions extends CallOptions {
  /** The receiver on the bus. Default: 80. */
  readonly address?: OptoAddress | undefined;
  /** Is told when a running scan will undo the command. Default: the driver's event `warning`. */
  readonly onWarning?: ((warning: string) => void) | undefined;
}

export interface OptoTuneOptions extends OptoCallOptions {
  /** Holds a running scan on the new frequency until it is resumed. Default: false. */
  readonly holdScan?: boolean | undefined;
}

export interface OptoLockoutOptions {
  /** How long the lockout lasts. Default: until it is taken back. */
  readonly seconds?: number | undefined;
}

export interface OptoTuning {
  /** A whole multiple of 5 or 12.5 kHz, inside the receiver's bands. */
  readonly frequency: Frequency;
  /** Without it the receiver keeps its mode. */
  readonly mode?: OptoMode | undefined;
}

/** One channel of a list that is given as an array. */
export interface OptoChannelOptions {
  /** Inside the receiver's bands. It is scanned on the nearest step. */
  readonly frequency: Frequency;
  /** `am`, `nfm` or `wfm`. Default: the usual mode of the band. */
  readonly mode?: string | undefined;
  /** The name that a hit reports. */
  readonly name?: string | undefined;
  /** Only signals with this CTCSS tone, in Hz, are hits. */
  readonly ctcss?: number | string | null | undefined;
  /** Only signals with this DCS code are hits. */
  readonly dcs?: number | string | null | undefined;
  /** The channel is also checked every `priorityMs`. Default: false. */
  readonly priority?: boolean | undefined;
  /** The channel stays in the list, but is not scanned. Default: false. */
  readonly skip?: boolean | undefined;
  /** The bank that switches the channel on and off, or several. Default: none. */
  readonly bank?: string | readonly string[] | undefined;
}

/** A band search. Its ends may lie outside the receiver's bands. */
export interface OptoRangeOptions {
  /** The first frequency. */
  readonly from: Frequency;
  /** The highest frequency. */
  readonly to: Frequency;
  /** Default: 12.5 kHz where `from` allows it, and otherwise 5 kHz. */
  readonly step?: Frequency | undefined;
  /** `am`, `nfm` or `wfm`. Default: the usual mode of each frequency. */
  readonly mode?: string | undefined;
  /** The name that a hit in the range reports. */
  readonly name?: string | undefined;
  /** The bank that switches the range on and off, or several. Default: none. */
  readonly bank?: string | readonly string[] | undefined;
}

/** What can be scanned: an array, one channel, a range, or a list file as text, bytes or parsed JSON. */
export type OptoChannelSource =
  | readonly (Frequency | OptoChannelOptions | OptoRangeOptions)[]
  | OptoChannelOptions
  | OptoRangeOptions
  | { readonly channels: readonly unknown[] }
  | { readonly results: readonly unknown[] }
  | { readonly lists: object }
  | { readonly bookmarks: object }
  | string
  | Uint8Array;

export interface OptoScanOptions extends OptoCallOptions {
  /** How long to wait for a reply after a signal has ended. Default: 1000. */
  readonly hangMs?: number | undefined;
  /** The longest stay on one hit. Default: 0, which sets no limit. */
  readonly maxDwellMs?: number | undefined;
  /** How often the priority channels are checked, also during another hit. Default: 2000. */
  readonly priorityMs?: number | undefined;
  /** A weaker signal is no hit: from -137 to -20. Default: whatever opens the squelch. */
  readonly minSignalDbm?: number | undefined;
  /** The only banks to scan. Default: as they were if the list has the same banks, or else all. */
  readonly banks?: string | readonly string[] | undefined;
  /** Which columns of a file to take, in place of those that would be chosen. Default: none. */
  readonly columns?: OptoColumnChoices | undefined;
  /** Skips a row that is off the receiver's steps, and does not move it. Default: false. */
  readonly exactSteps?: boolean | undefined;
  /** Moves on from a carrier that has had no audio for 1.5 s. Default: false. */
  readonly skipDeadCarriers?: boolean | undefined;
  /** Closes the tape relay during each hit. Default: false. */
  readonly tape?: boolean | undefined;
  /** `auto`, the default, tunes with RTS and DCD where they work. `commands` leaves both alone. */
  readonly method?: (typeof SCAN_METHODS)[number] | undefined;
}

/** The options after checking, with their defaults filled in. */
export interface Setup {
  readonly baud: number;
  readonly model: OptoKnownModel | undefined;
}

export interface ScanSettings {
  readonly hangMs: number;
  readonly maxDwellMs: number;
  readonly priorityMs: number;
  readonly minSignalDbm: number | undefined;
  readonly exactSteps: boolean;
  readonly skipDeadCarriers: boolean;
  readonly tape: boolean;
  readonly method: (typeof SCAN_METHODS)[number];
}

export function parseSetup(options: OptoOptions): Setup {
  requireOptions(options);
  return {
    baud: parseBaud(options.baud ?? OPTO_DEFAULT_BAUD),
    model: isBlank(options.model) ? undefined : parseModel(options.model),
  };
}

export function parseScanSettings(options: OptoScanOptions): ScanSettings {
  return {
    hangMs: parseHangMs(options.hangMs ?? SCAN_DEFAULTS.hangMs),
    maxDwellMs: parseMaxDwellMs(options.maxDwellMs ?? SCAN_DEFAULTS.maxDwellMs),
    priorityMs: parsePriorityMs(options.priorityMs ?? SCAN_DEFAULTS.priorityMs),
    minSignalDbm: isBlank(options.minSignalDbm)
      ? undefined
      : parseMinSignalDbm(options.minSignalDbm),
    exactSteps: parseBoolean(options.exactSteps ?? false, "exactSteps"),
    skipDeadCarriers: parseBoolean(options.skipDeadCarriers ?? false, "skipDeadCarriers"),
    tape: parseBoolean(options.tape ?? false, "tape"),
    method: parseChoice(options.method ?? "auto", "method", SCAN_METHODS),
  };
}
