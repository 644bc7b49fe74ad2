// Random calls and messages, as the decoders are meant to read them.
import {
  bitsOfDscCall,
  type DscSoundOptions,
  soundOfDscBits,
} from "../../../lib/dsc/simulator/audio";
import { composeCall } from "../../../lib/dsc/simulator/compose";
import { parseCallRequest } from "../../../lib/dsc/simulator/request";
import { symbolsOfDscCall } from "../../../lib/dsc/simulator/symbols";
import { soundOfNavtex } from "../../../lib/navtex/simulator";
import type { SoundOptions } from "../../../lib/simulation/fsk";
import { between, oneOf, type Random, SIGNAL_RMS, type Sound } from "./propagation";

const WORDS: [string, ...string[]] = [
  "GALE",
  ...`WARNING BUOY UNLIT ADRIFT WRECK CABLE SURVEY VESSEL KEEP CLEAR OF THE IN POSITION NORTH
    SOUTHWEST VEERING LATER FOG PATCHES QUICKLY JETTY ZONE EXERCISE UNTIL FURTHER NOTICE`.split(
    /\s+/,
  ),
];
const DAY_MS = 86_400_000;

/** A signal at `SIGNAL_RMS`, anywhere in a receiver's passband and on either sideband. */
export function randomTuning(
  sampleRate: number,
  random: Random,
): SoundOptions & { centre: number } {
  return {
    sampleRate,
    amplitude: Math.SQRT2 * SIGNAL_RMS,
    centre: between(random, 500, 2500),
    inverted: random() < 0.5,
  };
}

/** One copy of a call, without an expansion. Half of the calls are alerts. */
export function randomCall(
  options: DscSoundOptions & { readonly dots: number },
  random: Random,
): Sound & { readonly symbols: number[] } {
  const mmsi = 999_000_000 + Math.floor(between(random, 100, 999_000));
  const position = { latitude: between(random, -80, 80), longitude: between(random, -179, 179) };
  const other = oneOf<object>(random, [
    { kind: "test" },
    { kind: "relay", position },
    options.band === "vhf"
      ? { kind: "safety", channel: 67 }
      : { kind: "safety", workingFrequency: "4146 kHz" },
  ]);
  const frequency = options.band === "vhf" ? "156.525 MHz" : "2187.5 kHz";
  const request = { mmsi, frequency, ...(random() < 0.5 ? { kind: "alert", position } : other) };
  const call = composeCall(parseCallRequest(request), new Date(random() * DAY_MS));
  const symbols = symbolsOfDscCall(call);
  const samples = soundOfDscBits(bitsOfDscCall(symbols, { dots: options.dots }), options);
  return { symbols, samples, sampleRate: options.sampleRate };
}

/** About half a minute of calls, with gaps of up to a second. */
export function randomCalls(band: "vhf" | "mf-hf", sampleRate: number, random: Random): Sound {
  const ofBand = band === "vhf" ? { centre: 1700, inverted: false, dots: 20 } : { dots: 200 };
  const options = { ...randomTuning(sampleRate, random), ...ofBand, band };
  const samples = new Float32Array(30 * sampleRate);
  let start = 0;
  for (;;) {
    const call = randomCall(options, random).samples;
    if (start + call.length > samples.length) break;
    samples.set(call, start);
    start += call.length + Math.round(random() * sampleRate);
  }
  return { samples: samples.subarray(0, start), sampleRate };
}

/** Lines of words and numbers, with the header SA00, which is never dropped as a repeat. */
export function randomMessage(
  options: SoundOptions,
  random: Random,
): Sound & { readonly text: string } {
  const word = (): string =>
    random() < 0.2 ? between(random, 0, 180).toFixed(1) : oneOf(random, WORDS);
  const line = (): string => Array.from({ length: 8 }, word).join(" ");
  const text = Array.from({ length: 6 }, line).join("\n");
  const samples = soundOfNavtex({ text }, { ...options, phasing: 72 });
  return { text: `SA00\n${text}`, samples, sampleRate: options.sampleRate };
}
