// What each decoder costs at 12 kHz: CPU time and memory on a stream, and the longest stall of the
// event loop on one long WAV file. HOURS in the environment shortens the run.
import { seededRandom } from "../../lib/core/random";
import { toPcm } from "../../lib/simulation/fsk";
import { type DecoderName, DECODERS, listen } from "./audio/decoders";
import { hoursOr } from "./audio/inputs";
import { type Random, type Sound, withNoise } from "./audio/propagation";
import { randomCalls, randomMessage, randomTuning } from "./audio/signals";
import { liveMegabytes, quantile, rounded } from "./statistics";
import { since, times, watchEventLoop } from "./times";

const SAMPLE_RATE = 12_000;
const BYTES_PER_SECOND = 2 * SAMPLE_RATE;
/** A live source gives about ten chunks a second. */
const CHUNK_BYTES = BYTES_PER_SECOND / 10;
const SNR_DB = 15;
/** 16-bit mono at 12 kHz, with the false lengths that a recorder states. */
const WAV_HEADER = Buffer.from(
  "52494646ffffffff57415645666d74201000000001000100e02e0000c05d00000200100064617461ffffffff",
  "hex",
);

const SIGNALS: Readonly<Record<DecoderName, (random: Random) => Sound>> = {
  "VHF DSC": (random) => randomCalls("vhf", SAMPLE_RATE, random),
  "MF/HF DSC": (random) => randomCalls("mf-hf", SAMPLE_RATE, random),
  NAVTEX: (random) => randomMessage(randomTuning(SAMPLE_RATE, random), random),
};

function silence(): Sound {
  return { samples: new Float32Array(60 * SAMPLE_RATE), sampleRate: SAMPLE_RATE };
}

function wavFileOf(make: (random: Random) => Sound, seconds: number): Buffer {
  const random = seededRandom(1);
  const file = Buffer.alloc(WAV_HEADER.length + seconds * BYTES_PER_SECOND);
  let filled = WAV_HEADER.copy(file);
  while (filled < file.length) {
    filled += toPcm(withNoise(make(random), SNR_DB, random).samples).copy(file, filled);
  }
  return file;
}

function measureStream(name: DecoderName, audio: Buffer): object {
  const { decoder, heard } = listen(name, SAMPLE_RATE);
  let results = 0;
  const cpuMsOf = (part: Buffer): number => {
    const start = times();
    for (let at = 0; at < part.length; at += CHUNK_BYTES) {
      decoder.write(part.subarray(at, at + CHUNK_BYTES));
    }
    // What the benchmark has collected must not count as the decoder's memory.
    results += heard.calls.splice(0).length + heard.messages.splice(0).length;
    heard.faults.length = 0;
    return since(start).cpuMs;
  };
  const warmUp = CHUNK_BYTES * Math.round(audio.length / CHUNK_BYTES / 6);
  let cpuMs = cpuMsOf(audio.subarray(0, warmUp));
  const megabytes = liveMegabytes();
  cpuMs += cpuMsOf(audio.subarray(warmUp));
  const growth = liveMegabytes() - megabytes;
  decoder.close();
  return {
    "calls or messages": results,
    "times real time": rounded((1000 * audio.length) / BYTES_PER_SECOND / cpuMs, 0),
    "MB gained after the first sixth": rounded(growth, 2),
  };
}

async function measureFile(name: DecoderName, file: Buffer): Promise<object> {
  const { decoder } = listen(name);
  const { gaps } = await watchEventLoop(() => decoder.writeInTurns(file));
  decoder.close();
  const ms = gaps.map((gap) => gap.ms);
  return {
    "stall ms, 99%": rounded(quantile(ms, 0.99)),
    "longest stall ms": rounded(quantile(ms, 1)),
    "longest stall CPU ms": rounded(
      quantile(
        gaps.map((gap) => gap.cpuMs),
        1,
      ),
    ),
  };
}

export async function run(): Promise<void> {
  const seconds = Math.round(3600 * hoursOr(1));
  console.log(`${seconds} s of audio for each row`);
  const table: Record<string, object> = {};
  for (const name of DECODERS) {
    for (const [kind, make] of Object.entries({ noise: silence, signals: SIGNALS[name] })) {
      const file = wavFileOf(make, seconds);
      table[`${name}, ${kind}`] = {
        ...measureStream(name, file.subarray(WAV_HEADER.length)),
        ...(await measureFile(name, file)),
      };
    }
  }
  console.table(table);
}
