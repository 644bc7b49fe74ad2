import { sleep } from "../core/clock";
import type { Emit } from "../core/emitter";
import { messageOf } from "../core/errors";
import { cancelled } from "../link/job-queue";
import { endAlarmTest } from "./alarm-test";
import { Background } from "./background";
import type { Dialect, Job, SkantiExchange, SkantiLink } from "./dialect";
import { GaveUp, refuseWhileKeyed } from "./errors";
import type { SkantiEvents } from "./events";
import type { SkantiState } from "./state";
import type { TuningRules } from "./tuning-rules";
import type { SkantiStep } from "./types";
import type { SkantiChannel } from "./values";

const MOVED = "a scan has moved the frequency";

/** Steps through the scan buffer. Each step is a job, so that other commands go between them. */
export class Scanner {
  private readonly background: Background;
  private current: SkantiStep | undefined;
  /** Counts the stops, so that a start which still waits can see that it has been cancelled. */
  private stops = 0;
  private waitingRetunes = 0;

  constructor(
    private readonly link: SkantiLink,
    private readonly state: SkantiState,
    private readonly dialect: Dialect,
    private readonly tuningRules: TuningRules,
    private readonly emit: Emit<SkantiEvents>,
  ) {
    this.background = new Background(link, emit, "The scan");
  }

  /** Succeeds once the buffer is filled and the first channel is tuned. */
  async start(
    channels: readonly SkantiChannel[],
    dwellMs: number,
    owner: AbortSignal | undefined,
    onStep?: (step: SkantiStep) => void,
  ): Promise<void> {
    const { link } = this;
    const { stops } = this;
    const stepTo = this.dialect.scan(channels, () => {
      if (this.stops === stops && this.waitingRetunes === 0 && !link.isClosing) return;
      throw new GaveUp("CLOSED", "The scan was stopped while its buffer was being filled.");
    });
    const step = async (exchange: SkantiExchange, wanted: number): Promise<void> => {
      const index = await stepTo(exchange, wanted);
      const channel = channels[index];
      this.current = channel && { ...channel, index };
    };
    const check: Job = async (exchange) => {
      for (const { txFrequency } of channels)
        await this.tuningRules.checkTxFrequency(exchange, txFrequency);
    };
    const signal = await this.launch(owner, check, (exchange) => step(exchange, 0));
    const turn = async (): Promise<void> => {
      const { current } = this;
      const next = ((current?.index ?? -1) + 1) % channels.length;
      if (current) {
        this.emit("step", { ...current });
        onStep?.({ ...current });
        await sleep(link.clock, dwellMs, signal);
      }
      try {
        await link.run("the scan", (exchange) => step(exchange, next), { signal });
      } catch (error) {
        if (!signal.aborted) this.current = undefined;
        throw error;
      }
    };
    // The steps wait a turn, so that the caller hears of the start before the first of them.
    void sleep(link.clock, 0, signal).then(() => this.background.repeat(signal, turn));
  }

  /** Presses the panel's SCAN key. The radio does not report its channels in that scan. */
  async startMemories(owner: AbortSignal | undefined): Promise<void> {
    await this.launch(owner, async () => {}, this.dialect.scanMemories());
  }

  /** Stays on the channel that was reached, and returns it. */
  async stop(): Promise<SkantiStep | undefined> {
    this.stops++;
    this.background.end();
    let hasRun = false;
    const job: Job<SkantiStep | undefined> = async (exchange) => {
      hasRun = true;
      const channel = this.state.isScanning ? this.current : undefined;
      this.end();
      if (!channel) return void (await this.dialect.rest()(exchange));
      const { frequency, txFrequency } = channel;
      const plan = txFrequency === null ? { frequency } : { frequency, txFrequency };
      await this.tuningRules.tune(plan, () => {})(exchange);
      return channel;
    };
    try {
      return await this.link.run("the end of the scan", job, { urgent: true });
    } finally {
      if (!hasRun) this.end();
    }
  }

  /**
   * Breaks off any filling of the buffer while work waits that will end the scan, such as a tuning.
   */
  async yieldTo<T>(work: Promise<T>): Promise<T> {
    this.waitingRetunes++;
    try {
      return await work;
    } finally {
      this.waitingRetunes--;
    }
  }

  /** Ends the scan without telling the radio. It is for a job that is about to tune elsewhere. */
  readonly end = (): void => {
    this.background.end();
    this.state.noteScanning(false);
    this.current = undefined;
  };

  private launch(owner: AbortSignal | undefined, check: Job, first: Job): Promise<AbortSignal> {
    const { link, state, emit, stops } = this;
    const stopUnasked = (): void =>
      void this.stop().catch((error: unknown) => {
        if (!link.isClosing) emit("warning", messageOf(error));
      });
    const job: Job<AbortSignal> = async (exchange) => {
      refuseWhileKeyed(link, "A scan", "alarm-test");
      await check(exchange);
      await endAlarmTest(link, exchange);
      if (stops !== this.stops || owner?.aborted) throw cancelled("the scan");
      this.end();
      const signal = this.background.begin(owner, stopUnasked);
      state.noteScanning(true);
      state.forgetFrequency(MOVED);
      try {
        await first(exchange);
      } catch (error) {
        this.end();
        throw error;
      }
      return signal;
    };
    return link.run("the start of the scan", job, { signal: owner });
  }
}
