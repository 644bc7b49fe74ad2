// How weak a single copy of an MF/HF call may be. The decoder is told neither the centre nor the
// sideband. The calls are synthetic. TRIES in the environment shortens the run.
import { seededRandom } from "../../lib/core/random";
import { type SoundOptions, toPcm } from "../../lib/simulation/fsk";
import { decode } from "./audio/decoders";
import { triesOr } from "./audio/inputs";
import {
  between,
  oneOf,
  type Random,
  type Sound,
  withCarrier,
  withCrashes,
  withFading,
  withNoise,
  withSilence,
} from "./audio/propagation";
import { randomCall, randomTuning } from "./audio/signals";
import { rounded } from "./statistics";

const SAMPLE_RATE = 12_000;

interface Condition {
  readonly snrsDb: readonly number[];
  /** Default: 200, as before an alert. */
  readonly dots?: number;
  readonly transmitter?: Partial<SoundOptions>;
  readonly path?: (sound: Sound, random: Random, centre: number) => Sound;
}

function carrier(nearestHz: number, farthestHz: number, aboveSignalDb: number): Condition {
  return {
    snrsDb: [0, -6],
    path(sound, random, centre) {
      const offset = oneOf(random, [-1, 1]) * between(random, nearestHz, farthestHz);
      return withCarrier(sound, centre + offset, aboveSignalDb);
    },
  };
}

const CONDITIONS: Readonly<Record<string, Condition>> = {
  "White noise": { snrsDb: [-4, -5, -6, -7, -8, -9, -10, -11] },
  "Only 20 dots": { snrsDb: [-6, -8], dots: 20 },
  "Clock 1% fast": { snrsDb: [0, -6], transmitter: { clockError: 0.01 } },
  "Clock 1% slow": { snrsDb: [0, -6], transmitter: { clockError: -0.01 } },
  "Phase jumps": { snrsDb: [0, -6, -8], transmitter: { phaseJumps: true } },
  "Rayleigh fading, 0.2 Hz": {
    snrsDb: [10, 5, 0, -5],
    path: (sound, random) => withFading(sound, { spreadHz: 0.2, delaysMs: [0] }, random),
  },
  "Two paths 2 ms apart, 1 Hz": {
    snrsDb: [10, 5, 0, -5],
    path: (sound, random) => withFading(sound, { spreadHz: 1, delaysMs: [0, 2] }, random),
  },
  "Two static crashes a second": {
    snrsDb: [0, -6],
    path: (sound, random) => withCrashes(sound, 2, random),
  },
  "Carrier +20 dB, 200 to 400 Hz away": carrier(200, 400, 20),
  "Carrier +0 dB, within 150 Hz": carrier(0, 150, 0),
};

function attempt(
  condition: Condition,
  snrDb: number,
  seed: number,
): { right: boolean; wrong: number } {
  const { dots = 200, transmitter, path = (sound) => sound } = condition;
  const random = seededRandom(seed);
  const tuning = randomTuning(SAMPLE_RATE, random);
  const call = randomCall({ ...tuning, ...transmitter, band: "mf-hf", dots }, random);
  const arriving = path(withSilence(call, between(random, 0, 4), 1), random, tuning.centre);
  const audio = toPcm(withNoise(arriving, snrDb, random).samples);
  const { calls } = decode("MF/HF DSC", audio, SAMPLE_RATE);
  const sent = String(call.symbols);
  return { right: calls.includes(sent), wrong: calls.filter((each) => each !== sent).length };
}

export async function run(): Promise<void> {
  const tries = triesOr(200);
  console.log(`${tries} tries for each row. The SNR is that of white noise in 2500 Hz.`);
  const rows = Object.entries(CONDITIONS).flatMap(([name, condition]) =>
    condition.snrsDb.map((snrDb) => {
      const results = Array.from({ length: tries }, (_, index) =>
        attempt(condition, snrDb, index + 1),
      );
      return {
        condition: name,
        "SNR dB": snrDb,
        "right %": rounded((100 * results.filter(({ right }) => right).length) / tries),
        "wrong calls": results.reduce((sum, { wrong }) => sum + wrong, 0),
      };
    }),
  );
  console.table(rows);
}
