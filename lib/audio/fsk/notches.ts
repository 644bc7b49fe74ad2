// A computer beside a receiver puts steady whistles into its audio, and one near a tone would make
// the watch deaf. So each steady line in the spectrum gets a narrow notch.
import { History } from "./history";
import { basebandRateOf, middleOf, type Modem } from "./modem";
import { peakOffset, Spectrum } from "./spectrum";

/** At the MF/HF modem's rate, this gives bins of about 6 Hz. */
const SIZE = 512;
const HANN = Float64Array.from(
  { length: SIZE },
  (_, index) => Math.sin((Math.PI * index) / SIZE) ** 2,
);
const MOST_NOTCHES = 4;
/** A line stands this far above the bins that lie from 3 to 8 away from it. */
const LINE = { ratio: 2.5, from: 3, to: 8 };
/** A line is steady once it has been in this many spectra in a row. */
const STEADY_SPECTRA = 4;
const CARRIER_RATIO = 8;
/** How quickly a notch follows its carrier. It is then about two bins wide. */
const FOLLOW = (2 * Math.PI) / SIZE;

interface Notch {
  readonly bin: number;
  readonly stepRe: number;
  readonly stepIm: number;
  /** What the carrier is expected to be in the next sample. */
  re: number;
  im: number;
}

export class Notches {
  /** The result of `take`. */
  re = 0;
  im = 0;
  private readonly history = new History(SIZE);
  private readonly spectrum = new Spectrum(SIZE, HANN);
  /** For each bin, in how many spectra in a row it has been a line. */
  private readonly runs = new Float64Array(SIZE);
  private readonly means = new Float64Array(SIZE);
  private readonly shiftBins: number;
  private sparedBins: number[] = [];
  private notches: Notch[] = [];

  constructor(private readonly modem: Modem) {
    this.shiftBins = Math.round((SIZE * modem.shift) / basebandRateOf(modem));
  }

  /** Takes the centres of the signals that are heard now, in Hz. */
  spare(centres: readonly number[]): void {
    const { modem } = this;
    this.sparedBins = centres.map(
      (hz) => SIZE * (0.5 + (hz - middleOf(modem)) / basebandRateOf(modem)),
    );
  }

  take(re: number, im: number): void {
    this.history.push(re, im);
    if (this.history.count % SIZE === 0) this.findCarriers();
    this.re = re;
    this.im = im;
    for (const notch of this.notches) {
      this.re -= notch.re;
      this.im -= notch.im;
      const carrierRe = notch.re + FOLLOW * this.re;
      const carrierIm = notch.im + FOLLOW * this.im;
      notch.re = carrierRe * notch.stepRe - carrierIm * notch.stepIm;
      notch.im = carrierRe * notch.stepIm + carrierIm * notch.stepRe;
    }
  }

  private findCarriers(): void {
    const { spectrum, runs, means } = this;
    spectrum.measure(this.history);
    const sizeOf = (bin: number): number => spectrum.magnitudes[bin] ?? 0;
    const steady: number[] = [];
    for (let bin = LINE.to; bin < SIZE - LINE.to; bin++) {
      let around = 0;
      for (let away = LINE.from; away <= LINE.to; away++)
        around += sizeOf(bin - away) + sizeOf(bin + away);
      const isLine = sizeOf(bin) > (LINE.ratio * around) / (2 * (LINE.to - LINE.from + 1));
      const run = (runs[bin] = isLine ? (runs[bin] ?? 0) + 1 : 0);
      means[bin] = (means[bin] ?? 0) + (sizeOf(bin) - (means[bin] ?? 0)) / STEADY_SPECTRA;
      const isTop = sizeOf(bin) > sizeOf(bin - 1) && sizeOf(bin) >= sizeOf(bin + 1);
      if (run >= STEADY_SPECTRA && isTop) steady.push(bin);
    }
    const carriers = steady
      .filter((bin) => !this.isOfSignal(bin))
      .sort((a, b) => sizeOf(b) - sizeOf(a));
    this.notches = carriers.slice(0, MOST_NOTCHES).map((bin) => this.notchAt(bin));
  }

  /**
   * A signal has lines of its own: in its dot pattern, in a run of one symbol, or if its transmitter
   * switches between two oscillators. So a line that appears within a signal is a carrier only if it
   * is far stronger than all around it.
   */
  private isOfSignal(bin: number): boolean {
    const { means, shiftBins } = this;
    if (this.notchNear(bin)) return false;
    if (!this.sparedBins.some((centre) => Math.abs(centre - bin) <= shiftBins)) return false;
    for (let away = LINE.from; away <= shiftBins + 1; away++) {
      const other = Math.max(means[bin - away] ?? 0, means[bin + away] ?? 0);
      if (other * CARRIER_RATIO > (means[bin] ?? 0)) return true;
    }
    return false;
  }

  private notchNear(bin: number): Notch | undefined {
    return this.notches.find((each) => Math.abs(each.bin - bin) <= 1);
  }

  private notchAt(bin: number): Notch {
    const turns = (bin + peakOffset(this.spectrum.magnitudes, bin)) / SIZE - 0.5;
    const { re = 0, im = 0 } = this.notchNear(bin) ?? {};
    const angle = 2 * Math.PI * turns;
    return { bin, stepRe: Math.cos(angle), stepIm: Math.sin(angle), re, im };
  }
}
