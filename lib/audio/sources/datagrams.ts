// A sender may cut its stream in the middle of a sample, so an odd byte is kept for the next
// datagram. But if such a datagram is lost or was a stray, every later sample would be made of the
// halves of two. That sounds like loud noise, so the watch would be deaf and not know it.
import { BYTES_PER_SAMPLE } from "./input";
import { WholeSamples } from "./whole-samples";

const FEWEST_BYTES_TO_JUDGE = 128;
/** Samples that are made of the wrong halves jump about at least this much more than the right. */
const ROUGHER_BY = 2;

function roughnessOf(bytes: Buffer, first: number): number {
  let sum = 0;
  for (let at = first + BYTES_PER_SAMPLE; at + 1 < bytes.length; at += BYTES_PER_SAMPLE) {
    sum += Math.abs(bytes.readInt16LE(at) - bytes.readInt16LE(at - BYTES_PER_SAMPLE));
  }
  return sum;
}

/** Makes whole samples of datagrams of any length. */
export class DatagramJoiner {
  private samples = new WholeSamples();
  private sender = "";
  private hasSeenOddLength = false;

  take(datagram: Buffer, sender: string): Buffer {
    if (sender !== this.sender) this.samples = new WholeSamples();
    this.sender = sender;
    this.hasSeenOddLength ||= datagram.length % BYTES_PER_SAMPLE !== 0;
    const expected = this.samples.hasHalf ? 1 : 0;
    const other = 1 - expected;
    const isShifted =
      this.hasSeenOddLength &&
      datagram.length >= FEWEST_BYTES_TO_JUDGE &&
      roughnessOf(datagram, expected) > ROUGHER_BY * roughnessOf(datagram, other);
    if (isShifted) this.samples = new WholeSamples();
    return this.samples.take(isShifted ? datagram.subarray(other) : datagram);
  }
}
