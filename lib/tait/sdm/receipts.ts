import { type Clock, Timer } from "../../core/clock";

export type Receipt = "acknowledged" | "unacknowledged" | "inhibited" | "closed";

/**
 * A receipt names no message, and SDMs that nobody waits for bring receipts too. So one can be
 * given to a message only if that is the only one whose receipt is still to come.
 */
export class Receipts {
  private expected = 0;
  private waiter: ((receipt: Receipt) => void) | undefined;
  private readonly timer: Timer;

  constructor(
    clock: Clock,
    private readonly timeoutMs: number,
    private readonly onChange: () => void,
  ) {
    this.timer = new Timer(clock);
  }

  get areExpected(): boolean {
    return this.expected > 0;
  }

  get isAwaited(): boolean {
    return this.waiter !== undefined;
  }

  /**
   * Call it before an SDM is sent, since the receipt may come before the command's confirmation.
   */
  expect(): void {
    this.expected++;
    this.timer.stop();
  }

  next(): Promise<Receipt> {
    return new Promise((resolve) => (this.waiter = resolve));
  }

  /** Limits the wait, since radios that are not programmed for receipts send none. */
  startWaiting(airMs: number): void {
    if (this.areExpected)
      this.timer.start(airMs + this.timeoutMs, () => this.end("unacknowledged"));
  }

  /** One of the expected receipts has come, or never will. */
  settle(receipt: Receipt): void {
    if (this.expected > 1) this.expected--;
    else this.end(receipt);
  }

  end(receipt: Receipt): void {
    this.timer.stop();
    this.expected = 0;
    this.waiter?.(receipt);
    this.waiter = undefined;
    this.onChange();
  }
}
