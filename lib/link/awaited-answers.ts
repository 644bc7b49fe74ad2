import { LATEST_ANSWER_MS } from "./delay-diagnosis";
import type { JobPort } from "./exchange";
import { RecentLateness } from "./recent-lateness";

/** An answer that has not come within this time is taken as lost. */
const LOST_AFTER_MS = 120_000;
/** A device may take this long by itself, so only an answer that is later makes waits longer. */
const PROMPT_MS = 100;

interface Awaited<Kind> {
  readonly kind: Kind;
  /** When the last byte of its question had left. */
  readonly since: number;
  readonly port: JobPort;
}

/**
 * The answers that may still come, for a protocol whose answers have no number but differ in kind.
 * Answers keep their order, so one that comes also rules out all that were awaited before it. A
 * session is in step when none is left, and gets there by asking for the `freshest` kind.
 */
export class AwaitedAnswers<Kind> {
  private awaited: Awaited<Kind>[] = [];
  private readonly late = new RecentLateness();

  /** An answer that takes the device longer than `answerMs` is reported to the link. */
  constructor(private readonly answerMs: number) {}

  /** The kinds of answer that may still come, oldest first. */
  get kinds(): Kind[] {
    return this.awaited.map(({ kind }) => kind);
  }

  get isEmpty(): boolean {
    return this.awaited.length === 0;
  }

  /** How much later than the network delay allows answers have come of late. */
  lateMs(now: number): number {
    return this.late.msAt(now);
  }

  /** The choice whose answer rules out the most. Of several that are not awaited, the first. */
  freshest<Choice>(
    choices: readonly [Choice, ...Choice[]],
    kindOf: (choice: Choice) => Kind,
  ): Choice {
    const { kinds } = this;
    const place = (choice: Choice): number =>
      kinds.includes(kindOf(choice)) ? kinds.indexOf(kindOf(choice)) : Infinity;
    return choices.reduce((best, next) => (place(next) > place(best) ? next : best));
  }

  /** Call it just after the question has been written. */
  noteAsked(kind: Kind, port: JobPort): void {
    const now = port.clock.now();
    this.awaited = this.awaited.filter(({ since }) => now - since < LOST_AFTER_MS);
    this.awaited.push({ kind, since: now + port.unsentMs, port });
  }

  /**
   * Counts an answer for the oldest question that it fits, since it may be that one's. Its delay
   * is measured from the newest, since a loss must not be taken for delay. Returns false for an
   * answer that was not awaited.
   */
  noteAnswer(kind: Kind, beganAt: number): boolean {
    const newest = this.awaited.findLast((each) => each.kind === kind);
    if (!newest) return false;
    this.awaited.splice(0, this.kinds.indexOf(kind) + 1);
    this.noteDelay(newest.port, beganAt - newest.since);
    return true;
  }

  private noteDelay(port: JobPort, tookMs: number): void {
    const now = port.clock.now();
    const byMs = tookMs - (port.allowanceMs - port.unsentMs);
    if (byMs <= PROMPT_MS || tookMs > LATEST_ANSWER_MS) return;
    if (byMs > this.answerMs) port.noteLateAnswer(tookMs);
    // The latest answer of all is kept for as long as others come nearly as late.
    if (byMs > this.lateMs(now) - PROMPT_MS) this.late.note(byMs, now);
  }
}
