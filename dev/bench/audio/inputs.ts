// What the benchmarks of audio take from outside: settings, recordings and programs.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { AudioReader } from "../../../lib/audio/reader";
import { isBlank, parseNumber } from "../../../lib/core/values";
import { requireProgram } from "../../harness/programs";
import type { Sound } from "./propagation";

/** `TRIES` in the environment replaces the usual number of tries for each figure. */
export function triesOr(usual: number): number {
  return settingOr("TRIES", usual, 1);
}

/** `HOURS` in the environment replaces the usual length of the audio. */
export function hoursOr(usual: number): number {
  return settingOr("HOURS", usual, 0);
}

function settingOr(name: string, usual: number, step: number): number {
  const value = process.env[name];
  return isBlank(value)
    ? usual
    : parseNumber(value, name, { min: step || 0.01, max: 10_000, step });
}

/** The path of a file in the folder `RECORDINGS`. Without that, it says what is not measured. */
export function findRecording(name: string, measure: string): string | undefined {
  const folder = process.env.RECORDINGS;
  if (!isBlank(folder)) return join(folder, name);
  console.log(`Not measured: ${measure}. Set RECORDINGS to a folder that holds ${name}.`);
  return undefined;
}

export function outputOf(
  program: string,
  args: readonly string[],
  input?: Buffer | string,
): Buffer {
  return execFileSync(requireProgram(program), args, { input, maxBuffer: Infinity });
}

export function soundOfWav(file: Buffer): Sound {
  const pieces: Uint8Array[] = [];
  let sampleRate = 0;
  const reader = new AudioReader({
    begin: (rate) => (sampleRate = rate),
    take: (samples) => pieces.push(new Uint8Array(samples.buffer)),
  });
  reader.write(file, undefined);
  reader.flush();
  return { samples: new Float32Array(new Uint8Array(Buffer.concat(pieces)).buffer), sampleRate };
}
