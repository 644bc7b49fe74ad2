import type { Clock } from "../core/clock";
import type { JobPort } from "./exchange";
import { LONGEST_NETWORK_DELAY_MS } from "./options";

/** An answer that has not come within this time is taken as lost. */
const LOST_AFTER_MS = 120_000;
/** A device may take this long by itself, so only an answer that is later makes waits longer. */
const PROMPT_MS = 100;
/** An answer that takes longer than this comes from a device that was away, and not from delay. */
export const LATEST_ANSWER_MS = 2 * LONGEST_NETWORK_DELAY_MS + 1000;
const LATENESS_KEPT_MS = 30_000;
const WARN_EVERY_MS = 3_600_000;
const MUCH_LATER = 1.5;

/**
 * Returns a listener for late answers that warns of them: once an hour, or sooner if they come much
 * later still. The call that first meets a delay fails before its answer comes, so its own error
 * cannot name the cause.
 */
export function warnOfDelay(
  clock: Clock,
  device: string,
  warn: (message: string) => void,
): (ms: number) => void {
  let warned = { at: -Infinity, ms: 0 };
  return (ms) => {
    if (clock.now() - warned.at < WARN_EVERY_MS && ms < MUCH_LATER * warned.ms) return;
    warned = { at: clock.now(), ms };
    const neededMs = Math.min(Math.ceil(ms / 100) * 50, LONGEST_NETWORK_DELAY_MS);
    warn(
      `An answer of the ${device} came ${Math.round(ms)} ms late, which can make commands fail. ` +
        `Raise the connection's Network delay (networkDelayMs) to at least ${neededMs} ms.`,
    );
  };
}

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
  private late = { byMs: 0, at: -Infinity };

  /** An answer that takes the device longer than `answerMs` goes to the link and to `onLate`. */
  constructor(
    private readonly answerMs: number,
    private readonly onLate: (ms: number) => void,
  ) {}

  /** The kinds of answer that may still come, oldest first. */
  get kinds(): Kind[] {
    return this.awaited.map(({ kind }) => kind);
  }

  get isEmpty(): boolean {
    return this.awaited.length === 0;
  }

  /** How much later than the network delay allows answers have come of late. */
  lateMs(now: number): number {
    return now - this.late.at < LATENESS_KEPT_MS ? this.late.byMs : 0;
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
    if (byMs > this.answerMs) {
      port.noteLateAnswer(tookMs);
      this.onLate(tookMs);
    }
    // The latest answer of all is kept for as long as others come nearly as late.
    const keptMs = this.lateMs(now);
    if (byMs > keptMs - PROMPT_MS) this.late = { byMs: Math.max(byMs, keptMs), at: now };
  }
}
