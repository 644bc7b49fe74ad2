import { formatFrequency } from "../../core/frequency";
import { hasTone } from "../channel-list/channel";
import type { ScanChannel } from "../channel-list/types";
import { READ } from "../codec/commands";
import type { ScanSettings } from "../options";
import type { Receiver } from "../receiver";
import type { OptoExchange } from "../session";
import type { Digits, Reading, SignalReader } from "../signal-reader";
import { confirmTuning } from "./by-command";
import { isSameTuning, type ScanFrequency } from "./frequencies";
import { Hit, type HitParts, MOST_DIGITS, type Signal } from "./hit";
import { ToneSquelch, type Verdict } from "./tone-squelch";
import type { OptoEndReason } from "./types";

/** A carrier counts as dead after this much silence, which is longer than a pause between words. */
const DEAD_CARRIER_MS = 1500;

export interface VisitParts extends HitParts {
  readonly receiver: Receiver;
  readonly reader: SignalReader;
  readonly settings: ScanSettings;
  /** Whether the scan keeps the speaker muted between its hits. */
  readonly mutes: boolean;
}

/** What counts as a hit at present. A hold or a switch of banks changes it during a visit. */
export interface Wanted {
  readonly channels: readonly ScanChannel[];
  readonly minSignalDbm: number | undefined;
  /** A held hit has no longest dwell. */
  readonly isHeld: boolean;
  /** Another hit waits, which only a priority channel may end. */
  readonly needsPriority: boolean;
}

/** The scan's stay on one frequency: from an open squelch, through a hit, to the end of the hang. */
export class Visit {
  /** True while the tone squelch waits for the decoder, which any tuning would start afresh. */
  awaitsTone = false;

  private readonly toneSquelch = new ToneSquelch();
  private heard: Hit | undefined;
  /** A signal that a channel without a tone will have, unless a tone gives it to another. */
  private undecided: Signal | undefined;
  private dwellSince = 0;
  private isConfirmed = false;
  private openSince: number | undefined;
  private lastAudioAt = -Infinity;
  private passed = false;
  private unreportedDigits = "";

  /** `onHit` is called just before a hit is reported. */
  constructor(
    readonly frequency: ScanFrequency,
    private readonly parts: VisitParts,
    private readonly onHit?: () => void,
  ) {}

  get hit(): Hit | undefined {
    return this.heard;
  }

  /** Whether there is a hit, or a signal that will become one. */
  get isHearing(): boolean {
    return (this.heard ?? this.undecided) !== undefined;
  }

  /** Listens once, and tells whether there is a reason to stay. */
  async listen(exchange: OptoExchange, wanted: Wanted): Promise<boolean> {
    const { receiver, reader, clock, settings, mutes } = this.parts;
    await this.ensureTuned(exchange);
    const reading = await reader.read(exchange);
    this.keepDigits(reading);
    const { remote, squelchOpen, audioPresent } = reading.status;
    if (!remote) {
      // A hold stays through a power cycle, after which its signal must pass the squelch again.
      this.openSince = undefined;
      this.toneSquelch.noteClosed();
      return this.end("lost");
    }

    const now = clock.now();
    const isOpen = squelchOpen && (await this.isStrongEnough(exchange, wanted));
    this.openSince = isOpen ? (this.openSince ?? now) : undefined;
    if (isOpen && audioPresent) this.lastAudioAt = now;
    const { channel, isDecoding, isWrong } = this.judge(reading, wanted, now);
    const hasAudio = !settings.skipDeadCarriers || now - this.lastAudioAt < DEAD_CARRIER_MS;
    const active = hasAudio ? channel : undefined;
    const takesAny =
      !wanted.channels.every(hasTone) && wanted.minSignalDbm === undefined && !wanted.needsPriority;
    if (mutes) await receiver.borrowSwitches(exchange, { speaker: takesAny || !!channel });
    await this.follow(exchange, active, isDecoding, now);
    this.report(reading, !!channel && !isDecoding, isWrong || squelchOpen !== isOpen, takesAny);

    this.awaitsTone = isDecoding || (isOpen && this.toneSquelch.isAssumed(reading, now));
    const openMs = now - (this.openSince ?? now);
    if (!this.heard) return isDecoding || (!!channel && openMs < DEAD_CARRIER_MS);
    const { maxDwellMs, hangMs } = settings;
    if (!wanted.isHeld && maxDwellMs > 0 && now - this.dwellSince >= maxDwellMs) {
      return this.end("max-dwell");
    }
    // A reply that came within the hang time gets the time that its tone needs.
    return !!active || isDecoding || now - this.heard.signal.lastAt < hangMs || this.end("quiet");
  }

  /** Call it before tuning away, or the buffered digits would be taken for the next channel's. */
  async collectDigits(exchange: OptoExchange): Promise<void> {
    this.keepDigits(await this.parts.reader.drain(exchange));
  }

  /** Reports the end of the hit, if there is one. */
  end(reason: OptoEndReason): false {
    const { heard } = this;
    this.heard = this.undecided = undefined;
    heard?.end(reason);
    return false;
  }

  private keepDigits({ digits, areIncomplete }: Digits): void {
    this.unreportedDigits = (this.unreportedDigits + digits).slice(-MOST_DIGITS);
    if (!areIncomplete) return;
    const frequency = formatFrequency(this.frequency.frequency);
    this.parts.emit("warning", `A DTMF digit on ${frequency} may have been lost.`);
  }

  private async ensureTuned(exchange: OptoExchange): Promise<void> {
    const { receiver } = this.parts;
    await receiver.borrowSwitches(exchange, this.frequency.switches);
    if (this.isConfirmed && isSameTuning(receiver.state.tuned, this.frequency)) return;
    await confirmTuning(exchange, receiver, this.frequency);
    this.isConfirmed = true;
    this.toneSquelch.noteRetuned(exchange.clock.now());
  }

  private async isStrongEnough(exchange: OptoExchange, { minSignalDbm }: Wanted): Promise<boolean> {
    if (minSignalDbm === undefined) return true;
    return (await this.parts.receiver.ask(exchange, READ.signal)) >= minSignalDbm;
  }

  private judge(reading: Reading, { channels, needsPriority }: Wanted, now: number): Verdict {
    if (this.openSince === undefined) return this.toneSquelch.noteClosed();
    const verdict = this.toneSquelch.judge(channels, reading, now - this.openSince, now);
    if (!needsPriority || (verdict.channel?.priority ?? true)) return verdict;
    return { ...verdict, channel: undefined, isWrong: !verdict.isDecoding };
  }

  /** Gives the signal to the hit, or begins one. `channel` is undefined while nothing is heard. */
  private async follow(
    exchange: OptoExchange,
    channel: ScanChannel | undefined,
    isDecoding: boolean,
    now: number,
  ): Promise<void> {
    const { heard, undecided } = this;
    if (!channel) {
      // A signal that was too short for its tone goes with the hit, or else to a toneless channel.
      this.undecided = undefined;
      if (undecided && heard) heard.signal.lastAt = undecided.lastAt;
      else if (undecided) this.begin(undecided);
      this.passed ||= undecided !== undefined;
    } else if (!isDecoding && heard?.signal.channel === channel) {
      this.undecided = undefined;
      heard.signal.lastAt = now;
    } else {
      const { signalDbm, since } = undecided ?? {
        signalDbm: await this.parts.receiver.ask(exchange, READ.signal),
        since: now,
      };
      const signal = { channel, signalDbm, since, lastAt: now };
      if (isDecoding) this.undecided = signal;
      else this.begin(signal);
    }
  }

  private begin(signal: Signal): void {
    if (!this.heard) this.dwellSince = signal.since;
    this.end("tone");
    this.onHit?.();
    this.heard = new Hit(signal, this.parts);
    this.heard.begin();
  }

  /** Digits count only once their signal has passed the tone squelch, so they wait for that. */
  private report(reading: Reading, passes: boolean, isWrong: boolean, takesAny: boolean): void {
    const { heard } = this;
    const { squelchOpen } = reading.status;
    const isOurs = passes || (!squelchOpen && (this.passed || takesAny));
    const digits = this.unreportedDigits;
    const mayPassYet = squelchOpen && !isWrong && !(heard && isOurs);
    this.unreportedDigits = mayPassYet ? digits : "";
    this.passed = passes;
    if (!heard || !isOurs) return;
    heard.noteTones(reading);
    heard.noteDigits(digits);
  }
}
