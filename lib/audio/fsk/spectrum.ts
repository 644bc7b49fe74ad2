import type { History } from "./history";

/** The spectrum of the latest baseband, by a fast Fourier transform. */
export class Spectrum {
  /** The magnitude in each bin, from the lowest frequency up. Zero Hz is in the middle. */
  readonly magnitudes: Float64Array;
  private readonly re: Float64Array;
  private readonly im: Float64Array;
  private readonly cos: Float64Array;
  private readonly sin: Float64Array;
  /** Each index with its bits in reverse order. */
  private readonly reversed: Uint16Array;

  /** `size` is a power of two. A shorter `window` is filled up with zeros. */
  constructor(
    private readonly size: number,
    private readonly window: Float64Array,
  ) {
    const angleOf = (index: number): number => (-2 * Math.PI * index) / size;
    this.magnitudes = new Float64Array(size);
    this.re = new Float64Array(size);
    this.im = new Float64Array(size);
    this.cos = this.re.map((_, index) => Math.cos(angleOf(index)));
    this.sin = this.re.map((_, index) => Math.sin(angleOf(index)));
    this.reversed = new Uint16Array(size);
    for (let index = 1; index < size; index++) {
      this.reversed[index] = ((this.reversed[index >> 1] ?? 0) >> 1) | (index & 1 ? size / 2 : 0);
    }
  }

  measure(history: History): void {
    const { size, window, re, im, magnitudes } = this;
    re.fill(0);
    im.fill(0);
    for (let index = 0; index < window.length; index++) {
      const place = this.reversed[index] ?? 0;
      re[place] = (window[index] ?? 0) * history.re(history.count - window.length + index);
      im[place] = (window[index] ?? 0) * history.im(history.count - window.length + index);
    }
    this.transform();
    for (let bin = 0; bin < size; bin++) {
      magnitudes[bin ^ (size / 2)] = Math.sqrt((re[bin] ?? 0) ** 2 + (im[bin] ?? 0) ** 2);
    }
  }

  private transform(): void {
    const { size, re, im } = this;
    for (let half = 1; half < size; half *= 2) {
      const stride = size / (2 * half);
      for (let offset = 0; offset < half; offset++) {
        const cos = this.cos[offset * stride] ?? 0;
        const sin = this.sin[offset * stride] ?? 0;
        for (let low = offset; low < size; low += 2 * half) {
          const high = low + half;
          const turnedRe = (re[high] ?? 0) * cos - (im[high] ?? 0) * sin;
          const turnedIm = (re[high] ?? 0) * sin + (im[high] ?? 0) * cos;
          re[high] = (re[low] ?? 0) - turnedRe;
          im[high] = (im[low] ?? 0) - turnedIm;
          re[low] = (re[low] ?? 0) + turnedRe;
          im[low] = (im[low] ?? 0) + turnedIm;
        }
      }
    }
  }
}

/** Where the top of a peak lies, in bins from its highest bin, by a parabola through three. */
export function peakOffset(values: Float64Array, bin: number): number {
  const [before, top, after] = [values[bin - 1] ?? 0, values[bin] ?? 0, values[bin + 1] ?? 0];
  const bend = 2 * top - before - after;
  return bend > 0 ? Math.max(-0.5, Math.min((after - before) / (2 * bend), 0.5)) : 0;
}
