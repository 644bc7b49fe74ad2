// Turns audio at any rate into complex samples at the modem's own rate, around the modem's middle.
import { basebandRateOf, middleOf, type Modem } from "./modem";
import { Oscillator } from "./oscillator";

export type TakeSample = (re: number, im: number) => void;

/** The filter is tabulated for this many positions between two samples of the audio. */
const POSITIONS = 32;
/** A filter of this length falls from pass to stop within about 900 Hz. */
const FILTER_SECONDS = 0.0036;
/** A sound card's offset and the mains' hum lie below this. */
const LOWEST_HZ = 120;

/** A low-pass filter, as a sinc under a Hann window, once for each position. */
function filterTable(taps: number, cutoff: number): Float64Array {
  return Float64Array.from({ length: POSITIONS * taps }, (_, index) => {
    const position = (Math.floor(index / taps) + 0.5) / POSITIONS;
    const distance = (index % taps) - taps / 2 + position;
    const sinc = Math.sin(2 * Math.PI * cutoff * distance) / (Math.PI * distance);
    return sinc * Math.cos((Math.PI * distance) / taps) ** 2;
  });
}

export class Baseband {
  /** How many samples of audio the filter holds. */
  readonly taps: number;
  private readonly table: Float64Array;
  private readonly mixer: Oscillator;
  /** Each sample stands here twice, `taps` apart, so that the latest ones are always in a row. */
  private readonly re: Float64Array;
  private readonly im: Float64Array;
  private readonly inputsPerOutput: number;
  private readonly offsetShare: number;
  private next = 0;
  private offset = 0;
  /** How many samples of audio the next output lies ahead. */
  private due = 0;

  constructor(
    modem: Modem,
    sampleRate: number,
    private readonly take: TakeSample,
  ) {
    this.taps = 2 * Math.ceil((FILTER_SECONDS * sampleRate) / 2);
    this.table = filterTable(this.taps, modem.halfBandwidth / sampleRate);
    this.mixer = new Oscillator(-middleOf(modem) / sampleRate);
    this.re = new Float64Array(2 * this.taps);
    this.im = new Float64Array(2 * this.taps);
    this.inputsPerOutput = sampleRate / basebandRateOf(modem);
    this.offsetShare = (2 * Math.PI * LOWEST_HZ) / sampleRate;
  }

  write(samples: Float32Array): void {
    const { re, im, mixer, taps } = this;
    for (let index = 0; index < samples.length; index++) {
      // The tiny term keeps digital silence away from subnormal numbers, which are slow.
      const sample = (samples[index] ?? 0) - this.offset + 1e-20;
      this.offset += this.offsetShare * sample;
      re[this.next] = re[this.next + taps] = sample * mixer.re;
      im[this.next] = im[this.next + taps] = sample * mixer.im;
      mixer.step();
      this.next = this.next + 1 === taps ? 0 : this.next + 1;
      for (this.due -= 1; this.due <= 0; this.due += this.inputsPerOutput) this.filter(-this.due);
    }
  }

  /** `lateness` says by what part of a sample the output lies before the middle of the filter. */
  private filter(lateness: number): void {
    const { re, im, table, taps, next } = this;
    const row = Math.min(Math.floor(lateness * POSITIONS), POSITIONS - 1) * taps;
    let sumRe = 0;
    let sumIm = 0;
    for (let tap = 0; tap < taps; tap++) {
      const weight = table[row + tap] ?? 0;
      sumRe += weight * (re[next + tap] ?? 0);
      sumIm += weight * (im[next + tap] ?? 0);
    }
    this.take(sumRe, sumIm);
  }
}
