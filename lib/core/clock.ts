/** Undoes what the call that returned it has started. */
export type Cancel = () => void;

/** The source of all time in drivers and simulators, so that tests can replace it. */
export interface Clock {
  /** Milliseconds, with fractions, that never run backwards. */
  now(): number;
  /** The time of day, for timestamps only: it jumps when the system's time is set. */
  date(): Date;
  /** Calls `action` once after `ms`, and returns the function that cancels this. */
  after(ms: number, action: () => void): Cancel;
  /** Blocks the thread for less than a timer can wait. A clock with exact timers leaves it out. */
  block?(ms: number): void;
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** The real time. */
export const systemClock: Clock = {
  now: () => performance.now(),
  date: () => new Date(),
  after(ms, action) {
    const timer = setTimeout(action, Math.min(Math.max(ms, 0), LONGEST_TIMER_MS));
    return () => clearTimeout(timer);
  },
  block: (ms) => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms),
};

/** One pending action at most: starting the timer again replaces it. */
export class Timer {
  private cancel: Cancel | undefined;

  constructor(private readonly clock: Clock) {}

  get running(): boolean {
    return this.cancel !== undefined;
  }

  start(ms: number, action: () => void): void {
    this.stop();
    this.cancel = this.clock.after(ms, () => {
      this.cancel = undefined;
      action();
    });
  }

  stop(): void {
    this.cancel?.();
    this.cancel = undefined;
  }
}

/** Waits, and ends early without an error when the signal aborts. */
export function sleep(clock: Clock, ms: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal?.aborted) return resolve();
    const wake = (): void => {
      cancel();
      signal?.removeEventListener("abort", wake);
      resolve();
    };
    const cancel = clock.after(ms, wake);
    signal?.addEventListener("abort", wake);
  });
}

const TIMER_MS = { shortest: 1, usuallyLate: 0.2 };

/**
 * Like `sleep`, but ends on `time`, which a timer alone misses by up to a millisecond either way.
 */
export async function sleepUntil(clock: Clock, time: number, signal?: AbortSignal): Promise<void> {
  const leadMs = clock.block ? TIMER_MS.usuallyLate : 0;
  for (let ms = time - clock.now(); ms > 1e-6 && !signal?.aborted; ms = time - clock.now()) {
    if (clock.block && ms < TIMER_MS.shortest + leadMs) clock.block(ms);
    else await sleep(clock, ms - leadMs, signal);
  }
}

/** Waits until the work has succeeded or failed, but no longer than `ms`. */
export async function waitAtMost(clock: Clock, ms: number, work: Promise<unknown>): Promise<void> {
  const finished = new AbortController();
  const finish = (): void => finished.abort();
  work.then(finish, finish);
  await sleep(clock, ms, finished.signal);
}

const LATE_MS = 10;
const GRACE_MS = { least: 30, most: 250 };
const GRACES = 4;

/**
 * A timer for "nothing has arrived". When it fires late the process was stalled, and what did
 * arrive may still be unread, so it waits a little longer.
 */
export function afterSilence(clock: Clock, ms: number, action: () => void): Cancel {
  let cancel: Cancel;
  const wait = (waitMs: number, graces: number): void => {
    const due = clock.now() + Math.max(waitMs, 0);
    cancel = clock.after(waitMs, () => {
      const lateMs = clock.now() - due;
      if (lateMs < LATE_MS || graces === 0) action();
      else wait(Math.min(Math.max(lateMs, GRACE_MS.least), GRACE_MS.most), graces - 1);
    });
  };
  wait(ms, GRACES);
  return () => cancel();
}
