import type { ScanChannel } from "../channel-list/types";
import type { Tuned } from "../codec/fields";
import type { Receiver } from "../receiver";
import type { OptoExchange } from "../session";
import { usualMode } from "../tuning";
import { checkSquelchAt } from "./by-command";
import type { ChannelOrder } from "./channel-order";
import type { FoundChannel } from "./find-channel";
import { isSameTuning, type ScanFrequency } from "./frequencies";
import type { Hit } from "./hit";
import { Pipeline } from "./pipeline";
import { Sweep } from "./sweep";
import type { OptoEndReason } from "./types";
import { Visit, type VisitParts, type Wanted } from "./visit";

/** Where a hold stays, and what it hears there. */
interface Hold extends Pick<Wanted, "channels" | "minSignalDbm"> {
  readonly frequency: ScanFrequency;
}

/** What a scan does with each of its turns on the port: sweep, listen, or try the priorities. */
export class ScanStateMachine {
  readonly pipeline: Pipeline;
  readonly sweep: Sweep;

  private readonly receiver: Receiver;
  private readonly parts: VisitParts;
  private visit: Visit | undefined;
  /** The hit that waits while a priority channel's signal is judged. */
  private interrupted: Visit | undefined;
  private held: Hold | undefined;
  private leaving: OptoEndReason | undefined;
  private priorityAt = 0;
  /** The priority channels that are still to be checked, after a signal broke off their round. */
  private untried: ScanFrequency[] = [];
  /** False while the receiver may still hold DTMF digits of an earlier signal. */
  private isDrained = false;
  private isMutedAsIdle = false;

  constructor(
    readonly order: ChannelOrder,
    parts: Omit<VisitParts, "mutes">,
  ) {
    const { receiver, settings, emit } = parts;
    this.receiver = receiver;
    const warn = (message: string): void => emit("warning", message);
    this.pipeline = new Pipeline(receiver, order, settings, warn);
    this.sweep = new Sweep(receiver, order, this.pipeline, settings.priorityMs);
    this.parts = { ...parts, mutes: order.list.hasTones || settings.minSignalDbm !== undefined };
  }

  get isHeld(): boolean {
    return this.held !== undefined;
  }

  /** Whether the next turn begins with a sweep. */
  get isMoving(): boolean {
    return !this.held && (!this.visit || !!this.leaving) && !this.order.isEmpty;
  }

  /** Whether the speaker is muted between hits. */
  get mutes(): boolean {
    return this.parts.mutes;
  }

  get hit(): Hit | undefined {
    return (this.interrupted ?? this.visit)?.hit;
  }

  /** The channel of the hit or the hold. */
  get channel(): ScanChannel | undefined {
    const heard = this.leaving && this.held ? undefined : this.hit?.signal.channel;
    return heard ?? this.held?.channels[0];
  }

  /** Holds the frequency that the scan is on. */
  hold(): void {
    const frequency = this.present ?? this.order.frequencies[0] ?? this.order.list.all[0];
    if (frequency && !this.held) this.holdOn(frequency, frequency.channels, "retuned");
  }

  holdFound({ frequency, channels }: FoundChannel): void {
    const { list } = this.order;
    const [first] = [...this.order.channelsOn({ channels }), ...channels];
    const stop = (first && list.at(first)) ?? list.openAt(this.withMode({ frequency }), []);
    const meant = stop.channels.filter((channel) => !first || channels.includes(channel));
    this.holdOn(stop, meant, "retuned");
  }

  /** Holds the next or the previous frequency of the pass. Returns false if there is none. */
  holdNeighbour(by: 1 | -1): boolean {
    const frequency = this.order.neighbour(this.present, by);
    if (frequency) this.holdOn(frequency, frequency.channels, "skip");
    return frequency !== undefined;
  }

  resume(): void {
    this.held = undefined;
  }

  /** Has the next turn leave the channel, and scan on. */
  moveOn(reason: OptoEndReason): void {
    this.resume();
    if (this.visit) this.leaving = reason;
  }

  /** The mode that the list has for a frequency, or else the usual one. */
  withMode({ frequency, mode }: Pick<Tuned, "frequency"> & Partial<Tuned>): Tuned {
    const listed = mode ?? this.order.list.all.find((each) => each.frequency === frequency)?.mode;
    return { frequency, mode: listed ?? usualMode(frequency) };
  }

  /**
   * Another node has tuned the receiver. A held scan stays there with it, and hears every signal,
   * since an alarm may have sent it there. Any other scan moves on.
   */
  followTuning(
    { frequency = this.present?.frequency, mode }: Partial<Tuned>,
    holds: boolean,
  ): void {
    if (frequency === undefined) return;
    const tuned = this.withMode({ frequency, mode });
    if (holds || this.held) {
      const { list } = this.order;
      const stop = list.openAt(tuned, list.at(tuned)?.channels.filter(({ skip }) => !skip) ?? []);
      this.setHold(
        { frequency: stop, channels: stop.channels, minSignalDbm: undefined },
        "retuned",
      );
    } else if (!isSameTuning(this.visit?.frequency, tuned)) this.moveOn("retuned");
  }

  /** Ends a hit at once. Call it only between turns, or when the receiver is lost. */
  leave(reason: OptoEndReason): void {
    const visits = [this.interrupted, this.visit];
    this.visit = this.interrupted = this.leaving = undefined;
    for (const visit of visits) visit?.end(reason);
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
    await this.setSpeakerAndTape(exchange);

    if (!this.visit) {
      // An unlock or a power cycle leaves the switches wrong, and only a new turn sets them.
      const needsSwitches = (): boolean =>
        this.isMutedAsIdle || receiver.state.remoteSelections !== remoteSelections;
      const isOver = (): boolean => mustYield() || this.isHeld || needsSwitches();
      const found = this.held ? undefined : await this.sweep.find(exchange, isOver);
      const frequency = this.held?.frequency ?? found;
      if (!frequency) return this.order.isEmpty;
      if (this.held) this.order.continueAfter(frequency);
      this.visit = new Visit(frequency, parts);
      this.priorityAt = parts.clock.now() + parts.settings.priorityMs;
    }
    await this.tryPriorities(exchange);
    const stays = await this.listen(exchange);
    const tape = (this.interrupted ?? this.visit)?.isHearing === true;
    if (parts.settings.tape) await receiver.borrowSwitches(exchange, { tape });
    return stays;
  }

  /** The frequency of the hold or the visit, or else the one that the sweep has come to. */
  private get present(): ScanFrequency | undefined {
    const visit = this.leaving ? undefined : (this.interrupted ?? this.visit);
    return this.held?.frequency ?? visit?.frequency ?? this.sweep.current;
  }

  /** Channels that are skipped or whose bank is off are heard only if no other is meant. */
  private holdOn(
    frequency: ScanFrequency,
    meant: readonly ScanChannel[],
    reason: OptoEndReason,
  ): void {
    const scanned = this.order.channelsOn({ channels: meant });
    const channels = scanned.length > 0 ? scanned : meant;
    this.setHold({ frequency, channels, minSignalDbm: this.parts.settings.minSignalDbm }, reason);
  }

  /** A hit that the hold would hear too goes on. Any other ends for that reason. */
  private setHold(hold: Hold, reason: OptoEndReason): void {
    this.held = hold;
    const visit = this.interrupted ?? this.visit;
    if (!visit) return;
    const heard = visit.hit?.signal.channel;
    const isThere =
      isSameTuning(visit.frequency, hold.frequency) &&
      visit.frequency.switches === hold.frequency.switches;
    if (!isThere || (heard && !hold.channels.includes(heard))) this.leaving ??= reason;
  }

  /** With every channel locked out the receiver stays on the last, whose signal is not wanted. */
  private async setSpeakerAndTape(exchange: OptoExchange): Promise<void> {
    const { receiver, parts, visit } = this;
    const isIdle = !parts.mutes && !this.held && !visit && this.order.isEmpty;
    // A power cycle turns the speaker on, so the user's own mute is set again too.
    const isSilent = isIdle || receiver.state.isMuted || (parts.mutes && !visit);
    this.isMutedAsIdle ||= isIdle;
    await receiver.borrowSwitches(exchange, {
      ...((isSilent || this.isMutedAsIdle) && { speaker: !isSilent }),
      ...(parts.settings.tape && !visit && { tape: false }),
    });
    this.isMutedAsIdle = isIdle;
  }

  private async listen(exchange: OptoExchange): Promise<boolean> {
    const { visit } = this;
    if (!visit || this.leaving) return false;
    if (this.held && this.interrupted) this.untried = [];
    else if (await this.listenTo(exchange, visit)) return true;
    if (this.interrupted) {
      this.visit = this.interrupted;
      this.interrupted = undefined;
      this.receiver.state.forgetTuning();
      this.priorityAt = this.parts.clock.now() + this.parts.settings.priorityMs;
      return this.listen(exchange);
    }
    if (!this.held) this.leave("quiet");
    return this.isHeld;
  }

  private async listenTo(exchange: OptoExchange, visit: Visit): Promise<boolean> {
    const { held, order, parts } = this;
    if (!held && order.isLockedOut(visit.frequency)) return visit.end("lockout");
    const channels = held?.channels ?? order.channelsOn(visit.frequency);
    const heard = visit.hit?.signal.channel;
    if (heard && !channels.includes(heard)) {
      return visit.end(parts.banks.isOn(heard) ? "skip" : "bank");
    }
    return visit.listen(exchange, {
      channels,
      minSignalDbm: (held ?? parts.settings).minSignalDbm,
      isHeld: held !== undefined,
      needsPriority: this.interrupted !== undefined,
    });
  }

  private async tryPriorities(exchange: OptoExchange): Promise<void> {
    const { visit, parts, receiver } = this;
    if (!visit?.hit || visit.hit.signal.channel.priority || visit.awaitsTone || this.held) return;
    if (this.untried.length === 0) {
      if (parts.clock.now() < this.priorityAt) return;
      // A priority channel on the hit's own frequency is chosen by its tone, with no tuning.
      const here = visit.frequency.frequency;
      this.untried = this.order.priorities.filter(({ frequency }) => frequency !== here);
    }
    if (this.untried.length > 0) await visit.collectDigits(exchange);
    while (!exchange.demand.urgent()) {
      const frequency = this.untried.shift();
      if (!frequency) break;
      if (parts.mutes) await receiver.borrowSwitches(exchange, { speaker: false });
      await receiver.borrowSwitches(exchange, frequency.switches);
      if (!(await checkSquelchAt(exchange, receiver, frequency))) continue;
      this.interrupted = visit;
      this.visit = new Visit(frequency, parts, () => {
        this.interrupted?.end("priority");
        this.interrupted = undefined;
      });
      break;
    }
    this.priorityAt = parts.clock.now() + parts.settings.priorityMs;
  }
}
