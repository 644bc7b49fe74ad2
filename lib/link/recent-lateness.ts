const REMEMBERED_MS = 30_000;

/** How late an answer has come, which is remembered for half a minute. */
export class RecentLateness {
  private kept = { ms: 0, at: -Infinity };

  /** Returns 0 once it is forgotten. */
  msAt(now: number): number {
    return now - this.kept.at < REMEMBERED_MS ? this.kept.ms : 0;
  }

  /** Keeps the worse of this and what is still remembered, for another half minute. */
  note(ms: number, now: number): void {
    this.kept = { ms: Math.max(ms, this.msAt(now)), at: now };
  }
}
