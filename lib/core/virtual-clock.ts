import type { Cancel, Clock } from "./clock";
import { refuseMissing } from "./values";

interface Pending {
  readonly at: number;
  readonly action: () => void;
}

const START_OF_TIME = Date.UTC(2026, 0, 1);
const AN_HOUR_MS = 3_600_000;

function letPromisesRun(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

/** A clock that moves only when told, so that a five-second rule takes no five seconds to test. */
export class VirtualClock implements Clock {
  private time = 0;
  private readonly pending: Pending[] = [];

  /** How many timers have neither fired nor been cancelled. */
  get pendingTimers(): number {
    return this.pending.length;
  }

  now(): number {
    return this.time;
  }

  date(): Date {
    return new Date(START_OF_TIME + this.time);
  }

  after(ms: number, action: () => void): Cancel {
    refuseMissing(ms, "ms", "a number");
    refuseMissing(action, "action", "a function");
    const timer = { at: this.time + Math.max(ms, 0), action };
    this.pending.splice(this.pending.findLastIndex(({ at }) => at <= timer.at) + 1, 0, timer);
    return () => {
      const index = this.pending.indexOf(timer);
      if (index >= 0) this.pending.splice(index, 1);
    };
  }

  /** Moves time on, and fires each timer that falls due on the way. */
  async advance(ms: number): Promise<void> {
    refuseMissing(ms, "ms", "a number");
    const end = this.time + ms;
    do await letPromisesRun();
    while (this.fireNext(end));
    this.time = end;
  }

  /** Moves time on until the work settles, and fails if it has not within `limitMs`. */
  async run<T>(work: Promise<T>, limitMs: number = AN_HOUR_MS): Promise<T> {
    refuseMissing(work, "work", "a promise");
    const end = this.time + limitMs;
    let settled = false;
    const settle = (): void => void (settled = true);
    work.then(settle, settle);
    do await letPromisesRun();
    while (!settled && this.fireNext(end));
    if (!settled) throw new Error(`The work did not settle within ${limitMs} ms of virtual time`);
    return work;
  }

  private fireNext(end: number): boolean {
    const [timer] = this.pending;
    if (!timer || timer.at > end) return false;
    this.pending.shift();
    this.time = timer.at;
    timer.action();
    return true;
  }
}
