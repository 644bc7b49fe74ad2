const QUICK_SAMPLES = 12;
const SLOW_BITS = 50;
/** Power that is more than this many times the usual is taken for a static crash. */
const HEADROOM = Number(process.env.HEAD ?? 2);
/** This is far below the last bit of a 16-bit sample. */
const LEAST_POWER = 1e-14;

/**
 * Brings the baseband to a power of about one, whatever the sound card's level. A static crash is
 * held down at once, so that it spoils only the bits that it hits.
 */
export class Leveller {
  private quick = 0;
  private slow = 1e-3;
  private readonly slowShare: number;

  constructor(samplesPerBit: number) {
    this.slowShare = 1 / (SLOW_BITS * samplesPerBit);
  }

  /** The factor for the next sample, given that sample's power. */
  gainFor(power: number): number {
    this.quick += (power + LEAST_POWER - this.quick) / QUICK_SAMPLES;
    this.slow += this.slowShare * (Math.min(this.quick, 2 * HEADROOM * this.slow) - this.slow);
    return 1 / Math.sqrt(Math.max(this.slow, this.quick / HEADROOM));
  }
}
