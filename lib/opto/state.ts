import type { Tuning } from "../core/frequency";
import type { Tuned } from "./codec/fields";
import type { OptoIdentity, OptoStatusBits } from "./codec/replies";
import { knownModel, type OptoKnownModel, tuningOf } from "./tuning";
import { OPTO_SWITCHES, type OptoSwitch } from "./values";

const SETTLING_MS: Readonly<Record<OptoKnownModel, number>> = { 535: 12, 456: 20 };

export type Switches = Partial<Record<OptoSwitch, boolean>>;

/** What is known of the receiver at one address, and what must be undone when we leave it. */
export class OptoState {
  private knownIdentity: OptoIdentity | undefined;
  private knownTuning: Partial<Tuned> = {};
  private knownSwitches: Switches = {};
  private remote = false;
  private selections = 0;
  private hasSelectedRemote = false;
  private scanning = false;
  private muted = false;
  private readonly borrowed = new Set<OptoSwitch>();

  /** The coverage of `assumedModel` counts for a receiver whose name is not known. */
  constructor(private readonly assumedModel?: OptoKnownModel) {}

  get identity(): OptoIdentity | undefined {
    return this.knownIdentity;
  }

  /** The model that the receiver is driven as. An unknown one gets the 456's longer settling. */
  get model(): OptoKnownModel {
    return knownModel(this.knownIdentity?.model) ?? "456";
  }

  /** What the receiver can tune. Until it has given its name, that is what any model can. */
  get coverage(): Tuning {
    const identity = this.knownIdentity;
    return tuningOf(identity && (knownModel(identity.model) ?? this.assumedModel));
  }

  /** How long the squelch needs after a tuning before it can be trusted. */
  get settlingMs(): number {
    return SETTLING_MS[this.model];
  }

  /** What the receiver is tuned to, as far as that is certain. */
  get tuned(): Readonly<Partial<Tuned>> {
    return this.knownTuning;
  }

  get switches(): Readonly<Switches> {
    return this.knownSwitches;
  }

  /** Whether we have taken REMOTE control, and have seen no sign of losing it. */
  get isRemote(): boolean {
    return this.remote;
  }

  /** How often REMOTE has been selected. Each time may have followed a power cycle. */
  get remoteSelections(): number {
    return this.selections;
  }

  /** Whether we may have locked the front panel, and so must select LOCAL before we leave. */
  get needsLocal(): boolean {
    return this.hasSelectedRemote;
  }

  /** The switches that a scan has set for its own use, and that must be put back. */
  get borrowedSwitches(): ReadonlySet<OptoSwitch> {
    return this.borrowed;
  }

  get needsGivingBack(): boolean {
    return this.needsLocal || this.borrowed.size > 0;
  }

  get isScanning(): boolean {
    return this.scanning;
  }

  /** Whether the user has switched the speaker off. No scan switches it on meanwhile. */
  get isMuted(): boolean {
    return this.muted;
  }

  /** The receiver may have been switched off, or have obeyed a command that we did not see. */
  forget(): void {
    this.remote = false;
    this.knownTuning = {};
    this.knownSwitches = {};
  }

  /** After an outage another receiver may answer at this address. */
  forgetIdentity(): void {
    this.knownIdentity = undefined;
  }

  forgetTuning(): void {
    this.knownTuning = {};
  }

  forgetSwitch(name: OptoSwitch): void {
    delete this.knownSwitches[name];
  }

  noteIdentity(identity: OptoIdentity): void {
    this.knownIdentity = identity;
  }

  noteStatus(status: OptoStatusBits): void {
    if (!status.remote) this.forget();
    for (const name of OPTO_SWITCHES) this.knownSwitches[name] = status[name];
  }

  noteTuned(tuned: Partial<Tuned>): void {
    this.knownTuning = tuned;
  }

  noteSwitch(name: OptoSwitch, on: boolean): void {
    this.knownSwitches[name] = on;
  }

  /** This comes before the command, which may take effect even if its answer is lost. */
  noteSelectingRemote(): void {
    this.hasSelectedRemote = true;
    this.selections++;
  }

  noteRemote(): void {
    this.remote = true;
  }

  noteLocal(): void {
    this.hasSelectedRemote = false;
  }

  noteBorrowed(name: OptoSwitch): void {
    this.borrowed.add(name);
  }

  noteReturned(name: OptoSwitch): void {
    this.borrowed.delete(name);
  }

  noteMuted(isMuted: boolean): void {
    this.muted = isMuted;
  }

  noteScanning(isScanning: boolean): void {
    this.scanning = isScanning;
  }
}
