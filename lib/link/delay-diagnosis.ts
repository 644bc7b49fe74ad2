import type { Clock } from "../core/clock";
import { LONGEST_NETWORK_DELAY_MS } from "./options";
import { RecentLateness } from "./recent-lateness";

/** A late answer is warned of if a job has failed unexplained within this time before it. */
const UNEXPLAINED_FOR_MS = 30_000;
/** An answer that takes longer than this comes from a device that was away, and not from delay. */
export const LATEST_ANSWER_MS = 2 * LONGEST_NETWORK_DELAY_MS + 1000;
const GAP_MS = 20;
const ADVICE_STEP_MS = 50;

interface Unanswered {
  /** When the last byte of the first unanswered write had left. */
  readonly since: number;
  /** When the same was true of the latest write. */
  latest: number;
  wasGivenUp: boolean;
}

/**
 * Notices answers that come after the driver has given up on them, so that a failure can name the
 * delay as its cause. A command that was lost and sent again is not mistaken for this, since its
 * answer follows the repeat promptly.
 */
export class DelayDiagnosis {
  private unanswered: Unanswered | undefined;
  private unexplainedAt = -Infinity;
  private readonly known = new RecentLateness();
  /** This counts from the first unanswered write, and so is too much if that one was lost. */
  private readonly estimated = new RecentLateness();

  constructor(
    private readonly clock: Clock,
    private readonly networkDelayMs: number,
    private readonly warn: (explanation: string) => void,
  ) {}

  /** `leftAt` is when the last byte of the write will have left the wire. */
  noteSent(leftAt: number): void {
    const { unanswered } = this;
    // A write that follows the one before at once is more of the same command.
    const isMore =
      unanswered?.wasGivenUp === false && this.clock.now() < unanswered.latest + GAP_MS;
    if (!unanswered || isMore || leftAt - unanswered.since > LATEST_ANSWER_MS) {
      this.unanswered = { since: leftAt, latest: leftAt, wasGivenUp: false };
    } else Object.assign(unanswered, { latest: leftAt, wasGivenUp: true });
  }

  /** What was written to an earlier opening of the port is not expected to be answered. */
  noteOpened(): void {
    this.unanswered = undefined;
  }

  noteFailure(): void {
    if (this.unanswered) this.unanswered.wasGivenUp = true;
  }

  /** `promptMs` is the longest that the device and the wire take for the first byte of an answer. */
  noteReceived(promptMs: number): void {
    const { unanswered } = this;
    this.unanswered = undefined;
    if (!unanswered?.wasGivenUp) return;
    const now = this.clock.now();
    const isPrompt = now - unanswered.latest <= promptMs + 2 * this.networkDelayMs;
    if (!isPrompt) this.note(this.estimated, now - unanswered.since);
  }

  /** Records an answer that is known to have taken this long. */
  noteLate(ms: number): void {
    this.note(this.known, Math.min(ms, LATEST_ANSWER_MS));
    const explanation = this.explain();
    if (!explanation || this.clock.now() - this.unexplainedAt > UNEXPLAINED_FOR_MS) return;
    this.unexplainedAt = -Infinity;
    this.warn(explanation);
  }

  /**
   * Explains a job's failure. The job that first meets a delay fails before its answer has come, so
   * then a warning follows with that answer.
   */
  explainFailure(): string | undefined {
    const explanation = this.explain();
    if (explanation === undefined) this.unexplainedAt = this.clock.now();
    return explanation;
  }

  /** Says how late the answers are and what to set, if any was late a short while ago. */
  explain(): string | undefined {
    const now = this.clock.now();
    const lateMs = this.known.msAt(now) || this.estimated.msAt(now);
    if (lateMs === 0) return undefined;
    const steps = Math.ceil(lateMs / 2 / ADVICE_STEP_MS);
    const neededMs = Math.min(steps * ADVICE_STEP_MS, LONGEST_NETWORK_DELAY_MS);
    const setting = "the connection's Network delay (networkDelayMs)";
    const advice =
      this.networkDelayMs < LONGEST_NETWORK_DELAY_MS
        ? `Raise ${setting} from ${this.networkDelayMs} to ${neededMs} ms.`
        : `That is more than ${setting} can allow for.`;
    return `Its answers come up to ${Math.round(lateMs)} ms late. ${advice}`;
  }

  private note(lateness: RecentLateness, ms: number): void {
    if (ms <= LATEST_ANSWER_MS && ms > 2 * this.networkDelayMs) lateness.note(ms, this.clock.now());
  }
}
