import { History } from "./history";
import { Oscillator } from "./oscillator";

/** Sums one tone over one bit, wherever that bit lies. Times are in samples. */
export class ToneFilter {
  /** The result of `sumAround`. */
  re = 0;
  im = 0;
  private readonly mixer: Oscillator;
  /** The sum of all samples before each, so that the sum over any stretch is one subtraction. */
  private readonly totals: History;

  constructor(
    private readonly turnsPerSample: number,
    private readonly samplesPerBit: number,
    keptBits: number,
  ) {
    this.mixer = new Oscillator(-turnsPerSample);
    this.totals = new History(keptBits * samplesPerBit);
    this.totals.push(0, 0);
  }

  push(re: number, im: number): void {
    const { mixer, totals } = this;
    totals.push(
      totals.re(totals.count - 1) + re * mixer.re - im * mixer.im,
      totals.im(totals.count - 1) + re * mixer.im + im * mixer.re,
    );
    mixer.step();
  }

  /** The tone's magnitude in the bit that has just ended. */
  latest(): number {
    const { totals, samplesPerBit } = this;
    const end = totals.count - 1;
    const re = totals.re(end) - totals.re(end - samplesPerBit);
    const im = totals.im(end) - totals.im(end - samplesPerBit);
    return Math.sqrt(re * re + im * im);
  }

  /** Sums the bit with this middle. The result has the phase that the tone has there. */
  sumAround(middle: number): void {
    const { totals, samplesPerBit } = this;
    const start = Math.floor(middle - samplesPerBit / 2);
    const end = start + samplesPerBit;
    const part = middle - samplesPerBit / 2 - start;
    const re =
      (1 - part) * (totals.re(end) - totals.re(start)) +
      part * (totals.re(end + 1) - totals.re(start + 1));
    const im =
      (1 - part) * (totals.im(end) - totals.im(start)) +
      part * (totals.im(end + 1) - totals.im(start + 1));
    const angle = 2 * Math.PI * ((this.turnsPerSample * (middle - 0.5)) % 1);
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    this.re = re * cos - im * sin;
    this.im = re * sin + im * cos;
  }
}
