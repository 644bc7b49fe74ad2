// Reads one WAV file as its bytes come. A program that writes to a pipe cannot know the length
// that it must state, so the samples end only where another chunk of the file really follows.
import { refusalOf } from "./formats";
import { type PcmLayout, PcmReader, type SampleSink } from "./pcm";
import { readWavFormat } from "./wav-format";

const FILE_HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;
/** All that is read of a `fmt ` or `ds64` chunk lies within this. */
const BYTES_OF_INTEREST = 40;
const DS64_LENGTHS_BYTES = 16;
const LENGTH_IS_IN_DS64 = 0xffff_ffff;
const NAME_OF_A_CHUNK = /^\w[\w ]{3}/;
const PRINTABLE = /^[ -~]+$/;
/** Samples that spell a name are loud, so the next two would not read as so small a length. */
const SMALL_CHUNK_BYTES = 2 ** 16;
const LARGEST_TRAILING_CHUNK_BYTES = 2 ** 26;

/** What is done with the next bytes. */
type Step =
  | { readonly kind: "gather"; readonly count: number; readonly then: (bytes: Buffer) => Step }
  | { readonly kind: "skip" | "samples"; readonly until: number }
  | { readonly kind: "ended" };

export class WavReader {
  private step: Step = this.gather(FILE_HEADER_BYTES, (header) => this.readFileHeader(header));
  private gathered: Buffer = Buffer.alloc(0);
  /** How many bytes of the file have been taken, with those that are gathered. */
  private position = 0;
  private endOfFile = 0;
  private endOfSamples = Infinity;
  private longDataBytes: number | undefined;
  private layout: PcmLayout | undefined;
  private pcm: PcmReader | undefined;
  private isAfterSamples = false;
  private mayBePadded = false;

  constructor(private readonly sink: SampleSink) {}

  get sampleRate(): number | undefined {
    return this.layout?.sampleRate;
  }

  /** A chunk that is skipped may hold anything, such as an ID3 tag. */
  get isSkipping(): boolean {
    return this.step.kind === "skip";
  }

  /** Whether the file would have just its stated length after `count` more bytes. */
  isWholeAfter(count: number): boolean {
    return this.position + count === Math.max(this.endOfFile, this.endOfSamples);
  }

  /** Returns what follows the file, once it has ended. Throws the refusal of what it cannot read. */
  take(chunk: Buffer): Buffer | undefined {
    let bytes = chunk;
    for (;;) {
      const { step } = this;
      if (step.kind === "ended") return Buffer.concat([this.gathered, bytes]);
      const wanted =
        step.kind === "gather" ? step.count - this.gathered.length : step.until - this.position;
      const piece = bytes.subarray(0, Math.min(wanted, bytes.length));
      bytes = bytes.subarray(piece.length);
      this.position += piece.length;
      if (step.kind === "samples") this.pcm?.take(piece);
      if (step.kind === "gather") this.gathered = Buffer.concat([this.gathered, piece]);
      if (piece.length < wanted) return undefined;

      const { gathered } = this;
      this.gathered = Buffer.alloc(0);
      this.step = step.kind === "gather" ? step.then(gathered) : this.nextChunk();
    }
  }

  flush(): void {
    this.pcm?.flush();
  }

  private gather(count: number, then: (bytes: Buffer) => Step): Step {
    return { kind: "gather", count, then };
  }

  private readFileHeader(header: Buffer): Step {
    this.endOfFile = CHUNK_HEADER_BYTES + header.readUInt32LE(4);
    return this.nextChunk();
  }

  /** A chunk of an odd length should be followed by one byte of padding, but not all programs write it. */
  private nextChunk(): Step {
    return this.gather(CHUNK_HEADER_BYTES, (header) => {
      const isPadded = this.mayBePadded && !PRINTABLE.test(header.toString("latin1", 0, 1));
      if (!isPadded) return this.readChunkHeader(header, header);
      return this.gather(1, (last) => {
        const all = Buffer.concat([header, last]);
        return this.readChunkHeader(all.subarray(1), all);
      });
    });
  }

  /** `withPadding` is all that was gathered, since what looked like padding may be part of a sample. */
  private readChunkHeader(header: Buffer, withPadding: Buffer): Step {
    const name = header.toString("latin1", 0, 4);
    const length = header.readUInt32LE(4);
    this.mayBePadded = length % 2 === 1;
    const skip: Step = { kind: "skip", until: this.position + length };
    if (this.pcm) {
      if (!this.isTrailingChunk(name, length)) {
        return this.isAfterSamples ? this.endBefore(header) : this.readOnFrom(withPadding);
      }
      this.isAfterSamples = true;
      this.pcm.flush();
      return skip;
    }
    if (!PRINTABLE.test(name)) throw refusalOf("a WAV file with a damaged header");
    if (name === "data") return this.beginSamples(length);
    if (name !== "fmt " && name !== "ds64") return skip;
    return this.gather(Math.min(length, BYTES_OF_INTEREST), (body) => {
      if (name === "fmt ") this.layout = readWavFormat(body);
      else if (body.length >= DS64_LENGTHS_BYTES) this.readLongLengths(body);
      return skip;
    });
  }

  private readLongLengths(ds64: Buffer): void {
    this.endOfFile = CHUNK_HEADER_BYTES + Number(ds64.readBigUInt64LE(0));
    this.longDataBytes = Number(ds64.readBigUInt64LE(8));
  }

  private beginSamples(statedBytes: number): Step {
    if (!this.layout) throw refusalOf("a WAV file that does not state its format before its data");
    const length =
      (statedBytes === LENGTH_IS_IN_DS64 ? this.longDataBytes : undefined) ?? statedBytes;
    this.mayBePadded = length % 2 === 1;
    if (length > 0) this.endOfSamples = this.position + length;
    this.pcm = new PcmReader(this.layout, this.sink);
    return { kind: "samples", until: this.position + length };
  }

  private isTrailingChunk(name: string, length: number): boolean {
    const room = Math.min(this.endOfFile - this.position, LARGEST_TRAILING_CHUNK_BYTES);
    return NAME_OF_A_CHUNK.test(name) && length <= Math.max(room, SMALL_CHUNK_BYTES);
  }

  private endBefore(bytes: Buffer): Step {
    this.gathered = bytes;
    return { kind: "ended" };
  }

  /** The stated length was too short, and these bytes are samples. */
  private readOnFrom(bytes: Buffer): Step {
    this.endOfSamples = Infinity;
    this.pcm?.take(bytes);
    return { kind: "samples", until: Infinity };
  }
}
