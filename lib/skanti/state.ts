import type { Emit } from "../core/emitter";
import { RadioError } from "../core/errors";
import { DEVICE } from "./errors";
import type { SkantiEvents } from "./events";
import type { SkantiMeters, SkantiSettings, SkantiWarnings } from "./types";

export const UNKNOWN_ENTRY = "the outcome of an entry is unknown";

/** What the driver knows of the radio, whichever protocol it speaks. */
export class SkantiState {
  private readonly settings: SkantiSettings = {};
  private present: SkantiWarnings = { highSwr: false, reducedPower: false, tunerFailed: false };
  private lastMeters: SkantiMeters | undefined;
  private scanning = false;
  private monitoring = false;
  /** Why the transmitter's frequency cannot be trusted, in words that can follow "because". */
  private doubt: string | undefined;

  constructor(private readonly emit: Emit<SkantiEvents>) {}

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
    if (settings.txFrequency !== undefined) this.doubt = undefined;
  }

  /** The transmitter has stayed where it was, which is not where the user now listens. */
  noteListeningOnly(): void {
    this.doubt = "the last tuning was for the receiver only";
  }

  forgetSettings(names: readonly (keyof SkantiSettings)[]): void {
    for (const name of names) delete this.settings[name];
  }

  forgetFrequency(because: string): void {
    this.doubt = because;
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
    if (this.doubt === undefined) return;
    throw new RadioError(
      "REJECTED",
      `${what} is refused because ${this.doubt}, so the transmitter may be on a wrong ` +
        `frequency. Tune the ${DEVICE} first.`,
    );
  }
}
