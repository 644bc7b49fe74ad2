import { type Clock, sleep } from "../../core/clock";
import { type Emit, Emitter } from "../../core/emitter";
import { invalidInput, RadioError } from "../../core/errors";
import { formatFrequency, type Frequency, parseFrequency, type Tuning } from "../../core/frequency";
import type { Link } from "../../link/link";
import { callOf, type CallOptions } from "../../link/options";
import { loadChannels } from "../channel-list";
import type { ChannelList, ScanChannel } from "../channel-list/types";
import type { CivFrame } from "../codec/frames";
import { type OptoChannelSource, type OptoScanOptions, parseScanSettings } from "../options";
import type { Receiver } from "../receiver";
import type { SignalReader } from "../signal-reader";
import { DEFAULT_ADDRESS, parseOptoFrequency, parseReceiverAddress } from "../values";
import { Scan } from "./scan";
import type { OptoScanEvents, OptoScanState } from "./types";

/** What the scanners of one driver share. */
export interface ScanHost {
  readonly link: Link<CivFrame>;
  partsAt(address: number): { readonly receiver: Receiver; readonly reader: SignalReader };
  /** The scan that has each address. */
  readonly scans: Map<number, Scan>;
}

const CHANNELS_PER_BATCH = 10_000;

/**
 * The caller gets the list too and may change it, so the scan keeps a copy. The copying pauses now
 * and then, or a long list would stall the process.
 */
async function copyOf({ channels, ...rest }: ChannelList, clock: Clock): Promise<ChannelList> {
  const copies: ScanChannel[] = [];
  for (const channel of channels) {
    if (copies.push({ ...channel }) % CHANNELS_PER_BATCH === 0) await sleep(clock, 0);
  }
  return { ...rest, channels: copies };
}

/** A scanner's front panel. Its listeners and lockouts outlast each scan that it starts. */
export class OptoScanner extends Emitter<OptoScanEvents> {
  private scan: Scan | undefined;
  private starting: AbortController | undefined;
  private lastHit: number | undefined;
  private readonly locked = new Set<number>();

  /** @internal */
  constructor(private readonly host: ScanHost) {
    super();
    this.on("hit", ({ frequency }) => (this.lastHit = frequency));
  }

  /** What the scanner is doing. The event `state` tells of each change. */
  get state(): OptoScanState {
    return this.scan?.state ?? "stopped";
  }

  /** The frequencies that are locked out, in Hz. */
  get lockouts(): number[] {
    return [...this.locked];
  }

  /**
   * Scans an array of frequencies or channels, a range, or a list file, in place of any scan on
   * that receiver. It resolves once the receiver has answered, and the scan runs until `stop`. If
   * the start fails, the scan before it goes on. The signal cancels only the start.
   */
  async start(channels: OptoChannelSource, options?: OptoScanOptions): Promise<ChannelList> {
    const settings = parseScanSettings(options ?? {});
    const address = parseReceiverAddress(options?.address ?? DEFAULT_ADDRESS);
    const { link, scans } = this.host;
    const { receiver, reader } = this.host.partsAt(address);
    const { list, copy } = await this.asLatestStart(callOf(options), async (signal) => {
      const load = (tuning: Tuning): Promise<ChannelList> =>
        loadChannels(channels, { tuning, signal, clock: link.clock });
      // A wrong list is refused at once, though the receiver may not have given its name yet.
      const assumed = receiver.state.coverage;
      let loaded = await load(assumed);
      await link.run("the scan", (exchange) => receiver.readStatus(exchange), { signal });
      if (receiver.state.coverage !== assumed) loaded = await load(receiver.state.coverage);
      return { list: loaded, copy: await copyOf(loaded, link.clock) };
    });

    const predecessors = Promise.all([this.scan?.stop(), scans.get(address)?.stop()]);
    const emit: Emit<OptoScanEvents> = (name, payload) => this.emit(name, payload);
    this.scan = new Scan(
      copy,
      this.locked,
      { link, receiver, reader, settings, emit },
      predecessors,
    );
    scans.set(address, this.scan);
    this.emit("loaded", list);
    return list;
  }

  /** Ends the hit, unmutes the speaker and opens the tape relay. It never fails. */
  async stop(): Promise<void> {
    this.starting?.abort();
    await this.scan?.stop();
  }

  /** Stays on the present channel, and goes on reporting its hits. Returns its frequency. */
  hold(): number | undefined {
    return this.command("hold", ({ machine }) => machine.hold()?.frequency);
  }

  /** Ends a hold, and scans on. */
  resume(): void {
    this.command("resume", ({ machine }) => machine.resume());
  }

  /** Leaves the present channel, also a held one, until it comes round again. */
  skip(): void {
    this.command("skip", ({ machine }) => machine.moveOn("skip"));
  }

  /** Leaves out a frequency: by default the present channel, or else the last hit. Returns it. */
  lockout(frequency?: Frequency): number {
    const present = this.state === "stopped" ? undefined : this.scan?.machine.channel?.frequency;
    const hz = frequency === undefined ? (present ?? this.lastHit) : parseOptoFrequency(frequency);
    if (hz === undefined) throw invalidInput("There is no hit to lock out. Give a frequency.");
    this.locked.add(hz);
    if (hz === present) this.scan?.machine.moveOn("lockout");
    this.scan?.refresh();
    return hz;
  }

  /** Takes back one lockout, or all of them. */
  unlock(frequency?: Frequency): void {
    if (frequency === undefined) this.locked.clear();
    else if (!this.locked.delete(parseFrequency(frequency))) {
      throw invalidInput(`${formatFrequency(parseFrequency(frequency))} is not locked out.`);
    }
    this.scan?.refresh();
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
