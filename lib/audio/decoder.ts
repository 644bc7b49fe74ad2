import { afterSilence, type Cancel, type Clock, systemClock } from "../core/clock";
import { Emitter } from "../core/emitter";
import { RadioError, toRadioError } from "../core/errors";
import { isBlank } from "../core/values";
import { type BitReader, FskDemodulator, type FskSignal, type Modem } from "./fsk";
import { AudioReader } from "./reader";
import { Turns } from "./turns";
import { parseAudio, parseSampleRate } from "./values";

/** The options that every decoder of audio has. */
export interface AudioDecoderOptions {
  /** The rate of raw audio in Hz, from 8000 to 48000. A WAV file has its own. Default: none. */
  readonly sampleRate?: number | undefined;
  /** The source of time and timers. Default: the system's clock. */
  readonly clock?: Clock | undefined;
}

/** The options of one piece of audio. */
export interface AudioWriteOptions {
  /** The rate of this piece, if it is raw audio. Default: the decoder's `sampleRate`. */
  readonly sampleRate?: number | undefined;
}

/** The events that every decoder of audio has. */
export interface AudioDecoderEvents {
  /** Something was heard that could not be read. */
  fault: { readonly error: RadioError };
}

/** After this long without audio, what is whole is given out. The audio may still go on. */
const PAUSE_MS = 600;
/** After this much longer it has ended, and what is not whole is given out too. */
const END_MS = 2400;
const LONGEST_GAP_MS = 60_000;

/** Reads one receiver's audio: raw 16-bit mono or WAV, cut anywhere. */
export abstract class AudioDecoder<Events> extends Emitter<Events & AudioDecoderEvents> {
  /** @internal */
  protected readonly clock: Clock;
  private readonly sampleRate: number | undefined;
  private readonly reader: AudioReader;
  private readonly turns = new Turns();
  private demodulator: FskDemodulator | undefined;
  private currentRate = 0;
  private lastWrite = { atMs: -Infinity, audioMs: 0 };
  private stopWaiting: Cancel | undefined;
  private isClosed = false;

  /** @internal */
  protected constructor(modem: Modem, options?: AudioDecoderOptions) {
    super();
    const sampleRate = options?.sampleRate;
    this.sampleRate = isBlank(sampleRate) ? undefined : parseSampleRate(sampleRate);
    this.clock = options?.clock ?? systemClock;
    this.reader = new AudioReader({
      begin: (rate) => {
        this.endAudio();
        this.currentRate = rate;
      },
      take: (samples) => {
        const { currentRate } = this;
        this.demodulator ??= new FskDemodulator(modem, currentRate, (signal) =>
          this.openSignal(signal),
        );
        this.lastWrite.audioMs += (1000 * samples.length) / currentRate;
        this.demodulator.write(samples);
      },
    });
  }

  /**
   * Decodes the next piece of audio before it returns. It throws `INVALID_INPUT` for audio that it
   * cannot read, and `CLOSED` after `close`.
   */
  write(audio: Uint8Array, options?: AudioWriteOptions): void {
    const bytes = parseAudio(audio);
    const sampleRate = this.rateOf(options);
    const usualGapMs = this.beginWrite();
    try {
      this.read(bytes, sampleRate);
    } finally {
      this.awaitAudio(usualGapMs);
    }
  }

  /**
   * Like `write`, but lets other work run every few milliseconds, as a long recording needs. Pieces
   * are decoded in the order of the calls.
   */
  async writeInTurns(audio: Uint8Array, options?: AudioWriteOptions): Promise<void> {
    const bytes = parseAudio(audio);
    const sampleRate = this.rateOf(options);
    await this.turns.inOrder(async () => {
      const usualGapMs = this.beginWrite();
      try {
        await this.turns.inPieces(bytes, (piece) => this.read(piece, sampleRate));
      } finally {
        this.awaitAudio(usualGapMs);
      }
    });
  }

  /** Ends the decoder. It first emits what is still pending, so that nothing is lost. */
  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.stopWaiting?.();
    this.flushReader();
    this.endAudio();
  }

  /** @internal */
  protected abstract openSignal(signal: FskSignal): BitReader;

  /**
   * A recording or a stream has ended, and with it the time of its signals.
   *
   * @internal
   */
  protected onAudioEnd(): void {}

  /** @internal */
  protected fail(error: RadioError): void {
    // The compiler cannot tell that a subclass leaves this event's type alone.
    this.emit("fault", { error } as (Events & AudioDecoderEvents)["fault"]);
  }

  private rateOf(options: AudioWriteOptions | undefined): number | undefined {
    const sampleRate = options?.sampleRate;
    return isBlank(sampleRate) ? this.sampleRate : parseSampleRate(sampleRate);
  }

  /**
   * A live stream may come in pieces of many seconds, and has not ended between them. So this gives
   * the time since the last piece if that piece's length explains it, and otherwise 0.
   */
  private beginWrite(): number {
    const { atMs, audioMs } = this.lastWrite;
    const gapMs = this.clock.now() - atMs;
    this.stopWaiting?.();
    this.lastWrite = { atMs: this.clock.now(), audioMs: 0 };
    return gapMs < Math.min(2 * audioMs, LONGEST_GAP_MS) ? gapMs : 0;
  }

  private read(bytes: Uint8Array, sampleRate: number | undefined): void {
    if (this.isClosed) throw new RadioError("CLOSED", "The decoder is closed");
    this.reader.write(bytes, sampleRate);
  }

  private awaitAudio(usualGapMs: number): void {
    if (this.isClosed) return;
    this.stopWaiting = afterSilence(this.clock, PAUSE_MS, () => {
      this.stopWaiting = afterSilence(this.clock, END_MS + 2 * usualGapMs, () => {
        this.flushReader();
        this.endAudio();
      });
      this.demodulator?.pause();
    });
  }

  private flushReader(): void {
    try {
      this.reader.flush();
    } catch (error) {
      this.fail(toRadioError(error, "INVALID_INPUT"));
    }
  }

  private endAudio(): void {
    const { demodulator } = this;
    this.demodulator = undefined;
    demodulator?.end();
    this.onAudioEnd();
  }
}
