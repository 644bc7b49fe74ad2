// The ten-bit code of ITU-R M.493, read with soft bits. A soft bit is positive for 1.

export const SYMBOLS = 128;
export const BITS_PER_SYMBOL = 10;
export const NO_INFORMATION = 126;

/** For each symbol, how likely it is that it was sent. The shares add up to one. */
export type Likelihoods = Float64Array;

/** A symbol's seven bits, the least significant first, and then their zeros' count, as 1 and -1. */
export const WORDS: readonly (readonly number[])[] = Array.from({ length: SYMBOLS }, (_, symbol) => {
  const bits = Array.from({ length: 7 }, (_, place) => (symbol >> place) & 1);
  const zeros = bits.filter((bit) => bit === 0).length;
  return [...bits, zeros >> 2, (zeros >> 1) & 1, zeros & 1].map((bit) => 2 * bit - 1);
});

/** However clear a bit seems, a click may have turned it this often. */
const TURNED_BITS = Number(process.env.TB ?? 0.0003);
/** A crash or another station wipes out this share of the copies, and then the other copy decides. */
const WIPED_COPIES = Number(process.env.WC ?? 0.02);

function normalised(values: Float64Array): Likelihoods {
  const total = values.reduce((sum, value) => sum + value, 0);
  return values.map((value) => value / total);
}

/** Reads one copy of a symbol. Bits that have not come count as unknown. */
export function readCopy(bits: readonly number[], start: number): Likelihoods {
  const ones = Array.from({ length: BITS_PER_SYMBOL }, (_, place) => {
    const share = 1 / (1 + Math.exp(-(bits[start + place] ?? 0)));
    return TURNED_BITS + (1 - 2 * TURNED_BITS) * share;
  });
  const likelihoodOf = (word: readonly number[]): number =>
    ones.reduce((product, one, place) => product * (word[place] === 1 ? one : 1 - one), 1);
  const wiped = WIPED_COPIES / 2 ** BITS_PER_SYMBOL;
  return normalised(Float64Array.from(WORDS, (word) => likelihoodOf(word) + wiped));
}

/** What two copies of one symbol say together. */
export function combine(first: Likelihoods, second: Likelihoods): Likelihoods {
  return normalised(first.map((value, symbol) => value * (second[symbol] ?? 0)));
}

/** The symbol, if there is little doubt about it. */
export function sureSymbol(likelihoods: Likelihoods): number | null {
  const symbol = likelihoods.findIndex((share) => share > 0.95);
  return symbol < 0 ? null : symbol;
}
