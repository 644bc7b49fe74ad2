import { afterSilence, type Cancel, type Clock } from "../core/clock";
import { messageOf, RadioError } from "../core/errors";
import { type LineSettings, toHex, wireTimeMs } from "../core/line";
import type { DelayDiagnosis } from "./delay-diagnosis";
import type { LinkObserver, TracedFrame } from "./events";
import { type Demand, Exchange, type JobPort } from "./exchange";
import type { Frame, FrameParser } from "./frame";
import type { Protocol } from "./protocol";
import { SilenceDiagnosis } from "./silence-diagnosis";
import type { Port } from "./transports";
import type { Transport } from "./transports/transport";

const DEFAULT_ANSWER_MS = 50;

export interface PortSettings<F extends Frame> {
  readonly protocol: Protocol<F>;
  readonly clock: Clock;
  readonly networkDelayMs: number;
  readonly delay: DelayDiagnosis;
  readonly observer: LinkObserver;
  readonly onLost: () => void;
}

/** A port from its opening to its closing: bytes go out, frames come in. */
export class OpenPort<F extends Frame> implements JobPort {
  /** Why the port is gone, once it is. */
  lostReason: string | undefined;
  readonly diagnosis = new SilenceDiagnosis();

  private opened: Transport | undefined;
  private settingsNow: LineSettings;
  private exchange: Exchange<F> | undefined;
  private readonly parser: FrameParser<F>;
  private cancelFlush: Cancel | undefined;
  private sentUntil = -Infinity;

  private constructor(private readonly settings: PortSettings<F>) {
    this.settingsNow = settings.protocol.line;
    this.parser = settings.protocol.createParser();
  }

  static async open<F extends Frame>(
    port: Port,
    settings: PortSettings<F>,
    signal: AbortSignal,
  ): Promise<OpenPort<F>> {
    const openPort = new OpenPort(settings);
    settings.delay.noteOpened();
    const listener = {
      receive: (bytes: Buffer): void => openPort.receive(bytes),
      lost: (reason: string): void => openPort.lose(reason),
    };
    openPort.opened = await port.open(settings.protocol.line, listener, signal);
    return openPort;
  }

  get clock(): Clock {
    return this.settings.clock;
  }

  get device(): string {
    return this.settings.protocol.device;
  }

  get line(): LineSettings {
    return this.settingsNow;
  }

  get transport(): Transport | undefined {
    return this.lostReason === undefined ? this.opened : undefined;
  }

  get unsentMs(): number {
    return Math.max(this.sentUntil - this.clock.now(), 0);
  }

  get allowanceMs(): number {
    return this.unsentMs + 2 * this.settings.networkDelayMs;
  }

  wireMs(characters: number): number {
    return wireTimeMs(this.line, characters);
  }

  write(data: Uint8Array | string): void {
    const { transport } = this;
    if (!transport) return;
    const bytes = typeof data === "string" ? Buffer.from(data, "latin1") : data;
    this.sentUntil = this.clock.now() + this.unsentMs + this.wireMs(bytes.length);
    this.diagnosis.noteSent(bytes);
    this.settings.delay.noteSent(this.sentUntil);
    transport.write(this.settings.protocol.coding?.encode(bytes) ?? bytes);
    this.traceSent(bytes);
  }

  noteLateAnswer(ms: number): void {
    this.settings.delay.noteLate(ms);
  }

  traceSent(bytes: Uint8Array): void {
    this.trace("sent", bytes, () => this.settings.protocol.describeSent(bytes));
  }

  async setBaud(baud: number): Promise<void> {
    if (baud === this.line.baud) return;
    if (!this.opened?.setBaud) {
      const advice = "Use a local port or rfc2217://, or one rate for everything.";
      throw new RadioError("UNSUPPORTED", `This port cannot change to ${baud} baud. ${advice}`);
    }
    await this.opened.setBaud(baud);
    this.settingsNow = { ...this.line, baud };
  }

  /** Lends the port to one job. */
  async lend<T>(
    name: string,
    demand: Demand,
    job: (exchange: Exchange<F>) => Promise<T>,
  ): Promise<T> {
    const exchange = new Exchange<F>(this, name, demand);
    if (this.lostReason !== undefined) exchange.lose(this.lostReason);
    this.exchange = exchange;
    try {
      return await job(exchange);
    } catch (error) {
      this.settings.delay.noteFailure();
      throw error;
    } finally {
      if (this.exchange === exchange) this.exchange = undefined;
    }
  }

  /** Takes the port from the job that has it. */
  interrupt(): void {
    this.exchange?.interrupt();
  }

  async close(discard: boolean): Promise<void> {
    this.lostReason ??= "The port is closed.";
    this.flush();
    const { opened } = this;
    this.opened = undefined;
    await opened?.close(discard);
  }

  private receive(fromPort: Buffer): void {
    if (this.lostReason !== undefined) return;
    const bytes = this.settings.protocol.coding?.decode(fromPort) ?? fromPort;
    this.diagnosis.noteReceived(bytes);
    this.cancelFlush?.();
    const { quietMs, answerMs = DEFAULT_ANSWER_MS } = this.settings.protocol;
    this.settings.delay.noteReceived(answerMs + this.wireMs(bytes.length));
    if (quietMs !== undefined) {
      const waitMs = quietMs + this.settings.networkDelayMs;
      this.cancelFlush = afterSilence(this.clock, waitMs, () => this.flush());
    }
    this.guarded(() => this.dispatch(this.parser.push(bytes)));
  }

  private flush(): void {
    this.cancelFlush?.();
    this.guarded(() => this.dispatch(this.parser.flush?.() ?? []));
  }

  private dispatch(frames: readonly F[]): void {
    const { protocol } = this.settings;
    for (const frame of frames) {
      this.trace("received", frame.bytes, () => protocol.describeReceived(frame));
      this.guarded(() => {
        if (!protocol.onFrame?.(frame)) this.exchange?.receive(frame);
      });
    }
  }

  private lose(reason: string): void {
    if (this.lostReason !== undefined) return;
    // A whole frame may wait behind a damaged one.
    this.flush();
    this.lostReason = reason;
    this.exchange?.lose(reason);
    this.settings.onLost();
  }

  private trace(direction: TracedFrame["direction"], bytes: Uint8Array, mean: () => string): void {
    const { observer } = this.settings;
    if (!observer.isTraced()) return;
    this.guarded(() => {
      const time = this.clock.date();
      observer.emit("frame", { direction, hex: toHex(bytes), meaning: mean(), time });
    });
  }

  /** Turns an exception into a warning, since in a port's callback it would end the process. */
  private guarded(action: () => void): void {
    try {
      action();
    } catch (error) {
      const message = `Internal error on a frame of the ${this.device}: ${messageOf(error)}`;
      this.settings.observer.emit("warning", message);
    }
  }
}
