// Turns bits into the sound of two tones, for the simulators and the tests.

export interface FskOptions {
  readonly sampleRate: number;
  readonly baud: number;
  /** The tone of bit 1, in Hz. */
  readonly one: number;
  /** The tone of bit 0, in Hz. */
  readonly zero: number;
  /** The peak, where 1 is full scale. Default: 0.5. */
  readonly amplitude?: number | undefined;
  /** Switches between two oscillators that run freely, as old transmitters do. Default: false. */
  readonly phaseJumps?: boolean | undefined;
  /** 0.01 makes the bits 1% faster and the tones 1% higher, as a slow sound card does. Default: 0. */
  readonly clockError?: number | undefined;
}

/** How a signal sounds at a receiver's output, whatever its tones and its rate. */
export interface SoundOptions extends Omit<FskOptions, "baud" | "one" | "zero"> {
  /** Midway between the tones, in Hz. Default: 1700. */
  readonly centre?: number | undefined;
  /** Swaps the tones, as the wrong sideband does. Default: false. */
  readonly inverted?: boolean | undefined;
}

export interface Keying {
  readonly baud: number;
  /** The tone of bit 1 minus that of bit 0, in Hz. */
  readonly shift: number;
}

const USUAL_CENTRE_HZ = 1700;
const USUAL_AMPLITUDE = 0.5;
const FULL_SCALE = 32_767;

export function fskOptionsOf({ baud, shift }: Keying, options: SoundOptions): FskOptions {
  const centre = options.centre ?? USUAL_CENTRE_HZ;
  const half = (options.inverted ? -shift : shift) / 2;
  return { ...options, baud, one: centre + half, zero: centre - half };
}

/** Gives the sound piece by piece, so that a long signal never holds up the event loop. */
export class FskModulator {
  private readonly samplesPerBit: number;
  private readonly length: number;
  private position = 0;
  private bit = 0;
  /** The phase at the start of `bit`, in cycles. A bit seldom starts exactly on a sample. */
  private phase = 0;

  constructor(
    private readonly bits: readonly number[],
    private readonly options: FskOptions,
  ) {
    this.samplesPerBit = options.sampleRate / options.baud / (1 + (options.clockError ?? 0));
    this.length = Math.round(bits.length * this.samplesPerBit);
  }

  /** How many samples are still to come. */
  get remaining(): number {
    return this.length - this.position;
  }

  /** The next samples: fewer than `count` at the end, and none after it. Default: all the rest. */
  read(count: number = Infinity): Float32Array {
    const { baud, one, zero, amplitude = USUAL_AMPLITUDE, phaseJumps } = this.options;
    const samples = new Float32Array(Math.min(count, this.remaining));
    let filled = 0;
    while (filled < samples.length) {
      const cyclesPerBit = (this.bits[this.bit] ? one : zero) / baud;
      const cyclesPerSample = cyclesPerBit / this.samplesPerBit;
      const phase = phaseJumps ? (cyclesPerBit * this.bit) % 1 : this.phase;
      const start = this.bit * this.samplesPerBit;
      const end = (this.bit + 1) * this.samplesPerBit;
      for (; filled < samples.length && this.position < end; filled++, this.position++) {
        const cycles = phase + cyclesPerSample * (this.position - start);
        samples[filled] = amplitude * Math.sin(2 * Math.PI * cycles);
      }
      if (this.position < end) break;
      this.phase = (phase + cyclesPerBit) % 1;
      this.bit++;
    }
    return samples;
  }
}

export function modulateFsk(bits: readonly number[], options: FskOptions): Float32Array {
  return new FskModulator(bits, options).read();
}

/** Gives 16-bit little-endian samples. What exceeds full scale is clipped, as a sound card does. */
export function toPcm(samples: Float32Array): Buffer {
  const bytes = Buffer.alloc(2 * samples.length);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let index = 0; index < samples.length; index++) {
    const clipped = Math.max(-1, Math.min(1, samples[index] ?? 0));
    view.setInt16(2 * index, Math.round(clipped * FULL_SCALE), true);
  }
  return bytes;
}
