import type { AudioLevel } from "./events";
import { BYTES_PER_SAMPLE } from "./input";

const FULL_SCALE = 32_768;
/** An idle line input has some noise of its own, so silence is more than a run of zeros. */
export const SILENCE_DBFS = -65;
const LOWEST_DBFS = -96;
/** A card's filters and a change of rate leave a clipped wave a little below full scale. */
const CLIPPING = { from: 0.98 * FULL_SCALE, share: 0.001 };

export class LevelMeter {
  private count = 0;
  private sum = 0;
  private squares = 0;
  private clipped = 0;

  add(samples: Buffer): void {
    for (let at = 0; at < samples.length; at += BYTES_PER_SAMPLE) {
      const sample = samples.readInt16LE(at);
      this.sum += sample;
      this.squares += sample * sample;
      if (Math.abs(sample) >= CLIPPING.from) this.clipped++;
    }
    this.count += samples.length / BYTES_PER_SAMPLE;
  }

  /** The level of what was added since the last reading. */
  read(): AudioLevel {
    const { count, sum, squares, clipped } = this;
    this.count = this.sum = this.squares = this.clipped = 0;
    const power = Math.max(squares / count - (sum / count) ** 2, 0) / FULL_SCALE ** 2;
    const dbfs = Math.max(10 * Math.log10(power), LOWEST_DBFS);
    return { dbfs, isClipping: clipped >= count * CLIPPING.share, isSilent: dbfs < SILENCE_DBFS };
  }
}
