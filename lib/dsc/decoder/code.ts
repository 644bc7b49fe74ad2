// The ten-bit code of ITU-R M.493, read with soft bits. A soft bit is positive for 1.

export const SYMBOLS = 128;
export const BITS_PER_SYMBOL = 10;
export const NO_INFORMATION = 126;

/** For each symbol, how likely it is that it was sent. The shares add up to one. */
export type Likelihoods = readonly number[];

// A symbol's seven bits are sent from the lowest up, and then the count of their zeros from its
// highest bit down.
const SYMBOL_PLACES = [0, 1, 2, 3, 4, 5, 6];
const COUNT_PLACES = [9, 8, 7];
const ZEROS = Uint8Array.from(
  { length: SYMBOLS },
  (_, symbol) => SYMBOL_PLACES.filter((place) => ((symbol >> place) & 1) === 0).length,
);

/** Each symbol's ten bits in the order of sending, as 1 and -1. */
export const WORDS: readonly (readonly number[])[] = Array.from(ZEROS, (zeros, symbol) => {
  const bits = [...SYMBOL_PLACES.map((place) => symbol >> place), zeros >> 2, zeros >> 1, zeros];
  return bits.map((bit) => 2 * (bit & 1) - 1);
});

/** However clear a bit seems, a click may have turned it this often. */
const TURNED_BITS = 0.0003;
/** A crash or another station wipes out this share of the copies, and then the other copy decides. */
const WIPED_COPIES = 0.02;

/** Plain arrays are made much faster than typed ones. The fraction lets this one hold fractions. */
const BLANK: readonly number[] = Array.from({ length: SYMBOLS }, () => 0.5);

function normalise(values: number[]): Likelihoods {
  let total = 0;
  for (let symbol = 0; symbol < SYMBOLS; symbol++) total += values[symbol] ?? 0;
  for (let symbol = 0; symbol < SYMBOLS; symbol++) values[symbol] = (values[symbol] ?? 0) / total;
  return values;
}

/** The likelihood of each number that these bits can spell. The first bit is its lowest. */
function spell(bits: readonly number[], places: readonly number[], start: number): number[] {
  const shares = BLANK.slice(0, 2 ** places.length);
  shares[0] = 1;
  let size = 1;
  for (const place of places) {
    const one = TURNED_BITS + (1 - 2 * TURNED_BITS) / (1 + Math.exp(-(bits[start + place] ?? 0)));
    for (let number = 0; number < size; number++) {
      shares[size + number] = (shares[number] ?? 0) * one;
      shares[number] = (shares[number] ?? 0) * (1 - one);
    }
    size *= 2;
  }
  return shares;
}

/** Reads one copy of a symbol. Bits that have not come count as unknown. */
export function readCopy(bits: readonly number[], start: number): Likelihoods {
  const shares = spell(bits, SYMBOL_PLACES, start);
  const counts = spell(bits, COUNT_PLACES, start);
  for (let symbol = 0; symbol < SYMBOLS; symbol++) {
    const word = (shares[symbol] ?? 0) * (counts[ZEROS[symbol] ?? 0] ?? 0);
    shares[symbol] = word + WIPED_COPIES / 2 ** BITS_PER_SYMBOL;
  }
  return normalise(shares);
}

/** What two copies of one symbol say together. */
export function combine(first: Likelihoods, second: Likelihoods): Likelihoods {
  const both = BLANK.slice();
  for (let symbol = 0; symbol < SYMBOLS; symbol++) {
    both[symbol] = (first[symbol] ?? 0) * (second[symbol] ?? 0);
  }
  return normalise(both);
}

/** The symbol, if there is little doubt about it. */
export function sureSymbol(likelihoods: Likelihoods): number | null {
  const symbol = likelihoods.findIndex((share) => share > 0.95);
  return symbol < 0 ? null : symbol;
}
