const OVER_BITS = 52;

/**
 * Learns how far the signal's phase turns from the middle of one bit to that of the next. There is
 * a step for each pair of tones, numbered as twice the earlier tone plus the later. Learning them
 * covers whatever the tuning, the transmitter's shift and the receiver's filters do to the phase.
 */
export class PhaseSteps {
  /** Each step as a point on the unit circle. */
  readonly re = new Float64Array(4).fill(1);
  readonly im = new Float64Array(4);
  private readonly sumRe = new Float64Array(4);
  private readonly sumIm = new Float64Array(4);
  private readonly sizes = new Float64Array(4).fill(1e-20);

  /** `turnsPerBit` is how far the higher tone turns in one bit, against the centre. */
  constructor(private readonly turnsPerBit: number) {}

  /** Takes one step as it was seen, with a size that says how much to trust it. */
  learn(pair: number, re: number, im: number): void {
    const { sumRe, sumIm, sizes } = this;
    for (let each = 0; each < 4; each++) {
      sumRe[each] = (sumRe[each] ?? 0) * (1 - 1 / OVER_BITS) + 1e-30;
      sumIm[each] = (sumIm[each] ?? 0) * (1 - 1 / OVER_BITS) + 1e-30;
      sizes[each] = (sizes[each] ?? 0) * (1 - 1 / OVER_BITS) + 1e-20;
    }
    const newRe = (sumRe[pair] = (sumRe[pair] ?? 0) + re);
    const newIm = (sumIm[pair] = (sumIm[pair] ?? 0) + im);
    sizes[pair] = (sizes[pair] ?? 0) + Math.sqrt(re * re + im * im);
    const size = Math.sqrt(newRe * newRe + newIm * newIm);
    this.re[pair] = newRe / size;
    this.im[pair] = newIm / size;
  }

  /**
   * How well the phase runs on through a change of tone, from 0 to 1. It does not in noise, in fast
   * fading, or from a transmitter that switches between two oscillators.
   */
  get continuity(): number {
    return (this.lengthOf(1) + this.lengthOf(2)) / ((this.sizes[1] ?? 0) + (this.sizes[2] ?? 0));
  }

  /** How well the phase runs on while the tone stays, from 0 to 1. */
  get steadiness(): number {
    const { sizes } = this;
    const staying = (sizes[0] ?? 0) + (sizes[3] ?? 0);
    // In a dot pattern the tone never stays, and what noise did before it must not count.
    const changing = (sizes[1] ?? 0) + (sizes[2] ?? 0);
    return (this.lengthOf(0) + this.lengthOf(3)) / Math.max(staying, changing / 4);
  }

  /** How far both tones are above their places, in turns for each bit. */
  get mistuning(): number {
    const { sumRe, sumIm } = this;
    const [cos, sin] = [
      Math.cos(2 * Math.PI * this.turnsPerBit),
      Math.sin(2 * Math.PI * this.turnsPerBit),
    ];
    const [lowRe, lowIm, highRe, highIm] = [
      sumRe[0] ?? 0,
      sumIm[0] ?? 0,
      sumRe[3] ?? 0,
      sumIm[3] ?? 0,
    ];
    const re = (lowRe + highRe) * cos + (highIm - lowIm) * sin;
    const im = (lowIm + highIm) * cos + (lowRe - highRe) * sin;
    return Math.atan2(im, re) / (2 * Math.PI);
  }

  /** Corrects what was learnt for a tuning that has been raised by so many turns for each bit. */
  retune(turns: number): void {
    const { sumRe, sumIm } = this;
    const [cos, sin] = [Math.cos(2 * Math.PI * turns), Math.sin(2 * Math.PI * turns)];
    for (let pair = 0; pair < 4; pair++) {
      const [re, im] = [sumRe[pair] ?? 0, sumIm[pair] ?? 0];
      sumRe[pair] = re * cos + im * sin;
      sumIm[pair] = im * cos - re * sin;
    }
  }

  private lengthOf(pair: number): number {
    return Math.sqrt((this.sumRe[pair] ?? 0) ** 2 + (this.sumIm[pair] ?? 0) ** 2);
  }
}
