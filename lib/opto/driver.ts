import type { Cancel } from "../core/clock";
import type { Frequency } from "../core/frequency";
import { isBlank, parseBoolean, parseChoice } from "../core/values";
import { Driver } from "../link/driver";
import type { Link } from "../link/link";
import type { CallOptions, ConnectionOptions } from "../link/options";
import type { OptoExchange } from "./session";
import { type Query, READ, TRANSFER } from "./codec/commands";
import { encodeFrequency, encodeMode, encodeTuned } from "./codec/replies";
import type { OptoEdges, OptoIdentity, OptoStatusBits } from "./codec/replies";
import type { CivFrame } from "./codec/frames";
import { SignalReader, type OptoEvents, readTones, type OptoTones } from "./signal-reader";
import { OptoProtocol } from "./protocol";
import type { Receiver } from "./receiver";
import type { Scan } from "./scan/scan";
import { OptoScanner } from "./scan/scanner";
import { OptoSimulator } from "./simulator";
import { type OptoMode, type OptoModel, parseMode } from "./tuning";
import * as values from "./values";
import { Watch } from "./watch";

export type OptoOptions = ConnectionOptions;

export interface OptoCallOptions extends CallOptions {
  /** The default is 80. */
  readonly address?: values.OptoAddress | undefined;
}

export interface OptoTuning {
  readonly frequency: Frequency;
  /** Without it the receiver keeps its mode. */
  readonly mode?: OptoMode | undefined;
}

export interface OptoTuned {
  readonly frequency: number;
  /** Null only after a broadcast without a mode. */
  readonly mode: OptoMode | null;
}

export interface OptoStatus extends OptoStatusBits, OptoTones {
  readonly address: string;
  readonly model: OptoModel;
  /** Both are null under LOCAL control, where the receiver does not tell them. */
  readonly frequency: number | null;
  readonly mode: OptoMode | null;
  readonly signalDbm: number;
}

type Job<T> = (exchange: OptoExchange, receiver: Receiver) => Promise<T>;

/**
 * The OptoScan535 and OptoScan456 receivers on one CI-V bus. Whatever needs REMOTE control takes
 * it, and `close` gives it back.
 */
export class OptoDriver extends Driver<OptoEvents> {
  protected readonly link: Link<CivFrame>;

  private readonly protocol: OptoProtocol;
  private readonly listening = new Map<number, { decoder: SignalReader; watch: Watch }>();
  private readonly scans = new Map<number, Scan>();

  constructor(options: OptoOptions) {
    super();
    const baud = values.parseBaud(options.baud ?? values.OPTO_DEFAULT_BAUD);
    this.protocol = new OptoProtocol(baud);
    const simulate = (): OptoSimulator => new OptoSimulator({ clock: options.clock, baud });
    this.link = this.createLink(this.protocol, options, simulate);
    this.on("state", ({ status }) => {
      if (status !== "disconnected") return;
      for (const scan of this.scans.values()) scan.noteOutage();
      for (const { decoder } of this.listening.values()) decoder.leave();
    });
  }

  /** Without an address: of the receiver that answered first. */
  async identify(options: OptoCallOptions = {}): Promise<string> {
    const wanted = isBlank(options.address) ? null : values.parseReceiverAddress(options.address);
    const job = async (exchange: OptoExchange): Promise<string> => {
      const address = wanted ?? this.protocol.firstAddress;
      const identity = await this.protocol.receiver(address).ask(exchange, READ.identity);
      const { model, softwareVersion } = identity;
      return `OptoScan${model} at address ${values.formatAddress(address)}, software ${softwareVersion}`;
    };
    return this.link.run("the identification", job, { signal: options.signal });
  }

  async tune(tuning: OptoTuning, options: OptoCallOptions = {}): Promise<OptoTuned> {
    const frequency = values.parseOptoFrequency(tuning?.frequency);
    const mode = isBlank(tuning.mode) ? undefined : parseMode(tuning.mode);
    return this.command("the tuning", options, async (exchange, receiver) => {
      await receiver.write(exchange, { frequency, mode });
      if (receiver.address === values.BROADCAST) return { frequency, mode: mode ?? null };
      const tuned = { frequency, mode: mode ?? (await receiver.ask(exchange, READ.mode)) };
      receiver.tuned = tuned;
      return { ...tuned };
    });
  }

  async setMode(value: OptoMode, options: OptoCallOptions = {}): Promise<void> {
    const mode = parseMode(value);
    return this.command("the change of mode", options, (exchange, receiver) =>
      receiver.write(exchange, { mode }),
    );
  }

  /** The three transfers get no answer, so only their echo is checked. */
  async transferFrequency(value: Frequency, options: OptoCallOptions = {}): Promise<void> {
    const frequency = values.parseOptoFrequency(value);
    return this.command("the transfer", options, (exchange, receiver) =>
      receiver.transfer(exchange, TRANSFER.frequency, encodeFrequency(frequency)),
    );
  }

  async transferMode(value: OptoMode, options: OptoCallOptions = {}): Promise<void> {
    const data = encodeMode(parseMode(value));
    return this.command("the transfer", options, (exchange, receiver) =>
      receiver.transfer(exchange, TRANSFER.mode, data),
    );
  }

  /** Stores the channel that the next edge of RTS will tune. */
  async transferNext(next: Required<OptoTuning>, options: OptoCallOptions = {}): Promise<void> {
    const frequency = values.parseOptoFrequency(next?.frequency);
    const data = encodeTuned({ frequency, mode: parseMode(next.mode) });
    return this.command("the transfer", options, (exchange, receiver) =>
      receiver.transfer(exchange, TRANSFER.next, data),
    );
  }

  selectRemote(options: OptoCallOptions = {}): Promise<void> {
    return this.command("the change to REMOTE", options, (exchange, receiver) =>
      receiver.selectRemote(exchange),
    );
  }

  selectLocal(options: OptoCallOptions = {}): Promise<void> {
    return this.command("the change to LOCAL", options, (exchange, receiver) =>
      receiver.selectLocal(exchange),
    );
  }

  async setSwitch(
    which: values.OptoSwitch,
    on: boolean,
    options: OptoCallOptions = {},
  ): Promise<void> {
    const name = parseChoice(which, "the switch", values.OPTO_SWITCHES);
    const isOn = parseBoolean(on, name);
    return this.command("the switching", options, (exchange, receiver) =>
      receiver.setSwitch(exchange, name, isOn),
    );
  }

  /** All that can be read without taking REMOTE control or a DTMF digit. */
  readStatus(options: OptoCallOptions = {}): Promise<OptoStatus> {
    return this.read(options, async (exchange, receiver) => {
      const { status, ctcss, dcs } = await readTones(exchange, receiver);
      const ask = <T>(query: Query<T>): Promise<T> =>
        receiver.session.ask(exchange, receiver.address, query);
      const frequency = status.remote ? await ask(READ.frequency) : null;
      const mode = status.remote ? await ask(READ.mode) : null;
      const signalDbm = await ask(READ.signal);
      const address = values.formatAddress(receiver.address);
      return { address, model: receiver.model, frequency, mode, signalDbm, ctcss, dcs, ...status };
    });
  }

  readIdentity(options?: OptoCallOptions): Promise<OptoIdentity> {
    return this.ask(READ.identity, options);
  }

  readEdges(options?: OptoCallOptions): Promise<OptoEdges> {
    return this.ask(READ.edges, options);
  }

  readFrequency(options?: OptoCallOptions): Promise<number> {
    return this.ask(READ.frequency, options);
  }

  readMode(options?: OptoCallOptions): Promise<OptoMode> {
    return this.ask(READ.mode, options);
  }

  /** True while the squelch is open. */
  readSquelch(options?: OptoCallOptions): Promise<boolean> {
    return this.ask(READ.squelch, options);
  }

  readSignalDbm(options?: OptoCallOptions): Promise<number> {
    return this.ask(READ.signal, options);
  }

  /** The most recent tone, even if it is gone. `readStatus` gives the present one. */
  readLastCtcss(options?: OptoCallOptions): Promise<number | null> {
    return this.ask(READ.ctcss, options);
  }

  readLastDcs(options?: OptoCallOptions): Promise<string | null> {
    return this.ask(READ.dcs, options);
  }

  /** Takes the oldest digit from the receiver's buffer, or null if that is empty. */
  readDtmfDigit(options?: OptoCallOptions): Promise<string | null> {
    return this.ask(READ.dtmf, options);
  }

  /** Has a receiver polled for the `squelch`, `ctcss`, `dcs`, `dtmf` and `overrun` events. */
  watch(address: values.OptoAddress = values.DEFAULT_ADDRESS): Cancel {
    return this.listenTo(values.parseReceiverAddress(address)).watch.add();
  }

  createScanner(): OptoScanner {
    const decoder = (address: number): SignalReader => this.listenTo(address).decoder;
    return new OptoScanner({ link: this.link, scans: this.scans, decoder });
  }

  override async close(): Promise<void> {
    const closed = super.close();
    for (const { watch } of this.listening.values()) watch.stop();
    await Promise.all([closed, ...[...this.scans.values()].map((scan) => scan.stop())]);
  }

  private listenTo(address: number): { decoder: SignalReader; watch: Watch } {
    const known = this.listening.get(address);
    if (known) return known;
    const decoder = new SignalReader(this.protocol.receiver(address), this.emit.bind(this));
    const watch = new Watch(this.link, decoder, (message) => this.emit("warning", message));
    this.listening.set(address, { decoder, watch });
    return { decoder, watch };
  }

  private async command<T>(name: string, options: OptoCallOptions, job: Job<T>): Promise<T> {
    const address = values.parseAddress(options.address ?? values.DEFAULT_ADDRESS);
    const receiver = this.protocol.receiver(address);
    const run = (exchange: OptoExchange): Promise<T> => {
      if (address === values.BROADCAST) this.protocol.forgetAll();
      return job(exchange, receiver);
    };
    return this.link.run(name, run, { signal: options.signal });
  }

  private async read<T>(options: OptoCallOptions, job: Job<T>): Promise<T> {
    values.parseReceiverAddress(options.address ?? values.DEFAULT_ADDRESS);
    return this.command("the reading", options, job);
  }

  private ask<T>(query: Query<T>, options: OptoCallOptions = {}): Promise<T> {
    return this.read(options, (exchange, receiver) => receiver.ask(exchange, query));
  }
}
