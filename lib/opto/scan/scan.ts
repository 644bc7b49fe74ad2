import { sleep, Timer } from "../../core/clock";
import { hasCode, messageOf } from "../../core/errors";
import type { Link } from "../../link/link";
import type { OptoExchange } from "../session";
import type { ChannelList } from "../channel-list/types";
import type { CivFrame } from "../codec/frames";
import type { SignalReader } from "../signal-reader";
import { ScanStateMachine } from "./state-machine";
import type { EmitScan, OptoScanState, ScanSettings } from "./types";

/** A scan keeps the line this long before it lets other jobs in, or they could starve it. */
const SHORTEST_TURN_MS = 100;
const LISTEN_EVERY_MS = 40;
const RETRY_MS = 250;
const STATS_EVERY_MS = 1000;
/** From so many steps a second, a sweep notices a silent receiver sooner than a probe would. */
const BRISK_STEPS = 25;
const FAILURES_BEFORE_WARNING = 3;

export interface ScanContext {
  readonly link: Link<CivFrame>;
  readonly decoder: SignalReader;
  readonly settings: ScanSettings;
  readonly emit: EmitScan;
}

/** One scan from its start to its stop. It takes turns on the line, and outlasts every fault. */
export class Scan {
  readonly tour: ScanStateMachine;
  /** Resolves when the scan has stopped and left nothing behind. */
  readonly finished: Promise<void>;

  private readonly stopping = new AbortController();
  private readonly statsTimer: Timer;
  private reportedState: OptoScanState | undefined;
  private failures = 0;
  private standingSince: number | undefined;
  private standingMs = 0;

  /** It begins when `predecessor`, the scan that had the receiver before, has finished. */
  constructor(
    list: ChannelList,
    lockouts: ReadonlySet<number>,
    private readonly context: ScanContext,
    predecessor: Promise<unknown>,
  ) {
    const { clock } = context.link;
    this.tour = new ScanStateMachine(list, lockouts, { ...context, clock });
    this.statsTimer = new Timer(clock);
    this.finished = predecessor.then(() => this.run());
  }

  get state(): OptoScanState {
    if (this.stopping.signal.aborted) return "stopped";
    if (this.failures >= FAILURES_BEFORE_WARNING || !this.isConnected) return "waiting";
    if (this.tour.isHeld) return "holding";
    return this.tour.rota.isEmpty ? "idle" : "scanning";
  }

  stop(): Promise<void> {
    this.stopping.abort();
    this.tour.pipeline.interrupt();
    return this.finished;
  }

  /** Has a command to the tour take effect now. */
  refresh(): void {
    this.tour.pipeline.interrupt();
    const { state } = this;
    if (state !== this.reportedState) this.context.emit("state", (this.reportedState = state));
  }

  /** Ends a hit that the link has lost between two turns. */
  noteOutage(): void {
    this.tour.leave("lost");
    this.refresh();
  }

  private get isConnected(): boolean {
    return this.context.link.state.status === "connected";
  }

  private async run(): Promise<void> {
    const { link, decoder } = this.context;
    const { signal } = this.stopping;
    decoder.receiver.isScanning = true;
    // A hold follows another node's tuning, but not one from before the scan.
    decoder.receiver.tuned = {};
    this.reportStatsAfter(link.clock.now(), 0);
    while (!signal.aborted && !link.isClosing) {
      this.refresh();
      const pauseMs = await this.takeTurn();
      if (pauseMs > 0) await sleep(link.clock, pauseMs, signal);
    }
    this.stopping.abort();
    this.statsTimer.stop();
    this.tour.leave("stop");
    decoder.receiver.isScanning = false;
    await Promise.all([this.tour.pipeline.close(), this.returnSwitches()]);
    this.refresh();
  }

  /** Returns how long to leave the line to others. */
  private async takeTurn(): Promise<number> {
    const { link, emit } = this.context;
    const { signal } = this.stopping;
    try {
      const isStanding = await link.run("the scan", (exchange) => this.turn(exchange), { signal });
      this.failures = 0;
      this.noteStanding(isStanding);
      return isStanding ? LISTEN_EVERY_MS : 0;
    } catch (error) {
      if (hasCode(error, "CLOSED")) return 0;
      this.context.decoder.receiver.forget();
      // A hit outlasts a burst of noise, but not a receiver that has fallen silent.
      const isLasting = ++this.failures >= FAILURES_BEFORE_WARNING;
      if (isLasting || !hasCode(error, "PROTOCOL")) this.tour.leave("lost");
      if (this.failures === FAILURES_BEFORE_WARNING && this.isConnected) {
        emit("warning", `The scan is waiting. ${messageOf(error)}`);
      }
      return RETRY_MS;
    }
  }

  private turn(exchange: OptoExchange): Promise<boolean> {
    const { clock, demand } = exchange;
    const fairAt = clock.now() + SHORTEST_TURN_MS;
    // After a failure the turn is short, so that its success is soon known.
    const isWanted = (): boolean => demand.any() || this.failures > 0;
    const mustYield = (): boolean =>
      this.stopping.signal.aborted || demand.urgent() || (isWanted() && clock.now() >= fairAt);
    this.refresh();
    return this.tour.turn(exchange, mustYield);
  }

  /** If this fails, the link's next check of the receiver does it. */
  private async returnSwitches(): Promise<void> {
    const { link, decoder } = this.context;
    const job = (exchange: OptoExchange): Promise<void> =>
      decoder.receiver.returnSwitches(exchange);
    if (this.isConnected) await link.run("the stop", job, { urgent: true }).catch(() => undefined);
  }

  private noteStanding(isStanding: boolean): void {
    const now = this.context.link.clock.now();
    this.standingMs += now - (this.standingSince ?? now);
    this.standingSince = isStanding ? now : undefined;
  }

  private reportStatsAfter(since: number, stepsBefore: number): void {
    this.statsTimer.start(STATS_EVERY_MS, () => {
      const { sweep, pipeline } = this.tour;
      const { steps } = sweep;
      const now = this.context.link.clock.now();
      this.noteStanding(this.standingSince !== undefined);
      const movingMs = now - since - this.standingMs;
      this.standingMs = 0;
      this.reportStatsAfter(now, steps);
      if (this.state === "waiting") return;
      // A sweep asks for the status itself, and a probe would cost it several channels.
      if (steps - stepsBefore >= BRISK_STEPS && this.failures === 0)
        this.context.link.postponeProbe();
      const rate = movingMs > 0 ? ((steps - stepsBefore) * 1000) / movingMs : 0;
      this.context.emit("stats", {
        channelsPerSecond: Math.round(rate * 10) / 10,
        method: pipeline.obstacle ? "commands" : "pipelined",
        thread: pipeline.usesThread,
        reason: pipeline.obstacle ?? null,
      });
    });
  }
}
