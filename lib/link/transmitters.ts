import { type Clock, Timer } from "../core/clock";
import { messageOf, RadioError } from "../core/errors";
import type { LinkObserver, ReleaseReason } from "./events";
import type { Exchange } from "./exchange";
import type { Frame } from "./frame";
import type { KeyedStore } from "./keyed-store";

const RETRY_MS = 500;
/** A key that has waited this long is refused. It is longer than any one job, such as a tuning. */
const STALE_AFTER_MS = 60_000;

export interface KeyOptions<F extends Frame = Frame> {
  /** The transmitter is released after this time. */
  readonly maxSeconds: number;
  /** The job's name in errors, if not "the keying". */
  readonly name?: string;
  /** The part of the job that cannot transmit. If it fails, nothing is keyed or released. */
  readonly prepare?: (exchange: Exchange<F>) => Promise<void>;
  /** Cancels the job while it waits, and releases the transmitter once it is keyed. */
  readonly signal?: AbortSignal | undefined;
}

/** What the transmitter rules need of the link. */
export interface Scheduler<F extends Frame> {
  readonly isClosing: boolean;
  readonly deadlineMs: number;
  run<T>(
    name: string,
    job: (exchange: Exchange<F>) => Promise<T>,
    options: { releases?: boolean; signal?: AbortSignal | undefined; keys?: string },
  ): Promise<T>;
  cancelKeying(transmitter: string): void;
  sendRelease(exchange: Exchange<F>, transmitter: string): Promise<void>;
  canRelease(transmitter: string): boolean;
}

interface Keyed {
  readonly timer: Timer;
  /** Aborted on release, which removes the listeners on the callers' signals. */
  readonly ended: AbortController;
  readonly signals: Set<AbortSignal>;
  limitAt: number;
  /** Set once the release is due. */
  reason?: ReleaseReason;
  warned?: boolean;
}

/**
 * Keeps the transmitter rules for one link. A transmitter counts as keyed from before its command
 * is sent until its release is confirmed. Its name is a lower-case word, such as `ptt`.
 */
export class Transmitters<F extends Frame> {
  private readonly keyed = new Map<string, Keyed>();
  private readonly releasing = new Map<string, Promise<void>>();
  private releasesBeingSent = 0;
  private closed = false;

  /** @internal */
  constructor(
    private readonly scheduler: Scheduler<F>,
    private readonly device: string,
    private readonly clock: Clock,
    private readonly observer: LinkObserver,
    private readonly store: KeyedStore | undefined,
  ) {}

  /** The transmitters that count as keyed. */
  get names(): string[] {
    return [...this.keyed.keys()];
  }

  /** Whether any transmitter counts as keyed. */
  get isAnyKeyed(): boolean {
    return this.keyed.size > 0;
  }

  /** @internal Whether the job that has the port is a release, which gives way to nothing. */
  get isSendingRelease(): boolean {
    return this.releasesBeingSent > 0;
  }

  /**
   * @internal Whether the job that has the port holds up a release. An unkey while nothing is keyed
   * need not interrupt a job. While something is keyed any release counts, since one command may
   * end several transmitters, as the Skanti's STOP ALARM does.
   */
  get isReleaseWaiting(): boolean {
    if (!this.isAnyKeyed || this.isSendingRelease) return false;
    const due = this.scheduler.isClosing ? this.names : [...this.releasing.keys()];
    return due.some((transmitter) => this.scheduler.canRelease(transmitter));
  }

  /** Whether this transmitter counts as keyed. */
  isKeyed(transmitter: string): boolean {
    return this.keyed.has(transmitter);
  }

  /** Runs the job that keys. Keying again never puts off the limit that is running. */
  key<T>(
    transmitter: string,
    options: KeyOptions<F>,
    job: (exchange: Exchange<F>) => Promise<T>,
  ): Promise<T> {
    const { name = "the keying", prepare, signal } = options;
    const askedAt = this.clock.now();
    const keying = async (exchange: Exchange<F>): Promise<T> => {
      this.refuseIfStale(name, this.clock.now() - askedAt);
      if (prepare) {
        await prepare(exchange);
        if (signal?.aborted || this.scheduler.isClosing || this.releasing.has(transmitter)) {
          throw new RadioError("CLOSED", `Stopped during ${name}, before anything transmitted.`);
        }
      }
      this.markKeyed(transmitter, options);
      try {
        return await job(exchange);
      } catch (error) {
        this.releaseUnasked(transmitter, "failure");
        throw error;
      }
    };
    return this.scheduler.run(name, keying, { signal, keys: transmitter });
  }

  /**
   * Queues the release ahead of all waiting jobs. If it fails, it is tried again until it is
   * confirmed.
   */
  release(transmitter: string, reason: ReleaseReason = "requested"): Promise<void> {
    // A key that still waits would otherwise run after its own release.
    this.scheduler.cancelKeying(transmitter);
    const keyed = this.keyed.get(transmitter);
    if (keyed) keyed.reason ??= reason;
    const pending = this.releasing.get(transmitter);
    if (pending) return pending;

    const job = (exchange: Exchange<F>): Promise<void> =>
      this.releaseNow(exchange, transmitter).finally(() => this.releasing.delete(transmitter));
    const release = this.scheduler.run("the release", job, { releases: true });
    this.releasing.set(transmitter, release);
    release.catch((error: unknown) => {
      if (this.releasing.get(transmitter) === release) this.releasing.delete(transmitter);
      this.retryLater(transmitter, error);
    });
    return release;
  }

  /**
   * @internal Releases inside the job that has the port, and leaves waiting keys in the queue. If it
   * fails, it is tried again like any release.
   */
  async releaseInJob(
    exchange: Exchange<F>,
    transmitter: string,
    reason: ReleaseReason = "requested",
  ): Promise<void> {
    const keyed = this.keyed.get(transmitter);
    if (keyed) keyed.reason ??= reason;
    try {
      await this.releaseNow(exchange, transmitter);
    } catch (error) {
      this.retryLater(transmitter, error);
      throw error;
    }
  }

  /** Call it when the device has shown that the transmitter is off, other than by a release. */
  confirmReleased(transmitter: string, reason: ReleaseReason = "requested"): void {
    const keyed = this.keyed.get(transmitter);
    if (!keyed) return;
    this.keyed.delete(transmitter);
    keyed.timer.stop();
    keyed.ended.abort();
    this.useStore((store) => store.remove(transmitter));
    this.observer.emit("released", { transmitter, reason: keyed.reason ?? reason });
  }

  /** @internal Takes over what a killed process left keyed. */
  recover(): void {
    this.useStore((store) => {
      for (const transmitter of store.list()) this.entry(transmitter).reason = "reconnect";
    });
  }

  /** @internal Releases all, outside the queue. What fails stays due. */
  async releaseAll(exchange: Exchange<F>, reason: ReleaseReason): Promise<void> {
    for (const transmitter of this.names) {
      await this.releaseInJob(exchange, transmitter, reason).catch(() => undefined);
    }
  }

  /** @internal The device is out of reach, so no time limit can be kept. */
  warnOfOutage(reason: string): void {
    for (const [transmitter, keyed] of this.keyed) {
      if (!keyed.warned)
        this.warnStillKeyed(transmitter, `It is released on its return. ${reason}`);
      keyed.warned = true;
    }
  }

  /** Queues the release of all that is keyed. A failure is warned of, and the release repeated. */
  queueReleases(reason: ReleaseReason): void {
    for (const transmitter of this.names) this.releaseUnasked(transmitter, reason);
  }

  /** @internal Nothing more can be sent. */
  close(): void {
    this.closed = true;
    for (const [transmitter, { timer, ended }] of this.keyed) {
      timer.stop();
      ended.abort();
      this.warnStillKeyed(transmitter, "The connection has closed. Check the radio now.");
    }
  }

  /** Nobody expects a transmission any more that was asked for minutes ago. */
  private refuseIfStale(name: string, waitedMs: number): void {
    if (waitedMs <= Math.max(STALE_AFTER_MS, this.scheduler.deadlineMs)) return;
    const waited = `Other jobs held up ${name} for ${Math.round(waitedMs / 1000)} s`;
    throw new RadioError("QUEUE_FULL", `${waited}, so nothing was sent. Send more slowly.`);
  }

  private async releaseNow(exchange: Exchange<F>, transmitter: string): Promise<void> {
    this.releasesBeingSent++;
    try {
      await this.scheduler.sendRelease(exchange, transmitter);
    } finally {
      this.releasesBeingSent--;
    }
    this.confirmReleased(transmitter);
  }

  private entry(transmitter: string): Keyed {
    const keyed = this.keyed.get(transmitter) ?? {
      timer: new Timer(this.clock),
      ended: new AbortController(),
      signals: new Set(),
      limitAt: Infinity,
    };
    this.keyed.set(transmitter, keyed);
    return keyed;
  }

  private markKeyed(transmitter: string, { maxSeconds, signal }: KeyOptions<F>): void {
    const wasKeyed = this.isKeyed(transmitter);
    const keyed = this.entry(transmitter);
    if (keyed.reason) {
      const message = `The ${this.device} has not confirmed its last release yet.`;
      throw new RadioError("REJECTED", `${message} It is not keyed again until it has.`);
    }
    keyed.limitAt = Math.min(keyed.limitAt, this.clock.now() + maxSeconds * 1000);
    keyed.timer.start(keyed.limitAt - this.clock.now(), () =>
      this.releaseUnasked(transmitter, "time-limit"),
    );
    if (signal && !keyed.signals.has(signal)) {
      keyed.signals.add(signal);
      const release = (): void => this.releaseUnasked(transmitter, "closed");
      signal.addEventListener("abort", release);
      keyed.ended.signal.addEventListener("abort", () =>
        signal.removeEventListener("abort", release),
      );
    }
    if (wasKeyed) return;
    this.useStore((store) => store.add(transmitter));
    this.observer.emit("keyed", { transmitter });
  }

  private releaseUnasked(transmitter: string, reason: ReleaseReason): void {
    // `release` itself warns of a failure and tries again.
    if (this.isKeyed(transmitter)) this.release(transmitter, reason).catch(() => undefined);
  }

  private retryLater(transmitter: string, error: unknown): void {
    const keyed = this.keyed.get(transmitter);
    if (!keyed || this.closed) return;
    const stopping = error instanceof RadioError && error.code === "CLOSED";
    if (!keyed.warned && !stopping) {
      keyed.warned = true;
      this.warnStillKeyed(transmitter, `The release is being repeated. ${messageOf(error)}`);
    }
    keyed.timer.start(RETRY_MS, () => this.releaseUnasked(transmitter, "failure"));
  }

  private warnStillKeyed(transmitter: string, detail: string): void {
    const message = `The ${this.device} may still be transmitting (${transmitter}). ${detail}`;
    this.observer.emit("warning", message);
    this.observer.emit("unreleased", { transmitter, message });
  }

  /** A full disk must not keep a distress call off the air. */
  private useStore(action: (store: KeyedStore) => void): void {
    try {
      if (this.store) action(this.store);
    } catch (error) {
      const risk = "a transmitter may stay keyed if this process is killed";
      this.observer.emit("warning", `Cannot keep the keyed state, so ${risk}: ${messageOf(error)}`);
    }
  }
}
