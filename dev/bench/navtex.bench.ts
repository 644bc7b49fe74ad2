// What share of a NAVTEX message's characters is read. RECORDINGS names a folder with
// `navtex-mondolfo.wav` and its text in `navtex-mondolfo.txt`. TRIES shortens the run.
import { readFileSync } from "node:fs";
import { seededRandom } from "../../lib/core/random";
import { toPcm } from "../../lib/simulation/fsk";
import { decode } from "./audio/decoders";
import { findRecording, soundOfWav, triesOr } from "./audio/inputs";
import {
  atSignalLevel,
  type Random,
  type Sound,
  withNoise,
  withSilence,
} from "./audio/propagation";
import { randomMessage, randomTuning } from "./audio/signals";
import { quantile, rounded } from "./statistics";

interface Message extends Sound {
  readonly text: string;
  /** The text stops before the sound does, so what is read beyond it is not judged. */
  readonly isCutOff?: boolean;
}

type Source = (random: Random) => Message;

interface Condition {
  readonly snrDb?: number;
  readonly clockError?: number;
}

const CONDITIONS: readonly Condition[] = [
  {},
  ...[-4, -6, -8, -9, -10, -11, -12].map((snrDb) => ({ snrDb })),
  ...[0.01, -0.01].flatMap((clockError) => [{ clockError }, { clockError, snrDb: -8 }]),
];

/** Levenshtein's distance from `a` to each beginning of `b`, of which the last is the whole. */
function editDistances(a: string, b: string): number[] {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (const [line, character] of [...a].entries()) {
    const next = [line + 1];
    for (let index = 0; index < b.length; index++) {
      const replaced = (row[index] ?? 0) + (character === b[index] ? 0 : 1);
      next.push(Math.min(replaced, (row[index + 1] ?? 0) + 1, (next[index] ?? 0) + 1));
    }
    row = next;
  }
  return row;
}

/** Decoders differ in how they end a line, so each run of white space counts as one character. */
function plain(text: string): string {
  return text.replace(/\s+/g, " ").trim();
}

function attempt(
  source: Source,
  { snrDb, clockError = 0 }: Condition,
  seed: number,
): { share: number; messages: number } {
  const random = seededRandom(seed);
  const sound = source(random);
  const { samples } = snrDb === undefined ? sound : withNoise(sound, snrDb, random);
  // Stating a wrong rate is just what a sound card with a wrong clock does.
  const statedRate = Math.round(sound.sampleRate * (1 + clockError));
  const { messages } = decode("NAVTEX", toPcm(samples), statedRate);
  const texts = messages.map(({ station, subject, number, text }) =>
    [station, subject, number, " ", text].join(""),
  );
  const sent = plain(sound.text);
  const distances = editDistances(sent, plain(texts.join(" ")));
  const errors = Math.min(...distances.slice(sound.isCutOff ? 0 : -1));
  const share = Math.max(0, 1 - errors / sent.length);
  return { share, messages: messages.length };
}

function measure(name: string, source: Source): void {
  const tries = triesOr(10);
  console.log(
    `${name}, ${tries} tries for each row. The added noise is white, and taken in 2500 Hz.`,
  );
  const rows = CONDITIONS.map((condition) => {
    const results = Array.from({ length: tries }, (_, index) =>
      attempt(source, condition, index + 1),
    );
    const shares = results.map(({ share }) => 100 * share);
    return {
      "SNR dB": condition.snrDb ?? "no noise",
      "clock error %": 100 * (condition.clockError ?? 0),
      "characters %": rounded(shares.reduce((sum, share) => sum + share) / tries),
      "worst try %": rounded(quantile(shares, 0)),
      "tries that give one message": results.filter(({ messages }) => messages === 1).length,
    };
  });
  console.table(rows);
}

export async function run(): Promise<void> {
  const path = findRecording("navtex-mondolfo.wav", "the off-air recording");
  if (path) {
    const sound = atSignalLevel(soundOfWav(readFileSync(path)));
    const text = readFileSync(path.replace(/wav$/, "txt"), "utf8").replace("ZCZC", "");
    measure("The Mondolfo recording", () => ({ ...sound, text, isCutOff: true }));
  }
  measure("Synthetic messages at any centre, on either sideband", (random) => {
    const message = randomMessage(randomTuning(12_000, random), random);
    return { ...withSilence(message, 3 * random(), 1), text: message.text };
  });
}
