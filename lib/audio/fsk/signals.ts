// Decides which signals are read. Reading one costs little, so a doubtful one is read too.
import { type Peak, type SignalFinder, SKIRT_SHIFTS } from "./finder";
import type { History } from "./history";
import { basebandRateOf, type Modem } from "./modem";
import { type OpenSignal, Signal } from "./signal";

const MOST_SIGNALS = 4;
/** A weak signal takes a while to be noticed, so it is read from this long before. */
export const LOOK_BACK_BITS = 350;
/** It catches up so many times faster than the audio comes, which spreads that work out. */
const CATCH_UP_SPEED = 8;
export const SEARCH_EVERY_BITS = 10;
/** A signal that has not been found for this long is given up, unless it is being read. */
const LOST_AFTER_BITS = 300;
/** One that has been hidden by another for this long is given up even while it is being read. */
const HIDDEN_AFTER_BITS = 50;
/** Below this share of a signal that is being read, another may be its skirt or its harmonic. */
const FAINT_SHARE = 0.3;
/** What is found within this share of the baud rate from a signal's place is that signal. */
const SAME_CENTRE = 0.28;
/**
 * A signal drifts by at most this share of the baud rate from one search to the next. What moves
 * faster is the next station, which is better read from its start.
 */
const MOST_DRIFT = 0.007;

interface Followed {
  readonly signal: Signal;
  /** The centre at which it is expected, in Hz. */
  place: number;
  /** These are counts of baseband samples. */
  foundAt: number;
  unhiddenAt: number;
  readUpTo: number;
}

export class Signals {
  private followed: Followed[] = [];

  constructor(
    private readonly modem: Modem,
    private readonly history: History,
    private readonly openSignal: OpenSignal,
  ) {}

  /** Passes on the latest sample of the history. */
  readOn(): void {
    for (const each of this.followed) this.feed(each, CATCH_UP_SPEED);
  }

  pause(): void {
    for (const each of this.followed) {
      this.feed(each, Infinity);
      each.signal.pause();
    }
  }

  end(): void {
    for (const each of this.followed) {
      this.feed(each, Infinity);
      this.close(each);
    }
  }

  /** Opens and closes signals by what the finder hears now, and gives the centres of that. */
  search(finder: SignalFinder): number[] {
    const { count } = this.history;
    const peaks = finder.peaks().slice(0, MOST_SIGNALS);
    const unknown = peaks.filter((peak) => !this.recognise(peak));
    const loudnesses = this.followed
      .filter(({ signal, foundAt }) => foundAt === count && signal.reader.isReading)
      .map(({ signal }) => finder.loudnessAt(signal.centre));
    finder.markFaint(FAINT_SHARE * Math.max(0, ...loudnesses), count);
    const isFaint = (centre: number): boolean => finder.lastFaintAt(centre) === count;
    for (const each of this.followed) {
      // Left open, a hidden signal would read the other one badly, and give garbled copies of it.
      const isHidden =
        isFaint(each.signal.centre) ||
        (each.foundAt < count && peaks.some((peak) => peak.isClear && this.isNear(each, peak)));
      if (!isHidden) each.unhiddenAt = count;
      const isLost =
        this.isIdle(each) && (isHidden || this.bitsSince(each.foundAt) > LOST_AFTER_BITS);
      if (isLost || this.bitsSince(each.unhiddenAt) > HIDDEN_AFTER_BITS) this.close(each);
    }
    for (const peak of unknown)
      if (!isFaint(peak.centre) && this.makeRoom(peak))
        this.open(peak.centre, finder.lastFaintAt(peak.centre));
    return peaks.map(({ centre }) => centre);
  }

  /** Whether the peak is a signal that is followed already. */
  private recognise({ centre }: Peak): boolean {
    const { baud } = this.modem;
    const isSame = (hz: number): boolean => Math.abs(hz - centre) < SAME_CENTRE * baud;
    // The peak of two unequal tones moves with the bits, though the signal stays where it is.
    const same = this.followed.find(
      ({ place, signal }) => isSame(place) || (signal.reader.isReading && isSame(signal.centre)),
    );
    if (!same) return false;
    same.foundAt = this.history.count;
    if (!isSame(same.place)) return true;
    same.signal.foundCentre = centre;
    const step = centre - same.place;
    same.place += Math.sign(step) * Math.min(Math.abs(step), MOST_DRIFT * baud);
    return true;
  }

  private isNear({ signal }: Followed, { centre }: Peak): boolean {
    return Math.abs(signal.centre - centre) < SKIRT_SHIFTS * this.modem.shift;
  }

  private feed(followed: Followed, mostSamples: number): void {
    const { history } = this;
    const end = Math.min(followed.readUpTo + mostSamples, history.count);
    for (let index = followed.readUpTo; index < end; index++) {
      followed.signal.push(history.re(index), history.im(index));
    }
    followed.readUpTo = end;
  }

  private isIdle({ signal, readUpTo }: Followed): boolean {
    return readUpTo === this.history.count && !signal.reader.isReading;
  }

  private bitsSince(count: number): number {
    return (this.history.count - count) / this.modem.samplesPerBit;
  }

  /** Closes the idle signals that are in a new one's way, and tells whether it can then be opened. */
  private makeRoom(peak: Peak): boolean {
    const near = this.followed.filter((each) => this.isNear(each, peak));
    if (!near.every((each) => this.isIdle(each))) return false;
    for (const each of near) this.close(each);
    if (this.followed.length < MOST_SIGNALS) return true;
    const [stalest] = this.followed
      .filter((each) => this.isIdle(each) && each.foundAt < this.history.count)
      .sort((a, b) => a.foundAt - b.foundAt);
    if (stalest) this.close(stalest);
    return stalest !== undefined;
  }

  /** What came while the centre was faint belongs to another signal, and is not read. */
  open(centre: number, lastFaintAt: number = 0): void {
    const { history, modem } = this;
    const { count } = history;
    const start = Math.max(
      0,
      count - LOOK_BACK_BITS * modem.samplesPerBit,
      lastFaintAt - SEARCH_EVERY_BITS * modem.samplesPerBit,
    );
    const signal = new Signal(modem, centre, start / basebandRateOf(modem), this.openSignal);
    this.followed.push({
      signal,
      place: centre,
      foundAt: count,
      unhiddenAt: count,
      readUpTo: start,
    });
  }

  private close(closed: Followed): void {
    this.followed = this.followed.filter((each) => each !== closed);
    closed.signal.reader.end();
  }
}
