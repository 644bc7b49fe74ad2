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
const SEARCH_EVERY_BITS = 10;
/** A signal that has not been seen for this long is given up, unless it is being read. */
const LOST_AFTER_BITS = 300;
/** One that is so much fainter than another is given up at once, or it would read that one's skirts. */
const SKIRT_LEVEL = 0.3;
/** A signal's tuning follows its tones only from this near, as a share of the baud rate. */
const PULL_IN = Number(process.env.PULL ?? 0.2);

interface Followed {
  readonly signal: Signal;
  /** These are counts of baseband samples. */
  readonly openedAt: number;
  seenAt: number;
}

/** Turns a stream of audio into soft bits, for each signal of one modem that it finds there. */
export class FskDemodulator {
  private readonly baseband: Baseband;
  private readonly leveller: Leveller;
  private readonly history: History;
  /** A modem with a fixed centre needs none. */
  private readonly finder: SignalFinder | undefined;
  private followed: Followed[] = [];
  private untilMeasure = 1;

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
    this.history = new History(LOOK_BACK_BITS * modem.samplesPerBit);
    if (isSearched) this.finder = new SignalFinder(modem);
    else this.open(modem.lowestCentre);
  }

  write(samples: Float32Array): void {
    this.baseband.write(samples);
  }

  /** Reads as far as the audio has come, without harm to what follows. */
  pause(): void {
    for (const { signal } of this.followed) signal.pause();
  }

  /** Reads the audio that is still held back, and ends every signal. Nothing may be written after. */
  end(): void {
    const heldSeconds = delayBitsOf(this.modem) / this.modem.baud;
    this.write(new Float32Array(this.baseband.taps + Math.ceil(heldSeconds * this.sampleRate)));
    for (const each of this.followed) this.close(each);
  }

  private take(re: number, im: number): void {
    const { history, finder, modem } = this;
    const gain = this.leveller.gainFor(re * re + im * im);
    history.push(gain * re, gain * im);
    for (const { signal } of this.followed) signal.push(gain * re, gain * im);
    if (!finder || --this.untilMeasure > 0) return;
    this.untilMeasure = modem.samplesPerBit / 2;
    finder.measure(history);
    if (history.count % (SEARCH_EVERY_BITS * modem.samplesPerBit) !== 1) return;
    for (const centre of finder.centres().slice(0, MOST_SIGNALS)) this.follow(centre);
    const loudest = Math.max(...this.followed.map(({ signal }) => signal.level));
    for (const each of this.followed) {
      const isSkirt = each.signal.level < SKIRT_LEVEL * loudest;
      const isLost = this.bitsSince(each.seenAt) > (isSkirt ? 0 : LOST_AFTER_BITS);
      if (isLost && !each.signal.reader.isReading) this.close(each);
    }
  }

  private bitsSince(count: number): number {
    return (this.history.count - count) / this.modem.samplesPerBit;
  }

  /** Makes sure that a signal with this centre is being read, if there is room for it. */
  private follow(centre: number): void {
    const { modem, followed } = this;
    const distanceOf = ({ signal }: Followed): number => Math.abs(signal.centre - centre);
    const near = followed.filter((each) => distanceOf(each) < 1.3 * modem.shift);
    const same = near.find((each) => distanceOf(each) < PULL_IN * modem.baud);
    if (same) return void (same.seenAt = this.history.count);
    const isReplaceable = ({ signal, openedAt }: Followed): boolean =>
      !signal.reader.isReading && this.bitsSince(openedAt) > 2 * SEARCH_EVERY_BITS;
    if (!near.every(isReplaceable)) return;
    for (const each of near) this.close(each);
    if (this.followed.length === MOST_SIGNALS) {
      const [stalest] = followed.filter(isReplaceable).sort((a, b) => a.seenAt - b.seenAt);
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
    this.followed.push({ signal, openedAt: count, seenAt: count });
    for (let index = start; index < count; index++) signal.push(history.re(index), history.im(index));
  }

  private close(closed: Followed): void {
    this.followed = this.followed.filter((each) => each !== closed);
    closed.signal.reader.end();
  }
}
