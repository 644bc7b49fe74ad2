import type { SkantiAgc, SkantiChannel, SkantiFilter, SkantiMode, SkantiPower } from "./values";

/** What is known of the radio's settings. What is not known is missing. */
export interface SkantiSettings {
  frequency?: number;
  txFrequency?: number;
  mode?: SkantiMode;
  /** The transmitter's mode, given only where it differs from the receiver's mode. */
  txMode?: SkantiMode;
  filter?: SkantiFilter;
  power?: SkantiPower;
  agc?: SkantiAgc;
  bfo?: number;
  tuneRate?: number | "programmable";
  rfAmplifier?: boolean;
  attenuator?: boolean;
  squelch?: boolean;
  duplex?: boolean;
  transmitter?: boolean;
}

export interface SkantiConfiguration {
  /** The crystal filters: "X1A", "X2". */
  readonly filters: readonly string[];
  readonly duplex: boolean;
  readonly standard: "cept" | "fcc";
  readonly mfFilter: boolean;
  readonly powerWatts: 250 | 750;
  /** The radio's labels that manual 4.5.1 does not list, if there are any. */
  readonly unknownLabels?: string;
}

export interface SkantiVersion {
  /** The day of its release: "1983-12-09". */
  readonly date: string;
  readonly version: string;
}

export interface SkantiWarnings {
  /** Whether the SWR is above 4. */
  readonly highSwr: boolean;
  readonly reducedPower: boolean;
  readonly tunerFailed: boolean;
}

/** The bar graphs run from 0 to 20. The `tu` protocol has none. */
export interface SkantiMeters extends SkantiWarnings {
  readonly rxSignal: number | null;
  readonly txSignal: number | null;
}

export interface SkantiStatus extends SkantiMeters {
  /** What the radio says of itself, or null where its software cannot. */
  readonly readBack: SkantiSettings | null;
  /** What this connection has set. The panel may have changed it since. */
  readonly commanded: SkantiSettings;
  readonly keyed: boolean;
  readonly scanning: boolean;
}

export interface SkantiSelfTest {
  readonly passed: boolean;
  /** The code is 0 for a pass, and null where the test gives none of its own. */
  readonly tests: readonly { readonly test: number; readonly code: number | null }[];
}

export interface SkantiTuneResult {
  readonly frequency?: number;
  /** Null if the transmitter cannot follow the receiver there. */
  readonly txFrequency?: number | null;
  readonly mode?: SkantiMode;
  readonly filter?: SkantiFilter;
  readonly power?: SkantiPower;
  readonly tuneAntenna?: true;
  /** Whether the radio has reported these values, and not only taken the commands. */
  readonly readBack: boolean;
}

export interface SkantiStep extends SkantiChannel {
  /** Its place in the list, from 0. */
  readonly index: number;
}

export type Transmitter = "ptt" | "alarm" | "alarm-test" | "tuner" | "self-test";
