import type { ExpansionItem } from "../expansion";
import { type Likelihoods, sureSymbol } from "./code";
import { EXPANSION_AFTER_END, type Frame, type Reading } from "./frame";
import { LAYOUTS, LONGEST_CALL, range } from "./layouts";
import { PHASING_BITS } from "./phasing";

/** An expansion with every item has 42 symbols, before its end of sequence and its ECC. */
const LONGEST_EXPANSION = 44;
/** An expansion has faded when so many symbols in a row are in doubt. */
const FADED = { symbols: 2, share: 0.55 };
/** A format with less than this share is not worth trying. */
const POSSIBLE_FORMAT = 0.02;

/** What a frame's format tells of the rest. */
interface Outlook {
  /** How many symbols the call can have. */
  readonly lengths: readonly number[];
  readonly isFormatLost: boolean;
}

function outlookOf(format: Likelihoods): Outlook {
  const possible = LAYOUTS.filter((layout) => (format[layout.format] ?? 0) > POSSIBLE_FORMAT);
  const lengths = possible.map(({ places }) => places.length);
  return { lengths, isFormatLost: sureSymbol(format) === null };
}

/** Follows one frame as its bits come: first the call, and then any expansion. */
export class Reception {
  reading: Reading | undefined;
  expansion: readonly ExpansionItem[] | undefined;
  /** The phasing sequence resembles itself, so one call begins several receptions. One is the best. */
  isBest = true;
  private outlook: Outlook | undefined;

  constructor(
    readonly frame: Frame,
    /** The phasing's correlation. It is negative if the tones are swapped. */
    readonly correlation: number,
    readonly startBit: number,
  ) {}

  /** Whether both began with the same phasing sequence. */
  overlaps(other: Reception): boolean {
    return Math.abs(other.startBit - this.startBit) < PHASING_BITS;
  }

  /** Takes the next bit, and gives true once no more are needed. */
  take(soft: number): boolean {
    const { frame } = this;
    if (!frame.push(Math.sign(this.correlation) * soft) || frame.slots % 2 === 1) return false;
    // The latest whole symbol would be the ECC, and the one before it the end of sequence.
    const end = frame.whole - 2;
    if (end < 0) return false;
    if (!this.reading) {
      const { lengths, isFormatLost } = (this.outlook ??= outlookOf(frame.format()));
      if (lengths.includes(end)) this.reading = frame.readCall(end);
      // If the format is lost, the rest of the frame may still tell of distress.
      const longest = this.isBest && isFormatLost ? LONGEST_CALL : Math.max(...lengths);
      return !this.reading && end >= longest;
    }
    const { length } = this.reading.symbols;
    if (end === length + 1) return !frame.beginsExpansion(length);
    this.expansion = frame.readExpansion(length, end);
    return (
      this.expansion !== undefined ||
      end > length + EXPANSION_AFTER_END + LONGEST_EXPANSION ||
      this.hasFaded(length)
    );
  }

  /** Reads what can be read without the copies that have not come. */
  readEarly(): void {
    const { frame } = this;
    for (let end = frame.whole - 1; 2 * (end + 1) <= frame.slots; end++) {
      const length = this.reading?.symbols.length;
      if (length === undefined) this.reading = frame.readCall(end);
      else this.expansion ??= frame.readExpansion(length, end);
    }
  }

  private hasFaded(length: number): boolean {
    const { frame } = this;
    const first = frame.whole - FADED.symbols;
    const isInDoubt = (index: number): boolean => Math.max(...frame.symbol(index)) < FADED.share;
    return first >= length + EXPANSION_AFTER_END && range(first, frame.whole - 1).every(isInDoubt);
  }
}
