// Finds FSK by what sets it apart: when one tone is on, the other is off. Noise, static crashes and
// a carrier have no such pair of frequencies, however strong they are.
import type { History } from "./history";
import { basebandRateOf, middleOf, type Modem } from "./modem";
import { peakOffset, Spectrum } from "./spectrum";

const BINS_PER_BAUD = 4;
/** The finder measures twice a bit, and these are counts of its measurements. */
const MEAN_OVER = 12;
const SWING_OVER = 220;
/** The tones' correlation must be below minus this. In noise it strays by about 0.07. */
const LEAST_OPPOSITION = 0.18;
const CLEAR_OPPOSITION = 0.3;
/** A signal's skirts look like weaker signals. So what is nearer than this many shifts is none. */
export const SKIRT_SHIFTS = 1.8;
/** Nor is what has less than this share of its strength. */
const SKIRT_SHARE = 0.002;

export interface Peak {
  /** In Hz. */
  readonly centre: number;
  /** Noise gives a faint peak now and then, but never a clear one. */
  readonly isClear: boolean;
}

export class SignalFinder {
  private readonly spectrum: Spectrum;
  private readonly binHz: number;
  private readonly shiftBins: number;
  private readonly means: Float64Array;
  private readonly deviations: Float64Array;
  private readonly variances: Float64Array;
  /** For each bin as the lower tone, its covariance with the higher tone, with the sign changed. */
  private readonly strengths: Float64Array;
  private readonly faintTimes: Float64Array;

  constructor(private readonly modem: Modem) {
    const size = BINS_PER_BAUD * modem.samplesPerBit;
    this.spectrum = new Spectrum(size, new Float64Array(modem.samplesPerBit).fill(1));
    this.binHz = basebandRateOf(modem) / size;
    this.shiftBins = Math.round(modem.shift / this.binHz);
    this.means = new Float64Array(size);
    this.deviations = new Float64Array(size);
    this.variances = new Float64Array(size);
    this.faintTimes = new Float64Array(size - this.shiftBins);
    this.strengths = new Float64Array(size - this.shiftBins);
  }

  measure(history: History): void {
    const { means, deviations, variances, strengths, shiftBins, spectrum } = this;
    spectrum.measure(history);
    for (let bin = 0; bin < means.length; bin++) {
      const deviation = (spectrum.magnitudes[bin] ?? 0) - (means[bin] ?? 0) + 1e-20;
      deviations[bin] = deviation;
      means[bin] = (means[bin] ?? 0) + deviation / MEAN_OVER;
      variances[bin] = (variances[bin] ?? 0) * (1 - 1 / SWING_OVER) + deviation * deviation;
    }
    for (let bin = 0; bin < strengths.length; bin++) {
      const together = (deviations[bin] ?? 0) * (deviations[bin + shiftBins] ?? 0);
      strengths[bin] = (strengths[bin] ?? 0) * (1 - 1 / SWING_OVER) - together;
    }
  }

  /** The signals that are heard now, the strongest first. */
  peaks(): Peak[] {
    const { strengths, modem } = this;
    const strengthOf = (bin: number): number => strengths[bin] ?? 0;
    const peaks: number[] = [];
    for (let bin = 1; bin < strengths.length - 1; bin++) if (this.isPeak(bin)) peaks.push(bin);
    peaks.sort((a, b) => strengthOf(b) - strengthOf(a));
    const isSkirtOf = (bin: number, stronger: number): boolean =>
      Math.abs(bin - stronger) < SKIRT_SHIFTS * this.shiftBins ||
      strengthOf(bin) < SKIRT_SHARE * strengthOf(stronger);
    return peaks
      .filter((bin, rank) => !peaks.slice(0, rank).some((stronger) => isSkirtOf(bin, stronger)))
      .map((bin) => ({
        centre: this.centreOf(bin + peakOffset(strengths, bin)),
        isClear: this.oppositionAt(bin) > CLEAR_OPPOSITION,
      }))
      .filter(({ centre }) => centre >= modem.lowestCentre && centre <= modem.highestCentre);
  }

  /** The magnitude of both tones around this centre, over the last few bits. */
  loudnessAt(centre: number): number {
    return this.loudnessOf(this.lowerBinOf(centre));
  }

  /** Notes the time for each centre at which the audio is now fainter than this. */
  markFaint(loudness: number, time: number): void {
    const { faintTimes } = this;
    for (let bin = 0; bin < faintTimes.length; bin++) {
      if (this.loudnessOf(bin) < loudness) faintTimes[bin] = time;
    }
  }

  lastFaintAt(centre: number): number {
    return this.faintTimes[this.lowerBinOf(centre)] ?? 0;
  }

  private loudnessOf(lowerBin: number): number {
    return (this.means[lowerBin] ?? 0) + (this.means[lowerBin + this.shiftBins] ?? 0);
  }

  private lowerBinOf(centre: number): number {
    return Math.round((centre - this.centreOf(0)) / this.binHz);
  }

  private isPeak(bin: number): boolean {
    const { strengths } = this;
    const strength = strengths[bin] ?? 0;
    if (strength <= (strengths[bin - 1] ?? 0) || strength < (strengths[bin + 1] ?? 0)) return false;
    return this.oppositionAt(bin) > LEAST_OPPOSITION;
  }

  private oppositionAt(bin: number): number {
    const { strengths, variances } = this;
    const swing = Math.sqrt((variances[bin] ?? 0) * (variances[bin + this.shiftBins] ?? 0));
    return (strengths[bin] ?? 0) / swing;
  }

  private centreOf(lowerBin: number): number {
    const fromMiddle = lowerBin + this.shiftBins / 2 - this.means.length / 2;
    return middleOf(this.modem) + fromMiddle * this.binHz;
  }
}
