// Finds where a file begins in a stream of bytes, however the stream is cut into chunks.
import { type Format, identifyFormat } from "./formats";

export interface FileListener {
  /** The bytes that come next begin a file. `isInOneChunk` says that its signature was not cut. */
  begin(format: Format, isInOneChunk: boolean): void;
  take(bytes: Buffer): void;
}

const WAV_MARKS = ["RIFF", "RF64"];
const MARK_BYTES = 4;

/** A WAV file may follow a truncated one within a chunk, so it is looked for everywhere. */
function placesOfWavMarks(bytes: Buffer): number[] {
  const places: number[] = [];
  for (const mark of WAV_MARKS) {
    for (let at = bytes.indexOf(mark); at >= 0; at = bytes.indexOf(mark, at + 1)) places.push(at);
  }
  for (let at = Math.max(0, bytes.length - MARK_BYTES + 1); at < bytes.length; at++) {
    if (WAV_MARKS.some((mark) => mark.startsWith(bytes.toString("latin1", at)))) places.push(at);
  }
  return places;
}

export class FileFinder {
  /** What may be the beginning of a file: a few bytes, or at most three MP3 frames. */
  private held = Buffer.alloc(0);
  private startsOfHeldChunks: number[] = [];

  constructor(private readonly listener: FileListener) {}

  get heldBytes(): number {
    return this.held.length;
  }

  write(chunk: Buffer): void {
    const { held } = this;
    this.startsOfHeldChunks.push(held.length);
    this.search(held.length > 0 ? Buffer.concat([held, chunk]) : chunk, false);
  }

  /** Gives up what is held, unless it is clearly the beginning of a WAV header. */
  flush(): void {
    this.search(this.held, true);
  }

  private search(bytes: Buffer, isFlushing: boolean): void {
    const starts = this.startsOfHeldChunks;
    const startOfChunk = this.held.length;
    this.held = Buffer.alloc(0);
    this.startsOfHeldChunks = [];

    let given = 0;
    for (const place of [...new Set([...starts, ...placesOfWavMarks(bytes)])].sort(byValue)) {
      const rest = bytes.subarray(place);
      const format = identifyFormat(rest);
      if (!format) continue;
      const isWavMark = WAV_MARKS.includes(rest.toString("latin1", 0, MARK_BYTES));
      if (format === "undecided" && isFlushing && !isWavMark) continue;
      if (place > given) this.listener.take(bytes.subarray(given, place));
      given = place;
      if (format === "undecided") {
        // The caller may use its buffer again, so this is a copy.
        this.held = Buffer.from(rest);
        this.startsOfHeldChunks = starts.filter((at) => at >= place).map((at) => at - place);
        return;
      }
      this.listener.begin(format, place >= startOfChunk);
    }
    if (given < bytes.length) this.listener.take(bytes.subarray(given));
  }
}

function byValue(a: number, b: number): number {
  return a - b;
}
