import { Baseband } from "./baseband";
import { type Peak, SignalFinder, SKIRT_SHIFTS } from "./finder";
import { History } from "./history";
import { Leveller } from "./leveller";
import { basebandRateOf, type Modem } from "./modem";
import { Notches } from "./notches";
import { delayBitsOf, type OpenSignal, Signal } from "./signal";

const MOST_SIGNALS = 4;
/** A weak signal takes a while to be noticed, so it is read from this long before. */
const LOOK_BACK_BITS = 350;
/** It catches up so many times faster than the audio comes, which spreads that work out. */
const CATCH_UP_SPEED = 8;
const SEARCH_EVERY_BITS = 10;
/** A signal that has not been found for this long is given up, unless it is being read. */
const LOST_AFTER_BITS = 300;
/** One that has been hidden by another for this long is given up even while it is being read. */
const HIDDEN_AFTER_BITS = 50;
/** A signal hides those that are near it, and those that are below this share of its level. */
const HIDES_LEVEL = 0.4;
/** What is found within this share of the baud rate from a signal's centre is that signal. */
const SAME_CENTRE = 0.25;

interface Followed {
  readonly signal: Signal;
  /** These are counts of baseband samples. */
  foundAt: number;
  unhiddenAt: number;
  readUpTo: number;
}

/** Turns a stream of audio into soft bits, for each signal of one modem that it finds there. */
export class FskDemodulator {
  private readonly baseband: Baseband;
  private readonly leveller: Leveller;
  private readonly history: History;
  /** A modem with a fixed centre needs neither of these. */
  private readonly notches: Notches | undefined;
  private readonly finder: SignalFinder | undefined;
  private followed: Followed[] = [];

  constructor(
    private readonly modem: Modem,
    private readonly sampleRate: number,
    private readonly openSignal: OpenSignal,
  ) {
    const isSearched = modem.lowestCentre < modem.highestCentre;
    const notches = (this.notches = isSearched ? new Notches(modem) : undefined);
    this.baseband = new Baseband(modem, sampleRate, (re, im) => {
      notches?.take(re, im);
      this.take(notches?.re ?? re, notches?.im ?? im);
    });
    this.leveller = new Leveller(modem.samplesPerBit);
    this.history = new History((LOOK_BACK_BITS + 1) * modem.samplesPerBit);
    if (isSearched) this.finder = new SignalFinder(modem);
    else this.open(modem.lowestCentre);
  }

  write(samples: Float32Array): void {
    this.baseband.write(samples);
  }

  /** Reads as far as the audio has come, without harm to what follows. */
  pause(): void {
    for (const each of this.followed) {
      this.feed(each, Infinity);
      each.signal.pause();
    }
  }

  /** Reads the audio that is still held back, and ends every signal. Nothing may be written after. */
  end(): void {
    const heldSeconds = delayBitsOf(this.modem) / this.modem.baud;
    this.write(new Float32Array(this.baseband.taps + Math.ceil(heldSeconds * this.sampleRate)));
    for (const each of this.followed) {
      this.feed(each, Infinity);
      this.close(each);
    }
  }

  private take(re: number, im: number): void {
    const { history, finder, modem } = this;
    const gain = this.leveller.gainFor(re * re + im * im);
    history.push(gain * re, gain * im);
    for (const each of this.followed) this.feed(each, CATCH_UP_SPEED);
    if (!finder || history.count % (modem.samplesPerBit / 2) !== 0) return;
    finder.measure(history);
    if (history.count % (SEARCH_EVERY_BITS * modem.samplesPerBit) === 0) this.search(finder);
  }

  private search(finder: SignalFinder): void {
    const { count } = this.history;
    const peaks = finder.peaks().slice(0, MOST_SIGNALS);
    const unknown = peaks.filter((peak) => !this.recognise(peak));
    const found = this.followed.filter(({ foundAt }) => foundAt === count);
    const loudest = Math.max(0, ...found.map(({ signal }) => signal.level));
    for (const each of this.followed) {
      // Left open, a hidden signal would read the other one badly, and give garbled copies of it.
      const isHidden =
        !found.includes(each) &&
        (each.signal.level < HIDES_LEVEL * loudest ||
          peaks.some((peak) => peak.isClear && this.isNear(each, peak)));
      if (!isHidden) each.unhiddenAt = count;
      const isLost =
        this.isIdle(each) && (isHidden || this.bitsSince(each.foundAt) > LOST_AFTER_BITS);
      if (isLost || this.bitsSince(each.unhiddenAt) > HIDDEN_AFTER_BITS) this.close(each);
    }
    for (const peak of unknown) if (this.makeRoom(peak)) this.open(peak.centre);
    this.notches?.spare(peaks.map(({ centre }) => centre));
  }

  /** Whether the peak is a signal that is followed already. */
  private recognise({ centre }: Peak): boolean {
    const same = this.followed.find(
      ({ signal }) => Math.abs(signal.centre - centre) < SAME_CENTRE * this.modem.baud,
    );
    if (!same) return false;
    same.foundAt = this.history.count;
    same.signal.foundCentre = centre;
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

  private open(centre: number): void {
    const { history, modem } = this;
    const { count } = history;
    const start = Math.max(0, count - LOOK_BACK_BITS * modem.samplesPerBit);
    const signal = new Signal(modem, centre, start / basebandRateOf(modem), this.openSignal);
    this.followed.push({ signal, foundAt: count, unhiddenAt: count, readUpTo: start });
  }

  private close(closed: Followed): void {
    this.followed = this.followed.filter((each) => each !== closed);
    closed.signal.reader.end();
  }
}
