import { Baseband } from "./baseband";
import { SignalFinder } from "./finder";
import { History } from "./history";
import { Leveller } from "./leveller";
import { hasFixedCentre, type Modem } from "./modem";
import { Notches } from "./notches";
import { delayBitsOf, type OpenSignal } from "./signal";
import { LOOK_BACK_BITS, SEARCH_EVERY_BITS, Signals } from "./signals";

/** Turns a stream of audio into soft bits, for each signal of one modem that it finds there. */
export class FskDemodulator {
  private readonly baseband: Baseband;
  private readonly leveller: Leveller;
  private readonly history: History;
  private readonly signals: Signals;
  /** A modem with a fixed centre needs neither of these. */
  private readonly notches: Notches | undefined;
  private readonly finder: SignalFinder | undefined;

  constructor(
    private readonly modem: Modem,
    private readonly sampleRate: number,
    openSignal: OpenSignal,
  ) {
    this.baseband = new Baseband(modem, sampleRate, (re, im) => {
      this.notches?.take(re, im);
      this.take(this.notches?.re ?? re, this.notches?.im ?? im);
    });
    this.leveller = new Leveller(modem.samplesPerBit);
    this.history = new History((LOOK_BACK_BITS + 1) * modem.samplesPerBit);
    this.signals = new Signals(modem, this.history, openSignal);
    if (hasFixedCentre(modem)) {
      this.signals.open(modem.lowestCentre);
    } else {
      this.notches = new Notches(modem);
      this.finder = new SignalFinder(modem);
    }
  }

  write(samples: Float32Array): void {
    this.baseband.write(samples);
  }

  /** Reads as far as the audio has come, without harm to what follows. */
  pause(): void {
    this.signals.pause();
  }

  /** Reads the audio that is still held back, and ends every signal. Nothing may be written after. */
  end(): void {
    const heldSeconds = delayBitsOf(this.modem) / this.modem.baud;
    this.write(new Float32Array(this.baseband.taps + Math.ceil(heldSeconds * this.sampleRate)));
    this.signals.end();
  }

  private take(re: number, im: number): void {
    const { history, finder, modem } = this;
    const gain = this.leveller.gainFor(re * re + im * im);
    history.push(gain * re, gain * im);
    this.signals.readOn();
    if (!finder || history.count % (modem.samplesPerBit / 2) !== 0) return;
    finder.measure(history);
    if (history.count % (SEARCH_EVERY_BITS * modem.samplesPerBit) !== 0) return;
    const centres = this.signals.search(finder);
    this.notches?.spare(centres);
  }
}
