import type { Cancel } from "../../core/clock";
import type { Board } from "./board";
import type { Reporter } from "./reporter";

/** Whoever can hold the carrier on. */
type Holder = "command" | "microphone" | "transparent" | "burst";

interface Transmission {
  readonly ms: number;
  readonly sent: () => void;
}

const LONGEST_QUEUE = 1000;

/** The carrier, and the SDMs, calls and acknowledgements that wait their turn on it. */
export class Transmitter {
  stunned = false;
  private readonly holders = new Set<Holder>();
  private readonly queue: Transmission[] = [];
  /** Cancels the last acknowledgement, if it has not begun. */
  cancelAcknowledgement: Cancel | undefined;

  constructor(
    private readonly board: Board,
    private readonly reporter: Reporter,
  ) {}

  get on(): boolean {
    return this.holders.size > 0;
  }

  get full(): boolean {
    return this.queue.length >= LONGEST_QUEUE;
  }

  heldBy(holder: Holder): boolean {
    return this.holders.has(holder);
  }

  /** Whether the radio may transmit. If not, it tells the host. */
  request(): boolean {
    const inhibited = this.stunned || this.board.conditions.txInhibited;
    if (inhibited) this.reporter.progress("tx-inhibited");
    return !inhibited;
  }

  hold(holder: Holder, on: boolean): void {
    if (on) this.holders.add(holder);
    else this.holders.delete(holder);
    this.board.carrierChanged();
  }

  /** Transmits for `ms` once the earlier transmissions are done, then calls `sent`. */
  enqueue(ms: number, sent: () => void): void {
    this.queue.push({ ms, sent });
    if (!this.heldBy("burst")) this.next();
  }

  /** Answers an SDM or a Selcall, after the programmed delay. */
  acknowledge(ms: number, heard: () => void): void {
    const { acknowledgeDelayMs, leadInMs } = this.board.programming;
    this.cancelAcknowledgement = this.board.after(acknowledgeDelayMs, () => {
      if (!this.full && this.request()) this.enqueue(leadInMs + ms, heard);
    });
  }

  /**
   * Starts the wait for a receipt, and returns the function to call when the receipt arrives.
   * `outcome` is called exactly once.
   */
  awaitReceipt(outcome: (acknowledged: boolean) => void): () => void {
    let waiting = true;
    const settle = (acknowledged: boolean): void => {
      waiting = false;
      stop();
      outcome(acknowledged);
    };
    const stop = this.board.after(this.board.programming.acknowledgeWaitMs, () => settle(false));
    return () => {
      if (waiting && !this.board.conditions.receiptsLost) settle(true);
    };
  }

  private next(): void {
    const transmission = this.queue.shift();
    this.hold("burst", transmission !== undefined);
    if (!transmission) return;
    this.board.after(transmission.ms, () => {
      transmission.sent();
      this.board.after(this.board.programming.leadOutMs, () => this.next());
    });
  }
}
