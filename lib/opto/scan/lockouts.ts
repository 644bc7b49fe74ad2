import type { Clock } from "../../core/clock";
import type { OptoTimedLockout } from "./types";

/** The frequencies that are left out, for good or for a time. */
export class Lockouts {
  private readonly endsAt = new Map<number, number>();
  private changes = 0;
  private nextEndAt = Infinity;

  constructor(private readonly clock: Clock) {}

  /** It grows with each change, also when a lockout's time is over. */
  get revision(): number {
    this.dropEnded();
    return this.changes;
  }

  get frequencies(): number[] {
    this.dropEnded();
    return [...this.endsAt.keys()];
  }

  get timed(): OptoTimedLockout[] {
    this.dropEnded();
    const offset = this.clock.date().getTime() - this.clock.now();
    return [...this.endsAt]
      .filter(([, at]) => at < Infinity)
      .map(([frequency, at]) => ({ frequency, until: new Date(offset + at).toISOString() }));
  }

  /** Infinity while no lockout has a time. */
  get msToNextEnd(): number {
    this.dropEnded();
    return this.nextEndAt - this.clock.now();
  }

  has(frequency: number): boolean {
    return this.endsAt.has(frequency);
  }

  add(frequency: number, seconds: number = Infinity): void {
    const at = this.clock.now() + seconds * 1000;
    this.endsAt.set(frequency, at);
    this.nextEndAt = Math.min(this.nextEndAt, at);
    this.changes++;
  }

  /** Tells whether the frequency was locked out. */
  delete(frequency: number): boolean {
    this.dropEnded();
    this.changes++;
    return this.endsAt.delete(frequency);
  }

  clear(): void {
    this.endsAt.clear();
    this.changes++;
  }

  private dropEnded(): void {
    const now = this.clock.now();
    if (now < this.nextEndAt) return;
    this.nextEndAt = Infinity;
    this.changes++;
    for (const [frequency, at] of this.endsAt) {
      if (at <= now) this.endsAt.delete(frequency);
      else this.nextEndAt = Math.min(this.nextEndAt, at);
    }
  }
}
