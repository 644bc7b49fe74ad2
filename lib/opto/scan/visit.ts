import type { Clock } from "../../core/clock";
import type { Emit } from "../../core/emitter";
import { formatFrequency } from "../../core/frequency";
import type { ScanChannel } from "../channel-list/types";
import { READ } from "../codec/commands";
import type { OptoTones } from "../events";
import type { ScanSettings } from "../options";
import type { Receiver } from "../receiver";
import type { OptoExchange } from "../session";
import type { Digits, Reading, SignalReader } from "../signal-reader";
import { confirmTuning } from "./by-command";
import type { OptoChannelInfo, OptoEndReason, OptoHit, OptoScanEvents } from "./types";

/** The manual gives 200 ms to decode CTCSS and 350 ms for DCS. A weak signal takes longer. */
const DECODING_MS = { ctcss: 500, dcs: 800 };
/** A carrier counts as dead after this much silence, which is longer than a pause between words. */
const DEAD_CARRIER_MS = 1500;
const MOST_DIGITS = 1000;

export interface VisitParts {
  readonly receiver: Receiver;
  readonly reader: SignalReader;
  readonly clock: Clock;
  readonly settings: ScanSettings;
  /** Whether the scan keeps the speaker muted between its hits. */
  readonly mutes: boolean;
  readonly emit: Emit<OptoScanEvents>;
}

interface Heard {
  readonly hit: OptoHit;
  readonly since: number;
  lastAt: number;
  tones: OptoTones;
  digits: string;
}

/** The scan's stay on one channel: from an open squelch, through a hit, to the end of the hang. */
export class Visit {
  /** True while the tone squelch waits for the decoder, which any tuning would start afresh. */
  awaitsTone = false;

  private heard: Heard | undefined;
  private isConfirmed = false;
  private openSince: number | undefined;
  private lastAudioAt = -Infinity;
  /** Until then the tone counts as present, while the decoder locks on to it again. */
  private toneAssumedUntil = -Infinity;
  private passed = false;
  private unreportedDigits = "";

  /** `onHit` is called just before a hit is reported. */
  constructor(
    readonly channel: ScanChannel,
    private readonly parts: VisitParts,
    private readonly onHit?: () => void,
  ) {}

  get isHit(): boolean {
    return this.heard !== undefined;
  }

  private get info(): OptoChannelInfo {
    const { frequency, mode, name } = this.channel;
    return { frequency, mode, name };
  }

  private get decodingMs(): number {
    const { ctcss, dcs } = this.channel;
    return dcs ? DECODING_MS.dcs : ctcss ? DECODING_MS.ctcss : 0;
  }

  /** Listens once, and tells whether there is a reason to stay. A held hit has no longest dwell. */
  async listen(exchange: OptoExchange, isHeld: boolean): Promise<boolean> {
    const { receiver, reader, clock, settings, mutes } = this.parts;
    await this.ensureTuned(exchange);
    const reading = await reader.read(exchange);
    this.keepDigits(reading);
    const { remote, squelchOpen, audioPresent } = reading.status;
    if (!remote) return this.end("lost");

    const now = clock.now();
    this.openSince = squelchOpen ? (this.openSince ?? now) : undefined;
    if (squelchOpen && audioPresent) this.lastAudioAt = now;
    const tone = this.judgeTone(reading, now);
    const passes = squelchOpen && tone === "right";
    const isActive =
      passes && (!settings.skipDeadCarriers || now - this.lastAudioAt < DEAD_CARRIER_MS);
    if (mutes) await receiver.borrowSwitches(exchange, { speaker: passes || !this.decodingMs });
    if (isActive && !this.heard) await this.begin(exchange, now);
    if (isActive && this.heard) this.heard.lastAt = now;
    this.report(reading, passes, tone === "wrong");

    const openMs = now - (this.openSince ?? -Infinity);
    const isDecoding = tone === "none" && openMs < this.decodingMs;
    const isAssumed = now < this.toneAssumedUntil && (reading.ctcss ?? reading.dcs) === null;
    this.awaitsTone = isDecoding || (squelchOpen && isAssumed);
    if (!this.heard)
      return tone !== "wrong" && openMs < (passes ? DEAD_CARRIER_MS : this.decodingMs);
    const { maxDwellMs, hangMs } = settings;
    if (!isHeld && maxDwellMs > 0 && now - this.heard.since >= maxDwellMs) {
      return this.end("max-dwell");
    }
    // A reply that came within the hang time gets the time that its tone needs.
    return isActive || isDecoding || now - this.heard.lastAt < hangMs || this.end("quiet");
  }

  /** Call it before tuning away, or the buffered digits would be taken for the next channel's. */
  async collectDigits(exchange: OptoExchange): Promise<void> {
    this.keepDigits(await this.parts.reader.drain(exchange));
  }

  /** Reports the end of the hit, if there is one. */
  end(reason: OptoEndReason): false {
    const { heard } = this;
    this.heard = undefined;
    if (heard) {
      const { hit, tones, digits: dtmf } = heard;
      const durationMs = Math.round(heard.lastAt - heard.since);
      this.parts.emit("end", { ...hit, durationMs, ...tones, dtmf, reason });
    }
    return false;
  }

  private keepDigits({ digits, areIncomplete }: Digits): void {
    this.unreportedDigits = (this.unreportedDigits + digits).slice(-MOST_DIGITS);
    if (!areIncomplete) return;
    const frequency = formatFrequency(this.channel.frequency);
    this.parts.emit("warning", `A DTMF digit on ${frequency} may have been lost.`);
  }

  private async ensureTuned(exchange: OptoExchange): Promise<void> {
    const { receiver } = this.parts;
    const { frequency, mode } = receiver.state.tuned;
    const isThere = frequency === this.channel.frequency && mode === this.channel.mode;
    if (isThere && this.isConfirmed) return;
    await confirmTuning(exchange, receiver, this.channel);
    this.isConfirmed = true;
    if (this.passed) this.toneAssumedUntil = exchange.clock.now() + this.decodingMs;
  }

  private judgeTone({ ctcss, dcs }: OptoTones, now: number): "right" | "wrong" | "none" {
    const wanted = this.channel.dcs ?? this.channel.ctcss;
    if (wanted === undefined || wanted === ctcss || wanted === dcs) return "right";
    if ((this.channel.dcs ? dcs : ctcss) !== null) return "wrong";
    return now < this.toneAssumedUntil ? "right" : "none";
  }

  private async begin(exchange: OptoExchange, now: number): Promise<void> {
    const signalDbm = await this.parts.receiver.ask(exchange, READ.signal);
    const hit = { ...this.info, signalDbm };
    this.onHit?.();
    this.heard = { hit, since: now, lastAt: now, tones: { ctcss: null, dcs: null }, digits: "" };
    this.parts.emit("hit", { ...hit });
  }

  /** Digits count only once their signal has passed the tone squelch, so they wait for that. */
  private report(reading: Reading, passes: boolean, isWrong: boolean): void {
    const { heard } = this;
    const { ctcss, dcs, status } = reading;
    const isOurs = passes || (!isWrong && !status.squelchOpen && (this.passed || !this.decodingMs));
    const digits = this.unreportedDigits;
    const mayPassYet = status.squelchOpen && !isWrong && !(heard && isOurs);
    this.unreportedDigits = mayPassYet ? digits : "";
    this.passed = passes;
    if (!heard || !isOurs) return;

    const tones = { ctcss: ctcss ?? heard.tones.ctcss, dcs: dcs ?? heard.tones.dcs };
    if (tones.ctcss !== heard.tones.ctcss || tones.dcs !== heard.tones.dcs) {
      heard.tones = tones;
      this.parts.emit("tone", { ...this.info, ctcss, dcs });
    }
    for (const dtmf of digits) {
      heard.digits = (heard.digits + dtmf).slice(-MOST_DIGITS);
      this.parts.emit("dtmf", { ...this.info, dtmf, digits: heard.digits });
    }
  }
}
