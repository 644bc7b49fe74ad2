import type { Receiver } from "../receiver";
import type { OptoExchange } from "../session";
import { checkSquelchAt } from "./by-command";
import type { ChannelOrder } from "./channel-order";
import type { ScanFrequency } from "./frequencies";
import { type Pipeline, SHORT_LIST } from "./pipeline";
import { lateStepsOf, type RunOutcome } from "./pipelined-run";

const LONGEST_RUN_MS = 30_000;
const CHECK_REMOTE_EVERY_MS = 2000;
/** The bytes of one step, which with the settling time give its length. */
const STEP_BYTES = { pipelined: 13, commands: 19 };

/** Moves through the channels, by the fastest method that works, until a squelch is open. */
export class Sweep {
  /** The channel that the sweep has come to. */
  current: ScanFrequency | undefined;

  private stepsByCommand = 0;
  /** How many of the next channels must be checked by command, as they may hold a signal. */
  private suspects: number;
  private sign: RunOutcome["sign"];
  private checkRemoteAt = 0;

  constructor(
    private readonly receiver: Receiver,
    private readonly order: ChannelOrder,
    private readonly pipeline: Pipeline,
    private readonly priorityMs: number,
  ) {
    // A short list is first passed by command. That finds every signal, and DCD is tested on each.
    const { length } = order.frequencies;
    this.suspects = length <= SHORT_LIST ? length : 0;
  }

  /** How many channels have been checked. */
  get steps(): number {
    return this.stepsByCommand + this.pipeline.steps;
  }

  /** Returns the open channel that the receiver is on, or undefined if the sweep had to pause. */
  async find(exchange: OptoExchange, mustYield: () => boolean): Promise<ScanFrequency | undefined> {
    const { pipeline, receiver, order } = this;
    while (!mustYield() && receiver.state.isRemote && !order.isEmpty) {
      await pipeline.prepare(exchange);
      if (this.suspects === 0 && pipeline.isReady) await this.runPipelined(exchange, mustYield);
      else if (await this.checkNext(exchange)) return this.current;
    }
    return undefined;
  }

  private upcoming({ port }: OptoExchange, ms: number): ScanFrequency[] {
    const { settlingMs } = this.receiver.state;
    const stepMs = this.pipeline.obstacle
      ? settlingMs + port.wireMs(STEP_BYTES.commands)
      : Math.max(settlingMs, port.wireMs(STEP_BYTES.pipelined));
    return this.order.upcoming(1 + Math.floor(ms / stepMs), Math.ceil(this.priorityMs / stepMs));
  }

  private async runPipelined(exchange: OptoExchange, mustYield: () => boolean): Promise<void> {
    const { receiver } = this;
    const upcoming = this.upcoming(exchange, LONGEST_RUN_MS);
    const [first] = upcoming;
    if (!first) return;
    // The search switches can only be set between two runs.
    const end = upcoming.findIndex(({ switches }) => switches !== first.switches);
    const channels = end < 0 ? upcoming : upcoming.slice(0, end);
    // Such a run ends on the same channels in every pass, and a late DCD would never show theirs.
    const lateSteps = end < 0 ? 0 : lateStepsOf(receiver.state.settlingMs);
    if (channels.length <= 2 * lateSteps) return void (this.suspects = channels.length);
    await receiver.borrowSwitches(exchange, first.switches);
    let outcome = await this.pipeline.sweep(exchange, channels, mustYield);
    if (outcome?.clear === channels.length) {
      outcome = { ...outcome, clear: outcome.clear - lateSteps, suspects: lateSteps };
    }
    if (outcome) {
      this.order.advance(outcome.clear);
      this.current = channels[outcome.clear] ?? channels.at(-1);
      this.suspects = outcome.suspects;
      this.sign = outcome.sign;
    }
    if (!outcome?.isSound) await receiver.readStatus(exchange);
    // One channel is then checked by command, so that the scan advances however noisy the bus is.
    if (!outcome?.isSound || outcome.clear === 0) this.suspects ||= 1;
  }

  private async checkNext(exchange: OptoExchange): Promise<boolean> {
    const { receiver, pipeline, sign } = this;
    const [channel] = this.upcoming(exchange, 0);
    if (!channel) return false;
    this.current = channel;
    await receiver.borrowSwitches(exchange, channel.switches);
    const isOpen = await checkSquelchAt(exchange, receiver, channel);
    this.order.advance(1);
    this.stepsByCommand++;
    this.suspects = Math.max(this.suspects - 1, 0);
    if (isOpen || this.suspects === 0) this.sign = undefined;

    if (isOpen) await pipeline.noteSignal(exchange, channel, sign);
    else if (sign === "carrier" && this.suspects === 0) await pipeline.noteFalseCarrier(exchange);
    else if (exchange.clock.now() >= this.checkRemoteAt) {
      // After a power cycle the receiver would ignore every transfer in silence.
      await receiver.readStatus(exchange);
      this.checkRemoteAt = exchange.clock.now() + CHECK_REMOTE_EVERY_MS;
    }
    return isOpen && !this.order.isLockedOut(channel);
  }
}
