import type { Air } from "./air";
import { Decoder } from "./decoder";
import { canTune, type OptoSimulatedChannel, SQUELCH_WIDTH_HZ, Tuner } from "./tuner";

export const MODELS = {
  "535": {
    settlingMs: 12,
    statusBytes: 3,
    highestKhz: 1_300_000,
    bandsKhz: [
      [25_000, 520_000],
      [760_000, 823_995],
      [849_000, 868_995],
      [894_000, 1_300_000],
    ],
  },
  "456": {
    settlingMs: 20,
    statusBytes: 2,
    highestKhz: 1_299_995,
    bandsKhz: [
      [25_000, 519_995],
      [760_000, 1_299_995],
    ],
  },
} as const;

/** The OptoScan535 or the OptoScan456. */
export type OptoSimulatedModel = keyof typeof MODELS;

/** What a simulated receiver has counted since it was created, or since `resetCounters`. */
export interface OptoSimulatedCounters {
  /** Commands addressed to this receiver or to all. */
  commands: number;
  /** How many of those commands it refused or ignored. */
  refused: number;
  /** Changes of frequency. */
  tunings: number;
  /** How many of those changes were made by an RTS edge. */
  pipelinedTunings: number;
  /** Frequencies that were left before the receiver had settled on them. */
  leftUnsettled: number;
  /** Readings of the squelch, by command or DCD, before the receiver had settled. */
  earlyReadings: number;
}

export function zeroCounters(): OptoSimulatedCounters {
  return {
    commands: 0,
    refused: 0,
    tunings: 0,
    pipelinedTunings: 0,
    leftUnsettled: 0,
    earlyReadings: 0,
  };
}

// The manual does not say where a receiver starts; this is the frequency of its READ example.
const FIRST_CHANNEL: OptoSimulatedChannel = { frequency: 162_550_000, mode: "nfm" };

const POWER_UP_SWITCHES = { tape: false, speaker: true, searchWindow: false, searchMode: false };

export type Switch = keyof typeof POWER_UP_SWITCHES;

/** One OptoScan board and the receiver that it sits in. */
export class Board {
  readonly tuner: Tuner;
  decoder: Decoder;
  powered = true;
  remote = false;
  switches = { ...POWER_UP_SWITCHES };
  received = { frequency: false, mode: false, next: false };
  /**
   * The frequency and mode that the computer has set. They are kept through LOCAL control, but not
   * through a power cycle.
   */
  commanded = FIRST_CHANNEL;
  next: OptoSimulatedChannel | undefined;
  counters = zeroCounters();
  /** The data of its identification, if not its model's. With `false` it refuses to give any. */
  identification: readonly number[] | false | undefined;
  onTune: ((channel: OptoSimulatedChannel, at: number) => void) | undefined;
  private panel = FIRST_CHANNEL;

  constructor(
    readonly address: number,
    readonly model: OptoSimulatedModel,
    private readonly air: Air,
    staleSquelch: boolean,
    now: number,
  ) {
    this.tuner = new Tuner(air, MODELS[model].settlingMs, staleSquelch, FIRST_CHANNEL);
    this.decoder = new Decoder(air, this.tuner, now);
  }

  canTune(hz: number): boolean {
    return canTune(hz, MODELS[this.model].bandsKhz);
  }

  powerOff(now: number): void {
    this.powered = false;
    this.remote = false;
    this.switches = { ...POWER_UP_SWITCHES };
    this.received = { frequency: false, mode: false, next: false };
    this.commanded = FIRST_CHANNEL;
    this.next = undefined;
    this.decoder = new Decoder(this.air, this.tuner, now);
  }

  powerOn(now: number): void {
    if (this.powered) return;
    this.powered = true;
    this.decoder = new Decoder(this.air, this.tuner, now);
    this.handOver(now);
  }

  setRemote(remote: boolean, now: number): void {
    if (remote === this.remote) return;
    this.remote = remote;
    this.handOver(now);
  }

  setSwitch(name: Switch, on: boolean, now: number): void {
    this.switches[name] = on;
    this.tuner.setWidth(this.squelchWidthHz, now);
  }

  tuneByCommand(change: Partial<OptoSimulatedChannel>, now: number): void {
    this.commanded = { ...this.commanded, ...change };
    if (this.commanded.frequency !== this.tuner.channel.frequency) {
      // Only a frequency that the computer chose can have been left too early.
      if (this.counters.tunings > 0 && !this.tuner.isSettled(now)) this.counters.leftUnsettled++;
      this.counters.tunings++;
    }
    this.tune(this.commanded, now);
  }

  tuneByPanel(channel: OptoSimulatedChannel, now: number): void {
    this.panel = channel;
    this.tune(channel, now);
  }

  onRtsEdge(now: number): void {
    if (!this.remote || !this.next) return;
    if (this.next.frequency !== this.commanded.frequency) this.counters.pipelinedTunings++;
    this.tuneByCommand(this.next, now);
  }

  /**
   * Reads the squelch now. A reading that is delayed by `lateMs` shows the squelch as it was that
   * long ago.
   */
  readSquelch(now: number, lateMs: number = 0): boolean {
    if (!this.powered) return false;
    if (!this.tuner.isSettled(now)) this.counters.earlyReadings++;
    return this.tuner.isOpen(now - lateMs);
  }

  private get squelchWidthHz(): number {
    const { searchMode, searchWindow } = this.switches;
    if (!this.remote || !searchMode) return SQUELCH_WIDTH_HZ.normal;
    return searchWindow ? SQUELCH_WIDTH_HZ.window : SQUELCH_WIDTH_HZ.search;
  }

  private handOver(now: number): void {
    this.tuner.setWidth(this.squelchWidthHz, now);
    this.tuner.tune(this.remote ? this.commanded : this.panel, now);
  }

  private tune(channel: OptoSimulatedChannel, now: number): void {
    this.tuner.tune(channel, now);
    this.onTune?.(channel, now);
  }
}
