// The best code word for each place is always some symbol, and the error-check character (ECC) alone
// passes one bad frame in 128. So a frame counts only if no other reading comes near it.
import { type Likelihoods, SYMBOLS } from "./code";

/** The reading must be this likely among all that fit the fields and the ECC. */
const LEAST_CERTAINTY = 0.998;
/** A symbol must be this likely by itself, since an ECC that fills in a lost one checks nothing more. */
const LEAST_SHARE = 0.02;
/** A field's rule overrules what was heard only if the symbols that it allows are this likely. */
const LEAST_ALLOWED = 0.003;
/** Symbols that are less likely than this change no result, and are left out for speed. */
const NEGLIGIBLE = 1e-7;

export interface Slot {
  readonly likelihoods: Likelihoods;
  readonly allowed: readonly number[];
}

interface Candidate {
  readonly symbol: number;
  /** Its likelihood among all symbols, and among those that the field allows. */
  readonly heard: number;
  readonly share: number;
}

/** It gives none if what was heard is clearly not allowed there. */
function candidatesOf({ likelihoods, allowed }: Slot): Candidate[] {
  let total = 0;
  for (const symbol of allowed) total += likelihoods[symbol] ?? 0;
  if (total < LEAST_ALLOWED) return [];
  return allowed
    .filter((symbol) => (likelihoods[symbol] ?? 0) > NEGLIGIBLE * total)
    .map((symbol) => ({
      symbol,
      heard: likelihoods[symbol] ?? 0,
      share: (likelihoods[symbol] ?? 0) / total,
    }));
}

/** For each value of the XOR so far: the likelihood of all readings, and the best of them. */
interface Step {
  readonly total: Float64Array;
  readonly best: Float64Array;
  readonly chosen: (Candidate | undefined)[];
}

function emptyStep(): Step {
  return { total: new Float64Array(SYMBOLS), best: new Float64Array(SYMBOLS), chosen: [] };
}

function stepOn(before: Step, candidates: readonly Candidate[]): Step {
  const { total, best, chosen } = emptyStep();
  for (const candidate of candidates) {
    for (let sum = 0; sum < SYMBOLS; sum++) {
      const earlier = sum ^ candidate.symbol;
      total[sum] = (total[sum] ?? 0) + (before.total[earlier] ?? 0) * candidate.share;
      const likelihood = (before.best[earlier] ?? 0) * candidate.share;
      if (likelihood <= (best[sum] ?? 0)) continue;
      best[sum] = likelihood;
      chosen[sum] = candidate;
    }
  }
  return { total, best, chosen };
}

/** Reads the slots, of which the last is the ECC, and gives the symbols before it if they are sure. */
export function bestSymbols(slots: readonly Slot[]): number[] | undefined {
  const candidates = slots.map(candidatesOf);
  if (candidates.some((each) => each.length === 0)) return undefined;
  let step = emptyStep();
  step.total[0] = step.best[0] = 1;
  const steps = candidates.map((each) => (step = stepOn(step, each)));
  if ((step.best[0] ?? 0) <= LEAST_CERTAINTY * (step.total[0] ?? 0)) return undefined;

  const symbols: number[] = [];
  let sum = 0;
  for (const { chosen } of steps.toReversed()) {
    const candidate = chosen[sum];
    if (!candidate || candidate.heard < LEAST_SHARE) return undefined;
    symbols.unshift(candidate.symbol);
    sum ^= candidate.symbol;
  }
  return symbols.slice(0, -1);
}
