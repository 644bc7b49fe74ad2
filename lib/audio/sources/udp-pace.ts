import { invalidInput, type RadioError } from "../../core/errors";
import { BYTES_PER_SAMPLE, type InputContext, MOST_SPEED } from "./input";

/** This much audio may come at once, as when a program sends a whole recording. */
const BURST_SECONDS = 120;
/** The rate is measured over a stretch without a pause. */
const MEASURE = { overMs: 10_000, longestPauseMs: 1000, tolerance: 0.06 };
const FAIL_EVERY_MS = 500;

/** Compares the pace of datagrams with the sample rate, which they do not carry themselves. */
export class UdpPace {
  private credit = BURST_SECONDS;
  private lastAt = -Infinity;
  private measuredSince = 0;
  private measuredSamples = 0;
  private wasWrong = false;
  private wrongRate: RadioError | undefined;
  private failedAt = -Infinity;

  constructor(private readonly context: InputContext) {}

  /** Whether there is room for a datagram of this length. */
  admits(length: number): boolean {
    const { clock, sampleRate, warn, fail } = this.context;
    const now = clock.now();
    const pauseMs = now - this.lastAt;
    this.lastAt = now;
    this.measure(length / BYTES_PER_SAMPLE, now, pauseMs);
    // Nothing can be decoded at a wrong rate, and the watch stays deaf only while it keeps failing.
    if (this.wrongRate && now - this.failedAt >= FAIL_EVERY_MS) {
      this.failedAt = now;
      fail(this.wrongRate);
    }
    this.credit = Math.min(this.credit + (MOST_SPEED * pauseMs) / 1000, BURST_SECONDS);
    const seconds = length / BYTES_PER_SAMPLE / sampleRate;
    if (seconds > this.credit) {
      warn(`Datagrams are dropped, as they come over ${MOST_SPEED} times too fast.`);
      return false;
    }
    this.credit -= seconds;
    return true;
  }

  private measure(samples: number, now: number, pauseMs: number): void {
    const { sampleRate } = this.context;
    this.measuredSamples += samples;
    const ms = now - this.measuredSince;
    const isUnbroken = pauseMs <= MEASURE.longestPauseMs;
    if (isUnbroken && ms < MEASURE.overMs) return;
    const rate = (1000 * this.measuredSamples) / ms;
    const isWrong = isUnbroken && Math.abs(rate / sampleRate - 1) > MEASURE.tolerance;
    // One stretch may be wrong because this process was held up, so it takes two.
    this.wrongRate = undefined;
    if (isWrong && this.wasWrong) {
      this.wrongRate = invalidInput(
        `About ${Math.round(rate / 100) * 100} samples a second arrive, not ${sampleRate}. ` +
          "Set the sample rate to the sender's, and let it send 16-bit mono.",
      );
    }
    this.wasWrong = isWrong;
    this.measuredSince = now;
    this.measuredSamples = 0;
  }
}
