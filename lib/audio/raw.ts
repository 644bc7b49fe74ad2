// Reads audio that has no header: 16-bit little-endian samples in one channel.
import { PcmReader, type SampleSink } from "./pcm";

const BLOCK_BYTES = 256;
/** Bytes that are paired wrongly sound like loud noise, which is far harder to predict than audio. */
const CLEARLY_SMOOTHER = 4;

/** The energy that is left when each sample is predicted from the two before it. */
function roughness(block: Buffer, offset: number): number {
  let [r0, r1, r2, last, beforeLast] = [0, 0, 0, 0, 0];
  for (let at = offset; at < offset + BLOCK_BYTES; at += 2) {
    const sample = block.readInt16LE(at);
    r0 += sample * sample;
    r1 += sample * last;
    r2 += sample * beforeLast;
    beforeLast = last;
    last = sample;
  }
  if (r0 === 0) return 0;
  const afterOne = r0 - r1 ** 2 / r0;
  return afterOne - (r2 - r1 ** 2 / r0) ** 2 / afterOne;
}

export class RawReader {
  private readonly pcm: PcmReader;
  private held = Buffer.alloc(0);

  /**
   * Nothing marks the end of a refused file, which may have an odd length. After one,
   * `findsPairs` makes the reader tell from the sound which two bytes make a sample.
   */
  constructor(
    sampleRate: number,
    sink: SampleSink,
    private readonly findsPairs: boolean,
  ) {
    const layout = { sampleRate, channels: 1, encoding: "int16", bytesPerSample: 2 } as const;
    this.pcm = new PcmReader(layout, sink);
  }

  take(chunk: Buffer): void {
    if (!this.findsPairs) return this.pcm.take(chunk);
    let bytes = Buffer.concat([this.held, chunk]);
    const blocks: Buffer[] = [];
    while (bytes.length > BLOCK_BYTES) {
      const offset = roughness(bytes, 1) * CLEARLY_SMOOTHER < roughness(bytes, 0) ? 1 : 0;
      blocks.push(bytes.subarray(offset, offset + BLOCK_BYTES));
      bytes = bytes.subarray(offset + BLOCK_BYTES);
    }
    this.held = Buffer.from(bytes);
    this.pcm.take(Buffer.concat(blocks));
  }

  flush(): void {
    const { held } = this;
    const paired = held.length - (held.length % 2);
    this.held = held.subarray(paired);
    this.pcm.take(held.subarray(0, paired));
  }
}
