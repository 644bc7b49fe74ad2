// Turns the bytes of PCM or floating-point samples, in any number of channels, into mono.

export interface SampleSink {
  /** A new recording begins, or the rate changes. */
  begin(sampleRate: number): void;
  /** The samples are mono, finite, and from -1 to 1. */
  take(samples: Float32Array): void;
}

function withinFullScale(value: number): number {
  return Number.isFinite(value) ? Math.max(-1, Math.min(1, value)) : 0;
}

const ENCODINGS = {
  uint8: (view, at) => (view.getUint8(at) - 128) / 2 ** 7,
  int16: (view, at) => view.getInt16(at, true) / 2 ** 15,
  int24: (view, at) => (view.getInt8(at + 2) * 2 ** 16 + view.getUint16(at, true)) / 2 ** 23,
  int32: (view, at) => view.getInt32(at, true) / 2 ** 31,
  float32: (view, at) => withinFullScale(view.getFloat32(at, true)),
  float64: (view, at) => withinFullScale(view.getFloat64(at, true)),
} satisfies Record<string, (view: DataView, at: number) => number>;

export type Encoding = keyof typeof ENCODINGS;

export interface PcmLayout {
  readonly sampleRate: number;
  readonly channels: number;
  readonly encoding: Encoding;
  readonly bytesPerSample: number;
}

/** Channels are compared over this time, which is long enough for unrelated ones to differ. */
const BLOCK_SECONDS = 0.02;
const LONGEST_BLOCK_BYTES = 2 ** 19;
const CORRELATION_OF_ANTI_PHASE = -0.8;

/** From -1 to 1, whatever steady offset each has. It is NaN if either is silent. */
function correlation(a: Float32Array, b: Float32Array): number {
  let [sumA, sumB, aa, bb, ab] = [0, 0, 0, 0, 0];
  for (let index = 0; index < a.length; index++) {
    const x = a[index] ?? 0;
    const y = b[index] ?? 0;
    sumA += x;
    sumB += y;
    aa += x * x;
    bb += y * y;
    ab += x * y;
  }
  const n = a.length;
  const spread = (n * aa - sumA ** 2) * (n * bb - sumB ** 2);
  return spread > 0 ? (n * ab - sumA * sumB) / Math.sqrt(spread) : NaN;
}

export class PcmReader {
  private readonly frameBytes: number;
  private readonly blockFrames: number;
  /** A balanced output on a stereo plug gives two channels in anti-phase, which would cancel. */
  private readonly signs: number[];
  private held = Buffer.alloc(0);

  constructor(
    private readonly layout: PcmLayout,
    private readonly sink: SampleSink,
  ) {
    const { sampleRate, channels, bytesPerSample } = layout;
    this.frameBytes = channels * bytesPerSample;
    const frames = Math.min(sampleRate * BLOCK_SECONDS, LONGEST_BLOCK_BYTES / this.frameBytes);
    this.blockFrames = channels === 1 ? 1 : Math.ceil(frames);
    this.signs = Array<number>(channels).fill(1);
    sink.begin(sampleRate);
  }

  take(chunk: Buffer): void {
    const bytes = this.held.length > 0 ? Buffer.concat([this.held, chunk]) : chunk;
    const blocks = Math.floor(bytes.length / (this.blockFrames * this.frameBytes));
    this.give(bytes, blocks * this.blockFrames);
  }

  flush(): void {
    this.give(this.held, Math.floor(this.held.length / this.frameBytes));
  }

  private give(bytes: Buffer, frames: number): void {
    this.held = Buffer.from(bytes.subarray(frames * this.frameBytes));
    if (frames === 0) return;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const mix = this.readChannel(view, 0, frames);
    const { channels } = this.layout;
    for (let channel = 1; channel < channels; channel++) {
      this.addChannel(mix, this.readChannel(view, channel, frames), channel);
    }
    this.sink.take(channels === 1 ? mix : mix.map((sum) => sum / channels));
  }

  private readChannel(view: DataView, channel: number, frames: number): Float32Array {
    const read = ENCODINGS[this.layout.encoding];
    const samples = new Float32Array(frames);
    let at = channel * this.layout.bytesPerSample;
    for (let frame = 0; frame < frames; frame++, at += this.frameBytes) {
      samples[frame] = read(view, at);
    }
    return samples;
  }

  private addChannel(mix: Float32Array, samples: Float32Array, channel: number): void {
    let sign = this.signs[channel] ?? 1;
    for (let start = 0; start < mix.length; start += this.blockFrames) {
      const sums = mix.subarray(start, start + this.blockFrames);
      const block = samples.subarray(start, start + this.blockFrames);
      const isWhole = block.length === this.blockFrames;
      if (isWhole && sign * correlation(sums, block) < CORRELATION_OF_ANTI_PHASE) sign = -sign;
      for (let index = 0; index < sums.length; index++) {
        sums[index] = (sums[index] ?? 0) + sign * (block[index] ?? 0);
      }
    }
    this.signs[channel] = sign;
  }
}
