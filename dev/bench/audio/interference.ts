// What a receiver hears when no call or message is meant for its decoder.
import { type FskOptions, fskOptionsOf, modulateFsk } from "../../../lib/simulation/fsk";
import type { DecoderName } from "./decoders";
import { outputOf, soundOfWav } from "./inputs";
import {
  atSignalLevel,
  between,
  oneOf,
  type Random,
  type Sound,
  throughFilter,
  withCrashes,
  withNoise,
  withSilence,
} from "./propagation";
import { randomCalls, randomMessage, randomTuning } from "./signals";

export const SAMPLE_RATE = 8000;
/** Each piece has its own tuning, level or voice, and lasts about this long. */
const PIECE_SECONDS = 30;

export interface Interference {
  readonly name: string;
  /** The decoder that would rightly read it, and so is not given it. */
  readonly meantFor?: DecoderName;
  readonly make: (random: Random) => Sound;
}

function soundOf(samples: Float32Array): Sound {
  return { samples, sampleRate: SAMPLE_RATE };
}

function noise(random: Random): Sound {
  const silence = soundOf(new Float32Array(PIECE_SECONDS * SAMPLE_RATE));
  return withNoise(silence, between(random, -15, 20), random);
}

export const NOISE: readonly Interference[] = [
  { name: "white", make: noise },
  { name: "through an SSB filter", make: (random) => throughFilter(noise(random), 1200, 2700) },
  {
    name: "through a narrow filter",
    make: (random) =>
      throughFilter(noise(random), between(random, 500, 2500), between(random, 250, 700)),
  },
  { name: "with static crashes", make: (random) => withCrashes(noise(random), 3, random) },
];

function repeat<Item>(count: number, make: () => Item): Item[] {
  return Array.from({ length: Math.round(count) }, make);
}

/** Invented words and numbers, so that no piece of speech is like another. */
function speech(random: Random): Sound {
  const letterOf = (letters: string): string => letters.charAt(random() * letters.length);
  const syllable = (): string => letterOf("bdfghklmnprstvwz") + letterOf("aeiou");
  const word = (): string =>
    (random() < 0.15
      ? between(random, 0, 3000).toFixed(0)
      : repeat(between(random, 1, 3), syllable).join("")) +
    oneOf(random, ["", "", "", "", "", "", ",", ".", "?"]);
  const language = oneOf(random, ["en", "en-us", "de", "fr", "es", "it", "nl", "sv", "pl", "fi"]);
  const variant = oneOf(random, ["m1", "m2", "m3", "m4", "m7", "f1", "f2", "f3", "f4", "f5"]);
  const pitch = between(random, 20, 90).toFixed(0);
  const speed = between(random, 120, 210).toFixed(0);
  const voice = ["-v", `${language}+${variant}`, "-p", pitch, "-s", speed];
  const spoken = outputOf("espeak-ng", [...voice, "--stdout"], repeat(100, word).join(" "));
  const resampling = ["-V1", "-D", "-t", "wav", "-", "-r", String(SAMPLE_RATE), "-t", "wav", "-"];
  return atSignalLevel(soundOfWav(outputOf("sox", [...resampling, "highpass", "300"], spoken)));
}

function inNoise(signal: Interference): Interference {
  const make = (random: Random): Sound =>
    withNoise(withSilence(signal.make(random), random(), 0), between(random, -8, 25), random);
  return { ...signal, make };
}

export const SPEECH: readonly Interference[] = [inNoise({ name: "espeak-ng", make: speech })];

function randomBits(count: number, random: Random): number[] {
  return repeat(count, () => (random() < 0.5 ? 1 : 0));
}

function keying(baud: number, shift: number, random: Random): FskOptions {
  return fskOptionsOf({ baud, shift }, randomTuning(SAMPLE_RATE, random));
}

function onVhf(one: number, zero: number, random: Random): FskOptions {
  return { ...randomTuning(SAMPLE_RATE, random), baud: 1200, one, zero };
}

/** Fills a piece with bursts, each followed by a gap. */
function bursts(burst: () => Float32Array, gapSeconds: () => number): Sound {
  const samples = new Float32Array(PIECE_SECONDS * SAMPLE_RATE);
  for (let start = 0; start < samples.length;) {
    const next = burst();
    samples.set(next.subarray(0, samples.length - start), start);
    start += next.length + Math.round(gapSeconds() * SAMPLE_RATE);
  }
  return soundOf(samples);
}

/** A start bit, five bits, and one and a half stop bits, so it is keyed in half bits. */
function rtty(baud: number, shift: number): Interference {
  const make = (random: Random): Sound => {
    const character = (): number[] => [
      0,
      0,
      ...randomBits(5, random).flatMap((bit) => [bit, bit]),
      1,
      1,
      1,
    ];
    const halves = repeat((PIECE_SECONDS * baud) / 7.5, character).flat();
    return soundOf(modulateFsk(halves, keying(2 * baud, shift, random)));
  };
  return { name: `RTTY, ${baud} Bd, ${shift} Hz`, make };
}

/** Three of NAVTEX's own characters every 450 ms, but without the second copies. */
function sitorA(random: Random): Sound {
  const options = keying(100, 170, random);
  const character = (): number[] => {
    const bits = randomBits(7, random);
    return bits.filter(Boolean).length === 4 ? bits : character();
  };
  return bursts(
    () => modulateFsk(repeat(3, character).flat(), options),
    () => 0.24,
  );
}

/** Flags and random data, in which each 0 changes the tone. */
function packet(random: Random): Sound {
  const flags = (count: number): number[] => repeat(count, () => [0, 1, 1, 1, 1, 1, 1, 0]).flat();
  const frame = (): Float32Array => {
    let tone = 0;
    const bits = [...flags(30), ...randomBits(between(random, 200, 2000), random), ...flags(2)];
    return modulateFsk(
      bits.map((bit) => (tone ^= 1 - bit)),
      onVhf(1200, 2200, random),
    );
  };
  return bursts(frame, random);
}

function morse(random: Random): Sound {
  const dotSeconds = 1.2 / between(random, 12, 35);
  const options = keying(1 / dotSeconds, 0, random);
  return bursts(
    () => modulateFsk(oneOf(random, [[1], [1, 1, 1]]), options),
    () => dotSeconds * oneOf(random, [1, 1, 1, 1, 3, 3, 7]),
  );
}

const DATA_SIGNALS: readonly Interference[] = [
  rtty(45.45, 170),
  rtty(50, 450),
  rtty(75, 170),
  {
    name: "random bits, 100 Bd, 170 Hz",
    make: (random) =>
      soundOf(modulateFsk(randomBits(100 * PIECE_SECONDS, random), keying(100, 170, random))),
  },
  { name: "SITOR-A bursts", make: sitorA },
  { name: "Bell 202 packet", make: packet },
  {
    name: "random bits, 1200 Bd, 1300 and 2100 Hz",
    make: (random) =>
      soundOf(modulateFsk(randomBits(1200 * PIECE_SECONDS, random), onVhf(1300, 2100, random))),
  },
  { name: "Morse", make: morse },
  {
    name: "NAVTEX",
    meantFor: "NAVTEX",
    make: (random) => randomMessage(randomTuning(SAMPLE_RATE, random), random),
  },
  {
    name: "MF/HF DSC",
    meantFor: "MF/HF DSC",
    make: (random) => randomCalls("mf-hf", SAMPLE_RATE, random),
  },
  {
    name: "VHF DSC",
    meantFor: "VHF DSC",
    make: (random) => randomCalls("vhf", SAMPLE_RATE, random),
  },
];

export const DATA: readonly Interference[] = DATA_SIGNALS.map(inNoise);
