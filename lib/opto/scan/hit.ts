import type { Clock } from "../../core/clock";
import type { Emit } from "../../core/emitter";
import type { ScanChannel } from "../channel-list/types";
import type { OptoTones } from "../events";
import type { Activity, HeardOn } from "./activity";
import type { BankSwitches } from "./bank-switches";
import type { OptoChannelInfo, OptoEndReason, OptoScanEvents } from "./types";

export const MOST_DIGITS = 1000;

export interface HitParts {
  readonly clock: Clock;
  readonly banks: BankSwitches;
  readonly activity: Activity;
  readonly emit: Emit<OptoScanEvents>;
}

/** A signal that has passed the squelch. The times are those of `Clock.now`. */
export interface Signal {
  readonly channel: ScanChannel;
  readonly signalDbm: number;
  readonly since: number;
  lastAt: number;
}

/** One hit, which reports itself from its beginning to its end. */
export class Hit {
  private readonly info: OptoChannelInfo;
  private readonly bank: string;
  private readonly startedAt: number;
  private tones: OptoTones = { ctcss: null, dcs: null };
  private digits = "";

  constructor(
    readonly signal: Signal,
    private readonly parts: HitParts,
  ) {
    const { clock, banks } = parts;
    const { frequency, mode, name, bank } = signal.channel;
    this.info = { frequency, mode, name };
    // A hold also hears a channel whose banks are all off.
    this.bank = banks.bankOf(signal.channel) ?? bank ?? "";
    this.startedAt = Math.round(clock.date().getTime() - (clock.now() - signal.since));
  }

  get soFar(): HeardOn {
    const { channel, signalDbm, since, lastAt } = this.signal;
    const durationMs = Math.round(lastAt - since);
    const hit = {
      ...this.info,
      signalDbm,
      durationMs,
      ...this.tones,
      dtmf: this.digits,
      bank: this.bank,
      time: new Date(this.startedAt + durationMs).toISOString(),
      startedAt: new Date(this.startedAt).toISOString(),
    };
    return { channel, hit };
  }

  begin(): void {
    const { signalDbm, bank, startedAt } = this.soFar.hit;
    this.parts.emit("hit", { ...this.info, signalDbm, bank, time: startedAt });
  }

  noteTones({ ctcss, dcs }: OptoTones): void {
    const tones = { ctcss: ctcss ?? this.tones.ctcss, dcs: dcs ?? this.tones.dcs };
    if (tones.ctcss === this.tones.ctcss && tones.dcs === this.tones.dcs) return;
    this.tones = tones;
    this.parts.emit("tone", { ...this.info, ctcss, dcs });
  }

  noteDigits(digits: string): void {
    for (const dtmf of digits) {
      this.digits = (this.digits + dtmf).slice(-MOST_DIGITS);
      this.parts.emit("dtmf", { ...this.info, dtmf, digits: this.digits });
    }
  }

  end(reason: OptoEndReason): void {
    const heard = this.soFar;
    this.parts.activity.count(heard);
    // A CSV node without a list of columns goes by the order of the keys, so newer ones come last.
    const { bank, time, startedAt, ...older } = heard.hit;
    this.parts.emit("end", { ...older, reason, bank, time, startedAt });
  }
}
