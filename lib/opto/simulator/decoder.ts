import { type Air, DIGIT_MS, type Transmission } from "./air";
import type { Tuner } from "./tuner";

// Tables 4 and 5 of the manual, row by row.
const KNOWN = {
  ctcss: `
    60 100 151.4 192.8     67 103.5 156.7 196.6     69.3 107.2 159.8 199.5   71.9 110.9 162.2 203.5
    74.4 114.8 165.5 206.5 77 118.8 167.9 210.7     79.7 120 171.3 218.1     82.5 123 173.8 225.7
    85.4 127.3 177.3 229.1 88.5 131.8 179.9 233.6   91.5 136.5 183.5 241.8   94.8 141.3 186.2 250.3
    97.4 146.2 189.9 254.1`.split(/\s+/),
  dcs: `
    017 125 251 411 565   023 131 252 412 606   025 132 255 413 612   026 134 261 423 624
    031 143 263 431 627   032 145 265 432 631   036 152 266 445 632   043 155 271 446 654
    047 156 274 452 662   050 162 306 454 664   051 165 311 455 703   053 172 315 462 712
    054 174 325 464 723   065 205 331 465 731   071 212 332 466 732   072 223 343 503 734
    073 225 346 506 743   074 226 351 516 754   114 243 356 523       115 244 364 526
    116 245 365 532       122 246 371 546`.split(/\s+/),
};

const ACQUISITION_MS = { ctcss: 200, dcs: 350 };
const SYSTEMS = ["ctcss", "dcs"] as const;
const BUFFER_DIGITS = 31;

type System = (typeof SYSTEMS)[number];

/** The CTCSS, DCS and DTMF decoder. It works only with the squelch open, in narrow FM. */
export class Decoder {
  /** The most recent tone and code, which stay when their signal has gone. */
  readonly last: Record<System, number> = { ctcss: 0, dcs: 0 };
  digits = "";
  overrun = false;

  constructor(
    private readonly air: Air,
    private readonly tuner: Tuner,
    private decodedUntil: number,
  ) {}

  isActive(system: System, at: number): boolean {
    const signal = this.decodable(at);
    return signal !== undefined && at >= this.acquiredAt(system, signal);
  }

  /** Starts sending the held digits of each signal that this receiver now listens to. */
  releaseHeldDigits(now: number): void {
    for (const signal of this.air.transmissions) {
      if (signal.heldDigits === "") continue;
      const firstDigitAt = Math.max(this.listeningSince(signal) + DIGIT_MS, this.decodedUntil + 1);
      if (firstDigitAt > now || this.decodable(firstDigitAt) !== signal) continue;
      signal.key(signal.heldDigits, firstDigitAt - DIGIT_MS);
      signal.heldDigits = "";
    }
  }

  /**
   * Decodes what was on the air since the last call. It must be called before each retune, since it
   * assumes that the tuning has not changed in that time.
   */
  decodeUntil(now: number): void {
    const isNew = (at: number): boolean => at > this.decodedUntil && at <= now;
    const events: { at: number; signal: Transmission; apply: () => void }[] = [];
    for (const signal of this.air.transmissions) {
      for (const { digit, at } of signal.keyed) {
        if (isNew(at)) events.push({ at, signal, apply: () => this.store(digit) });
      }
      for (const system of SYSTEMS) {
        const acquiredAt = this.acquiredAt(system, signal);
        if (acquiredAt > now) continue;
        const apply = (): void => void (this.last[system] = Number(signal[system]));
        events.push({ at: isNew(acquiredAt) ? acquiredAt : now, signal, apply });
      }
    }
    events.sort((a, b) => a.at - b.at);
    for (const { at, signal, apply } of events) if (this.decodable(at) === signal) apply();
    this.decodedUntil = Math.max(this.decodedUntil, now);
  }

  store(digit: string): void {
    if (this.digits.length < BUFFER_DIGITS) this.digits += digit;
    else this.overrun = true;
  }

  takeDigit(): string | undefined {
    const [digit] = this.digits;
    this.digits = this.digits.slice(1);
    this.overrun = false;
    return digit;
  }

  private decodable(at: number): Transmission | undefined {
    return this.tuner.channel.mode === "nfm" ? this.tuner.heard(at) : undefined;
  }

  private listeningSince(signal: Transmission): number {
    return Math.max(this.tuner.settledAt, signal.startsAt);
  }

  private acquiredAt(system: System, signal: Transmission): number {
    const value = signal[system];
    const isKnown = value !== undefined && KNOWN[system].includes(String(value));
    return isKnown ? this.listeningSince(signal) + ACQUISITION_MS[system] : Infinity;
  }
}
