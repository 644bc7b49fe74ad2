import { BitClock } from "./bit-clock";
import { Detector, DETECTOR_DELAY_BITS } from "./detector";
import { basebandRateOf, hasFixedCentre, middleOf, type Modem } from "./modem";
import { Oscillator } from "./oscillator";
import { ToneFilter } from "./tone";

/** What a reader may know of the signal whose bits it gets. */
export interface FskSignal {
  /** The audio frequency midway between the two tones, in Hz, as it is now. */
  readonly centre: number;
  /** When the current bit came, in seconds of audio. */
  readonly seconds: number;
}

/** Makes sense of one signal's bits. Many a signal is only noise or speech. */
export interface BitReader {
  /** Takes one bit as a log-likelihood ratio, which is positive for the higher tone. */
  take(soft: number): void;
  /** While this is true, the signal is kept through a fade, and no neighbour takes its place. */
  readonly isReading: boolean;
  /** The audio has stopped for now. The reader may give what it would else wait to complete. */
  pause?(): void;
  /** No more bits will come, so the reader gives what is still pending. */
  end(): void;
}

export type OpenSignal = (signal: FskSignal) => BitReader;

const TUNE_OVER_BITS = 50;
/**
 * The phase looks the same from tones that are one baud rate off. So the tuning stays within this
 * share of the baud rate from where the signal was found.
 */
const TUNING_REACH = 0.25;
/** Noise stays below this steadiness of the phase, and so does not pull the tuning away. */
const LEAST_STEADINESS = 0.5;

/**
 * This is highest where a sum covers just one bit, since the louder tone is then whole and the other
 * absent. The tones' plain difference is not, if the phase jumps and they lie as close as on VHF.
 */
function contrastOf(first: number, second: number): number {
  return Math.max(first, second) ** 2 - Math.min(first, second) ** 2 / 2;
}

/** How many bits a signal holds back. */
export function delayBitsOf(modem: Modem): number {
  return modem.lookAheadBits + DETECTOR_DELAY_BITS + 2;
}

/** Follows one signal's frequency and clock, and gives its bits to a reader. */
export class Signal implements FskSignal {
  readonly reader: BitReader;
  /** Where the finder saw the signal last. */
  foundCentre: number;
  private readonly mixer = new Oscillator(0);
  private readonly low: ToneFilter;
  private readonly high: ToneFilter;
  private readonly clock = new BitClock();
  private readonly detector: Detector;
  /** The tones' contrast at each quarter of the current bit. */
  private readonly contrasts = new Float64Array(4);
  private quarters = 0;
  private untilQuarter: number;
  /** The middle of the next bit to read, in bits since the signal's start. */
  private middle = 1;

  constructor(
    private readonly modem: Modem,
    private tuning: number,
    private readonly startSeconds: number,
    open: OpenSignal,
  ) {
    const { samplesPerBit, shift, baud } = modem;
    const turns = shift / 2 / basebandRateOf(modem);
    const keptBits = modem.lookAheadBits + 4;
    this.low = new ToneFilter(-turns, samplesPerBit, keptBits);
    this.high = new ToneFilter(turns, samplesPerBit, keptBits);
    this.detector = new Detector(shift / 2 / baud);
    this.untilQuarter = samplesPerBit / 2;
    this.foundCentre = tuning;
    this.tune(tuning);
    this.reader = open(this);
  }

  get centre(): number {
    const { steps } = this.detector;
    return (
      this.tuning + (steps.steadiness < LEAST_STEADINESS ? 0 : steps.mistuning * this.modem.baud)
    );
  }

  get seconds(): number {
    return this.startSeconds + (this.middle - DETECTOR_DELAY_BITS) / this.modem.baud;
  }

  push(re: number, im: number): void {
    const { mixer, low, high } = this;
    const mixedRe = re * mixer.re - im * mixer.im;
    const mixedIm = re * mixer.im + im * mixer.re;
    mixer.step();
    low.push(mixedRe, mixedIm);
    high.push(mixedRe, mixedIm);
    if (--this.untilQuarter > 0) return;
    this.untilQuarter = this.modem.samplesPerBit / 4;
    this.contrasts[this.quarters++ & 3] = contrastOf(high.latest(), low.latest());
    if ((this.quarters & 3) === 0) this.endBit();
  }

  /** Reads the bits that the clock would else look ahead of. */
  pause(): void {
    this.readBits(0);
    this.reader.pause?.();
  }

  /** The start of the latest bit that the clock has taken. */
  private get time(): number {
    return Math.floor(this.quarters / 4) - 1;
  }

  private endBit(): void {
    const { contrasts, modem } = this;
    this.clock.take(
      this.time,
      (contrasts[0] ?? 0) - (contrasts[2] ?? 0),
      (contrasts[3] ?? 0) - (contrasts[1] ?? 0),
    );
    this.readBits(modem.lookAheadBits);
    if (hasFixedCentre(modem)) return;
    const reach = TUNING_REACH * modem.baud;
    const aim = Math.max(this.foundCentre - reach, Math.min(this.centre, this.foundCentre + reach));
    const correction = (aim - this.tuning) / TUNE_OVER_BITS;
    this.detector.steps.retune(correction / modem.baud);
    this.tune(this.tuning + correction);
  }

  private readBits(lookAheadBits: number): void {
    const { low, high, modem } = this;
    while (this.middle + lookAheadBits <= this.time) {
      low.sumAround(this.middle * modem.samplesPerBit);
      high.sumAround(this.middle * modem.samplesPerBit);
      this.reader.take(this.detector.take(low, high));
      this.middle = this.clock.after(this.middle);
    }
  }

  private tune(hz: number): void {
    this.tuning = hz;
    this.mixer.tune((middleOf(this.modem) - hz) / basebandRateOf(this.modem));
  }
}
