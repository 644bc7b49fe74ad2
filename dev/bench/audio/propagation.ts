// What happens to a signal between the transmitter and the sound card.

export type Random = () => number;

export interface Sound {
  readonly samples: Float32Array;
  readonly sampleRate: number;
}

/** Signals are this weak so that the noise, the crashes and a carrier seldom clip. */
export const SIGNAL_RMS = 0.03;
/** The ratio of signal to noise is stated for the noise in this bandwidth. */
const REFERENCE_HZ = 2500;
const TURN = 2 * Math.PI;

export function between(random: Random, low: number, high: number): number {
  return low + (high - low) * random();
}

export function oneOf<Item>(random: Random, items: readonly [Item, ...Item[]]): Item {
  return items[Math.floor(random() * items.length)] ?? items[0];
}

/** White Gaussian noise, by Marsaglia's polar method. */
export function whiteNoise(length: number, rms: number, random: Random): Float32Array {
  const samples = new Float32Array(length);
  for (let index = 0; index < length;) {
    const x = 2 * random() - 1;
    const y = 2 * random() - 1;
    const square = x * x + y * y;
    if (square >= 1 || square === 0) continue;
    const scale = rms * Math.sqrt((-2 * Math.log(square)) / square);
    samples[index++] = x * scale;
    if (index < length) samples[index++] = y * scale;
  }
  return samples;
}

function ratioOf(decibels: number): number {
  return 10 ** (decibels / 20);
}

function add(samples: Float32Array, other: Float32Array): Float32Array {
  const sum = samples.slice();
  for (let index = 0; index < sum.length; index++) {
    sum[index] = (sum[index] ?? 0) + (other[index] ?? 0);
  }
  return sum;
}

/** The sound at `SIGNAL_RMS`, which all the levels here are relative to. */
export function atSignalLevel({ samples, sampleRate }: Sound): Sound {
  const energy = samples.reduce((sum, sample) => sum + sample * sample, 0);
  const gain = SIGNAL_RMS / Math.sqrt(energy / samples.length);
  return { samples: samples.map((sample) => sample * gain), sampleRate };
}

export function withSilence(sound: Sound, secondsBefore: number, secondsAfter: number): Sound {
  const { sampleRate } = sound;
  const start = Math.round(secondsBefore * sampleRate);
  const samples = new Float32Array(
    start + sound.samples.length + Math.round(secondsAfter * sampleRate),
  );
  samples.set(sound.samples, start);
  return { samples, sampleRate };
}

export function withNoise({ samples, sampleRate }: Sound, snrDb: number, random: Random): Sound {
  const rms = (SIGNAL_RMS / ratioOf(snrDb)) * Math.sqrt(sampleRate / 2 / REFERENCE_HZ);
  return { samples: add(samples, whiteNoise(samples.length, rms, random)), sampleRate };
}

export function withCarrier(sound: Sound, hz: number, aboveSignalDb: number): Sound {
  const { samples, sampleRate } = sound;
  const peak = Math.SQRT2 * SIGNAL_RMS * ratioOf(aboveSignalDb);
  const step = (TURN * hz) / sampleRate;
  return {
    samples: samples.map((each, index) => each + peak * Math.sin(step * index)),
    sampleRate,
  };
}

/** Lightning: bursts of noise at random times, 15 to 30 dB above the signal, that decay in 5 to 50 ms. */
export function withCrashes(sound: Sound, perSecond: number, random: Random): Sound {
  const { sampleRate } = sound;
  const samples = sound.samples.slice();
  const gap = (): number => Math.ceil((-Math.log(1 - random()) * sampleRate) / perSecond);
  for (let start = gap(); start < samples.length; start += gap()) {
    const decay = between(random, 0.005, 0.05) * sampleRate;
    const rms = SIGNAL_RMS * ratioOf(between(random, 15, 30));
    const part = samples.subarray(start, start + Math.round(5 * decay));
    const burst = whiteNoise(part.length, rms, random);
    part.set(
      add(
        part,
        burst.map((each, index) => each * Math.exp(-index / decay)),
      ),
    );
  }
  return { samples, sampleRate };
}

/** A receiver's filter, as two resonators in a row. */
export function throughFilter({ samples, sampleRate }: Sound, hz: number, widthHz: number): Sound {
  const angle = (TURN * hz) / sampleRate;
  const damping = Math.tan((Math.PI * widthHz) / sampleRate);
  const feedback = 2 * Math.cos(angle);
  const filtered = samples.slice();
  for (let pass = 0; pass < 2; pass++) {
    let [x1, x2, y1, y2] = [0, 0, 0, 0];
    for (let index = 0; index < filtered.length; index++) {
      const x = filtered[index] ?? 0;
      const y = (damping * (x - x2) + feedback * y1 - (1 - damping) * y2) / (1 + damping);
      x2 = x1;
      x1 = x;
      y2 = y1;
      y1 = y;
      filtered[index] = y;
    }
  }
  return { samples: filtered, sampleRate };
}

const HILBERT_REACH = 48;
const RAYS = 12;
const SAMPLES_PER_GAIN = 16;

/** The signal with each of its tones delayed by a quarter of a cycle: a Hilbert transform. */
function inQuadrature(samples: Float32Array): Float32Array {
  const shifted = new Float32Array(samples.length);
  for (let lag = 1; lag < HILBERT_REACH; lag += 2) {
    const weight = (1 + Math.cos((Math.PI * lag) / HILBERT_REACH)) / (Math.PI * lag);
    for (let index = lag; index < samples.length - lag; index++) {
      const difference = (samples[index - lag] ?? 0) - (samples[index + lag] ?? 0);
      shifted[index] = (shifted[index] ?? 0) + weight * difference;
    }
  }
  return shifted;
}

export interface Fading {
  /** Twice the standard deviation of the Doppler shifts. */
  readonly spreadHz: number;
  /** One for each path. The paths are equally strong. */
  readonly delaysMs: readonly number[];
}

/** Watterson's model: each path has a Rayleigh gain of its own. The mean power stays the same. */
export function withFading(sound: Sound, { spreadHz, delaysMs }: Fading, random: Random): Sound {
  const { samples, sampleRate } = sound;
  const shifted = inQuadrature(samples);
  const faded = new Float32Array(samples.length);
  const scale = 1 / Math.sqrt(RAYS * delaysMs.length);
  for (const delayMs of delaysMs) {
    const delay = Math.round((delayMs * sampleRate) / 1000);
    const rays = [...whiteNoise(RAYS, spreadHz / 2, random)].map((hz) => ({ hz, phase: random() }));
    let [real, imaginary] = [0, 0];
    for (let index = 0; index + delay < samples.length; index++) {
      if (index % SAMPLES_PER_GAIN === 0) {
        const angles = rays.map(({ hz, phase }) => TURN * (phase + (hz * index) / sampleRate));
        real = scale * angles.reduce((sum, angle) => sum + Math.cos(angle), 0);
        imaginary = scale * angles.reduce((sum, angle) => sum + Math.sin(angle), 0);
      }
      const arriving = real * (samples[index] ?? 0) - imaginary * (shifted[index] ?? 0);
      faded[index + delay] = (faded[index + delay] ?? 0) + arriving;
    }
  }
  return { samples: faded, sampleRate };
}
