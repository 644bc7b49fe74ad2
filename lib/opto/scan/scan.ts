import { sleep, Timer } from "../../core/clock";
import { hasCode, messageOf } from "../../core/errors";
import type { Link } from "../../link/link";
import type { CivFrame } from "../codec/frames";
import type { OptoExchange } from "../session";
import { formatAddress } from "../values";
import { ChannelOrder } from "./channel-order";
import type { ScanFrequencies } from "./frequencies";
import type { Lockouts } from "./lockouts";
import { ScanStateMachine } from "./state-machine";
import type { OptoScanState } from "./types";
import type { VisitParts } from "./visit";

/** A scan keeps the port this long before it lets other jobs in, or they could starve it. */
const SHORTEST_TURN_MS = 100;
const LISTEN_EVERY_MS = 40;
const RETRY_MS = 250;
const STATS_EVERY_MS = 1000;
/**
 * At this many steps a second or more, a sweep notices a silent receiver sooner than a probe would.
 */
const BRISK_STEPS = 25;
const FAILURES_BEFORE_WARNING = 3;

export interface ScanParts extends Omit<VisitParts, "clock" | "mutes"> {
  readonly link: Link<CivFrame>;
  readonly lockouts: Lockouts;
}

/** One scan from its start to its stop. It takes turns on the port, and outlasts every fault. */
export class Scan {
  readonly machine: ScanStateMachine;
  /** Resolves when the scan has stopped and left nothing behind. */
  readonly finished: Promise<void>;

  private readonly stopping = new AbortController();
  private readonly statsTimer: Timer;
  private readonly lockoutTimer: Timer;
  private reportedState: OptoScanState | undefined;
  private failures = 0;
  private standingSince: number | undefined;
  private standingMs = 0;

  /** It begins when `predecessor`, the scan that had the receiver before, has finished. */
  constructor(
    readonly list: ScanFrequencies,
    readonly parts: ScanParts,
    predecessor: Promise<unknown>,
  ) {
    const { clock } = parts.link;
    const order = new ChannelOrder(list, parts.lockouts, parts.banks);
    this.machine = new ScanStateMachine(order, { ...parts, clock });
    this.statsTimer = new Timer(clock);
    this.lockoutTimer = new Timer(clock);
    this.finished = predecessor.then(() => this.run());
  }

  get state(): OptoScanState {
    if (this.stopping.signal.aborted) return "stopped";
    if (this.failures >= FAILURES_BEFORE_WARNING || !this.isConnected) return "waiting";
    if (this.machine.isHeld) return "holding";
    return this.machine.order.isEmpty ? "idle" : "scanning";
  }

  stop(): Promise<void> {
    this.stopping.abort();
    this.machine.pipeline.interrupt();
    return this.finished;
  }

  /** Stops for another scanner's scan, and says so. */
  giveWay(): Promise<void> {
    const { receiver, emit } = this.parts;
    const wasRunning = this.state !== "stopped";
    const stopped = this.stop();
    if (wasRunning) {
      const address = formatAddress(receiver.address);
      emit("takeover", { address });
      emit("warning", `This scan has stopped, as another has taken the receiver at ${address}.`);
    }
    return stopped;
  }

  /** Makes a command such as `hold` take effect now, and reports the state if that has changed. */
  refresh(): void {
    this.machine.pipeline.interrupt();
    const { state } = this;
    const ms = state === "stopped" ? Infinity : this.parts.lockouts.msToNextEnd;
    if (ms < Infinity) this.lockoutTimer.start(ms, () => this.refresh());
    else this.lockoutTimer.stop();
    if (state !== this.reportedState) this.parts.emit("state", (this.reportedState = state));
  }

  /** Ends the hit when the link has lost the receiver between two turns. */
  noteOutage(): void {
    this.machine.leave("lost");
    this.refresh();
  }

  private get isConnected(): boolean {
    return this.parts.link.state.status === "connected";
  }

  private async run(): Promise<void> {
    const { link, receiver } = this.parts;
    const { signal } = this.stopping;
    receiver.state.noteScanning(true);
    this.reportStatsAfter(link.clock.now(), 0);
    while (!signal.aborted && !link.isClosing) {
      this.refresh();
      const pauseMs = await this.takeTurn();
      if (pauseMs > 0) await sleep(link.clock, pauseMs, signal);
    }
    this.stopping.abort();
    this.statsTimer.stop();
    this.machine.leave("stop");
    receiver.state.noteScanning(false);
    await Promise.all([this.machine.pipeline.close(), this.returnSwitches()]);
    this.refresh();
  }

  /** Returns how long to leave the port to others. */
  private async takeTurn(): Promise<number> {
    const { link, emit } = this.parts;
    const { signal } = this.stopping;
    try {
      const isStanding = await link.run("the scan", (exchange) => this.turn(exchange), { signal });
      this.failures = 0;
      this.noteStanding(isStanding);
      return isStanding ? LISTEN_EVERY_MS : 0;
    } catch (error) {
      if (hasCode(error, "CLOSED")) return 0;
      this.parts.receiver.state.forget();
      // A hit outlasts a burst of noise, but not a receiver that has fallen silent.
      const isLasting = ++this.failures >= FAILURES_BEFORE_WARNING;
      if (isLasting || !hasCode(error, "PROTOCOL")) this.machine.leave("lost");
      if (this.failures === FAILURES_BEFORE_WARNING && this.isConnected) {
        emit("warning", `The scan is waiting. ${messageOf(error)}`);
      }
      return RETRY_MS;
    }
  }

  private turn(exchange: OptoExchange): Promise<boolean> {
    const { clock, demand } = exchange;
    const fairAt = clock.now() + SHORTEST_TURN_MS;
    // After a failure the next turn is kept short, so that a recovery is reported soon.
    const isWanted = (): boolean => demand.any() || this.failures > 0;
    const mustYield = (): boolean =>
      this.stopping.signal.aborted || demand.urgent() || (isWanted() && clock.now() >= fairAt);
    this.refresh();
    if (this.machine.isMoving) this.noteStanding(false);
    return this.machine.turn(exchange, mustYield);
  }

  /** If this fails, the link's next probe puts the switches back. */
  private async returnSwitches(): Promise<void> {
    const { link, receiver } = this.parts;
    const job = (exchange: OptoExchange): Promise<void> => receiver.returnSwitches(exchange);
    if (this.isConnected) await link.run("the stop", job, { urgent: true }).catch(() => undefined);
  }

  private noteStanding(isStanding: boolean): void {
    const now = this.parts.link.clock.now();
    this.standingMs += now - (this.standingSince ?? now);
    this.standingSince = isStanding ? now : undefined;
  }

  private reportStatsAfter(since: number, stepsBefore: number): void {
    this.statsTimer.start(STATS_EVERY_MS, () => {
      const { sweep, pipeline } = this.machine;
      const { steps } = sweep;
      const now = this.parts.link.clock.now();
      this.noteStanding(this.standingSince !== undefined);
      const movingMs = now - since - this.standingMs;
      this.standingMs = 0;
      this.reportStatsAfter(now, steps);
      if (this.state === "waiting") return;
      // A sweep asks for the status itself, and a probe would cost it several channels.
      if (steps - stepsBefore >= BRISK_STEPS && this.failures === 0)
        this.parts.link.postponeProbe();
      const rate = movingMs > 0 ? ((steps - stepsBefore) * 1000) / movingMs : 0;
      this.parts.emit("stats", {
        channelsPerSecond: Math.round(rate * 10) / 10,
        method: pipeline.obstacle ? "commands" : "pipelined",
        thread: pipeline.usesThread,
        reason: pipeline.obstacle ?? null,
      });
    });
  }
}
