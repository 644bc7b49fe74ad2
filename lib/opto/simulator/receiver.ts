import { Emitter } from "../../core/emitter";
import { invalidInput, RadioError } from "../../core/errors";
import { formatFrequency, type Frequency, parseFrequency } from "../../core/frequency";
import { parseChoice } from "../../core/values";
import { parseDigits } from "./air";
import {
  type Board,
  type OptoSimulatedCounters,
  type OptoSimulatedModel,
  zeroCounters,
} from "./board";
import type { OptoSimulatedChannel, OptoSimulatedMode } from "./tuner";

export interface OptoSimulatedReceiverState extends OptoSimulatedChannel {
  readonly address: number;
  readonly model: OptoSimulatedModel;
  readonly powered: boolean;
  readonly remote: boolean;
  readonly speaker: boolean;
  readonly tape: boolean;
  readonly searchMode: boolean;
  readonly searchWindow: boolean;
  readonly settled: boolean;
  readonly squelchOpen: boolean;
  /** The digits that wait in the buffer. */
  readonly dtmf: string;
  /** What the next RTS edge tunes to. */
  readonly next: OptoSimulatedChannel | undefined;
  readonly counters: Readonly<OptoSimulatedCounters>;
}

export interface OptoSimulatedReceiverEvents {
  /**
   * A command, an RTS edge or the operator has tuned the receiver. `at` is the clock's time in ms.
   */
  tune: OptoSimulatedChannel & { readonly at: number };
}

/** One receiver on the simulated bus, as someone in front of it sees and handles it. */
export class OptoSimulatedReceiver extends Emitter<OptoSimulatedReceiverEvents> {
  /**
   * `present` brings the simulation up to date, and returns the time.
   * @internal
   */
  constructor(
    private readonly board: Board,
    private readonly present: () => number,
  ) {
    super();
    board.onTune = (channel, at) => this.emit("tune", { ...channel, at });
  }

  /** A snapshot of the receiver. Taking it changes nothing that the host can see. */
  get state(): OptoSimulatedReceiverState {
    const now = this.present();
    const { address, model, powered, remote, switches, tuner, decoder, next } = this.board;
    return {
      address,
      model,
      powered,
      remote,
      ...tuner.channel,
      ...switches,
      settled: tuner.isSettled(now),
      squelchOpen: powered && tuner.isOpen(now),
      dtmf: decoder.digits,
      next,
      counters: { ...this.board.counters },
    };
  }

  /** The bytes after 7F 09 in its identification, if not its model's. `false` answers NG. */
  get identification(): readonly number[] | false | undefined {
    return this.board.identification;
  }

  set identification(data: readonly number[] | false | undefined) {
    this.board.identification = data;
  }

  /** Sets all of `state.counters` to zero. */
  resetCounters(): void {
    this.present();
    this.board.counters = zeroCounters();
  }

  /**
   * The operator tunes at the front panel, by default in `nfm`. It throws `REJECTED` unless the
   * receiver is on and under LOCAL control.
   */
  tuneLocally(frequency: Frequency, mode: OptoSimulatedMode = "nfm"): void {
    const hz = parseFrequency(frequency);
    if (!this.board.canTune(hz)) {
      throw invalidInput(`The OptoScan${this.board.model} cannot tune ${formatFrequency(hz)}`);
    }
    const channel = { frequency: hz, mode: parseChoice(mode, "mode", ["am", "nfm", "wfm"]) };
    const now = this.present();
    if (this.board.remote || !this.board.powered) {
      const reason = this.board.remote ? "under REMOTE control" : "switched off";
      throw new RadioError("REJECTED", `The front panel is dead while the receiver is ${reason}`);
    }
    this.board.tuneByPanel(channel, now);
  }

  /** Puts digits into the buffer at once and without a signal. More than 31 overrun it. */
  fillDtmfBuffer(digits: string): void {
    this.present();
    for (const digit of parseDigits(digits)) this.board.decoder.store(digit);
  }

  /** Switches off this receiver alone. The simulator's own `powerOff` switches off all of them. */
  powerOff(): void {
    this.board.powerOff(this.present());
  }

  /** Switches this receiver on again, under LOCAL control. */
  powerOn(): void {
    this.board.powerOn(this.present());
  }
}
