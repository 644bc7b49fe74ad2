import type { Clock } from "../../core/clock";
import { RecentLateness } from "../../link/recent-lateness";
import { OwedAnswers } from "../owed-answers";

/**
 * A NAK also means a full buffer (manual 4.1.2), as when the unit passes a retune on to the
 * transceiver. A refused character is offered again for this long.
 */
export const BUSY_MS = 2500;
const NOISY_FOR_MS = 600_000;
/** An emulator may answer sooner than a wire could. This many slower answers rule one out. */
const PACED_ANSWERS = 6;
/** The initialisation of manual 5.2.7 has this many characters after its SOH. */
const RECENT_ANSWERS = 5;

/** How long an answer took, and how that compares with the wire and the network's allowance. */
export interface AnswerTime {
  readonly ms: number;
  /** It came sooner than the wire can carry a character there and back. */
  readonly isEarly: boolean;
  /** It came about as soon as the wire allows. */
  readonly isPrompt: boolean;
  /** How much longer it took than the connection's settings allow for. */
  readonly lateMs: number;
}

/** How a control unit's answers have come on this connection. */
export class AnswerHistory {
  readonly owed: OwedAnswers;

  private recent: AnswerTime[] = [];
  private pacedAnswers = 0;
  private readonly slowest = new RecentLateness();
  private retunedAt = -Infinity;
  private faultAt = -Infinity;

  constructor(private readonly clock: Clock) {
    this.owed = new OwedAnswers(clock);
  }

  /** Whether a character was refused, garbled or one too many in the last ten minutes. */
  get isNoisy(): boolean {
    return this.clock.now() - this.faultAt < NOISY_FOR_MS;
  }

  /** Whether a NAK may come of the last retune, and so is no sign of noise. */
  get mayBeBusy(): boolean {
    return this.clock.now() - this.retunedAt < BUSY_MS;
  }

  get isPaced(): boolean {
    return this.pacedAnswers >= PACED_ANSWERS;
  }

  /** Whether nothing has held up the last few answers. */
  get isPrompt(): boolean {
    return this.recent.every(({ isPrompt }) => isPrompt);
  }

  get lastMs(): number {
    return this.recent.at(-1)?.ms ?? 0;
  }

  /** The longest that an answer has taken in the last half minute. */
  get slowestMs(): number {
    return this.slowest.msAt(this.clock.now());
  }

  /** The worst lateness of the last few answers, which the next waits allow for. */
  get lateMs(): number {
    return Math.max(0, ...this.recent.map(({ lateMs }) => lateMs));
  }

  noteAnswer(time: AnswerTime): void {
    this.recent = [...this.recent, time].slice(-RECENT_ANSWERS);
    if (time.ms >= this.slowestMs) this.slowest.note(time.ms, this.clock.now());
    this.pacedAnswers = time.isEarly ? 0 : this.pacedAnswers + 1;
  }

  noteRetuned(): void {
    this.retunedAt = this.clock.now();
  }

  noteFault(): void {
    this.faultAt = this.clock.now();
  }
}
