import type { Clock } from "../core/clock";
import type { JobPort } from "../link/exchange";

/** An answer that has not come this long after the network's own allowance is taken for lost. */
const LOST_AFTER_MS = 5000;

interface Owed {
  readonly number: number;
  lostAt: number;
}

/**
 * Counts the answers that may still be on their way. Neither an ACK nor a prompt says what it is
 * for, but they come in order. So each is booked to the oldest thing that it can answer, and one
 * that is booked to a command cannot be for anything that was sent before that command.
 */
export class OwedAnswers {
  private owed: Owed[] = [];
  private sent = 0;
  private lastAnswered = 0;

  constructor(private readonly clock: Clock) {}

  get isEmpty(): boolean {
    return this.pendingMs === 0;
  }

  /** How long it takes until every missing answer is taken for lost. */
  get pendingMs(): number {
    return Math.max((this.owed.at(-1)?.lostAt ?? -Infinity) - this.clock.now(), 0);
  }

  /** Returns a test of whether the last answer was for something that is sent after this call. */
  watch(): () => boolean {
    const { sent } = this;
    return () => this.lastAnswered > sent;
  }

  noteSent(port: JobPort): void {
    this.dropLost();
    this.owed.push({ number: ++this.sent, lostAt: this.lostAt(port) });
  }

  /** A command that may take long is owed its answer from when the wait for it has ended. */
  noteWaited(port: JobPort): void {
    const last = this.owed.at(-1);
    if (last) last.lostAt = this.lostAt(port);
  }

  /** An answer that nothing is owed shows that the count was wrong, and so confirms nothing. */
  noteAnswer(): void {
    this.dropLost();
    this.lastAnswered = this.owed.shift()?.number ?? 0;
  }

  clear(): void {
    this.owed = [];
  }

  private lostAt(port: JobPort): number {
    return this.clock.now() + port.allowanceMs + LOST_AFTER_MS;
  }

  private dropLost(): void {
    const now = this.clock.now();
    this.owed = this.owed.filter(({ lostAt }) => lostAt > now);
  }
}
