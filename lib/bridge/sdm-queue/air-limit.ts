import type { Clock } from "../../core/clock";
import type { Outcome } from "./outcomes";

const MINUTE_MS = 60_000;

/** Allows only so many transmissions in any minute. */
export class AirLimit {
  /** The times of those in the last minute, by `clock.now()`, oldest first. */
  private times: number[] = [];

  constructor(
    private readonly clock: Clock,
    private readonly mostPerMinute: number,
  ) {}

  /** Counts what an earlier run has transmitted, so that a deploy does not lift the limit. */
  restore(outcomes: readonly Outcome[]): void {
    const { clock } = this;
    this.times = outcomes
      .filter(({ delivery }) => delivery !== "failed")
      .map(({ at }) => clock.date().getTime() - at)
      .filter((ageMs) => Math.abs(ageMs) < MINUTE_MS)
      .map((ageMs) => clock.now() - Math.max(ageMs, 0));
  }

  count(): void {
    const now = this.clock.now();
    this.times = [...this.times.filter((time) => time > now - MINUTE_MS), now];
  }

  /** How long the next transmission must wait. */
  get waitMs(): number {
    const oldest = this.times[this.times.length - this.mostPerMinute] ?? -Infinity;
    return Math.max(oldest + MINUTE_MS - this.clock.now(), 0);
  }
}
