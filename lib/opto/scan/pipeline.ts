import { messageOf } from "../../core/errors";
import type { ModemLines, Transport } from "../../link/transports/transport";
import type { ScanSettings } from "../options";
import type { Receiver } from "../receiver";
import type { OptoExchange } from "../session";
import type { ChannelOrder } from "./channel-order";
import type { ScanFrequency } from "./frequencies";
import { planRun, type RunOutcome, supervise } from "./pipelined-run";
import { strobeOnEventLoop } from "./strobe/portable";
import { StrobeThread } from "./strobe/thread";
import { dcdContradicts, tryRts } from "./wiring";

const TRY_RTS_EVERY_MS = 60_000;
/** A list up to this long comes round so fast that testing DCD matters more than the rate. */
export const SHORT_LIST = 40;
/**
 * The receiver is asked for its status about once in this many steps, to catch a failing DCD. Where
 * the wire is already full, each question costs more than a step.
 */
const QUERY_EVERY_STEPS = { usual: 61, fullWire: 149 };
const FULL_WIRE_BAUD = 9600;
/**
 * A signal that DCD misses may just have faded. That excuse holds once for this many that it finds.
 */
const FINDS_FOR_A_MISS = 20;

/**
 * An edge of RTS must not overtake the frame that it tunes by more than the steps that are checked
 * after a DCD. A USB adapter, which holds answers back for up to 16 ms, stays well below this.
 */
const LONGEST_TURNAROUND_MS = 40;

/** A port has one RTS and one DCD, so they serve one scan at a time. */
const owners = new WeakMap<Transport, Pipeline>();

/** Pipelined tuning, and the judgement of whether this port and this cable are fit for it. */
export class Pipeline {
  private transport: Transport | undefined;
  private rtsFault: string | undefined = "the lines have not been tried";
  private dcdFault: string | undefined;
  private rts = false;
  private tryRtsAt = -Infinity;
  private thread: StrobeThread | undefined;
  private failedThread: StrobeThread | undefined;
  private stepsDone = 0;
  private finds = 0;
  /** A channel whose signal was not found by DCD. It is the best place to put DCD to the test. */
  private dcdTestChannel: ScanFrequency | undefined;
  private run: { stop(): void; progress(): { steps: number } } | undefined;

  constructor(
    private readonly receiver: Receiver,
    private readonly order: ChannelOrder,
    private readonly settings: ScanSettings,
    private readonly warn: (message: string) => void,
  ) {}

  /** Why the scan must go by commands, or undefined if it need not. */
  get obstacle(): string | undefined {
    const late = this.isLate ? "bytes take too long to keep in time with RTS" : undefined;
    return this.dcdFault ?? this.rtsFault ?? late;
  }

  /** While the thread starts, the scan goes by commands, as a run would have to be broken off. */
  get isReady(): boolean {
    return this.obstacle === undefined && !this.thread?.isStarting;
  }

  get usesThread(): boolean {
    return this.obstacle === undefined && this.thread?.isReady === true;
  }

  /** All steps so far, with those of a run that is under way. */
  get steps(): number {
    return this.stepsDone + (this.run?.progress().steps ?? 0);
  }

  private get isLate(): boolean {
    return this.receiver.session.recentTurnaroundMs > LONGEST_TURNAROUND_MS;
  }

  private get modemLines(): ModemLines | undefined {
    return this.obstacle === undefined ? this.transport?.modemLines : undefined;
  }

  /** Tries RTS and DCD on a new port, and again now and then, as a cable can be changed. */
  async prepare(exchange: OptoExchange): Promise<void> {
    const { transport } = exchange.port;
    if (!transport) return exchange.check();
    if (transport !== this.transport) {
      this.transport = transport;
      this.dcdFault = undefined;
      this.tryRtsAt = -Infinity;
      // A thread fails when its port vanishes, which is no fault of its own.
      if (this.thread?.failure !== undefined) this.thread = undefined;
    }
    if (exchange.clock.now() < this.tryRtsAt || this.dcdFault) return;
    this.rtsFault = await this.findRtsFault(exchange, transport);
    this.rts = false;
    if (!this.rtsFault) this.reportThreadFailure();
    this.tryRtsAt = exchange.clock.now() + TRY_RTS_EVERY_MS;
    if (this.rtsFault) this.freeModemLines();
    else if (transport.fd?.() !== undefined) this.thread ??= StrobeThread.start();
  }

  /** Steps through the channels until something is heard. Returns undefined if RTS or DCD fails. */
  async sweep(
    exchange: OptoExchange,
    channels: readonly ScanFrequency[],
    mustYield: () => boolean,
  ): Promise<RunOutcome | undefined> {
    const { receiver, modemLines } = this;
    if (!modemLines) return undefined;
    const querySteps = this.querySteps(channels, exchange.port.line.baud);
    const plan = planRun(exchange, receiver, channels, { rts: this.rts, querySteps });
    const thread = this.thread?.isReady ? this.thread : undefined;
    const fd = this.transport?.fd?.();
    const isDirect = thread !== undefined && fd !== undefined;
    const run = isDirect ? thread.run(fd, plan) : strobeOnEventLoop(exchange, modemLines, plan);
    this.run = run;
    receiver.state.forgetTuning();
    try {
      const outcome = await supervise(exchange, receiver, { plan, run, isDirect, mustYield });
      this.rts = outcome.rts;
      return outcome;
    } catch (error) {
      // The level of RTS is unknown now, so the modem lines must be tried again before they are
      // used.
      this.tryRtsAt = isDirect ? -Infinity : exchange.clock.now() + TRY_RTS_EVERY_MS;
      this.rtsFault = `RTS or DCD failed (${messageOf(error)})`;
      exchange.check();
      return undefined;
    } finally {
      this.stepsDone = this.steps;
      this.run = undefined;
    }
  }

  interrupt(): void {
    this.run?.stop();
  }

  /** A command has found this channel open. `sign` is what the run before had noticed of it. */
  async noteSignal(
    exchange: OptoExchange,
    channel: ScanFrequency,
    sign: RunOutcome["sign"],
  ): Promise<void> {
    const { modemLines } = this;
    if (!modemLines) return;
    this.dcdTestChannel = sign === "carrier" ? undefined : channel;
    if (sign === "carrier") this.finds++;
    else if (await dcdContradicts(exchange, this.receiver, modemLines, true)) {
      this.distrustDcd("DCD does not come from the receiver");
    } else if (sign === "status") {
      if (this.finds < FINDS_FOR_A_MISS) this.distrustDcd("DCD is too late to show every signal");
      this.finds = 0;
    }
  }

  /** DCD was on, but commands have found the squelch closed. */
  async noteFalseCarrier(exchange: OptoExchange): Promise<void> {
    const { modemLines } = this;
    if (modemLines && (await dcdContradicts(exchange, this.receiver, modemLines, false))) {
      this.distrustDcd("DCD is on while the squelch is closed");
    }
  }

  async close(): Promise<void> {
    this.freeModemLines();
    await this.thread?.close();
  }

  private async findRtsFault(
    exchange: OptoExchange,
    transport: Transport,
  ): Promise<string | undefined> {
    const { modemLines } = transport;
    if (this.settings.method === "commands") return "commands were chosen";
    if (!modemLines) return "the port has no RTS and DCD";
    if (modemLines.lagging) return "a serial server reports DCD too late";
    if ((owners.get(transport) ?? this) !== this) return "another scan has RTS and DCD";
    owners.set(transport, this);
    const { receiver, order } = this;
    // A failed try is repeated, or one burst of noise would cost a minute at half the speed.
    const attempt = (): Promise<string | undefined> =>
      tryRts(exchange, receiver, modemLines, order.list.all);
    return (await attempt()) && attempt();
  }

  /** This waits until the receiver has answered again, since a lost port also ends the thread. */
  private reportThreadFailure(): void {
    const { thread } = this;
    if (thread?.failure === undefined || thread === this.failedThread) return;
    this.failedThread = thread;
    this.warn(`The scan goes on without its thread, which failed: ${thread.failure}.`);
  }

  /** The spacing shares no factor with the list's length, so that every channel has its turn. */
  private querySteps(channels: readonly ScanFrequency[], baud: number): number[] {
    const length = this.order.frequencies.length || 1;
    const isCostly = baud <= FULL_WIRE_BAUD && length > SHORT_LIST;
    let every = isCostly ? QUERY_EVERY_STEPS.fullWire : QUERY_EVERY_STEPS.usual;
    while (greatestCommonDivisor(every, length) > 1) every++;
    const steps = this.dcdTestChannel ? [channels.indexOf(this.dcdTestChannel)] : [];
    const first = every - 1 - (this.stepsDone % every);
    for (let step = first; step < channels.length; step += every) steps.push(step);
    return [...new Set(steps)].filter((step) => step >= 0).sort((a, b) => a - b);
  }

  private distrustDcd(fault: string): void {
    this.dcdFault = fault;
    this.freeModemLines();
    this.warn(`${fault}, so the scan goes on by commands, at about half the speed.`);
  }

  private freeModemLines(): void {
    if (this.transport && owners.get(this.transport) === this) owners.delete(this.transport);
  }
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}
