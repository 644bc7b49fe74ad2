import type { Emit } from "../core/emitter";
import { hasCode, RadioError } from "../core/errors";
import { formatFrequency } from "../core/frequency";
import { DEVICE } from "./errors";
import type { SkantiEvents } from "./events";
import type { SavedState } from "./saved-state";
import type { SkantiMeters, SkantiSettings, SkantiWarnings } from "./types";

export const UNKNOWN_ENTRY = "the outcome of an entry is unknown";
const REPORTED = "the radio has reported the TX frequency";

/** What the driver knows of the radio, whichever protocol it speaks. */
export class SkantiState {
  private readonly settings: SkantiSettings = {};
  private present: SkantiWarnings = { highSwr: false, reducedPower: false, tunerFailed: false };
  private lastMeters: SkantiMeters | undefined;
  private scanning = false;
  private monitoring = false;
  /** Counts the times that the frequency was put in doubt. */
  private doubts = 0;

  constructor(
    private readonly saved: SavedState,
    private readonly emit: Emit<SkantiEvents>,
  ) {}

  /** Whether `transmitter off` is in force. It is from before that command is sent. */
  get isSwitchedOff(): boolean {
    return this.saved.current.switchedOff === true;
  }

  /** What this connection has set. The panel may have changed it since. */
  get commanded(): Readonly<SkantiSettings> {
    return this.settings;
  }

  get warnings(): SkantiWarnings {
    return this.present;
  }

  get isScanning(): boolean {
    return this.scanning;
  }

  get isMonitoring(): boolean {
    return this.monitoring;
  }

  /** Remembers settings that the radio has taken. A new TX frequency ends any doubt. */
  noteSettings(settings: SkantiSettings): void {
    if (settings.mode) this.forgetMode();
    Object.assign(this.settings, settings);
    if (settings.txFrequency !== undefined) this.saved.save({ doubt: undefined });
    if (settings.transmitter) this.noteSwitchedOff(false);
  }

  noteSwitchedOff(isOff: boolean): void {
    this.saved.save({ switchedOff: isOff || undefined });
  }

  /**
   * Runs what may move the transmitter's frequency. That is in doubt meanwhile, in case the process
   * is killed, and stays so after a failure.
   */
  async whileRetuning<T>(work: () => Promise<T>): Promise<T> {
    const { doubts } = this;
    const { doubt } = this.saved.current;
    this.saved.save({ doubt: doubt ?? UNKNOWN_ENTRY });
    try {
      const result = await work();
      if (this.doubts === doubts) this.saved.save({ doubt });
      return result;
    } catch (error) {
      if (!hasCode(error, "INVALID_INPUT")) this.forgetFrequency(UNKNOWN_ENTRY);
      else if (this.doubts === doubts) this.saved.save({ doubt });
      throw error;
    }
  }

  /** Whether the radio reports another TX frequency than this connection has set. */
  contradicts({ txFrequency }: SkantiSettings): boolean {
    const commanded = this.settings.txFrequency;
    return txFrequency !== undefined && commanded !== undefined && txFrequency !== commanded;
  }

  /** A TX frequency other than the commanded one is a doubt, which a reading of that one ends. */
  noteReported({ txFrequency }: SkantiSettings = {}): void {
    const commanded = this.settings.txFrequency;
    if (txFrequency === undefined || commanded === undefined) return;
    const { doubt } = this.saved.current;
    if (txFrequency === commanded) {
      if (doubt?.startsWith(REPORTED)) this.saved.save({ doubt: undefined });
    } else if (doubt === undefined || doubt.startsWith(REPORTED)) {
      const both = `${formatFrequency(txFrequency)}, and not ${formatFrequency(commanded)}`;
      this.noteDoubt(`${REPORTED} ${both}`);
    }
  }

  /** The transmitter has stayed where it was, which is not where the user now listens. */
  noteListeningOnly(): void {
    this.noteDoubt("the last tuning was for the receiver only");
  }

  forgetSettings(names: readonly (keyof SkantiSettings)[]): void {
    for (const name of names) delete this.settings[name];
  }

  forgetFrequency(because: string): void {
    this.noteDoubt(because);
    this.forgetSettings(["frequency", "txFrequency"]);
  }

  /** A change of mode also selects that mode's own filter and AGC. */
  forgetMode(): void {
    this.forgetSettings(["mode", "txMode", "filter", "agc"]);
  }

  noteScanning(isScanning: boolean): void {
    this.scanning = isScanning;
  }

  /** The first reading of a new readout is always an event. */
  noteMonitoring(isMonitoring: boolean): void {
    this.monitoring = isMonitoring;
    if (isMonitoring) this.lastMeters = undefined;
  }

  /** Sends an event for each warning that has come or gone. */
  noteWarnings(changes: Partial<SkantiWarnings>): void {
    const before = this.present;
    const { highSwr, reducedPower, tunerFailed } = { ...before, ...changes };
    this.present = { highSwr, reducedPower, tunerFailed };
    if (highSwr !== before.highSwr) this.emit("swr", { highSwr });
    if (reducedPower !== before.reducedPower) this.emit("power", { reducedPower });
    if (tunerFailed !== before.tunerFailed) this.emit("tuner", { tunerFailed });
  }

  /** A reading of the continuous readout. Only a change is an event. */
  noteMeters(meters: SkantiMeters): void {
    this.noteWarnings(meters);
    if (JSON.stringify(meters) === JSON.stringify(this.lastMeters)) return;
    this.lastMeters = meters;
    this.emit("meters", { ...meters });
  }

  refuseInDoubt(what: string): void {
    const { doubt } = this.saved.current;
    if (doubt === undefined) return;
    throw new RadioError(
      "REJECTED",
      `${what} is refused because ${doubt}, so the transmitter may be on a wrong ` +
        `frequency. Tune the ${DEVICE} first.`,
    );
  }

  private noteDoubt(because: string): void {
    this.doubts++;
    this.saved.save({ doubt: because });
  }
}
