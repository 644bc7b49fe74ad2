import { Baseband } from "./baseband";
import { SignalFinder } from "./finder";
import { History } from "./history";
import { Leveller } from "./leveller";
import { basebandRateOf, type Modem } from "./modem";
import { Notches } from "./notches";
import { delayBitsOf, type OpenSignal, Signal } from "./signal";

const MOST_SIGNALS = 4;
/** A weak signal takes a while to be noticed, so it is read from this long before. */
const LOOK_BACK_BITS = 300;
/** It catches up so many times faster than the audio comes, which spreads that work out. */
const CATCH_UP_SPEED = 8;
const SEARCH_EVERY_BITS = 10;
/** A signal that has not been seen for this long is given up, unless it is being read. */
const LOST_AFTER_BITS = 300;
/** One that is so much fainter than another is given up at once, or it would read that one's skirts. */
const SKIRT_LEVEL = 0.3;
/** A signal's tuning follows its tones only from this near, as a share of the baud rate. */
const PULL_IN = 0.2;

/** Two signals that are nearer than this many shifts cannot both be read. */
const NEAR_SHIFTS = 1.3;

interface Followed {
  readonly signal: Signal;
  /** These are counts of baseband samples. */
  seenAt: number;
  readUpTo: number;
}

/** Turns a stream of audio into soft bits, for each signal of one modem that it finds there. */
export class FskDemodulator {
  private readonly baseband: Baseband;
  private readonly leveller: Leveller;
  private readonly history: History;
  /** A modem with a fixed centre needs none. */
  private readonly finder: SignalFinder | undefined;
  private followed: Followed[] = [];

  constructor(
    private readonly modem: Modem,
    private readonly sampleRate: number,
    private readonly openSignal: OpenSignal,
  ) {
    const isSearched = modem.lowestCentre < modem.highestCentre;
    const notches = isSearched ? new Notches(modem) : undefined;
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
    for (const centre of finder.centres().slice(0, MOST_SIGNALS)) this.follow(centre);
    const loudest = Math.max(...this.followed.map(({ signal }) => signal.level));
    for (const each of this.followed) {
      const isSkirt = each.signal.level < SKIRT_LEVEL * loudest;
      const isLost = this.bitsSince(each.seenAt) > (isSkirt ? 0 : LOST_AFTER_BITS);
      if (isLost && this.isIdle(each)) this.close(each);
    }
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

  /** Makes sure that a signal with this centre is being read, if there is room for it. */
  private follow(centre: number): void {
    const { modem, followed } = this;
    const distanceOf = ({ signal }: Followed): number => Math.abs(signal.centre - centre);
    const near = followed.filter((each) => distanceOf(each) < NEAR_SHIFTS * modem.shift);
    const same = near.find((each) => distanceOf(each) < PULL_IN * modem.baud);
    if (same) return void (same.seenAt = this.history.count);
    if (!near.every((each) => this.isIdle(each))) return;
    for (const each of near) this.close(each);
    if (this.followed.length === MOST_SIGNALS) {
      const [stalest] = followed
        .filter((each) => this.isIdle(each))
        .sort((a, b) => a.seenAt - b.seenAt);
      if (!stalest || stalest.seenAt === this.history.count) return;
      this.close(stalest);
    }
    this.open(centre);
  }

  private open(centre: number): void {
    const { history, modem } = this;
    const { count } = history;
    const start = Math.max(0, count - LOOK_BACK_BITS * modem.samplesPerBit);
    const signal = new Signal(modem, centre, start / basebandRateOf(modem), this.openSignal);
    this.followed.push({ signal, seenAt: count, readUpTo: start });
  }

  private close(closed: Followed): void {
    this.followed = this.followed.filter((each) => each !== closed);
    closed.signal.reader.end();
  }
}
