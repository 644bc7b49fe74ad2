import type { Air, Transmission } from "./air";

export type OptoSimulatedMode = "am" | "nfm" | "wfm";

/** What a receiver is tuned to. The frequency is in Hz. */
export interface OptoSimulatedChannel {
  readonly frequency: number;
  readonly mode: OptoSimulatedMode;
}

// The manual gives no widths. It says that without search mode the receiver may stop 10 kHz off,
// that search mode suits 12.5 kHz steps, and that the window suits 5 kHz steps.
export const SQUELCH_WIDTH_HZ = { normal: 10_000, search: 6_250, window: 2_500 } as const;

/** Covers rounding in sums of times, so that a wait of exactly the settling time is enough. */
const ROUNDING_MS = 1e-6;

export function canTune(hz: number, bandsKhz: readonly (readonly [number, number])[]): boolean {
  const isInBand = bandsKhz.some(([low, high]) => hz >= low * 1000 && hz <= high * 1000);
  return isInBand && (hz % 5_000 === 0 || hz % 12_500 === 0);
}

interface Setting extends OptoSimulatedChannel {
  readonly since: number;
  readonly settledAt: number;
  readonly widthHz: number;
  readonly openWhileSettling: boolean;
}

/** The synthesizer and the squelch. It remembers its recent settings, since DCD may arrive late. */
export class Tuner {
  private current: Setting;
  private earlier: Setting[] = [];

  constructor(
    private readonly air: Air,
    private readonly settlingMs: number,
    private readonly staleSquelch: boolean,
    channel: OptoSimulatedChannel,
  ) {
    this.current = {
      ...channel,
      since: -Infinity,
      settledAt: -Infinity,
      widthHz: SQUELCH_WIDTH_HZ.normal,
      openWhileSettling: false,
    };
  }

  get channel(): OptoSimulatedChannel {
    return { frequency: this.current.frequency, mode: this.current.mode };
  }

  get settledAt(): number {
    return this.current.settledAt;
  }

  isSettled(at: number): boolean {
    return at >= this.current.settledAt;
  }

  tune(channel: OptoSimulatedChannel, at: number): void {
    this.change({
      ...channel,
      since: at,
      settledAt: at + this.settlingMs - ROUNDING_MS,
      openWhileSettling: this.staleSquelch && this.isOpen(at),
    });
  }

  setWidth(widthHz: number, at: number): void {
    if (widthHz !== this.current.widthHz) this.change({ widthHz, since: at });
  }

  /** The signal that holds the squelch open at that time. */
  heard(at: number): Transmission | undefined {
    const { frequency, widthHz, settledAt } = this.settingAt(at);
    return at >= settledAt ? this.air.strongest(frequency, widthHz, at) : undefined;
  }

  isOpen(at: number): boolean {
    const { settledAt, openWhileSettling } = this.settingAt(at);
    return at >= settledAt ? this.heard(at) !== undefined : openWhileSettling;
  }

  forgetBefore(time: number): void {
    const inForce = this.settingAt(time);
    this.earlier =
      inForce === this.current ? [] : this.earlier.slice(this.earlier.indexOf(inForce));
  }

  private change(changes: Partial<Setting>): void {
    this.earlier.push(this.current);
    this.current = { ...this.current, ...changes };
  }

  private settingAt(time: number): Setting {
    if (time >= this.current.since) return this.current;
    return this.earlier.findLast(({ since }) => since <= time) ?? this.earlier[0] ?? this.current;
  }
}
