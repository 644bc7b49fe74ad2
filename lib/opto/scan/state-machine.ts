import type { ChannelList, ScanChannel } from "../channel-list/types";
import type { Receiver } from "../receiver";
import type { OptoExchange } from "../session";
import type { Switches } from "../state";
import { checkSquelchAt } from "./by-command";
import { ChannelOrder } from "./channel-order";
import { Pipeline } from "./pipeline";
import { Sweep } from "./sweep";
import type { OptoEndReason } from "./types";
import { Visit, type VisitParts } from "./visit";

/** The manual wants the narrow search window for steps finer than this. */
const WIDE_STEP_HZ = 12_500;

/** What a scan does with each of its turns on the port: sweep, listen, or try the priorities. */
export class ScanStateMachine {
  readonly order: ChannelOrder;
  readonly pipeline: Pipeline;
  readonly sweep: Sweep;

  private readonly receiver: Receiver;
  private readonly parts: VisitParts;
  /** How the switches stand while the scan moves. */
  private readonly switches: Switches;
  private visit: Visit | undefined;
  /** The hit that waits while a priority channel's signal is judged. */
  private interrupted: Visit | undefined;
  /** The channel that a hold has asked for, until the next turn tunes to it. */
  private heldChannel: ScanChannel | undefined;
  private holding = false;
  private leaving: OptoEndReason | undefined;
  private priorityAt = 0;
  /** The priority channels that are still to be checked, after a signal broke off their round. */
  private untried: ScanChannel[] = [];
  /** False while the receiver may still hold DTMF digits of an earlier signal. */
  private isDrained = false;
  private isMutedAsIdle = false;

  constructor(
    { channels, range }: ChannelList,
    lockouts: ReadonlySet<number>,
    parts: Omit<VisitParts, "mutes">,
  ) {
    const { receiver, settings, emit } = parts;
    this.receiver = receiver;
    this.order = new ChannelOrder(channels, lockouts);
    const warn = (message: string): void => emit("warning", message);
    this.pipeline = new Pipeline(this.receiver, this.order.channels, settings, warn);
    this.sweep = new Sweep(this.receiver, this.order, this.pipeline, settings.priorityMs);
    const mutes = this.order.channels.some(({ ctcss, dcs }) => (ctcss ?? dcs) !== undefined);
    this.parts = { ...parts, mutes };
    this.switches = {
      ...(mutes && { speaker: false }),
      ...(settings.tape && { tape: false }),
      ...(range && { searchMode: true, searchWindow: range.step < WIDE_STEP_HZ }),
    };
  }

  get isHeld(): boolean {
    return this.holding;
  }

  /** The channel of the hit or the hold. */
  get channel(): ScanChannel | undefined {
    const visited = this.hasHit || this.isHeld ? (this.interrupted ?? this.visit) : undefined;
    return this.heldChannel ?? visited?.channel;
  }

  hold(): ScanChannel | undefined {
    this.holding = true;
    if (this.channel && !this.leaving) return this.channel;
    this.heldChannel = this.sweep.current ?? this.order.channels[0];
    return this.heldChannel;
  }

  resume(): void {
    this.holding = false;
    this.heldChannel = undefined;
  }

  /** Has the next turn leave the channel, and scan on. */
  moveOn(reason: OptoEndReason): void {
    this.resume();
    if (this.visit) this.leaving = reason;
  }

  /** Ends a hit at once. Call it only between turns, or when the receiver is lost. */
  leave(reason: OptoEndReason): void {
    if (this.isHeld) this.heldChannel ??= this.channel;
    this.interrupted?.end(reason);
    this.visit?.end(reason);
    this.visit = this.interrupted = this.leaving = undefined;
    this.untried = [];
    this.isDrained = false;
    this.parts.reader.leave();
  }

  /** Takes one turn, and tells whether the scan is standing still. */
  async turn(exchange: OptoExchange, mustYield: () => boolean): Promise<boolean> {
    const { receiver, parts } = this;
    if (this.leaving) this.leave(this.leaving);
    if (!this.isDrained) await parts.reader.drain(exchange);
    this.isDrained = true;
    if (!receiver.state.isRemote) {
      await receiver.identify(exchange);
      await receiver.selectRemote(exchange);
    }
    const { remoteSelections } = receiver.state;
    this.followRetuning();
    const { searchMode, searchWindow } = this.switches;
    await receiver.borrowSwitches(
      exchange,
      this.visit ? { searchMode, searchWindow } : this.switches,
    );
    await this.muteWhileIdle(exchange);

    if (!this.visit) {
      // An unlock or a power cycle leaves the switches wrong, and only a new turn sets them.
      const needsSwitches = (): boolean =>
        this.isMutedAsIdle || receiver.state.remoteSelections !== remoteSelections;
      const isOver = (): boolean => mustYield() || this.isHeld || needsSwitches();
      const channel = this.heldChannel ?? (await this.sweep.find(exchange, isOver));
      if (!channel || (this.heldChannel ?? channel) !== channel) return this.order.isEmpty;
      this.heldChannel = undefined;
      this.visit = new Visit(channel, parts);
      this.priorityAt = parts.clock.now() + parts.settings.priorityMs;
    }
    await this.tryPriorities(exchange);
    const stays = await this.listen(exchange);
    if (parts.settings.tape) await receiver.borrowSwitches(exchange, { tape: this.hasHit });
    return stays;
  }

  private get hasHit(): boolean {
    return (this.interrupted ?? this.visit)?.isHit === true;
  }

  /** With every channel locked out the receiver stays on the last, whose signal is not wanted. */
  private async muteWhileIdle(exchange: OptoExchange): Promise<void> {
    const isIdle = !this.isHeld && !this.visit && this.order.isEmpty;
    if (this.parts.mutes || (!isIdle && !this.isMutedAsIdle)) return;
    this.isMutedAsIdle = true;
    await this.receiver.borrowSwitches(exchange, { speaker: !isIdle });
    this.isMutedAsIdle = isIdle;
  }

  /** Another node has tuned the receiver. A held scan stays there with it; any other moves on. */
  private followRetuning(): void {
    const channel = this.visit?.channel ?? this.heldChannel;
    const { frequency, mode } = this.receiver.state.tuned;
    if (!channel || frequency === undefined || mode === undefined) return;
    if (frequency === channel.frequency && mode === channel.mode) return;
    if (this.isHeld) this.heldChannel = { frequency, mode, name: "", priority: false };
    this.leave("retuned");
  }

  private async listen(exchange: OptoExchange): Promise<boolean> {
    const { visit } = this;
    if (!visit) return true;
    if (!this.isHeld && this.order.isLockedOut(visit.channel)) visit.end("lockout");
    else if (this.isHeld && this.interrupted) this.untried = [];
    else if (await visit.listen(exchange, this.isHeld)) return true;
    if (this.interrupted) {
      this.visit = this.interrupted;
      this.interrupted = undefined;
      this.receiver.state.forgetTuning();
      this.priorityAt = this.parts.clock.now() + this.parts.settings.priorityMs;
      return this.listen(exchange);
    }
    if (!this.isHeld) this.leave("quiet");
    return this.isHeld;
  }

  private async tryPriorities(exchange: OptoExchange): Promise<void> {
    const { visit, parts, receiver } = this;
    if (!visit?.isHit || visit.channel.priority || visit.awaitsTone || this.isHeld) return;
    if (this.untried.length === 0) {
      if (parts.clock.now() < this.priorityAt) return;
      this.untried = this.order.priorityChannels;
    }
    if (this.untried.length > 0) await visit.collectDigits(exchange);
    while (!exchange.demand.urgent()) {
      const channel = this.untried.shift();
      if (!channel) break;
      if (parts.mutes) await receiver.borrowSwitches(exchange, { speaker: false });
      if (!(await checkSquelchAt(exchange, receiver, channel))) continue;
      this.interrupted = visit;
      this.visit = new Visit(channel, parts, () => {
        this.interrupted?.end("priority");
        this.interrupted = undefined;
      });
      break;
    }
    this.priorityAt = parts.clock.now() + parts.settings.priorityMs;
  }
}
