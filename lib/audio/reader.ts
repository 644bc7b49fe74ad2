// Turns a stream of bytes into samples. The stream is raw audio, WAV files, or one after the other.
import { hasCode, invalidInput, type RadioError } from "../core/errors";
import { FileFinder } from "./file-finder";
import { type Format, refusalOf, WAV } from "./formats";
import type { SampleSink } from "./pcm";
import { RawReader } from "./raw";
import { parseSampleRate } from "./values";
import { WavReader } from "./wav";

export type { SampleSink };

/** Among shorter chunks, one too easily ends by chance just where a stream's false length does. */
const SHORTEST_TELLING_CHUNK = 100;

export class AudioReader {
  private readonly finder = new FileFinder({
    begin: (format, isInOneChunk) => this.beginFile(format, isInOneChunk),
    take: (bytes) => this.take(bytes),
  });
  private reader: WavReader | RawReader | undefined;
  private sampleRate: number | undefined;
  private lastTwoChunks: readonly [number, number] = [0, 0];
  /** The file that was refused last. More of it may come until the stream pauses. */
  private refused: "in this chunk" | "may go on" | "before a pause" | undefined;
  /** The end of a refused chunk, which the finder holds since it may begin a WAV file. */
  private bytesToDrop = 0;
  private error: RadioError | undefined;

  constructor(private readonly sink: SampleSink) {}

  /**
   * Takes any chunking. `sampleRate` is that of raw audio; a WAV file states its own. Throws
   * INVALID_INPUT for what it cannot read, once for each file, and reads on after that.
   */
  write(bytes: Uint8Array, sampleRate: number | undefined): void {
    const rate = sampleRate === undefined ? undefined : parseSampleRate(sampleRate);
    if (bytes.length === 0) return;
    if (this.beginsRawAudio(rate)) {
      this.finder.flush();
      this.endRecording();
    }
    this.sampleRate = rate;
    this.lastTwoChunks = [this.lastTwoChunks[1], bytes.length];
    this.finder.write(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
    if (this.refused === "in this chunk") {
      this.refused = "may go on";
      this.bytesToDrop = this.finder.heldBytes;
    }
    this.throwAnyError();
  }

  /** The stream has paused or ended: gives what is held back, or refuses it. Writing may go on. */
  flush(): void {
    this.finder.flush();
    this.reader?.flush();
    if (this.reader instanceof WavReader && this.reader.isWholeAfter(0)) this.endRecording();
    if (this.refused) this.refused = "before a pause";
    this.throwAnyError();
  }

  private get isInRefusedFile(): boolean {
    return this.refused === "in this chunk" || this.refused === "may go on";
  }

  private throwAnyError(): void {
    const { error } = this;
    this.error = undefined;
    if (error) throw error;
  }

  /** Raw audio has no mark, so only a new rate or the exact end of a WAV file shows its beginning. */
  private beginsRawAudio(rate: number | undefined): boolean {
    const { reader } = this;
    const isNewRate = rate !== this.sampleRate;
    if (reader instanceof RawReader) return isNewRate;
    if (!reader || rate === undefined) return false;
    if (reader.isWholeAfter(this.finder.heldBytes)) {
      return isNewRate || Math.max(...this.lastTwoChunks) >= SHORTEST_TELLING_CHUNK;
    }
    return isNewRate && rate !== (reader.sampleRate ?? rate);
  }

  private beginFile({ name, mayBeFirst }: Format, isInOneChunk: boolean): void {
    this.bytesToDrop = 0;
    if (name === WAV) {
      this.endRecording();
      this.refused = undefined;
      this.reader = new WavReader(this.sink);
      return;
    }
    if (this.reader instanceof WavReader && this.reader.isSkipping) return;
    if (this.isInRefusedFile && !(mayBeFirst && isInOneChunk)) return;
    this.refuse(refusalOf(name));
  }

  private take(piece: Buffer): void {
    const bytes = piece.subarray(this.bytesToDrop);
    this.bytesToDrop -= piece.length - bytes.length;
    if (bytes.length === 0) return;
    const rest = this.reader instanceof WavReader ? this.takeWav(this.reader, bytes) : bytes;
    if (!rest || this.refused === "in this chunk") return;
    if (this.sampleRate !== undefined) {
      // The rest of a refused file cannot be told from raw audio. As such it is only noise.
      this.reader ??= new RawReader(this.sampleRate, this.sink, this.refused !== undefined);
      this.reader.take(rest);
    } else if (!this.isInRefusedFile) {
      this.error ??= invalidInput(
        "The audio has no WAV header, so its sample rate is unknown. For raw 16-bit audio, give sampleRate.",
      );
    }
  }

  /** Returns what follows the file, once it has ended. */
  private takeWav(wav: WavReader, bytes: Buffer): Buffer | undefined {
    try {
      const rest = wav.take(bytes);
      if (rest) this.endRecording();
      return rest;
    } catch (error) {
      if (!hasCode(error, "INVALID_INPUT")) throw error;
      this.refuse(error);
      return undefined;
    }
  }

  private refuse(error: RadioError): void {
    this.endRecording();
    this.refused = "in this chunk";
    this.error ??= error;
  }

  private endRecording(): void {
    const { reader } = this;
    this.reader = undefined;
    reader?.flush();
  }
}
