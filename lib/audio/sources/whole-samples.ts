import { BYTES_PER_SAMPLE } from "./input";

/** Keeps the half sample at the end of one piece of a stream for the next piece. */
export class WholeSamples {
  private half: Buffer = Buffer.alloc(0);

  get hasHalf(): boolean {
    return this.half.length > 0;
  }

  take(bytes: Buffer): Buffer {
    const all = this.hasHalf ? Buffer.concat([this.half, bytes]) : bytes;
    const end = all.length - (all.length % BYTES_PER_SAMPLE);
    this.half = all.subarray(end);
    return all.subarray(0, end);
  }
}
