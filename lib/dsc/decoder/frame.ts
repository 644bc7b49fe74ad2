import type { ExpansionItem } from "../expansion";
import type { CallFields } from "../read-call";
import { bestSymbols, type Slot } from "./best-symbols";
import {
  BITS_PER_SYMBOL,
  combine,
  type Likelihoods,
  NO_INFORMATION,
  readCopy,
  SYMBOLS,
  WORDS,
} from "./code";
import { DIGITS, ENDS, FORMAT, type Layout, LAYOUTS, range } from "./layouts";
import { DATA_REQUEST, fieldsOf, itemsOf, SPECIFIERS } from "./symbol-fields";

/** Symbol k is sent first in slot 12 + 2k, as DX, and again five slots later, as RX. */
const FIRST_SLOT = 12;
const RX_AFTER_SLOTS = 5;
const ANY_SYMBOL = range(0, SYMBOLS - 1);
/** The other formats compete with a layout's own, since some have the same fields. */
const FORMATS: readonly number[] = Object.values(FORMAT);
const IN_EXPANSION = [...DIGITS, ...SPECIFIERS, DATA_REQUEST, NO_INFORMATION];
/** A copy counts as heard if it makes its symbol this likely. Silence gives one in 128. */
const HEARD = 0.02;
const CLEAR_END = 0.6;
/** Two slots of noise look like an expansion's start with a likelihood of about 0.0004. */
const POSSIBLE_EXPANSION = 0.002;
/** A call's end of sequence is followed by its ECC and by two repeats, and then by any expansion. */
export const EXPANSION_AFTER_END = 4;

export interface Reading {
  readonly layout: Layout;
  /** From the format symbol, once, to the end of sequence. */
  readonly symbols: readonly number[];
  readonly ecc: number;
  readonly fields: CallFields;
}

/**
 * The soft bits of one call from its phasing on. Symbols 0 and 1 are both the format, so the end of
 * sequence of a call of n symbols is symbol n. Bits that have not come count as unknown.
 */
export class Frame {
  private readonly known: Likelihoods[] = [];
  /** Earlier copies of the same alert, which could not be read by themselves. */
  private earlier: readonly Likelihoods[] = [];

  constructor(private readonly bits: number[]) {}

  /** How many slots have come whole since the first copy of the format. */
  get slots(): number {
    return Math.floor(this.bits.length / BITS_PER_SYMBOL) - FIRST_SLOT;
  }

  /** How many symbols have come in both copies. */
  get whole(): number {
    return Math.max(0, Math.floor((this.slots + 1 - RX_AFTER_SLOTS) / 2));
  }

  /** Gives true if the bit ends a slot. */
  push(soft: number): boolean {
    return this.bits.push(soft) % BITS_PER_SYMBOL === 0;
  }

  symbol(index: number): Likelihoods {
    const known = this.known[index];
    if (known) return known;
    const heard = combine(this.copy(2 * index), this.copy(2 * index + RX_AFTER_SLOTS));
    const earlier = this.earlier[index];
    const likelihoods = earlier ? combine(heard, earlier) : heard;
    if (index < this.whole) this.known[index] = likelihoods;
    return likelihoods;
  }

  format(): Likelihoods {
    return combine(this.symbol(0), this.symbol(1));
  }

  /** This frame, with what an earlier copy says of the symbols up to the ECC of a call so long. */
  withEarlier(earlier: Frame, length: number): Frame {
    const frame = new Frame(this.bits);
    frame.earlier = range(0, length + 1).map((index) => earlier.symbol(index));
    return frame;
  }

  /** Reads the call, if it has so many symbols. */
  readCall(length: number): Reading | undefined {
    if (!this.endsAt(length)) return undefined;
    for (const layout of LAYOUTS) {
      if (layout.places.length !== length || !this.hasFormat(layout.format)) continue;
      const inner = layout.places
        .slice(1, -1)
        .map(({ allowed }, index) => ({ likelihoods: this.symbol(index + 2), allowed }));
      const symbols = bestSymbols([
        { likelihoods: this.format(), allowed: FORMATS },
        ...inner,
        ...this.ending(length, layout.places.at(-1)?.allowed ?? ENDS),
      ]);
      const fields = symbols?.[0] === layout.format && fieldsOf(layout, symbols);
      if (fields)
        return { layout, symbols, fields, ecc: symbols.reduce((sum, each) => sum ^ each) };
    }
    return undefined;
  }

  /** Whether the two slots after a call of this length are those that begin an expansion. */
  beginsExpansion(length: number): boolean {
    const slot = 2 * (length + EXPANSION_AFTER_END);
    const [first, second] = [this.copy(slot), this.copy(slot + 1)];
    const specifier = SPECIFIERS.reduce((sum, symbol) => sum + (first[symbol] ?? 0), 0);
    return specifier * (second[NO_INFORMATION] ?? 0) > POSSIBLE_EXPANSION;
  }

  /** Reads the expansion of a call of this length, if its end of sequence is the symbol `end`. */
  readExpansion(length: number, end: number): ExpansionItem[] | undefined {
    if (end <= length + EXPANSION_AFTER_END || !this.endsAt(end)) return undefined;
    const inner = range(length + EXPANSION_AFTER_END, end - 1).map((index) => ({
      likelihoods: this.symbol(index),
      allowed: IN_EXPANSION,
    }));
    const symbols = bestSymbols([...inner, ...this.ending(end, ENDS)]);
    return symbols && itemsOf(symbols.slice(0, -1));
  }

  /** The share of the call's bits, in both copies, that were heard as they were sent. */
  qualityOf(symbols: readonly number[]): number {
    const signs = symbols.flatMap((symbol, index) =>
      [0, RX_AFTER_SLOTS].flatMap((delay) => {
        const start = (FIRST_SLOT + 2 * (index + 1) + delay) * BITS_PER_SYMBOL;
        return (WORDS[symbol] ?? []).map((bit, place) => bit * (this.bits[start + place] ?? 0));
      }),
    );
    return signs.filter((sign) => sign > 0).length / signs.length;
  }

  private copy(slot: number): Likelihoods {
    return readCopy(this.bits, (FIRST_SLOT + slot) * BITS_PER_SYMBOL);
  }

  /** An alert and a call to all ships have no address to check, so both format symbols must be heard. */
  private hasFormat(format: number): boolean {
    const needsBoth = format === FORMAT.alert || format === FORMAT.allShips;
    const heard = needsBoth ? [this.symbol(0), this.symbol(1)] : [this.format()];
    return heard.every((likelihoods) => (likelihoods[format] ?? 0) > HEARD);
  }

  /** The end of sequence is sent twice more after the ECC. */
  private endOfSequence(index: number): Likelihoods {
    return combine(this.symbol(index), combine(this.copy(2 * index + 4), this.copy(2 * index + 6)));
  }

  /** A call that is read at a wrong length passes the ECC by chance, so the end must be clear. */
  private endsAt(index: number): boolean {
    const likelihoods = this.endOfSequence(index);
    return ENDS.some((end) => (likelihoods[end] ?? 0) > CLEAR_END);
  }

  /** The end of sequence and the ECC. */
  private ending(index: number, allowed: readonly number[]): Slot[] {
    return [
      { likelihoods: this.endOfSequence(index), allowed },
      { likelihoods: this.symbol(index + 1), allowed: ANY_SYMBOL },
    ];
  }
}
