// Makes a soft bit from the two tones' sums. Where the phase runs on from bit to bit, the sums of
// the neighbouring bits add up with it only for the tones that were really sent, and judging them
// together reads a signal some decibels weaker than judging each bit alone.
import { History } from "./history";
import { PhaseSteps } from "./phase-steps";
import type { ToneFilter } from "./tone";

/** A bit is judged this much later, so that what is learnt comes from both sides of it. */
export const DETECTOR_DELAY_BITS = 12;
/** A bit is judged with this many neighbours on each side. */
const NEIGHBOURS = 2;
const PATHS = 2 ** NEIGHBOURS;
const LEVEL_OVER_BITS = 14;
/** It is a fade when the power in so many bits on each side is below this share of the usual. */
const FADE = { bits: 4, share: 0.6 };
const NOISE_OVER_BITS = 64;
/** Between these values of the phase's continuity, the neighbours go from unused to fully used. */
const CONTINUITY = { none: 0.4, full: 0.6 };

/** The steps and the clock are only estimates, so a joint decision is less sure than it seems. */
const JOINT_TRUST = 0.6;

/** What the neighbours on one side add, for each choice of their tones. */
class Side {
  readonly re = new Float64Array(PATHS);
  readonly im = new Float64Array(PATHS);
  readonly energy = new Float64Array(PATHS);
}

/** The lower tone is number 0, and the higher is number 1. */
export class Detector {
  readonly steps: PhaseSteps;
  /** The sums of both tones for each bit, one after the other. */
  private readonly sums = new History(2 * (FADE.bits + 1 + DETECTOR_DELAY_BITS));
  private readonly levelSums = new Float64Array(2);
  private readonly levelWeights = new Float64Array(2);
  /** Each tone's magnitude while it is on. Fading and a receiver's de-emphasis make them differ. */
  private readonly levels = new Float64Array(2);
  private readonly before = new Side();
  private readonly after = new Side();
  private noiseSum = 0;
  private noiseWeight = 0;
  private lastTone = 0;
  private lastContrast = 0;

  constructor(turnsPerBit: number) {
    this.steps = new PhaseSteps(turnsPerBit);
  }

  /** Takes the next bit's sums, and gives the log-likelihood ratio of the bit that is now due. */
  take(low: ToneFilter, high: ToneFilter): number {
    this.sums.push(low.re, low.im);
    this.sums.push(high.re, high.im);
    this.learn();
    const bit = this.sums.count / 2 - 1 - DETECTOR_DELAY_BITS;
    const share = (this.steps.continuity - CONTINUITY.none) / (CONTINUITY.full - CONTINUITY.none);
    const joint = Math.max(0, Math.min(share, 1));
    let difference = (1 - joint) * (this.fitAlone(bit, 1) - this.fitAlone(bit, 0));
    if (joint > 0)
      difference += JOINT_TRUST * joint * (this.fitJointly(bit, 1) - this.fitJointly(bit, 0));
    const noise = this.noiseSum / this.noiseWeight;
    return (this.fadeAround(bit, noise) * difference) / noise;
  }

  /** The levels lag behind a fade, and would make its noise look like clear bits. 1 is no fade. */
  private fadeAround(bit: number, noise: number): number {
    const { sums, levels } = this;
    let power = 0;
    for (let place = 2 * (bit - FADE.bits); place < 2 * (bit + FADE.bits + 1); place++) {
      power += sums.re(place) ** 2 + sums.im(place) ** 2;
    }
    const heard = power / (2 * FADE.bits + 1) - 2 * noise;
    const expected = ((levels[0] ?? 0) ** 2 + (levels[1] ?? 0) ** 2) / 2;
    return Math.min(1, Math.max(0.1, heard / (FADE.share * expected)));
  }

  private magnitude(bit: number, tone: number): number {
    return Math.sqrt(this.sums.re(2 * bit + tone) ** 2 + this.sums.im(2 * bit + tone) ** 2);
  }

  /** It learns from each bit by itself, since joint decisions would confirm their own errors. */
  private learn(): void {
    const { sums, levelSums, levelWeights } = this;
    const bit = sums.count / 2 - 1;
    const tone = this.magnitude(bit, 1) > this.magnitude(bit, 0) ? 1 : 0;
    const [on, off] = [this.magnitude(bit, tone), this.magnitude(bit, 1 - tone)];
    const contrast = on - off;
    for (let each = 0; each < 2; each++) {
      const weight = (each === tone ? contrast : 0) + 1e-9;
      levelSums[each] = (levelSums[each] ?? 0) * (1 - 1 / LEVEL_OVER_BITS) + weight * (on + 1e-9);
      levelWeights[each] = (levelWeights[each] ?? 0) * (1 - 1 / LEVEL_OVER_BITS) + weight;
      this.levels[each] = (levelSums[each] ?? 0) / (levelWeights[each] ?? 1);
    }
    // The last term keeps the ratio finite in digital silence.
    this.noiseSum = this.noiseSum * (1 - 1 / NOISE_OVER_BITS) + off * off + 1e-3;
    this.noiseWeight = this.noiseWeight * (1 - 1 / NOISE_OVER_BITS) + 1;

    const [now, then] = [2 * bit + tone, 2 * (bit - 1) + this.lastTone];
    const re = sums.re(now) * sums.re(then) + sums.im(now) * sums.im(then);
    const im = sums.im(now) * sums.re(then) - sums.re(now) * sums.im(then);
    const trust =
      Math.min(contrast, this.lastContrast) / (Math.sqrt(Math.sqrt(re * re + im * im)) + 1e-9);
    this.steps.learn(2 * this.lastTone + tone, trust * re, trust * im);
    this.lastTone = tone;
    this.lastContrast = contrast;
  }

  /** The log-likelihood that the bit has this tone, times the noise's power. */
  private fitAlone(bit: number, tone: number): number {
    const level = this.levels[tone] ?? 0;
    return level * (2 * this.magnitude(bit, tone) - level);
  }

  /** The same, with the neighbours' tones that fit it best. */
  private fitJointly(bit: number, tone: number): number {
    const { before, after, sums } = this;
    const level = this.levels[tone] ?? 0;
    this.sumSide(before, bit, tone, -1);
    this.sumSide(after, bit, tone, 1);
    let best = -Infinity;
    for (let earlier = 0; earlier < PATHS; earlier++) {
      const re = level * sums.re(2 * bit + tone) + (before.re[earlier] ?? 0);
      const im = level * sums.im(2 * bit + tone) + (before.im[earlier] ?? 0);
      for (let later = 0; later < PATHS; later++) {
        const sum = Math.sqrt(
          (re + (after.re[later] ?? 0)) ** 2 + (im + (after.im[later] ?? 0)) ** 2,
        );
        best = Math.max(best, 2 * sum - (before.energy[earlier] ?? 0) - (after.energy[later] ?? 0));
      }
    }
    return best - level * level;
  }

  /** Adds up the neighbours from the farthest inwards, turning the sum on by each step between. */
  private sumSide(side: Side, bit: number, tone: number, direction: number): void {
    const { sums, steps, levels } = this;
    for (let path = 0; path < PATHS; path++) {
      const tones = 2 * path + tone;
      let re = 0;
      let im = 0;
      let energy = 0;
      for (let distance = NEIGHBOURS; distance > 0; distance--) {
        const outer = (tones >> distance) & 1;
        const inner = (tones >> (distance - 1)) & 1;
        const level = levels[outer] ?? 0;
        const place = 2 * (bit + direction * distance) + outer;
        const pair = direction < 0 ? 2 * outer + inner : 2 * inner + outer;
        const stepRe = steps.re[pair] ?? 0;
        const stepIm = -direction * (steps.im[pair] ?? 0);
        const sumRe = re + level * sums.re(place);
        const sumIm = im + level * sums.im(place);
        re = sumRe * stepRe - sumIm * stepIm;
        im = sumRe * stepIm + sumIm * stepRe;
        energy += level * level;
      }
      side.re[path] = re;
      side.im[path] = im;
      side.energy[path] = energy;
    }
  }
}
