import { type Emit, Emitter } from "../../core/emitter";
import { invalidInput, RadioError } from "../../core/errors";
import { formatFrequency, type Frequency, type Tuning } from "../../core/frequency";
import { isBlank, parseBoolean, refuseMissing } from "../../core/values";
import type { Link } from "../../link/link";
import { callOf, type CallOptions } from "../../link/options";
import { loadChannels } from "../channel-list";
import type { ChannelList, OptoChannelListOptions, ScanChannel } from "../channel-list/types";
import type { Tuned } from "../codec/fields";
import type { CivFrame } from "../codec/frames";
import {
  type OptoChannelSource,
  type OptoLockoutOptions,
  type OptoScanOptions,
  parseScanSettings,
} from "../options";
import type { Receiver } from "../receiver";
import type { SignalReader } from "../signal-reader";
import { ANY_TUNING } from "../tuning";
import { DEFAULT_ADDRESS, parseLockoutSeconds, parseReceiverAddress } from "../values";
import { Activity } from "./activity";
import { BankSwitches } from "./bank-switches";
import { findChannel } from "./find-channel";
import { ScanFrequencies } from "./frequencies";
import { Lockouts } from "./lockouts";
import type { RunningScans } from "./running-scans";
import { Scan } from "./scan";
import type {
  OptoActivity,
  OptoBank,
  OptoScanEvents,
  OptoScanState,
  OptoTimedLockout,
} from "./types";

/** What the scanners of one driver share. */
export interface ScanHost {
  readonly link: Link<CivFrame>;
  partsAt(address: number): { readonly receiver: Receiver; readonly reader: SignalReader };
  readonly scans: RunningScans;
}

interface Loaded {
  readonly list: ChannelList;
  readonly frequencies: ScanFrequencies;
  readonly banks: BankSwitches;
}

/** A scanner's front panel. Its listeners, lockouts and counts outlast each scan that it starts. */
export class OptoScanner extends Emitter<OptoScanEvents> {
  private scan: Scan | undefined;
  private starting: AbortController | undefined;
  private lastHit: number | undefined;
  private earlierBanks: readonly OptoBank[] = [];
  private readonly locked: Lockouts;
  private readonly counts = new Activity();

  /** @internal */
  constructor(private readonly host: ScanHost) {
    super();
    this.locked = new Lockouts(host.link.clock);
    this.on("hit", ({ frequency }) => (this.lastHit = frequency));
  }

  /** What the scanner is doing. The event `state` tells of each change. */
  get state(): OptoScanState {
    return this.scan?.state ?? "stopped";
  }

  /** The channel of the hit or the hold, if there is one. */
  get channel(): ScanChannel | undefined {
    const channel = this.state === "stopped" ? undefined : this.scan?.machine.channel;
    return channel && { ...channel };
  }

  /** The frequencies that are locked out, in Hz. */
  get lockouts(): number[] {
    return this.locked.frequencies;
  }

  /** Those of the lockouts that end by themselves. */
  get timedLockouts(): OptoTimedLockout[] {
    return this.locked.timed;
  }

  /** The banks of the last list. Empty if it has none. */
  get banks(): OptoBank[] {
    return this.scan?.parts.banks.list ?? [...this.earlierBanks];
  }

  /**
   * Scans an array of frequencies, channels and ranges, or a list file, in place of any scan on
   * that receiver. It resolves once the receiver has answered, and the scan runs until `stop`. If
   * the start fails, the scan before it goes on. The signal cancels only the start.
   */
  async start(channels: OptoChannelSource, options?: OptoScanOptions): Promise<ChannelList> {
    const settings = parseScanSettings(options ?? {});
    const address = parseReceiverAddress(options?.address ?? DEFAULT_ADDRESS);
    const { link, scans } = this.host;
    const { receiver, reader } = this.host.partsAt(address);
    let heldOn: Partial<Tuned> | undefined;
    const { list, frequencies, banks } = await this.asLatestStart(callOf(options), (signal) => {
      const reading = { columns: options?.columns, exactSteps: settings.exactSteps, signal };
      const loading = this.load(channels, receiver, reading, options?.banks);
      return loading.finally(scans.onHold(address, (tuned) => (heldOn = tuned)));
    });

    if (isBlank(options?.banks)) banks.takeOver(this.banks);
    const predecessors = Promise.all([this.scan?.stop(), scans.byAddress.get(address)?.giveWay()]);
    const emit: Emit<OptoScanEvents> = (name, payload) => this.emit(name, payload);
    const { locked: lockouts, counts: activity } = this;
    this.scan = new Scan(
      frequencies,
      { link, receiver, reader, settings, emit, lockouts, banks, activity },
      // The scan before this one counts its last hit as it stops.
      predecessors.then(() => activity.keepOnly(frequencies)),
    );
    scans.byAddress.set(address, this.scan);
    if (heldOn) this.scan.machine.followTuning(heldOn, true);
    this.emit("loaded", list);
    return list;
  }

  /** Ends the hit, opens the tape relay, and ends the scan's own muting. It never fails. */
  async stop(): Promise<void> {
    this.starting?.abort();
    await this.scan?.stop();
  }

  /**
   * Stays on a frequency or on the channel of that name, by default the present one, and goes on
   * reporting its hits. Priority channels are not checked meanwhile. Returns the frequency.
   */
  hold(channel?: Frequency): number | undefined {
    return this.command("hold", ({ machine, list, parts }) => {
      if (isBlank(channel)) machine.hold();
      else machine.holdFound(findChannel(channel, list, parts.receiver.state.coverage));
      return machine.channel?.frequency;
    });
  }

  /** Holds the next frequency that is scanned, and returns it. */
  next(): number | undefined {
    return this.holdNeighbour(1);
  }

  /** Holds the frequency before the present one, and returns it. */
  previous(): number | undefined {
    return this.holdNeighbour(-1);
  }

  /** Ends a hold, and scans on. */
  resume(): void {
    this.command("resume", ({ machine }) => machine.resume());
  }

  /** Leaves the present frequency, also a held one, until it comes round again. */
  skip(): void {
    this.command("skip", ({ machine }) => machine.moveOn("skip"));
  }

  /**
   * Leaves out a frequency, or that of the channel with this name: by default the present channel,
   * or else the last hit. Returns the frequency.
   */
  lockout(channel?: Frequency, options?: OptoLockoutOptions): number {
    const seconds = isBlank(options?.seconds) ? undefined : parseLockoutSeconds(options?.seconds);
    const present = this.channel?.frequency;
    const hz = channel === undefined ? (present ?? this.lastHit) : this.frequencyOf(channel);
    if (hz === undefined) throw invalidInput("There is no hit to lock out. Give a frequency.");
    this.locked.add(hz, seconds);
    if (hz === present) this.scan?.machine.moveOn("lockout");
    this.scan?.refresh();
    return hz;
  }

  /** Takes back one lockout, by its frequency or its channel's name, or all of them. */
  unlock(channel?: Frequency): void {
    if (channel === undefined) this.locked.clear();
    else {
      const hz = this.frequencyOf(channel);
      if (!this.locked.delete(hz)) throw invalidInput(`${formatFrequency(hz)} is not locked out.`);
    }
    this.scan?.refresh();
  }

  /** Scans only these banks, or `"all"`. A hold goes on. */
  selectBanks(banks: string | readonly string[]): void {
    this.changeBanks(banks, (switches) => switches.select(banks));
  }

  /** Switches these banks on or off, and leaves the others as they are. */
  switchBanks(banks: string | readonly string[], on: boolean): void {
    const isOn = parseBoolean(on, "on");
    this.changeBanks(banks, (switches) => switches.switch(banks, isOn));
  }

  /** Gives the first scan the `banks` of an earlier scanner, if its list has the same ones. */
  restoreBanks(banks: readonly OptoBank[]): void {
    refuseMissing(banks, "banks", "an array of {name, on}");
    this.earlierBanks = banks;
  }

  /**
   * Counts the hits and the air time of each listed channel and of whatever a search has found, the
   * busiest first. The result can be scanned. A channel keeps its counts while it stays in the list.
   */
  activity(): OptoActivity[] {
    return this.counts.report(this.scan?.list.listed ?? [], this.scan?.machine.hit?.soFar);
  }

  /** Starts the counts afresh. */
  resetActivity(): void {
    this.counts.clear();
  }

  private async load(
    channels: OptoChannelSource,
    receiver: Receiver,
    reading: OptoChannelListOptions,
    chosenBanks: OptoScanOptions["banks"],
  ): Promise<Loaded> {
    const { link } = this.host;
    const { clock } = link;
    const loadFor = async (tuning: Tuning): Promise<Loaded> => {
      const list = await loadChannels(channels, { ...reading, tuning, clock });
      const frequencies = await ScanFrequencies.of(list, clock);
      const banks = new BankSwitches(frequencies.bankTexts);
      if (!isBlank(chosenBanks)) banks.select(chosenBanks);
      return { list, frequencies, banks };
    };
    // A wrong list is refused at once, though the receiver may not have given its name yet.
    const assumed = receiver.state.coverage;
    const loaded = await loadFor(assumed);
    await link.run("the scan", (exchange) => receiver.readStatus(exchange), callOf(reading));
    return receiver.state.coverage === assumed ? loaded : loadFor(receiver.state.coverage);
  }

  private frequencyOf(channel: Frequency): number {
    return findChannel(channel, this.scan?.list, ANY_TUNING).frequency;
  }

  private holdNeighbour(by: 1 | -1): number | undefined {
    return this.command("step through", ({ machine }) => {
      if (machine.holdNeighbour(by)) return machine.channel?.frequency;
      throw invalidInput("Every channel is locked out or in a bank that is off.");
    });
  }

  /** The banks of a stopped scan can be switched too, for its next start. */
  private changeBanks(banks: unknown, change: (switches: BankSwitches) => void): void {
    refuseMissing(banks, "banks", "the name of a bank, or several");
    if (!this.scan) throw invalidInput("There is no list with banks yet. Start a scan first.");
    change(this.scan.parts.banks);
    this.scan.refresh();
  }

  private command<T>(name: string, act: (scan: Scan) => T): T {
    const { scan } = this;
    if (!scan || scan.state === "stopped") {
      throw invalidInput(`There is no scan to ${name}. Start one first.`);
    }
    const result = act(scan);
    scan.refresh();
    return result;
  }

  /** A later start or a stop cancels a start that is still loading or waiting. */
  private async asLatestStart<T>(
    { signal }: CallOptions,
    work: (signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    this.starting?.abort();
    const starting = (this.starting = new AbortController());
    const cancel = (): void => starting.abort();
    if (signal?.aborted) cancel();
    signal?.addEventListener("abort", cancel);
    const result = await work(starting.signal).finally(() =>
      signal?.removeEventListener("abort", cancel),
    );
    if (!starting.signal.aborted && !this.host.link.isClosing) return result;
    throw new RadioError("CLOSED", "Stopped before the scan began.");
  }
}
