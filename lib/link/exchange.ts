import { afterSilence, type Cancel, type Clock } from "../core/clock";
import { RadioError } from "../core/errors";
import type { LineSettings } from "../core/line";
import type { Frame } from "./frame";
import type { Transport } from "./transports/transport";

const MOST_UNREAD_FRAMES = 2000;

/** What else wants the port. A job that runs long looks at it, and ends early. */
export interface Demand {
  /**
   * A release is waiting: something is keyed, and its release is queued or the link is closing.
   * This is the safety rule for every device. It is never true during a release.
   */
  release(): boolean;
  /** A release is waiting or the link is closing. It is never true during a release. */
  releaseOrClosing(): boolean;
  /** A job of any urgent kind is waiting, such as a stop, or the link is closing. */
  urgent(): boolean;
  /** Any job or a probe is waiting, or the link is closing. */
  any(): boolean;
}

/** A job has ended early, to let a release or the closing have the port. */
export class GaveWay extends RadioError {
  constructor(device: string) {
    super("TIMEOUT", `The job gave way to a release of the ${device}, so its outcome is unknown.`);
  }
}

/** The open port, as far as a job may use it. A job writes through its exchange. */
export interface JobPort {
  readonly clock: Clock;
  readonly device: string;
  /** The rate and the framing that the port has now. */
  readonly line: LineSettings;
  /** For the modem lines and the file descriptor. It is undefined once the port is gone. */
  readonly transport: Transport | undefined;
  /** How long it takes until all that was written has left the wire. */
  readonly unsentMs: number;
  /** What any answer takes beyond the device's own time: our bytes, and the network both ways. */
  readonly allowanceMs: number;
  /** How long so many characters take on the wire. */
  wireMs(characters: number): number;
  /** Changes the rate at once, also for bytes that have not left yet. */
  setBaud(baud: number): Promise<void>;
  /** Records that an answer took this long, so that a failure can name the delay as its cause. */
  noteLateAnswer(ms: number): void;
  /** Shows bytes in the trace that were written past the transport, straight to its descriptor. */
  traceSent(bytes: Uint8Array): void;
  /** @internal */
  write(bytes: Uint8Array | string): void;
}

/** One job's use of the port. Once the port is lost or the link closed, every call fails. */
export class Exchange<F extends Frame> {
  readonly port: JobPort;
  readonly demand: Demand;

  private readonly unread: F[] = [];
  private onChange: (() => void) | undefined;
  private failure: RadioError | undefined;
  private hasWritten = false;

  /** @internal */
  constructor(
    port: JobPort,
    /** What is being done, in words that can follow "during", such as "the tuning". */
    private readonly name: string,
    demand: Demand,
  ) {
    this.port = port;
    this.demand = demand;
  }

  /** The clock that all of the job's waits must use. */
  get clock(): Clock {
    return this.port.clock;
  }

  /** Sends bytes. Text stands for its Latin-1 bytes. */
  write(bytes: Uint8Array | string): void {
    this.check();
    this.hasWritten = true;
    this.port.write(bytes);
  }

  /**
   * Returns the next frame, or undefined after exactly `ms`. A job waits for one thing at a time.
   */
  async poll(ms: number): Promise<F | undefined> {
    if (this.unread.length === 0) {
      await this.wait(
        (wake) => afterSilence(this.clock, ms, wake),
        () => this.unread.length > 0,
      );
    }
    this.check();
    return this.unread.shift();
  }

  /**
   * Reads frames until `pick` makes something of one, or fails with `TIMEOUT`. `ms` covers the
   * device's work and its answer. The time for our own bytes and the network is added here.
   */
  async until<T>(ms: number, pick: (frame: F) => T | undefined): Promise<T> {
    const deadline = this.clock.now() + ms + this.port.allowanceMs;
    do {
      const frame = await this.poll(deadline - this.clock.now());
      if (!frame) break;
      const picked = pick(frame);
      if (picked !== undefined) return picked;
    } while (this.unread.length > 0 || this.clock.now() < deadline);
    throw this.timeout();
  }

  /** Returns the next frame, or fails with `TIMEOUT` as `until` does. */
  next(ms: number): Promise<F> {
    return this.until(ms, (frame) => frame);
  }

  /** Waits. Frames that arrive meanwhile are kept for the next read. */
  async sleep(ms: number): Promise<void> {
    await this.wait(
      (wake) => this.clock.after(ms, wake),
      () => false,
    );
    this.check();
  }

  /** Takes all frames that have arrived and are unread. */
  takeUnread(): F[] {
    return this.unread.splice(0);
  }

  /** Makes the error for a device that has not answered this job. */
  timeout(): RadioError {
    return new RadioError(
      "TIMEOUT",
      `The ${this.port.device} did not answer during ${this.name}, so the outcome is ` +
        `unknown. Check its power and its cable.`,
    );
  }

  /** Ends the job with `TIMEOUT` if a release is waiting or the link is closing. */
  giveWay(): void {
    if (this.demand.releaseOrClosing()) throw new GaveWay(this.port.device);
  }

  /** Fails if the port is lost or the link closed. */
  check(): void {
    if (this.failure) throw this.failure;
  }

  /** @internal The open port calls this for each frame that arrives. */
  receive(frame: F): void {
    if (this.unread.push(frame) > MOST_UNREAD_FRAMES) this.unread.shift();
    this.onChange?.();
  }

  /** @internal The open port calls this when it is lost. */
  lose(reason: string): void {
    const unknown = `The port was lost during ${this.name}, so the outcome is unknown. ${reason}`;
    this.end(
      this.hasWritten
        ? new RadioError("TIMEOUT", unknown)
        : new RadioError("NOT_CONNECTED", reason),
    );
  }

  /** @internal The open port calls this when the closing cannot wait for the job any longer. */
  interrupt(): void {
    const message = `The connection closed during ${this.name}, so the outcome is unknown.`;
    this.end(new RadioError("CLOSED", message));
  }

  private end(failure: RadioError): void {
    this.failure ??= failure;
    this.onChange?.();
  }

  private wait(startTimer: (wake: () => void) => Cancel, isReady: () => boolean): Promise<void> {
    this.check();
    return new Promise((resolve) => {
      const wake = (): void => {
        cancel();
        this.onChange = undefined;
        resolve();
      };
      const cancel = startTimer(wake);
      this.onChange = () => {
        if (this.failure || isReady()) wake();
      };
    });
  }
}
