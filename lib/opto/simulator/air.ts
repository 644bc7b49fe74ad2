import { invalidInput } from "../../core/errors";
import { type Frequency, parseFrequency } from "../../core/frequency";
import {
  isBlank,
  parseBoolean,
  parseInteger,
  parseNumber,
  parseText,
  quote,
} from "../../core/values";

export interface SignalOptions {
  /** In Hz, or as text with a unit. Required. */
  readonly frequency: Frequency;
  /** The strength in dBm, from -137 to -20. Default: -70. */
  readonly signalDbm?: number;
  /** A CTCSS tone in Hz. It may be one that the decoder does not know. Default: none. */
  readonly ctcss?: number;
  /** A DCS code as three octal digits, such as "023". Default: none. */
  readonly dcs?: string;
  /**
   * DTMF digits that are sent once, ten a second, as soon as a receiver stays to listen. Default:
   * none.
   */
  readonly dtmf?: string;
  /** `false` makes a dead carrier. Default: true. */
  readonly audio?: boolean;
  /** How long the signal lasts, in ms. Default: until it is removed. */
  readonly durationMs?: number;
}

/** A signal on the air. */
export interface OptoSimulatedSignal {
  readonly frequency: number;
  /** Sends DTMF digits from now on, ten a second, whether or not a receiver listens. */
  sendDtmf(digits: string): void;
  /** Gives the signal audio, or makes it a dead carrier. */
  setAudio(present: boolean): void;
  /** Ends the signal. */
  remove(): void;
}

export const DTMF_DIGITS = "0123456789ABCD*#";
export const DIGIT_MS = 100;
export const WEAKEST_DBM = -137;

const STRONGEST_DBM = -20;
const USUAL_DBM = -70;
const LONGEST_DTMF = 1000;
const A_YEAR_MS = 365 * 86_400_000;

export function parseDigits(value: unknown): string {
  const digits = parseText(value, "dtmf").toUpperCase();
  if (digits.length <= LONGEST_DTMF && /^[0-9A-D*#]*$/.test(digits)) return digits;
  throw invalidInput(
    `dtmf must be up to ${LONGEST_DTMF} of the digits ${DTMF_DIGITS}, not ${quote(value)}`,
  );
}

function parseCode(value: unknown): string {
  const code = parseText(value, "dcs").trim();
  if (/^[0-7]{1,3}$/.test(code)) return code.padStart(3, "0");
  throw invalidInput(`dcs must be three octal digits, such as "023", not ${quote(value)}`);
}

export class Transmission {
  readonly frequency: number;
  readonly dbm: number;
  readonly ctcss: number | undefined;
  readonly dcs: string | undefined;
  audio: boolean;
  endsAt: number;
  /** DTMF digits that are held back until a receiver listens to this signal. */
  heldDigits: string;
  /** The digits being sent, each with the time at which a decoder will have recognised it. */
  keyed: { readonly digit: string; readonly at: number }[] = [];

  constructor(
    options: SignalOptions,
    readonly startsAt: number,
  ) {
    const { frequency, signalDbm, ctcss, dcs, dtmf, audio, durationMs } = options;
    this.frequency = parseFrequency(frequency);
    this.dbm = isBlank(signalDbm)
      ? USUAL_DBM
      : parseInteger(signalDbm, "signalDbm", WEAKEST_DBM, STRONGEST_DBM);
    this.ctcss = isBlank(ctcss)
      ? undefined
      : parseNumber(ctcss, "ctcss", { min: 30, max: 300, unit: "Hz" });
    this.dcs = isBlank(dcs) ? undefined : parseCode(dcs);
    this.heldDigits = isBlank(dtmf) ? "" : parseDigits(dtmf);
    this.audio = isBlank(audio) || parseBoolean(audio, "audio");
    this.endsAt = isBlank(durationMs)
      ? Infinity
      : startsAt + parseNumber(durationMs, "durationMs", { min: 0, max: A_YEAR_MS, unit: "ms" });
  }

  key(digits: string, from: number): void {
    const start = Math.max(from, this.keyed.at(-1)?.at ?? from);
    [...digits].forEach((digit, index) => {
      this.keyed.push({ digit, at: start + (index + 1) * DIGIT_MS });
    });
  }
}

/**
 * The signals that all receivers on a bus hear. Each signal holds its start and end times, so none
 * needs a timer.
 */
export class Air {
  transmissions: Transmission[] = [];

  /** FM's capture effect: of several signals in the passband, only the strongest is heard. */
  strongest(frequency: number, withinHz: number, at: number): Transmission | undefined {
    let best: Transmission | undefined;
    for (const each of this.transmissions) {
      const isOn = at >= each.startsAt && at < each.endsAt;
      const isNear = Math.abs(each.frequency - frequency) <= withinHz;
      if (isOn && isNear && each.dbm > (best?.dbm ?? -Infinity)) best = each;
    }
    return best;
  }

  forgetBefore(time: number): void {
    this.transmissions = this.transmissions.filter(({ endsAt }) => endsAt >= time);
    for (const each of this.transmissions) {
      if (each.keyed.length > 0) each.keyed = each.keyed.filter(({ at }) => at >= time);
    }
  }
}
