import type { Cancel } from "../core/clock";
import { type Frequency, parseTunable } from "../core/frequency";
import { isBlank, parseBoolean, parseChoice } from "../core/values";
import { Driver } from "../link/driver";
import type { Link } from "../link/link";
import { callOf } from "../link/options";
import { type Query, READ, TRANSFER } from "./codec/commands";
import { encodeFrequency, encodeMode, encodeTuned } from "./codec/fields";
import type { CivFrame } from "./codec/frames";
import type { OptoEdges, OptoIdentity, OptoStatusBits } from "./codec/replies";
import type { OptoEvents, OptoTones } from "./events";
import {
  type OptoCallOptions,
  type OptoOptions,
  type OptoTuneOptions,
  type OptoTuning,
  parseSetup,
} from "./options";
import { DEVICE, OptoProtocol } from "./protocol";
import type { Receiver } from "./receiver";
import { Receivers } from "./receivers";
import { type Change, RunningScans } from "./scan/running-scans";
import { OptoScanner } from "./scan/scanner";
import { type OptoExchange, OptoSession } from "./session";
import { readTones, SignalReader } from "./signal-reader";
import { OptoSimulator } from "./simulator";
import { type OptoMode, type OptoModel, parseMode } from "./tuning";
import {
  BROADCAST,
  DEFAULT_ADDRESS,
  formatAddress,
  OPTO_SWITCHES,
  type OptoAddress,
  type OptoSwitch,
  parseAddress,
  parseReceiverAddress,
} from "./values";
import { Watch } from "./watch";

export interface OptoTuned {
  readonly frequency: number;
  /** Null if none was given, after a broadcast or where the receiver has an unknown one. */
  readonly mode: OptoMode | null;
  /** Present when a scan is held on this frequency by `holdScan`. */
  readonly scanHeld?: true;
}

export interface OptoStatus extends OptoStatusBits, OptoTones {
  readonly address: string;
  readonly model: OptoModel;
  /** Both are null under LOCAL control, where the receiver does not tell them, or if unknown. */
  readonly frequency: number | null;
  readonly mode: OptoMode | null;
  readonly signalDbm: number;
}

/** What listens to one receiver between commands. */
interface Listening {
  readonly receiver: Receiver;
  readonly reader: SignalReader;
  readonly watch: Watch;
}

type Job<T> = (exchange: OptoExchange, receiver: Receiver) => Promise<T>;

/**
 * The OptoScan535 and OptoScan456 receivers on one CI-V bus. Whatever needs REMOTE control takes
 * it, and `close` gives it back.
 */
export class OptoDriver extends Driver<OptoEvents, OptoSimulator> {
  protected readonly link: Link<CivFrame>;

  private readonly receivers: Receivers;
  private readonly listening = new Map<number, Listening>();
  private readonly scans = new RunningScans();

  /** Begins to connect. It throws `INVALID_INPUT` for an option that it cannot use. */
  constructor(options: OptoOptions) {
    super();
    const { baud, model } = parseSetup(options);
    const simulate = (): OptoSimulator =>
      new OptoSimulator({ clock: options.clock, baud, receivers: [{ model }] });
    this.link = this.buildLink(DEVICE, options, simulate);
    const line = { baud, dataBits: 8, parity: "none", stopBits: 1 } as const;
    const { clock } = this.link;
    const warn = (message: string): void => this.emit("warning", message);
    const session = new OptoSession(clock, line);
    this.receivers = new Receivers(session, { assumedModel: model, warn });
    this.link.start(new OptoProtocol(line, session, this.receivers));
    this.on("state", ({ status }) => {
      if (status !== "disconnected") return;
      for (const scan of this.scans.byAddress.values()) scan.noteOutage();
      for (const { reader } of this.listening.values()) reader.leave();
    });
  }

  /**
   * Names the model and its software. Without an address it asks the receiver that answered first.
   */
  async identify(options?: OptoCallOptions): Promise<string> {
    const wanted = isBlank(options?.address) ? null : parseReceiverAddress(options?.address);
    const job = async (exchange: OptoExchange): Promise<string> => {
      const receiver = this.receivers.at(wanted ?? this.receivers.firstAddress);
      const identity = await receiver.readIdentity(exchange);
      return `${receiver.describe(identity)}, software ${identity.softwareVersion}`;
    };
    return this.link.run("the identification", job, callOf(options));
  }

  /**
   * Sets the frequency, and the mode if one is given. Returns both as they are now. A running scan
   * tunes on afterwards, with a warning, unless it is held or `holdScan` is set.
   */
  async tune(tuning: OptoTuning, options?: OptoTuneOptions): Promise<OptoTuned> {
    const frequency = this.parseFrequency(tuning?.frequency, options);
    const given = isBlank(tuning.mode) ? undefined : parseMode(tuning.mode);
    const holds = parseBoolean(options?.holdScan ?? false, "holdScan");
    return this.change("the tuning", "tuning", options, async (exchange, receiver) => {
      const { address } = receiver;
      await receiver.checkCoverage(exchange, frequency);
      const [held] = holds ? this.scans.at(address) : [];
      // The mode that a scan happens to be in is not worth keeping.
      let mode = given ?? held?.machine.withMode({ frequency }).mode;
      await receiver.write(exchange, { frequency, mode });
      if (address !== BROADCAST) {
        mode ??= (await receiver.askIfKnown(exchange, READ.mode)) ?? undefined;
        receiver.state.noteTuned({ frequency, mode });
      }
      this.scans.followTuning(address, { frequency, mode }, holds);
      return { frequency, mode: mode ?? null, ...(held && { scanHeld: true as const }) };
    });
  }

  /** Changes the mode, and keeps the frequency. */
  async setMode(value: OptoMode, options?: OptoCallOptions): Promise<void> {
    const mode = parseMode(value);
    return this.change("the change of mode", "tuning", options, async (exchange, receiver) => {
      await receiver.write(exchange, { mode });
      this.scans.followTuning(receiver.address, { mode }, false);
    });
  }

  /** Sets the frequency by a transfer. That gets no answer, so only its echo is checked. */
  async transferFrequency(value: Frequency, options?: OptoCallOptions): Promise<void> {
    const frequency = this.parseFrequency(value, options);
    return this.change("the transfer", "transfer", options, async (exchange, receiver) => {
      await receiver.checkCoverage(exchange, frequency);
      await receiver.transfer(exchange, TRANSFER.frequency, encodeFrequency(frequency));
    });
  }

  /** Sets the mode by a transfer. That gets no answer, so only its echo is checked. */
  async transferMode(value: OptoMode, options?: OptoCallOptions): Promise<void> {
    const data = encodeMode(parseMode(value));
    return this.change("the transfer", "transfer", options, (exchange, receiver) =>
      receiver.transfer(exchange, TRANSFER.mode, data),
    );
  }

  /** Stores the channel that the next edge of RTS will tune. */
  async transferNext(next: Required<OptoTuning>, options?: OptoCallOptions): Promise<void> {
    const frequency = this.parseFrequency(next?.frequency, options);
    const data = encodeTuned({ frequency, mode: parseMode(next.mode) });
    return this.change("the transfer", "transfer", options, async (exchange, receiver) => {
      await receiver.checkCoverage(exchange, frequency);
      await receiver.transfer(exchange, TRANSFER.next, data);
    });
  }

  /** Takes control of the receiver, which disables its front panel. */
  selectRemote(options?: OptoCallOptions): Promise<void> {
    return this.command("the change to REMOTE", options, (exchange, receiver) =>
      receiver.selectRemote(exchange),
    );
  }

  /** Gives the receiver back to its front panel. */
  selectLocal(options?: OptoCallOptions): Promise<void> {
    return this.change("the change to LOCAL", "local", options, (exchange, receiver) =>
      receiver.selectLocal(exchange),
    );
  }

  /**
   * Turns the tape relay, the speaker, search mode or the 5 kHz search window on or off. A speaker
   * that is turned off stays off through every scan, until it is turned on.
   */
  async setSwitch(which: OptoSwitch, on: boolean, options?: OptoCallOptions): Promise<void> {
    const name = parseChoice(which, "the switch", OPTO_SWITCHES);
    const isOn = parseBoolean(on, name);
    return this.command("the switching", options, async (exchange, receiver) => {
      const { address, state } = receiver;
      const changesMute = name === "speaker" && (!isOn || state.isMuted);
      await receiver.setSwitch(exchange, name, isOn);
      if (name === "speaker") this.receivers.noteMuted(address, !isOn);
      if (!changesMute) this.warnIfUndone(address, name, options);
    });
  }

  /** Reads all that can be read without taking REMOTE control or a DTMF digit. */
  readStatus(options?: OptoCallOptions): Promise<OptoStatus> {
    return this.read(options, async (exchange, receiver) => {
      const { status, ctcss, dcs } = await readTones(exchange, receiver);
      const { model } = await receiver.identify(exchange);
      const frequency = status.remote ? await receiver.askIfKnown(exchange, READ.frequency) : null;
      const mode = status.remote ? await receiver.askIfKnown(exchange, READ.mode) : null;
      const signalDbm = await receiver.ask(exchange, READ.signal);
      const address = formatAddress(receiver.address);
      return {
        address,
        model,
        frequency,
        mode,
        signalDbm,
        ctcss,
        dcs,
        ...status,
      };
    });
  }

  /** Reads the model, and the versions of its software and its interface. */
  readIdentity(options?: OptoCallOptions): Promise<OptoIdentity> {
    return this.read(options, (exchange, receiver) => receiver.readIdentity(exchange));
  }

  /** Reads the lowest and the highest frequency of the receiver, in Hz. */
  readEdges(options?: OptoCallOptions): Promise<OptoEdges> {
    return this.ask(READ.edges, options);
  }

  /** Reads the frequency in Hz. This takes REMOTE control. */
  readFrequency(options?: OptoCallOptions): Promise<number> {
    return this.ask(READ.frequency, options);
  }

  /** Reads the mode. This takes REMOTE control. */
  readMode(options?: OptoCallOptions): Promise<OptoMode> {
    return this.ask(READ.mode, options);
  }

  /** Reads whether the squelch is open. */
  readSquelch(options?: OptoCallOptions): Promise<boolean> {
    return this.ask(READ.squelch, options);
  }

  /** Reads the signal strength, from -137 to -20 dBm. */
  readSignalDbm(options?: OptoCallOptions): Promise<number> {
    return this.ask(READ.signal, options);
  }

  /** Reads the most recent CTCSS tone, even if it is gone. `readStatus` gives the present one. */
  readLastCtcss(options?: OptoCallOptions): Promise<number | null> {
    return this.ask(READ.ctcss, options);
  }

  /** Reads the most recent DCS code, even if it is gone. `readStatus` gives the present one. */
  readLastDcs(options?: OptoCallOptions): Promise<string | null> {
    return this.ask(READ.dcs, options);
  }

  /** Takes the oldest digit from the receiver's buffer, or null if that is empty. */
  readDtmfDigit(options?: OptoCallOptions): Promise<string | null> {
    return this.ask(READ.dtmf, options);
  }

  /**
   * Polls a receiver for the `squelch`, `ctcss`, `dcs`, `dtmf` and `overrun` events. Returns the
   * function that ends this.
   */
  watch(address: OptoAddress = DEFAULT_ADDRESS): Cancel {
    return this.listenTo(parseReceiverAddress(address)).watch.add();
  }

  /** Makes a scanner, which can scan with any receiver on this bus. */
  createScanner(): OptoScanner {
    const partsAt = (address: number): Listening => this.listenTo(address);
    return new OptoScanner({ link: this.link, scans: this.scans, partsAt });
  }

  /** Stops the scans, gives each receiver back to its front panel, and closes the port. */
  override async close(): Promise<void> {
    const closed = super.close();
    for (const { watch } of this.listening.values()) watch.stop();
    await Promise.all([closed, ...[...this.scans.byAddress.values()].map((scan) => scan.stop())]);
  }

  /** The job checks again, since the receiver may not have given its name yet. */
  private parseFrequency(value: unknown, options: OptoCallOptions | undefined): number {
    const { state } = this.receivers.at(parseAddress(options?.address ?? DEFAULT_ADDRESS));
    return parseTunable(value, state.coverage);
  }

  private listenTo(address: number): Listening {
    const known = this.listening.get(address);
    if (known) return known;
    const receiver = this.receivers.at(address);
    const reader = new SignalReader(receiver, this.emit.bind(this));
    const watch = new Watch(this.link, receiver.state, reader, (message) =>
      this.emit("warning", message),
    );
    this.listening.set(address, { receiver, reader, watch });
    return { receiver, reader, watch };
  }

  private async command<T>(
    name: string,
    options: OptoCallOptions | undefined,
    job: Job<T>,
  ): Promise<T> {
    const address = parseAddress(options?.address ?? DEFAULT_ADDRESS);
    const receiver = this.receivers.at(address);
    const run = (exchange: OptoExchange): Promise<T> => {
      if (address === BROADCAST) this.receivers.forgetAll();
      return job(exchange, receiver);
    };
    return this.link.run(name, run, callOf(options));
  }

  /** A command that a running scan may undo. */
  private change<T>(
    name: string,
    change: Change,
    options: OptoCallOptions | undefined,
    job: Job<T>,
  ): Promise<T> {
    return this.command(name, options, async (exchange, receiver) => {
      const result = await job(exchange, receiver);
      this.warnIfUndone(receiver.address, change, options);
      return result;
    });
  }

  private warnIfUndone(address: number, change: Change, options?: OptoCallOptions): void {
    const warning = this.scans.warningFor(address, change);
    if (warning && options?.onWarning) options.onWarning(warning);
    else if (warning) this.emit("warning", warning);
  }

  private async read<T>(options: OptoCallOptions | undefined, job: Job<T>): Promise<T> {
    const address = parseReceiverAddress(options?.address ?? DEFAULT_ADDRESS);
    return this.command("the reading", { ...callOf(options), address }, job);
  }

  private ask<T>(query: Query<T>, options?: OptoCallOptions): Promise<T> {
    return this.read(options, (exchange, receiver) => receiver.ask(exchange, query));
  }
}
