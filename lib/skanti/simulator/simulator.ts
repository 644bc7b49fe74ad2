import type { Cancel } from "../../core/clock";
import { invalidInput } from "../../core/errors";
import { formatFrequency, type Frequency, parseFrequency } from "../../core/frequency";
import { parseInteger, parseNumber, refuseMissing } from "../../core/values";
import { Simulator, type SimulatorOptions } from "../../simulation/simulator";
import {
  type SkantiSimulatedAgc,
  type SkantiSimulatedConfiguration,
  type SkantiSimulatedFilter,
  type SkantiSimulatedFrequencyPair,
  type SkantiSimulatedMode,
  type SkantiSimulatedPower,
  type SkantiSimulatedSettings,
  SkantiSimulatedTransceiver,
} from "./transceiver";

export interface SkantiSimulatorOptions extends SimulatorOptions {
  /**
   * The fitted hardware. Default: 250 W, duplex, CEPT, the MF filter, and filters 1A and 2 to 5.
   */
  readonly configuration?: Partial<SkantiSimulatedConfiguration>;
  /** How long the antenna tuner takes, in ms. Default: 1000. */
  readonly tuneMs?: number;
  /**
   * The host's port stays at eight data bits, so the parity bit is the top bit of each byte, both
   * ways. Default: false, with which the port makes and removes that bit.
   */
  readonly eightBitPort?: boolean;
  /** Changes the text of each reply before it is sent, as a radio's own software might word it. */
  readonly rewording?: (reply: string) => string;
}

/** What the alarm generator does: `test` sounds at the radio only, and `send` transmits. */
export type SkantiSimulatedAlarm = "off" | "test" | "send";

/** A record that the transmitter came on the air, or changed frequency while on the air. */
export interface SkantiSimulatedTransmission {
  readonly cause: "key" | "tune" | "alarm";
  readonly frequency: number;
  readonly mode: SkantiSimulatedMode;
  readonly atMs: number;
}

export interface SkantiSimulatedWarnings {
  highSwr: boolean;
  reducedPower: boolean;
  tuningFailed: boolean;
}

/** The manual does not say how many self-tests there are, or how long each takes. */
export const SELF_TESTS = 12;
export const SELF_TEST_MS = 200;

const SOH = 0x01;
const PARITY_BIT = 0x80;
const RESET_MS = 3000;
// A controller allows a remote site 2 s to wake, so the simulated one takes a little less.
const WAKE_MS = 1800;
const LOGGED_TRANSMISSIONS = 1000;
const LONGEST_PAUSE_MS = 3_600_000;
const OUTPUT_LEVELS = { low: 4, "low-medium": 8, medium: 12, "medium-full": 15, full: 18 };

function hasOddParity(byte: number): boolean {
  return byte.toString(2).replaceAll("0", "").length % 2 === 1;
}

/**
 * The base of both TRP8000 simulators. Its getters show the radio's state, and its methods simulate
 * faults and the operator.
 */
export abstract class SkantiSimulator extends Simulator {
  protected readonly radio: SkantiSimulatedTransceiver;
  protected readonly warnings: SkantiSimulatedWarnings = {
    highSwr: false,
    reducedPower: false,
    tuningFailed: false,
  };
  protected readonly reword: (reply: string) => string;
  protected selfTestFault: { readonly test: number; readonly code: number } | undefined;

  private readonly tuneMs: number;
  private readonly hasEightBitPort: boolean;
  private readonly log: SkantiSimulatedTransmission[] = [];
  private onAir: SkantiSimulatedTransmission | undefined;
  private stopTuning: Cancel | undefined;
  private rxLevel = 3;
  private txLevel: number | undefined;
  private tunerFault = false;
  private pttPressed = false;
  private charactersToRefuse = 0;
  private asleep = false;
  private deafUntil = -Infinity;
  private resetCount = 0;

  /** The radio starts on 2182 kHz USB, with its transmitter switched off. */
  protected constructor(options?: SkantiSimulatorOptions) {
    const { clock, baud, configuration, tuneMs, eightBitPort, rewording } = options ?? {};
    super({ baud: baud ?? 300, dataBits: 7, parity: "odd", stopBits: 1 }, { clock });
    this.radio = new SkantiSimulatedTransceiver(configuration);
    this.tuneMs = tuneMs ?? 1000;
    this.hasEightBitPort = eightBitPort ?? false;
    this.reword = rewording ?? ((reply) => reply);
  }

  /** Who controls the radio. In remote priority the panel and the microphone have no effect. */
  abstract get priority(): "local" | "remote";

  /** What the alarm generator is doing. */
  abstract get alarm(): SkantiSimulatedAlarm;

  /** A copy of all settings. The most used ones also have getters of their own. */
  get settings(): SkantiSimulatedSettings {
    return { ...this.radio.settings };
  }

  /** The receiver's frequency, in Hz. */
  get rxFrequency(): number {
    return this.radio.settings.rxFrequency;
  }

  /** The transmitter's frequency, in Hz. */
  get txFrequency(): number {
    return this.radio.settings.txFrequency;
  }

  /** The receiver's mode. The transmitter's is `settings.txMode`. */
  get mode(): SkantiSimulatedMode {
    return this.radio.settings.mode;
  }

  /** The receiver's bandwidth. */
  get filter(): SkantiSimulatedFilter {
    return this.radio.settings.filter;
  }

  /** The setting of the automatic gain control. */
  get agc(): SkantiSimulatedAgc {
    return this.radio.settings.agc;
  }

  /** The transmitter's power level. */
  get power(): SkantiSimulatedPower {
    return this.radio.settings.power;
  }

  /** Whether the transmitter is switched on, which it must be before it can be keyed. */
  get transmitterOn(): boolean {
    return this.radio.settings.transmitterOn;
  }

  /** Whether the transmitter is on the air by a key command, the microphone or the alarm. */
  get keyed(): boolean {
    const byPtt = this.pttPressed && this.priority === "local";
    const wanted = byPtt || this.keyedByHost || this.alarm === "send";
    return this.powered && this.transmitterOn && wanted;
  }

  /** Whether the antenna tuner is at work. */
  get tuning(): boolean {
    return this.stopTuning !== undefined;
  }

  /** The frequencies that the host has put in the scan buffer. */
  get scanBuffer(): readonly SkantiSimulatedFrequencyPair[] {
    return this.radio.scanBuffer;
  }

  /** The latest 1,000 times that it went on the air, oldest first. */
  get transmissions(): readonly SkantiSimulatedTransmission[] {
    return [...this.log];
  }

  /** How often it has reset, whatever the cause. A loss of power does not count. */
  get resets(): number {
    return this.resetCount;
  }

  /**
   * Sets the receiver's and the transmitter's meter, each from 0 to 20. Without `tx`, the
   * transmitter's meter follows its output.
   */
  setSignal(rx: number, tx?: number): void {
    const txLevel = tx === undefined ? tx : parseInteger(tx, "the transmitter's level", 0, 20);
    this.rxLevel = parseInteger(rx, "the signal strength", 0, 20);
    this.txLevel = txLevel;
  }

  /** Raises or clears the warning that the SWR is high. */
  setHighSwr(high: boolean): void {
    refuseMissing(high, "high", "true or false");
    this.warn("highSwr", high);
  }

  /** Raises or clears the warning that the amplifier has reduced its power. */
  setReducedPower(reduced: boolean): void {
    refuseMissing(reduced, "reduced", "true or false");
    this.warn("reducedPower", reduced);
  }

  /** While set, every tuning of the antenna fails. */
  setTunerFault(faulty: boolean): void {
    refuseMissing(faulty, "faulty", "true or false");
    this.tunerFault = faulty;
  }

  /**
   * Makes one of the self-tests (1 to 12) end in an error code, by default 3. With `null`, all
   * tests pass again.
   */
  failSelfTest(test: number | null, code: number = 3): void {
    this.selfTestFault =
      test === null
        ? undefined
        : {
            test: parseInteger(test, "the test", 1, SELF_TESTS),
            code: parseInteger(code, "the error code", 1, 99),
          };
  }

  /**
   * The next characters, by default one, arrive with a parity error: `cu` answers NAK, and `tu`
   * answers `?`.
   */
  refuseNext(characters: number = 1): void {
    this.charactersToRefuse = parseInteger(characters, "characters", 0, Number.MAX_SAFE_INTEGER);
  }

  /** The radio's buffer is full for `ms`: `tu` sends XOFF and then XON, and `cu` answers NAK. */
  pause(ms: number): void {
    const pauseMs = parseNumber(ms, "the pause", { min: 0, max: LONGEST_PAUSE_MS, unit: "ms" });
    if (this.powered) this.onPause(pauseMs);
  }

  /** A remote site's interface switches off. SOH wakes it within 2 s, and gets no answer. */
  sleep(): void {
    this.asleep = true;
  }

  /**
   * Simulates a fatal error: the radio stops what it is doing, and ignores the host for 3 s. `cu`
   * sends DLE first.
   */
  abstract reset(): void;

  /**
   * The operator enters a frequency. Without `tx`, the transmitter follows the receiver if it can.
   * Returns false if the radio is off or in remote priority.
   */
  operatorTunes(rx: Frequency, tx?: Frequency): boolean {
    const rxHz = parseFrequency(rx);
    const txHz = tx === undefined ? undefined : parseFrequency(tx, "txFrequency");
    if (!this.powered || this.priority === "remote") return false;
    if (!this.radio.tune(rxHz, txHz ?? (this.radio.canTransmit(rxHz) ? rxHz : undefined))) {
      const refused = this.radio.canReceive(rxHz) ? (txHz ?? rxHz) : rxHz;
      throw invalidInput(`The Skanti's panel does not take ${formatFrequency(refused)}`);
    }
    this.logTransmission();
    return true;
  }

  /**
   * Presses or releases the microphone's switch, or a modem's key line. It has an effect only in
   * local priority.
   */
  operatorKeys(pressed: boolean): void {
    refuseMissing(pressed, "pressed", "true or false");
    this.pttPressed = pressed;
    this.logTransmission();
  }

  protected abstract get keyedByHost(): boolean;

  protected abstract onCharacter(character: string, damaged: boolean): void;

  protected abstract onWarning(warning: keyof SkantiSimulatedWarnings): void;

  protected abstract onPause(ms: number): void;

  /** Drops all that does not outlast a reset. */
  protected abstract forget(): void;

  protected get meters(): { rx: number; tx: number } {
    return { rx: this.rxLevel, tx: this.txLevel ?? (this.onAir ? OUTPUT_LEVELS[this.power] : 0) };
  }

  protected override send(bytes: Iterable<number> | string): void {
    const plain = typeof bytes === "string" ? Buffer.from(bytes, "latin1") : [...bytes];
    const parityOf = (byte: number): number => (hasOddParity(byte) ? 0 : PARITY_BIT);
    super.send(this.hasEightBitPort ? plain.map((byte) => byte | parityOf(byte)) : plain);
  }

  protected onByte(byte: number, damaged: boolean): void {
    const isSpoilt = damaged || (this.hasEightBitPort && !hasOddParity(byte));
    if (this.asleep && byte === SOH && !isSpoilt) {
      this.asleep = false;
      this.deafUntil = Math.max(this.deafUntil, this.now() + WAKE_MS);
    }
    if (this.asleep || this.now() < this.deafUntil) return;
    const refused = this.charactersToRefuse > 0;
    if (refused) this.charactersToRefuse--;
    this.onCharacter(String.fromCharCode(byte & 0x7f), isSpoilt || refused);
    this.logTransmission();
  }

  protected onPowerOff(): void {
    this.stopWork();
  }

  protected onPowerOn(): void {
    this.deafUntil = this.now() + RESET_MS;
  }

  protected restart(): void {
    this.resetCount++;
    this.stopWork();
    this.onPowerOn();
  }

  /** With the transmitter off the tuner takes its time all the same, but nothing is radiated. */
  protected tuneAntenna(done: () => void): void {
    this.stopTuning?.();
    this.stopTuning = this.later(this.tuneMs, () => {
      this.stopTuning = undefined;
      this.warn("tuningFailed", this.tunerFault);
      done();
    });
  }

  /** A timer whose action may put the transmitter on the air, or change its frequency. */
  protected later(ms: number, action: () => void): Cancel {
    return this.after(ms, () => {
      action();
      this.logTransmission();
    });
  }

  protected logTransmission(): void {
    const { txFrequency: frequency, txMode: mode, transmitterOn } = this.radio.settings;
    const cause = this.tuning ? "tune" : this.alarm === "send" ? "alarm" : "key";
    if (!this.keyed && !(this.tuning && transmitterOn)) {
      this.onAir = undefined;
    } else if (this.onAir?.cause !== cause || this.onAir.frequency !== frequency) {
      this.onAir = { cause, frequency, mode, atMs: this.now() };
      if (this.log.push(this.onAir) > LOGGED_TRANSMISSIONS) this.log.shift();
    }
  }

  private warn(warning: keyof SkantiSimulatedWarnings, active: boolean): void {
    if (this.warnings[warning] === active) return;
    this.warnings[warning] = active;
    this.onWarning(warning);
  }

  private stopWork(): void {
    this.stopTuning?.();
    this.stopTuning = undefined;
    this.forget();
    this.radio.fillScanBuffer([]);
    this.logTransmission();
  }
}
