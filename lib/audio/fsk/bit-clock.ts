// The two tones differ most in the middle of a bit and least at a change, so their contrast has a
// rhythm at the baud rate. The clock follows that rhythm at many rates at once, and believes the
// rate at which it is strongest. Unlike a phase-locked loop, it needs no time to pull in, and it
// runs on through a fade.

/** The rates reach 2% to each side, as some recordings are nearly 1% off. */
const RATE_STEP = 0.001;
const RATE_STEPS = 20;
const PHASE_OVER_BITS = 90;
const RATE_OVER_BITS = 100;
/** By what share each rate is above the modem's. */
const RATES = Float64Array.from(
  { length: 2 * RATE_STEPS + 1 },
  (_, index) => (index - RATE_STEPS) * RATE_STEP,
);
const KEPT = 1 - 1 / PHASE_OVER_BITS;
const TURN_RE = RATES.map((rate) => KEPT * Math.cos(2 * Math.PI * rate));
const TURN_IM = RATES.map((rate) => KEPT * Math.sin(2 * Math.PI * rate));
/** Nearly all clocks are right, so the further off a rate is, the stronger it must be. */
const TRUST = RATES.map((rate) => 1 / (1 + Math.abs(rate) / 0.005));

/** All times are in bits of the modem's own rate. */
export class BitClock {
  /** By what share the signal's rate is above the modem's. */
  rate = 0;
  private readonly re = new Float64Array(RATES.length);
  private readonly im = new Float64Array(RATES.length);
  private readonly powers = new Float64Array(RATES.length);
  /** The middle of a recent bit. */
  private middle = 0;

  /**
   * Takes the bit that begins at the whole number `time`: the contrast at its start minus that at
   * its half, and the contrast at its last quarter minus that at its first.
   */
  take(time: number, rhythmRe: number, rhythmIm: number): void {
    const { re, im, powers } = this;
    let best = RATE_STEPS;
    let bestScore = 0;
    for (let index = 0; index < RATES.length; index++) {
      const [oldRe, oldIm] = [re[index] ?? 0, im[index] ?? 0];
      const newRe =
        oldRe * (TURN_RE[index] ?? 0) - oldIm * (TURN_IM[index] ?? 0) + rhythmRe + 1e-20;
      const newIm = oldRe * (TURN_IM[index] ?? 0) + oldIm * (TURN_RE[index] ?? 0) + rhythmIm;
      const power = (powers[index] ?? 0) * (1 - 1 / RATE_OVER_BITS) + newRe ** 2 + newIm ** 2;
      re[index] = newRe;
      im[index] = newIm;
      powers[index] = power;
      const score = power * (TRUST[index] ?? 0);
      if (score <= bestScore) continue;
      best = index;
      bestScore = score;
    }
    this.rate = RATES[best] ?? 0;
    this.middle = time - Math.atan2(im[best] ?? 0, re[best] ?? 0) / (2 * Math.PI);
  }

  /** The middle of the bit after the one whose middle was at `previous`. */
  after(previous: number): number {
    const period = 1 / (1 + this.rate);
    const bits = (this.middle - previous) / period;
    // Half of the error is corrected at a time, so that one wild estimate cannot drop a bit.
    return previous + period * (1 + (bits - Math.round(bits)) / 2);
  }
}
