import { type Clock, sleep } from "../core/clock";

/** The window closes by itself after this time, which is longer than five alerts in a row. */
const LONGEST_MS = 60_000;

/**
 * The time between a DSC `begin` and its `end`. Remote priority would disable the modem's key line
 * (manual 5.1.2), so readings at an interval wait until the window has closed.
 */
export class DscWindow {
  private openUntil = -Infinity;
  private readonly waiting = new Set<AbortController>();

  constructor(private readonly clock: Clock) {}

  get isOpen(): boolean {
    return this.clock.now() < this.openUntil;
  }

  open(): void {
    this.openUntil = this.clock.now() + LONGEST_MS;
  }

  close(): void {
    this.openUntil = -Infinity;
    for (const waiter of this.waiting) waiter.abort();
  }

  /** Ends early, without an error, when the signal aborts. */
  async untilClosed(signal: AbortSignal | undefined): Promise<void> {
    const { clock } = this;
    while (this.isOpen && !signal?.aborted) {
      const waiter = new AbortController();
      const wake = (): void => waiter.abort();
      this.waiting.add(waiter);
      signal?.addEventListener("abort", wake);
      await sleep(clock, this.openUntil - clock.now(), waiter.signal);
      signal?.removeEventListener("abort", wake);
      this.waiting.delete(waiter);
    }
  }
}
