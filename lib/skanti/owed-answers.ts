import type { Clock } from "../core/clock";
import type { JobPort } from "../link/exchange";

/** An answer is not waited for once it is this much later than the network's own allowance. */
const LOST_AFTER_MS = 5000;
/** What a stalled line has held back comes in one go. This long a silence ends it. */
export const QUIET_MS = 1500;
const MOST_OWED = 100;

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
  private answeredAt = -Infinity;
  private sentAt = -Infinity;
  /** Whether answers have been dropped from the count that a stalled line may still hold. */
  private hasWrittenOff = false;

  constructor(private readonly clock: Clock) {}

  get isEmpty(): boolean {
    return this.pendingMs === 0;
  }

  /** How long it takes until every missing answer is taken for lost. */
  get pendingMs(): number {
    return Math.max((this.owed.at(-1)?.lostAt ?? -Infinity) - this.clock.now(), 0);
  }

  /** Whether answers are long overdue, and nothing has shown that they are lost and not held up. */
  get isUncertain(): boolean {
    const now = this.clock.now();
    return !this.isQuiet && (this.hasWrittenOff || this.owed.some(({ lostAt }) => lostAt <= now));
  }

  /** Returns a test of whether the last answer was for something that is sent after this call. */
  watch(): () => boolean {
    const { sent } = this;
    return () => this.lastAnswered > sent;
  }

  noteSent(port: JobPort): void {
    const now = this.clock.now();
    const count = this.owed.length;
    const { isQuiet } = this;
    if (isQuiet || this.isEmpty) this.owed = this.owed.filter(({ lostAt }) => lostAt > now);
    this.owed = this.owed.slice(-MOST_OWED);
    this.hasWrittenOff = !isQuiet && (this.hasWrittenOff || this.owed.length < count);
    this.owed.push({ number: ++this.sent, lostAt: this.lostAt(port) });
    this.sentAt = now;
  }

  /** A command that may take long is owed its answer from when the wait for it has ended. */
  noteWaited(port: JobPort): void {
    const last = this.owed.at(-1);
    if (last) last.lostAt = this.lostAt(port);
  }

  /** An answer that nothing is owed shows that the count was wrong, and so confirms nothing. */
  noteAnswer(): void {
    this.answeredAt = this.clock.now();
    this.lastAnswered = this.owed.shift()?.number ?? 0;
  }

  clear(): void {
    this.owed = [];
    this.hasWrittenOff = false;
  }

  /** Whether an answer has followed the last thing sent, and a long silence that answer. */
  private get isQuiet(): boolean {
    return this.answeredAt > this.sentAt && this.clock.now() - this.answeredAt >= QUIET_MS;
  }

  private lostAt(port: JobPort): number {
    return this.clock.now() + port.allowanceMs + LOST_AFTER_MS;
  }
}
