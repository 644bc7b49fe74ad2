import { BITS_PER_SYMBOL, WORDS } from "./code";

/** The first slots of a call. Two of them hold its format, which is not known beforehand. */
const SLOTS = [125, 111, 125, 110, 125, 109, 125, 108, 125, 107, 125, 106, null, 105, null, 104];
const PATTERN = Float64Array.from(
  SLOTS.flatMap((symbol) => WORDS[symbol ?? -1] ?? new Array<number>(BITS_PER_SYMBOL).fill(0)),
);
const KNOWN_BITS = PATTERN.filter((bit) => bit !== 0).length;

export const PHASING_BITS = PATTERN.length;

/** Soft bits are limited to about this size, so that a few loud ones cannot outvote the rest. */
const LIMIT = 6;

/** Looks for the phasing sequence in the latest bits. */
export class Phasing {
  /** Each bit stands here twice, `PHASING_BITS` apart, so that the latest are always in a row. */
  private readonly limited = new Float64Array(2 * PHASING_BITS);
  private readonly bits = new Float64Array(2 * PHASING_BITS);
  private next = 0;

  /** Gives the correlation, from -1 to 1, with a sequence that ends at this bit. */
  take(soft: number): number {
    const { limited, bits } = this;
    bits[this.next] = bits[this.next + PHASING_BITS] = soft;
    limited[this.next] = limited[this.next + PHASING_BITS] = Math.tanh(soft / LIMIT);
    const next = (this.next = (this.next + 1) % PHASING_BITS);
    let sum = 0;
    // With this start, a few faint bits in silence correlate with nothing.
    let energy = 1;
    for (let place = 0; place < PHASING_BITS; place++) {
      const product = (PATTERN[place] ?? 0) * (limited[next + place] ?? 0);
      sum += product;
      energy += product * product;
    }
    return sum / Math.sqrt(KNOWN_BITS * energy);
  }

  latestBits(): number[] {
    return [...this.bits.subarray(this.next, this.next + PHASING_BITS)];
  }
}
