// Slots of seven bits alternate DX and RX, and a character's RX copy comes five slots after its DX:
//
//   DX  Z   C   Z   C   ␣   E
//   RX    α   α   Z   C   Z   C
//
// Any bit may be the last of an RX copy, in either polarity. The framer weighs each of these as a
// character, and keeps the best chain of characters that ends there (Viterbi's method). A chain
// normally steps 14 bits, and pays for any other step. So one search finds the polarity, joins a
// message in its middle back to the first good character, and follows a slip of the clock.
import {
  type Character,
  combineCopies,
  leaningOf,
  phasingRatio,
  textRatio,
  UNKNOWN,
  weighCopy,
} from "./character";
import { WORD_BITS } from "./code";

const STEP_BITS = 2 * WORD_BITS;
const RX_DELAY_BITS = 5 * WORD_BITS;
/** What a chain pays, in nats, for a step that is one bit off, and for any other change. */
const COST = { slip: 8, jump: 14 };
/** A character is given out once those after it have earned this many nats, or are this many. */
const SETTLED = { nats: 28, characters: 24 };
/** One copy alone cannot give a character this likelihood ratio. */
const BOTH_COPIES = 4;
const SHARES = { text: 0.75, phasing: 0.1, noise: 0.15 };
const KEPT_BITS = 2 * SETTLED.characters * STEP_BITS;

/** The best chain whose last character ends with a certain bit, in a certain polarity. */
interface Chain {
  readonly end: number;
  readonly polarity: number;
  readonly nats: number;
  /** The place of the chain before it. A reference would keep every old chain in memory. */
  readonly previous: number;
}

const POLARITIES = [0, 1];
const placeOf = (end: number, polarity: number): number => 2 * end + polarity;

/** Finds the characters in a stream of soft bits. It gives one every 14 bits, also in noise. */
export class Framer {
  private readonly leanings = new Float64Array(KEPT_BITS);
  private readonly chains: Chain[] = [];
  /** The weighed copies that end with each of the latest bits, which will serve as DX copies. */
  private readonly copies: number[][] = [];
  private bits = 0;
  private givenUpTo = -STEP_BITS;

  constructor(private readonly give: (character: Character) => void) {}

  take(soft: number): void {
    const end = this.bits++;
    this.leanings[end % KEPT_BITS] = leaningOf(soft);
    const best = this.bestChain(end - WORD_BITS);
    for (const polarity of POLARITIES) this.extend(end, polarity, best);
    if (end % STEP_BITS === 0) this.giveSettled(SETTLED.characters);
  }

  /** Gives all that is held back, with the last characters, whose RX copies never came. */
  end(): void {
    for (let bit = 0; bit < RX_DELAY_BITS; bit++) this.take(0);
    this.giveSettled(0);
  }

  private chainAt(place: number): Chain | undefined {
    return place < 0 ? undefined : this.chains[place % (2 * KEPT_BITS)];
  }

  /** The best of the chains that end within one step up to `latest`. */
  private bestChain(latest: number): Chain | undefined {
    let best: Chain | undefined;
    for (let place = placeOf(latest - STEP_BITS + 1, 0); place <= placeOf(latest, 1); place++) {
      const chain = this.chainAt(place);
      if (chain && (!best || chain.nats > best.nats)) best = chain;
    }
    return best;
  }

  private copyAt(end: number, polarity: number): number[] {
    const leanings: number[] = [];
    for (let bit = end - WORD_BITS + 1; bit <= end; bit++) {
      leanings.push(bit < 0 ? 0 : (1 - 2 * polarity) * (this.leanings[bit % KEPT_BITS] ?? 0));
    }
    return weighCopy(leanings);
  }

  private extend(end: number, polarity: number, best: Chain | undefined): void {
    let previous = best ? placeOf(best.end, best.polarity) : -1;
    let nats = (best?.nats ?? 0) - COST.jump;
    for (let slip = -1; slip <= 1; slip++) {
      const place = placeOf(end - STEP_BITS + slip, polarity);
      const reached = (this.chainAt(place)?.nats ?? 0) - Math.abs(slip) * COST.slip;
      if (reached < nats) continue;
      previous = place;
      nats = reached;
    }
    const slot = placeOf(end % RX_DELAY_BITS, polarity);
    const dx = this.copies[slot] ?? this.copyAt(-1, polarity);
    const rx = (this.copies[slot] = this.copyAt(end, polarity));
    nats += Math.log(
      SHARES.text * textRatio(dx, rx) + SHARES.phasing * phasingRatio(dx, rx) + SHARES.noise,
    );
    this.chains[placeOf(end % KEPT_BITS, polarity)] = { end, polarity, nats, previous };
  }

  private giveSettled(mostHeld: number): void {
    const best = this.bestChain(this.bits - 1);
    const held: Chain[] = [];
    let chain = best;
    while (chain && chain.end >= this.givenUpTo + WORD_BITS) {
      held.unshift(chain);
      chain = this.chainAt(chain.previous);
    }
    const settled = held.findLastIndex(
      ({ nats }, at) => held.length - at > mostHeld || (best?.nats ?? 0) - nats >= SETTLED.nats,
    );
    held.slice(0, settled + 1).forEach((each, at) => this.giveLastOf(each, held[at + 1]));
  }

  private giveLastOf({ end, polarity }: Chain, next: Chain | undefined): void {
    const dx = this.copyAt(end - RX_DELAY_BITS, polarity);
    const character = combineCopies(dx, this.copyAt(end, polarity));
    const isBesideSlip =
      end - this.givenUpTo !== STEP_BITS || (next !== undefined && next.end - end !== STEP_BITS);
    this.givenUpTo = end;
    // A copy that is read a bit off is often another valid word, so one copy proves nothing there.
    const isDoubtful = isBesideSlip && Math.max(character.text, character.phasing) < BOTH_COPIES;
    this.give(isDoubtful ? UNKNOWN : character);
  }
}
