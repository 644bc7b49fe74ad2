import { type Clock, sleep, systemClock, Timer } from "../core/clock";
import { hasCode, messageOf, RadioError, toRadioError } from "../core/errors";
import type { Simulator } from "../simulation/simulator";
import { closeInOrder } from "./closing";
import { DelayDiagnosis } from "./delay-diagnosis";
import type { LinkObserver, LinkState } from "./events";
import type { Demand, Exchange } from "./exchange";
import type { Frame } from "./frame";
import { cancelled, JobQueue, type QueuedJob } from "./job-queue";
import type { OpenPort } from "./open-port";
import {
  type CallOptions,
  type ConnectionOptions,
  DEFAULT_DEADLINE_MS,
  DEFAULT_NETWORK_DELAY_MS,
  parseDeadline,
  parseNetworkDelay,
} from "./options";
import { PortHolder } from "./port-holder";
import type { Protocol } from "./protocol";
import { Transmitters } from "./transmitters";
import { type Port, resolvePort, type Simulate } from "./transports";

const BACK_OFF_MS = { first: 250, longest: 1000 };

export interface JobOptions extends CallOptions {
  /** Puts the job ahead of all ordinary ones, as for stopping a scan. */
  readonly urgent?: boolean;
  /** Puts a release ahead even of urgent jobs, since a flow can queue many of those. */
  readonly releases?: boolean;
  /** The transmitter that the job keys. */
  readonly keys?: string;
  /** While this is false the job lets others pass. Call `recheck` when it may have changed. */
  readonly isReady?: () => boolean;
}

interface Job<F extends Frame> extends QueuedJob {
  readonly keys: string | undefined;
  readonly start: (exchange: Exchange<F>) => Promise<void>;
}

/**
 * Owns the port, reconnects with back-off, and runs one job at a time. It is built before the
 * parts of its driver, so that each can be given it, and is started once they all exist.
 */
export class Link<F extends Frame> {
  readonly clock: Clock;
  readonly deadlineMs: number;
  readonly transmitters: Transmitters<F>;

  private currentState: LinkState = { status: "connecting" };
  private probeDue = false;
  private wake: (() => void) | undefined;
  private closed: Promise<void> | undefined;
  private readonly port: Port;
  private readonly networkDelayMs: number;
  private readonly delay: DelayDiagnosis;
  private readonly queue: JobQueue<Job<F>>;
  private readonly probeTimer: Timer;
  private readonly closing = new AbortController();
  // These three are set by `start`, which a driver calls before its constructor returns.
  private protocol!: Protocol<F>;
  private holder!: PortHolder<F>;
  private supervision!: Promise<void>;
  private readonly demand: Demand = {
    release: () => this.transmitters.isReleaseWaiting,
    releaseOrClosing: () =>
      this.demand.release() || (this.isClosing && !this.transmitters.isSendingRelease),
    urgent: () => this.queue.hasUrgent || this.isClosing,
    any: () => this.queue.length > 0 || this.probeDue || this.isClosing,
  };

  /** @internal */
  constructor(
    device: string,
    private readonly options: ConnectionOptions,
    simulate: Simulate,
    private readonly observer: LinkObserver,
  ) {
    this.deadlineMs = parseDeadline(options.deadlineMs ?? DEFAULT_DEADLINE_MS);
    const delayMs = parseNetworkDelay(options.networkDelayMs ?? DEFAULT_NETWORK_DELAY_MS);
    this.port = resolvePort(options, device, simulate, () => this.transmitters.isAnyKeyed);
    this.networkDelayMs = this.port.isNetwork || options.networkDelayMs !== undefined ? delayMs : 0;
    this.clock = options.clock ?? this.port.simulator?.clock ?? systemClock;
    this.delay = new DelayDiagnosis(this.clock, this.networkDelayMs, (explanation) =>
      observer.emit(
        "warning",
        `The ${device} has answered a failed command after all. ${explanation}`,
      ),
    );
    this.queue = new JobQueue(this.clock, this.deadlineMs, () => this.outage());
    this.probeTimer = new Timer(this.clock);
    this.transmitters = new Transmitters(this, device, this.clock, observer, options.keyedStore);
  }

  /** Begins to connect, and keeps trying until `close`. */
  start(protocol: Protocol<F>): void {
    const { clock, networkDelayMs, delay, observer } = this;
    const onLost = (): void => this.wake?.();
    this.protocol = protocol;
    const settings = { protocol, clock, networkDelayMs, delay, observer, onLost };
    this.holder = new PortHolder(this.port, settings);
    // Connecting waits a turn, so that the driver's user can add listeners first.
    this.supervision = Promise.resolve().then(() => this.supervise());
  }

  /** Whether the device is connected, and if not, why. */
  get state(): LinkState {
    return this.currentState;
  }

  /** The simulated device on a `sim` port. */
  get simulator(): Simulator | undefined {
    return this.port.simulator;
  }

  /** True from the call of `close` onwards. */
  get isClosing(): boolean {
    return this.closing.signal.aborted;
  }

  /** Queues a job. Errors put its name after "during", so name it like "the tuning". */
  run<T>(
    name: string,
    job: (exchange: Exchange<F>) => Promise<T>,
    { urgent, releases, signal, keys, isReady }: JobOptions = {},
  ): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.isClosing) return reject(cancelled(name));
      const start = async (exchange: Exchange<F>): Promise<void> => resolve(await job(exchange));
      const queuedAt = this.clock.now();
      const lane = releases ? "release" : urgent ? "urgent" : "normal";
      this.queue.add({ name, lane, signal, keys, isReady, queuedAt, start, reject });
      this.wake?.();
    });
  }

  /** Looks again at the jobs that were not ready. */
  recheck(): void {
    this.wake?.();
  }

  /** @internal */
  async sendRelease(exchange: Exchange<F>, transmitter: string): Promise<void> {
    await this.protocol.release?.(exchange, transmitter);
  }

  /** @internal */
  canRelease(transmitter: string): boolean {
    return this.protocol.canRelease?.(transmitter) ?? true;
  }

  /** Fails the waiting jobs that would key this transmitter. */
  cancelKeying(transmitter: string): void {
    this.queue.drop(
      (job) => job.keys === transmitter,
      (job) => cancelled(job.name),
    );
  }

  /** Writes outside any job, for what cannot wait its turn, such as an acknowledgement. */
  write(bytes: Uint8Array | string): void {
    this.holder.openPort?.write(bytes);
  }

  /** Has the device probed before the next job. */
  requestProbe(): void {
    this.probeDue = true;
    this.wake?.();
  }

  /** Puts off the routine probe, for a long job that hears from the device itself. */
  postponeProbe(): void {
    if (!this.probeDue && !this.isClosing) this.scheduleProbe();
  }

  /** Fails the waiting jobs, releases the transmitters, and closes the port. It never fails. */
  close(): Promise<void> {
    return (this.closed ??= this.shutDown());
  }

  private outage(): string | undefined {
    const state = this.currentState;
    if (state.status === "connected") return undefined;
    const reason = this.explainDelay() ?? (state.status === "disconnected" && state.reason);
    return reason || `The ${this.protocol.device} has not answered on ${this.port.name} yet.`;
  }

  private setState(state: LinkState): void {
    if (JSON.stringify(state) === JSON.stringify(this.currentState)) return;
    this.currentState = state;
    this.queue.expire();
    this.observer.emit("state", state);
  }

  private async supervise(): Promise<void> {
    this.transmitters.recover();
    let backOffMs = BACK_OFF_MS.first;
    while (!this.isClosing) {
      let connectedAt: number | undefined;
      try {
        const openPort = await this.connect();
        if (this.isClosing) return;
        connectedAt = this.clock.now();
        this.transmitters.queueReleases("reconnect");
        this.setState({ status: "connected" });
        await this.serve(openPort);
      } catch (error) {
        if (this.isClosing) return;
        if (connectedAt !== undefined && this.deservesQuickRetry(connectedAt)) {
          backOffMs = BACK_OFF_MS.first;
        }
        const reason = this.explain(error);
        this.setState({ status: "disconnected", reason });
        this.transmitters.warnOfOutage(reason);
        if (connectedAt === undefined) await this.holder.dropAfterFailedGreeting();
        else await this.holder.dropAfterFailure();
        await sleep(this.clock, backOffMs, this.closing.signal);
        backOffMs = Math.min(backOffMs * 2, BACK_OFF_MS.longest);
      }
    }
  }

  /** A connection that was lost at once does not reset the back-off, unless something is keyed. */
  private deservesQuickRetry(connectedAt: number): boolean {
    const hasHeld = this.clock.now() - connectedAt >= BACK_OFF_MS.longest;
    return hasHeld || this.transmitters.isAnyKeyed;
  }

  private async connect(): Promise<OpenPort<F>> {
    const openPort = await this.holder.open(this.closing.signal);
    if (this.isClosing) return openPort;
    this.protocol.reset?.();
    await openPort.lend("the release", this.demand, (exchange) =>
      this.transmitters.releaseAll(exchange, "reconnect"),
    );
    if (this.isClosing) return openPort;
    openPort.diagnosis.restart();
    await openPort.lend("the greeting", this.demand, (exchange) =>
      this.protocol.handshake(exchange),
    );
    return openPort;
  }

  private explain(error: unknown): string {
    const { protocol, port } = this;
    const { openPort } = this.holder;
    if (openPort?.lostReason !== undefined) return openPort.lostReason;
    if (!openPort) return messageOf(error);
    if (!hasCode(error, "TIMEOUT")) return this.withDelay(error).message;
    const { baud } = openPort.line;
    return this.explainDelay() ?? openPort.diagnosis.explain(protocol.device, port, baud);
  }

  private explainDelay(): string | undefined {
    const delay = this.holder.openPort?.transport && this.delay.explain();
    const late = `The ${this.protocol.device} does not answer in time on ${this.port.name}.`;
    return delay && `${late} ${delay}`;
  }

  /** Names the delay in a failure that late answers can have caused. */
  private withDelay(cause: unknown): RadioError {
    const error = toRadioError(cause, "PROTOCOL");
    const isPortLost = this.holder.openPort?.lostReason !== undefined;
    const canBeDelay = hasCode(error, "TIMEOUT", "PROTOCOL") && !isPortLost;
    const delay = canBeDelay ? this.delay.explainFailure() : undefined;
    if (delay === undefined) return error;
    return new RadioError(error.code, `${error.message} ${delay}`);
  }

  /** Returns when the link closes, and fails when the device is gone. */
  private async serve(openPort: OpenPort<F>): Promise<void> {
    this.scheduleProbe();
    while (!this.isClosing) {
      if (openPort.lostReason !== undefined) throw new Error(openPort.lostReason);
      const job = this.probeDue && !this.queue.hasUrgent ? undefined : this.queue.take();
      if (job) await this.runJob(openPort, job);
      else if (this.probeDue) await this.probe(openPort);
      else await new Promise<void>((resolve) => (this.wake = resolve));
    }
  }

  private async runJob(openPort: OpenPort<F>, job: Job<F>): Promise<void> {
    try {
      await openPort.lend(job.name, this.demand, job.start);
    } catch (error) {
      job.reject(this.withDelay(error));
      if (!hasCode(error, "TIMEOUT") || this.isClosing) return;
      this.probeDue = true;
      // Urgent jobs go before a probe, so a stream of them would keep a dead device "connected".
      if (job.lane !== "normal") await this.probe(openPort);
    }
  }

  private scheduleProbe(): void {
    this.probeDue = false;
    const { probeEveryMs } = this.protocol;
    if (probeEveryMs !== undefined) this.probeTimer.start(probeEveryMs, () => this.requestProbe());
  }

  private async probe(openPort: OpenPort<F>): Promise<void> {
    const { protocol } = this;
    const ask = (): Promise<void> => {
      openPort.diagnosis.restart();
      return openPort.lend("a check", this.demand, (exchange) =>
        protocol.probe ? protocol.probe(exchange) : protocol.handshake(exchange),
      );
    };
    this.probeDue = false;
    this.probeTimer.stop();
    // One lost answer is no outage, but a waiting release must not sit out a second try.
    await ask().catch((error: unknown) => {
      if (this.demand.releaseOrClosing()) throw error;
      return ask();
    });
    // The interval counts from here, or on a slow network the probes would leave no time for jobs.
    this.postponeProbe();
  }

  private async shutDown(): Promise<void> {
    this.closing.abort();
    this.queue.drop(
      () => true,
      (job) => cancelled(job.name),
    );
    this.wake?.();
    const wasConnected = this.currentState.status === "connected";
    const { clock, protocol, holder, transmitters, demand, supervision } = this;
    await closeInOrder({
      clock,
      protocol,
      holder,
      transmitters,
      demand,
      supervision,
      wasConnected,
    });
    this.probeTimer.stop();
    if (this.port.simulator !== this.options.port) this.port.simulator?.close();
    this.setState({ status: "closed" });
  }
}
