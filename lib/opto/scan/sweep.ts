import type { OptoExchange } from "../session";
import type { ScanChannel } from "../channel-list/types";
import type { Receiver } from "../receiver";
import { checkSquelchAt } from "./by-command";
import { type Pipeline, SHORT_LIST } from "./pipeline";
import type { RunOutcome } from "./pipelined-run";
import type { ChannelOrder } from "./channel-order";

const LONGEST_RUN_MS = 30_000;
const CHECK_REMOTE_EVERY_MS = 2000;
/** The bytes of one step, which with the settling time give its length. */
const STEP_BYTES = { pipelined: 13, commands: 19 };

/** Moves through the channels, by the fastest method that works, until a squelch is open. */
export class Sweep {
  /** The channel that it has come to. */
  current: ScanChannel | undefined;

  private looks = 0;
  private suspects: number;
  private sign: RunOutcome["sign"];
  private checkRemoteAt = 0;

  constructor(
    private readonly receiver: Receiver,
    private readonly rota: ChannelOrder,
    private readonly pipeline: Pipeline,
    private readonly priorityMs: number,
  ) {
    // A first pass by command finds every signal, and each puts DCD to the test.
    this.suspects = rota.channels.length <= SHORT_LIST ? rota.channels.length : 0;
  }

  /** How many channels have been looked at. */
  get steps(): number {
    return this.looks + this.pipeline.steps;
  }

  /** The channel that is open and tuned, or nothing if the sweep has had to pause. */
  async find(exchange: OptoExchange, mustYield: () => boolean): Promise<ScanChannel | undefined> {
    const { pipeline, receiver, rota } = this;
    while (!mustYield() && receiver.isRemote && !rota.isEmpty) {
      await pipeline.prepare(exchange);
      if (this.suspects === 0 && pipeline.isReady) await this.runPipelined(exchange, mustYield);
      else if (await this.lookAtNext(exchange)) return this.current;
    }
    return undefined;
  }

  private upcoming({ port }: OptoExchange, ms: number): ScanChannel[] {
    const { settlingMs } = this.receiver;
    const stepMs = this.pipeline.obstacle
      ? settlingMs + port.wireMs(STEP_BYTES.commands)
      : Math.max(settlingMs, port.wireMs(STEP_BYTES.pipelined));
    return this.rota.upcoming(1 + Math.floor(ms / stepMs), Math.ceil(this.priorityMs / stepMs));
  }

  private async runPipelined(exchange: OptoExchange, mustYield: () => boolean): Promise<void> {
    const channels = this.upcoming(exchange, LONGEST_RUN_MS);
    if (channels.length === 0) return;
    const outcome = await this.pipeline.sweep(exchange, channels, mustYield);
    if (outcome) {
      this.rota.advance(outcome.clear);
      this.current = channels[outcome.clear] ?? channels.at(-1);
      this.suspects = outcome.suspects;
      this.sign = outcome.sign;
    }
    if (!outcome?.isSound) await this.receiver.readStatus(exchange);
    // A command always gets its channel looked at, however noisy or busy the bus.
    if (!outcome?.isSound || outcome.clear === 0) this.suspects ||= 1;
  }

  private async lookAtNext(exchange: OptoExchange): Promise<boolean> {
    const { receiver, pipeline, sign } = this;
    const [channel] = this.upcoming(exchange, 0);
    if (!channel) return false;
    this.current = channel;
    const isOpen = await checkSquelchAt(exchange, receiver, channel);
    this.rota.advance(1);
    this.looks++;
    this.suspects = Math.max(this.suspects - 1, 0);
    if (isOpen || this.suspects === 0) this.sign = undefined;

    if (isOpen) await pipeline.noteSignal(exchange, channel, sign);
    else if (sign === "carrier" && this.suspects === 0) await pipeline.noteFalseCarrier(exchange);
    else if (exchange.clock.now() >= this.checkRemoteAt) {
      // After a power cycle the receiver would ignore every transfer in silence.
      await receiver.readStatus(exchange);
      this.checkRemoteAt = exchange.clock.now() + CHECK_REMOTE_EVERY_MS;
    }
    return isOpen && !this.rota.isLockedOut(channel);
  }
}
