import { type Clock, Timer } from "../core/clock";
import { RadioError } from "../core/errors";

const MOST_WAITING_JOBS = 1000;

/** The lanes of the queue, in the order in which they are served. */
const LANES = ["release", "urgent", "normal"] as const;

export type Lane = (typeof LANES)[number];

export interface QueuedJob {
  /** What is to be done, such as "the tuning". */
  readonly name: string;
  readonly lane: Lane;
  readonly signal: AbortSignal | undefined;
  readonly isReady?: (() => boolean) | undefined;
  readonly queuedAt: number;
  readonly reject: (error: RadioError) => void;
}

export function cancelled(name: string): RadioError {
  return new RadioError("CLOSED", `Stopped before ${name} began. Nothing was sent.`);
}

/** The jobs that wait for the port: lane by lane, and each lane in order. */
export class JobQueue<Job extends QueuedJob> {
  private readonly lanes: Record<Lane, Job[]> = { release: [], urgent: [], normal: [] };
  /** One listener for each signal, however many jobs share it. */
  private readonly signals = new Map<AbortSignal, { jobs: number; onAbort: () => void }>();
  private readonly expiry: Timer;

  /** `outage` tells why the device is not connected, and gives undefined while it is. */
  constructor(
    private readonly clock: Clock,
    private readonly deadlineMs: number,
    private readonly outage: () => string | undefined,
  ) {
    this.expiry = new Timer(clock);
  }

  get length(): number {
    return LANES.reduce((sum, lane) => sum + this.lanes[lane].length, 0);
  }

  get hasUrgent(): boolean {
    return this.length > this.lanes.normal.length;
  }

  add(job: Job): void {
    if (job.signal?.aborted) return job.reject(cancelled(job.name));
    const lane = this.lanes[job.lane];
    if (lane.length >= MOST_WAITING_JOBS) {
      const message = `${MOST_WAITING_JOBS} jobs already wait for this connection. Send more slowly.`;
      return job.reject(new RadioError("QUEUE_FULL", message));
    }
    lane.push(job);
    if (job.signal) this.watch(job.signal);
    if (!this.expiry.running) this.expire();
  }

  take(): Job | undefined {
    for (const lane of LANES) {
      const index = this.lanes[lane].findIndex((job) => job.isReady?.() ?? true);
      const [job] = index < 0 ? [] : this.lanes[lane].splice(index, 1);
      if (!job) continue;
      this.forget(job);
      return job;
    }
    return undefined;
  }

  drop(isDropped: (job: Job) => boolean, errorFor: (job: Job) => RadioError): void {
    const dropped = new Set(LANES.flatMap((lane) => this.lanes[lane].filter(isDropped)));
    for (const lane of LANES)
      this.lanes[lane] = this.lanes[lane].filter((job) => !dropped.has(job));
    for (const job of dropped) {
      this.forget(job);
      job.reject(errorFor(job));
    }
  }

  /**
   * During an outage, fails the jobs that are past their deadline and sets a timer for the rest.
   */
  expire(): void {
    const reason = this.outage();
    if (reason === undefined) return;
    const oldestAllowed = this.clock.now() - this.deadlineMs + 1e-6;
    this.drop(
      (job) => job.queuedAt <= oldestAllowed,
      (job) => new RadioError("NOT_CONNECTED", `${reason} Nothing of ${job.name} was sent.`),
    );
    const oldest = Math.min(...LANES.map((lane) => this.lanes[lane][0]?.queuedAt ?? Infinity));
    if (oldest === Infinity) return;
    this.expiry.start(oldest + this.deadlineMs - this.clock.now(), () => this.expire());
  }

  private watch(signal: AbortSignal): void {
    const known = this.signals.get(signal);
    if (known) return void known.jobs++;
    const onAbort = (): void =>
      this.drop(
        (job) => job.signal === signal,
        (job) => cancelled(job.name),
      );
    this.signals.set(signal, { jobs: 1, onAbort });
    signal.addEventListener("abort", onAbort);
  }

  private forget({ signal }: Job): void {
    if (this.length === 0) this.expiry.stop();
    const known = signal && this.signals.get(signal);
    if (!known || --known.jobs > 0) return;
    signal.removeEventListener("abort", known.onAbort);
    this.signals.delete(signal);
  }
}
