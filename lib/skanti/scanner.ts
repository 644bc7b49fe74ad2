import { sleep } from "../core/clock";
import { messageOf } from "../core/errors";
import { cancelled } from "../link/job-queue";
import { Background } from "./background";
import type { SkantiState } from "./state";
import type { TuningRules } from "./tuning-rules";
import type { SkantiStep } from "./types";
import { GaveUp, type Job, type SkantiExchange, type Dialect } from "./dialect";
import type { SkantiChannel } from "./values";

const MOVED = "a scan has moved the frequency";

/** Steps through the scan buffer. Each step is a job, so that other commands go between them. */
export class Scanner {
  private readonly background: Background;
  private current: SkantiStep | undefined;
  /** Cancels the starts that still wait, so that none runs after a later stop. */
  private stops = 0;
  private waitingRetunes = 0;

  constructor(
    private readonly station: SkantiState,
    private readonly unit: Dialect,
    private readonly tuner: TuningRules,
  ) {
    this.background = new Background(station, "The scan");
  }

  /** Succeeds once the buffer is filled and the first channel is tuned. */
  async start(
    channels: readonly SkantiChannel[],
    dwellMs: number,
    owner: AbortSignal | undefined,
    onStep?: (step: SkantiStep) => void,
  ): Promise<void> {
    const { link } = this.station;
    const { stops } = this;
    const stepTo = this.unit.scan(channels, () => {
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
        await this.tuner.checkTxFrequency(exchange, txFrequency);
    };
    const signal = await this.launch(owner, check, (exchange) => step(exchange, 0));
    const turn = async (): Promise<void> => {
      const { current } = this;
      const next = ((current?.index ?? -1) + 1) % channels.length;
      if (current) {
        this.station.emit("step", { ...current });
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
    // Not at once, so that the caller hears of the start before the first step.
    void sleep(link.clock, 0, signal).then(() => this.background.repeat(signal, turn));
  }

  /** The panel's SCAN key. The radio does not tell where it is. */
  async startMemories(owner: AbortSignal | undefined): Promise<void> {
    await this.launch(owner, async () => {}, this.unit.scanMemories());
  }

  /** Stays on the channel that was reached, and returns it. */
  async stop(): Promise<SkantiStep | undefined> {
    this.stops++;
    this.background.end();
    let hasRun = false;
    const job: Job<SkantiStep | undefined> = async (exchange) => {
      hasRun = true;
      const channel = this.station.scanning ? this.current : undefined;
      this.end();
      if (!channel) return void (await this.unit.rest()(exchange));
      const { frequency, txFrequency } = channel;
      const plan = txFrequency === null ? { frequency } : { frequency, txFrequency };
      await this.tuner.tune(plan, () => {})(exchange);
      return channel;
    };
    try {
      return await this.station.link.run("the end of the scan", job, { urgent: true });
    } finally {
      if (!hasRun) this.end();
    }
  }

  /** Work that will end the scan, such as a tuning for a distress call, waits for no filling. */
  async yieldTo<T>(work: Promise<T>): Promise<T> {
    this.waitingRetunes++;
    try {
      return await work;
    } finally {
      this.waitingRetunes--;
    }
  }

  /** Ends the scan without a word to the radio, for a job that tunes it elsewhere. */
  readonly end = (): void => {
    this.background.end();
    this.station.scanning = false;
    this.current = undefined;
  };

  private launch(owner: AbortSignal | undefined, check: Job, first: Job): Promise<AbortSignal> {
    const { station, stops } = this;
    const stopUnasked = (): void =>
      void this.stop().catch((error: unknown) => {
        if (!station.link.isClosing) station.emit("warning", messageOf(error));
      });
    const job: Job<AbortSignal> = async (exchange) => {
      station.refuseWhileKeyed("A scan");
      await check(exchange);
      if (stops !== this.stops || owner?.aborted) throw cancelled("the scan");
      this.end();
      const signal = this.background.begin(owner, stopUnasked);
      station.scanning = true;
      station.forgetFrequency(MOVED);
      try {
        await first(exchange);
      } catch (error) {
        this.end();
        throw error;
      }
      return signal;
    };
    return station.link.run("the start of the scan", job, { signal: owner });
  }
}
