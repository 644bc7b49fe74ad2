export type SkantiSimulatedMode = "usb" | "lsb" | "am" | "telex" | "r3e" | "cw" | "mcw";
export type SkantiSimulatedFilter = "wide" | "intermediate" | "narrow" | "very-narrow";
export type SkantiSimulatedAgc = "slow" | "fast" | "off";
export type SkantiSimulatedPower = "low" | "low-medium" | "medium" | "medium-full" | "full";

/** The hardware in the transceiver unit (manual 4.5.1). */
export interface SkantiSimulatedConfiguration {
  /** The transmitter's power in watts. Default: 250. */
  readonly watts: 250 | 750;
  /** The receiver filters that are fitted. Default: 1A, 2, 3, 4 and 5. */
  readonly filters: readonly ("1A" | "1B" | "2" | "3" | "4" | "5")[];
  /** Whether the unit can work duplex. Default: true. */
  readonly duplex: boolean;
  /** The standard that the unit is built to. Default: `cept`. */
  readonly standard: "cept" | "fcc";
  /**
   * Whether the MF filter is fitted, which transmitting from 405 to 535 kHz needs. Default: true.
   */
  readonly mfFilter: boolean;
}

/** All that the unit keeps through a reset. Frequencies are in Hz. */
export interface SkantiSimulatedSettings {
  rxFrequency: number;
  txFrequency: number;
  mode: SkantiSimulatedMode;
  txMode: SkantiSimulatedMode;
  filter: SkantiSimulatedFilter;
  agc: SkantiSimulatedAgc;
  power: SkantiSimulatedPower;
  transmitterOn: boolean;
  bfo: number;
  /** 0 to 99, in steps of the up and down commands. */
  sensitivity: number;
  rfAmplifier: boolean;
  attenuator: boolean;
  duplex: boolean;

  // Only the `cu` protocol can change the settings of this group.
  speaker: boolean;
  squelch: boolean;
  /** 0 is loudest, as on real units. */
  volumeAttenuation: number;
  dimmer: number;
  tuneRate: number;
  /** HHMM as it was last set. */
  time: string;
  optionRegister: number;
  presetRegister: number;
  guardRegister: number;

  // Only the `tu` protocol can change the settings of this group.
  dummyLoad: boolean;
  telexShift: number;
  telexFrequency: "assigned" | "carrier";
  ctPower: "reduced" | "full";
  powerLimit: number | null;
  meter: "watts" | "amps";
}

/** An entry of the scan buffer, in Hz. */
export interface SkantiSimulatedFrequencyPair {
  readonly rxFrequency: number;
  /** A pair without a transmit frequency leaves the transmitter where it is. */
  readonly txFrequency?: number | undefined;
}

interface Capabilities {
  /** The first entry of each list is what selecting the mode sets. */
  readonly agc: readonly [SkantiSimulatedAgc, ...SkantiSimulatedAgc[]];
  readonly filters: readonly [SkantiSimulatedFilter, ...SkantiSimulatedFilter[]];
}

const SIDEBAND: Capabilities = { agc: ["slow", "fast", "off"], filters: ["intermediate"] };
const MORSE_FILTERS = ["intermediate", "wide", "narrow", "very-narrow"] as const;

/** The manual's AGC and bandwidth matrices. */
export const CAPABILITIES: Record<SkantiSimulatedMode, Capabilities> = {
  usb: SIDEBAND,
  lsb: SIDEBAND,
  r3e: SIDEBAND,
  am: { agc: ["fast", "off"], filters: ["wide"] },
  mcw: { agc: ["slow", "fast", "off"], filters: MORSE_FILTERS },
  cw: { agc: ["fast", "slow", "off"], filters: MORSE_FILTERS },
  telex: { agc: ["fast"], filters: ["very-narrow"] },
};

const DEFAULT_CONFIGURATION: SkantiSimulatedConfiguration = {
  watts: 250,
  filters: ["1A", "2", "3", "4", "5"],
  duplex: true,
  standard: "cept",
  mfFilter: true,
};

// The manual gives none of these three limits.
const BFO_LIMIT_HZ = 3000;
const MF_BAND_HZ = [405_000, 535_000] as const;
const SCAN_BUFFER_PAIRS = 256;

export function clamp(value: number, min: number, max: number): number {
  return Math.min(Math.max(value, min), max);
}

/** The radio behind both protocols. A method that returns false has changed nothing. */
export class SkantiSimulatedTransceiver {
  readonly configuration: SkantiSimulatedConfiguration;
  readonly settings: SkantiSimulatedSettings = {
    rxFrequency: 2_182_000,
    txFrequency: 2_182_000,
    mode: "usb",
    txMode: "usb",
    filter: "intermediate",
    agc: "slow",
    power: "full",
    transmitterOn: false,
    bfo: 800,
    sensitivity: 50,
    rfAmplifier: false,
    attenuator: false,
    duplex: false,
    speaker: true,
    squelch: false,
    volumeAttenuation: 50,
    dimmer: 5,
    tuneRate: 1,
    time: "0000",
    optionRegister: 0,
    presetRegister: 0,
    guardRegister: 0,
    dummyLoad: false,
    telexShift: 1700,
    telexFrequency: "assigned",
    ctPower: "full",
    powerLimit: null,
    meter: "amps",
  };
  scanBuffer: readonly SkantiSimulatedFrequencyPair[] = [];
  private scanPointer = 0;

  constructor(configuration: Partial<SkantiSimulatedConfiguration> = {}) {
    this.configuration = { ...DEFAULT_CONFIGURATION, ...configuration };
  }

  /** Whether the receiver covers this frequency. */
  canReceive(hz: number): boolean {
    return hz >= 10_000 && hz <= 30_000_000;
  }

  /** Whether the transmitter covers this frequency, with the filters that are fitted. */
  canTransmit(hz: number): boolean {
    const isMf = hz >= MF_BAND_HZ[0] && hz <= MF_BAND_HZ[1];
    return (hz >= 1_600_000 && hz <= 30_000_000) || (isMf && this.configuration.mfFilter);
  }

  /** Changes settings without checking them. */
  set(changes: Partial<SkantiSimulatedSettings>): true {
    Object.assign(this.settings, changes);
    return true;
  }

  /** Sets the given frequencies. If either is out of range, neither is set. */
  tune(rx: number | undefined, tx: number | undefined): boolean {
    if (rx !== undefined && !this.canReceive(rx)) return false;
    if (tx !== undefined && !this.canTransmit(tx)) return false;
    const { rxFrequency, txFrequency } = this.settings;
    return this.set({ rxFrequency: rx ?? rxFrequency, txFrequency: tx ?? txFrequency });
  }

  /** Moves the receiver up or down by so many Hz. */
  stepReceiver(hz: number): boolean {
    return this.tune(this.settings.rxFrequency + hz, undefined);
  }

  /** Sets the mode of the receiver and the transmitter. */
  selectMode(mode: SkantiSimulatedMode): true {
    this.selectRxMode(mode);
    return this.set({ txMode: mode });
  }

  /** Sets the receiver's mode, with that mode's own AGC and filter. */
  selectRxMode(mode: SkantiSimulatedMode): true {
    const { agc, filters } = CAPABILITIES[mode];
    return this.set({ mode, agc: agc[0], filter: filters[0] });
  }

  /** Sets the power. Two of the levels need the 750 W amplifier. */
  selectPower(power: SkantiSimulatedPower): boolean {
    const needs750 = power === "low-medium" || power === "medium-full";
    return (!needs750 || this.configuration.watts === 750) && this.set({ power });
  }

  /** Selects simplex, or duplex where the radio has it. */
  selectDuplex(duplex: boolean): boolean {
    return (!duplex || this.configuration.duplex) && this.set({ duplex });
  }

  /** Sets the BFO in Hz. */
  setBfo(bfo: number): boolean {
    return Math.abs(bfo) <= BFO_LIMIT_HZ && this.set({ bfo: bfo || 0 });
  }

  /** Raises or lowers the sensitivity, which runs from 0 to 99. */
  stepSensitivity(steps: number): true {
    return this.set({ sensitivity: clamp(this.settings.sensitivity + steps, 0, 99) });
  }

  /** Replaces the scan buffer, and rewinds it. */
  fillScanBuffer(pairs: readonly SkantiSimulatedFrequencyPair[]): boolean {
    if (pairs.length > SCAN_BUFFER_PAIRS) return false;
    if (!pairs.every(({ rxFrequency }) => this.canReceive(rxFrequency))) return false;
    this.scanBuffer = pairs;
    return this.rewindScanBuffer();
  }

  /** Makes the first pair the next one to be tuned. */
  rewindScanBuffer(): true {
    this.scanPointer = 0;
    return true;
  }

  /** The first step after a rewind tunes the first pair. After the last pair it starts over. */
  stepScanBuffer(): boolean {
    const pair = this.scanBuffer[this.scanPointer];
    if (!pair) return false;
    this.scanPointer = (this.scanPointer + 1) % this.scanBuffer.length;
    return this.tune(pair.rxFrequency, pair.txFrequency) || this.tune(pair.rxFrequency, undefined);
  }

  /** The letters that follow the filters in the configuration readout (manual 4.5.1). */
  optionLabels(): string {
    const { duplex, standard, mfFilter, watts } = this.configuration;
    const labels = [duplex ? "D" : "S", standard === "cept" ? "C" : "F"];
    return [...labels, mfFilter ? "M" : "", watts === 750 ? "P" : ""].join("");
  }
}
