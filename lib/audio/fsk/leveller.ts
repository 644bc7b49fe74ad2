const QUICK_SAMPLES = 12;
const SLOW_BITS = 50;
/** Power that is more than this many times the usual is taken for a static crash. */
const HEADROOM = 2;
/** What stays loud for longer than this is no crash, but a new level. */
const LONGEST_CRASH_BITS = 12;
/** So is power below this share of the usual, as when a weak station answers a strong one. */
const QUIET = { share: 0.2, bits: 30 };
/** This is far below the last bit of a 16-bit sample. */
const LEAST_POWER = 1e-14;

/**
 * Brings the baseband to a power of about one, whatever the sound card's level. A static crash is
 * turned down further, so that the bits which it hits count as unknown and not as wrong.
 */
export class Leveller {
  private quick = 0;
  private slow = 0;
  private loudSamples = Infinity;
  private quietSamples = 0;

  constructor(private readonly samplesPerBit: number) {}

  /** The factor for the next sample, given that sample's power. */
  gainFor(power: number): number {
    const { samplesPerBit } = this;
    const quick = (this.quick += (power + LEAST_POWER - this.quick) / QUICK_SAMPLES);
    const limit = HEADROOM * this.slow;
    this.loudSamples = quick > limit ? this.loudSamples + 1 : 0;
    this.quietSamples = quick < QUIET.share * this.slow ? this.quietSamples + 1 : 0;
    const isNewLevel =
      this.loudSamples > LONGEST_CRASH_BITS * samplesPerBit ||
      this.quietSamples > QUIET.bits * samplesPerBit;
    if (isNewLevel) this.slow = quick;
    else this.slow += (Math.min(quick, limit) - this.slow) / (SLOW_BITS * samplesPerBit);
    return Math.min(1, (HEADROOM * this.slow) / quick) / Math.sqrt(this.slow);
  }
}
