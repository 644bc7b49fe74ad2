import { invalidInput } from "../../core/errors";
import { type Frequency, parseFrequency } from "../../core/frequency";
import { wireTimeMs } from "../../core/line";
import { parseChoice, parseInteger, parseNumber, refuseMissing } from "../../core/values";
import { Simulator, type SimulatorOptions } from "../../simulation/simulator";
import {
  Air,
  DIGIT_MS,
  type OptoSimulatedSignal,
  parseDigits,
  type SignalOptions,
  Transmission,
} from "./air";
import { Board, type OptoSimulatedModel } from "./board";
import { execute } from "./commands";
import { type BusFrame, COMMAND_INDEX, END, FrameReader, JAM, PREAMBLE } from "./frames";
import { OptoSimulatedReceiver } from "./receiver";

export interface OptoSimulatedReceiverOptions {
  /** The CI-V address, from 0x80 to 0x8F. Default: 0x80. */
  readonly address?: number;
  /** The OptoScan board in the receiver. Default: "535". */
  readonly model?: OptoSimulatedModel;
}

/** The cable and the interface between the host and the bus. */
export interface OptoSimulatedCable {
  /** Whether the host hears its own bytes. Some interfaces give no echo. Default: true. */
  echo: boolean;
  /** Whether the cable carries RTS, which leads to the first receiver only. Default: true. */
  rts: boolean;
  /** Whether the cable carries DCD, which comes from the first receiver only. Default: true. */
  dcd: boolean;
  /** How late the host sees DCD change, in ms up to 1000. A USB adapter can take 16. Default: 0. */
  dcdDelayMs: number;
}

export interface OptoSimulatorOptions
  extends SimulatorOptions, Readonly<Partial<OptoSimulatedCable>> {
  /** The receivers on the bus. Default: one OptoScan535 at address 0x80. */
  readonly receivers?: readonly OptoSimulatedReceiverOptions[];
  /**
   * If true, a receiver that is settling shows the squelch of the channel that it has left.
   * Default: false, which shows it closed.
   */
  readonly staleSquelch?: boolean;
}

const BAUD_RATES = [75, 110, 150, 300, 600, 1200, 2400, 4800, 9600, 19200, 38400];
const FIRST_ADDRESS = 0x80;
const LAST_ADDRESS = 0x8f;
const BROADCAST = 0x00;
const LAST_SENDER = 0xef;
const LONGEST_DCD_DELAY_MS = 1000;
const DTMF_CARRIER_TAIL_MS = 500;

/** A CI-V bus with one or more OptoScan receivers, and the signals that they hear. */
export class OptoSimulator extends Simulator {
  /** The receivers on the bus, in the order of the option. */
  readonly receivers: readonly OptoSimulatedReceiver[];
  /** The cable's properties, which may be changed at any time. */
  readonly cable: OptoSimulatedCable;

  private readonly air = new Air();
  private readonly boards: readonly Board[];
  private reader = new FrameReader();
  /** Follows the host's frames as they are written, to find the byte that a collision replaces. */
  private readonly written = new FrameReader();
  private readonly collisions = { command: 0, response: 0 };
  private rts = false;

  /** Creates the bus and its receivers, switched on, under LOCAL control and with no signals. */
  constructor(options?: OptoSimulatorOptions) {
    options ??= {};
    const baud = parseChoice(options.baud ?? 9600, "baud", BAUD_RATES);
    super({ baud, dataBits: 8, parity: "none", stopBits: 1 }, { clock: options.clock, bus: true });
    const { echo = true, rts = true, dcd = true, dcdDelayMs = 0 } = options;
    const delay = { min: 0, max: LONGEST_DCD_DELAY_MS, unit: "ms" };
    this.cable = { echo, rts, dcd, dcdDelayMs: parseNumber(dcdDelayMs, "dcdDelayMs", delay) };
    this.boards = this.createBoards(options);
    this.receivers = this.boards.map(
      (board) => new OptoSimulatedReceiver(board, () => this.present()),
    );
    this.lines = { setRts: (on) => this.setRts(on), readDcd: () => this.readDcd() };
  }

  /**
   * The receiver at an address, by default the first. It throws `INVALID_INPUT` if there is none.
   */
  receiver(address?: number): OptoSimulatedReceiver {
    const isFirst = address === undefined || address === null;
    const index = isFirst ? 0 : this.boards.findIndex((b) => b.address === address);
    const receiver = this.receivers[index];
    if (receiver) return receiver;
    throw invalidInput(`No simulated receiver has address ${address?.toString(16).toUpperCase()}`);
  }

  /** Puts a signal on the air, and returns the handle that changes or ends it. */
  addSignal(options: SignalOptions): OptoSimulatedSignal {
    refuseMissing(options, "options", "an object with a frequency");
    const signal = new Transmission(options, this.present());
    this.air.transmissions.push(signal);
    return {
      frequency: signal.frequency,
      sendDtmf: (digits) => signal.key(parseDigits(digits), this.present()),
      setAudio: (present) => {
        refuseMissing(present, "present", "true or false");
        this.present();
        signal.audio = present;
      },
      remove: () => void (signal.endsAt = Math.min(signal.endsAt, this.present())),
    };
  }

  /** Ends the signals on one frequency, or all of them. */
  removeSignals(frequency?: Frequency): void {
    const hz = frequency === undefined ? undefined : parseFrequency(frequency);
    const now = this.present();
    for (const signal of this.air.transmissions) {
      if (signal.frequency === (hz ?? signal.frequency)) {
        signal.endsAt = Math.min(signal.endsAt, now);
      }
    }
  }

  /**
   * Sends DTMF digits on the signal that a receiver hears, by default the first receiver. If it
   * hears none, a short signal is put on its frequency to carry them.
   */
  sendDtmf(digits: string, address?: number): void {
    const dtmf = parseDigits(digits);
    const { state } = this.receiver(address);
    const now = this.present();
    const heard = this.boards.find((board) => board.address === state.address)?.tuner.heard(now);
    if (heard) return heard.key(dtmf, now);
    const durationMs = dtmf.length * DIGIT_MS + DTMF_CARRIER_TAIL_MS;
    this.addSignal({ frequency: state.frequency, dtmf, durationMs });
  }

  /**
   * Another station talks over the next frames, so that their command byte becomes FC. A damaged
   * `command` is echoed with the damage and is not carried out. With `response`, the command is
   * carried out and its answer is damaged. By default one command is hit.
   */
  collideNext(frames: number = 1, kind: "command" | "response" = "command"): void {
    const which = parseChoice(kind, "kind", ["command", "response"]);
    this.collisions[which] = parseInteger(frames, "frames", 0, Number.MAX_SAFE_INTEGER);
  }

  /** Another station puts whole frames on the bus. The host and the receivers hear them. */
  sendForeignFrame(bytes: Iterable<number>): void {
    refuseMissing(bytes, "bytes", "an array or a Buffer");
    const frame = [...bytes];
    if (!this.powered) return;
    this.send(frame);
    this.after(wireTimeMs(this.line, frame.length), () => {
      const reader = new FrameReader();
      for (const byte of frame) this.onFrame(reader.take(byte));
    });
  }

  override write(bytes: Iterable<number> | string): void {
    refuseMissing(bytes, "bytes", "text or bytes");
    const sent = typeof bytes === "string" ? Buffer.from(bytes, "latin1") : bytes;
    super.write(
      Array.from(sent, (byte) => {
        const isHit = this.written.position === COMMAND_INDEX && this.collides("command");
        this.written.take(byte);
        return isHit ? JAM : byte;
      }),
    );
  }

  protected override get echoes(): boolean {
    return this.cable.echo;
  }

  protected onByte(byte: number): void {
    this.onFrame(this.reader.take(byte));
  }

  protected onPowerOff(): void {
    this.reader = new FrameReader();
    for (const board of this.boards) board.powerOff(this.now());
  }

  protected onPowerOn(): void {
    for (const board of this.boards) board.powerOn(this.now());
  }

  private createBoards({ receivers, staleSquelch = false }: OptoSimulatorOptions): Board[] {
    const boards = (receivers ?? [{}]).map((receiver) => {
      const { address = FIRST_ADDRESS, model = "535" } = receiver ?? {};
      return new Board(
        parseInteger(address, "address", FIRST_ADDRESS, LAST_ADDRESS),
        parseChoice(model, "model", ["535", "456"]),
        this.air,
        staleSquelch,
        this.now(),
      );
    });
    const addresses = new Set(boards.map(({ address }) => address));
    if (boards.length > 0 && addresses.size === boards.length) return boards;
    throw invalidInput("receivers must be one or more, each with an address of its own");
  }

  private onFrame(frame: BusFrame | undefined): void {
    if (!frame || frame.from === BROADCAST || frame.from > LAST_SENDER) return;
    const now = this.update();
    for (const board of this.boards) {
      const isAddressed = frame.to === board.address || frame.to === BROADCAST;
      if (!board.powered || !isAddressed || frame.from === board.address) continue;
      const body = execute(board, frame.body, now);
      if (!body || frame.to === BROADCAST) continue;
      const response = [PREAMBLE, PREAMBLE, frame.from, board.address, ...body, END];
      this.send(this.collides("response") ? response.with(COMMAND_INDEX, JAM) : response);
    }
  }

  private collides(kind: "command" | "response"): boolean {
    if (this.collisions[kind] === 0) return false;
    this.collisions[kind]--;
    return true;
  }

  private setRts(on: boolean): void {
    refuseMissing(on, "on", "true or false");
    const now = this.present();
    const isEdge = on !== this.rts;
    this.rts = on;
    if (isEdge && this.cable.rts && this.pluggedIn) this.boards[0]?.onRtsEdge(now);
  }

  private readDcd(): boolean {
    const now = this.present();
    const { dcd, dcdDelayMs } = this.cable;
    return dcd && this.pluggedIn && (this.boards[0]?.readSquelch(now, dcdDelayMs) ?? false);
  }

  private present(): number {
    this.catchUp();
    return this.update();
  }

  /** Works out what the decoders have heard since the last time, so that they need no timers. */
  private update(): number {
    const now = this.now();
    const listening = this.boards.filter(({ powered }) => powered);
    for (const { decoder } of listening) decoder.releaseHeldDigits(now);
    for (const { decoder } of listening) decoder.decodeUntil(now);
    const oldest = now - this.cable.dcdDelayMs;
    for (const { tuner } of this.boards) tuner.forgetBefore(oldest);
    this.air.forgetBefore(oldest);
    return now;
  }
}
