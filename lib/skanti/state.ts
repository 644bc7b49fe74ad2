import { RadioError } from "../core/errors";
import type { Link } from "../link/link";
import { DscWindow } from "./dsc-window";
import type { Emit, SkantiMeters, SkantiSettings, SkantiWarnings, Transmitter } from "./types";
import { DEVICE, type SkantiExchange, type SkantiFrame } from "./dialect";

export const UNKNOWN_ENTRY = "the outcome of an entry is unknown";

/** What the driver knows of the radio, whichever protocol it speaks. */
export class SkantiState {
  commanded: SkantiSettings = {};
  warnings: SkantiWarnings = { highSwr: false, reducedPower: false, tunerFailed: false };
  readonly dscWindow: DscWindow;
  lastMeters: SkantiMeters | undefined;
  scanning = false;
  monitoring = false;
  /** Why the transmitter's frequency cannot be trusted, to follow "because". */
  doubt: string | undefined;

  constructor(
    readonly emit: Emit,
    readonly link: Link<SkantiFrame>,
  ) {
    this.dscWindow = new DscWindow(link.clock);
  }

  get isKeyed(): boolean {
    return this.link.transmitters.names.length > 0;
  }

  /** Whether a long job must end now. A release of nothing can wait. */
  needsLine(exchange: SkantiExchange): boolean {
    return exchange.demand.urgent() && (this.isKeyed || this.link.isClosing);
  }

  forgetFrequency(because: string): void {
    this.doubt = because;
    delete this.commanded.frequency;
    delete this.commanded.txFrequency;
  }

  /** A mode brings its own filter and AGC. */
  forgetMode(): void {
    for (const name of ["mode", "txMode", "filter", "agc"] as const) delete this.commanded[name];
  }

  /** Sends an event for each warning that has come or gone. */
  noteWarnings(changes: Partial<SkantiWarnings>): void {
    const before = this.warnings;
    const { highSwr, reducedPower, tunerFailed } = { ...before, ...changes };
    this.warnings = { highSwr, reducedPower, tunerFailed };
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

  /** For when it is no longer certain that what was keyed is under control. */
  releaseAll(): void {
    const { transmitters } = this.link;
    // The guard itself warns of a failed release, and repeats it.
    for (const name of transmitters.names) transmitters.release(name, "failure").catch(() => {});
  }

  refuseWhileKeyed(what: string, except?: Transmitter): void {
    const keyed = this.link.transmitters.names.find((name) => name !== except);
    if (keyed === undefined) return;
    throw new RadioError(
      "REJECTED",
      `${what} is refused while the ${DEVICE} is keyed (${keyed}). Release or stop that first.`,
    );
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
