// Whether the decoders make a call or a message of what is neither. All the audio is synthetic, and
// none of it is played twice. The speech needs espeak-ng and sox; it is invented words in the voices
// of one synthesizer, so it varies less than people do. HOURS in the environment shortens the run.
import { MAY_BE_DISTRESS } from "../../lib";
import { seededRandom } from "../../lib/core/random";
import { toPcm } from "../../lib/simulation/fsk";
import { DECODERS, type Heard, listen } from "./audio/decoders";
import { hoursOr } from "./audio/inputs";
import { DATA, type Interference, NOISE, SAMPLE_RATE, SPEECH } from "./audio/interference";
import { rounded } from "./statistics";

const KINDS = { noise: NOISE, speech: SPEECH, "data signals": DATA };
const SAMPLES_PER_HOUR = 3600 * SAMPLE_RATE;

function countOf({ calls, messages, faults }: Heard): number {
  return calls.length + messages.length + faults.length;
}

/** The sources take turns, until each decoder has had the hours. */
function measure(sources: readonly Interference[], hours: number, seed: number): object[] {
  const random = seededRandom(seed);
  const listeners = DECODERS.map((name) => ({
    name,
    ...listen(name, SAMPLE_RATE),
    samples: 0,
    culprits: new Set<string>(),
  }));
  while (listeners.some(({ samples }) => samples < hours * SAMPLES_PER_HOUR)) {
    for (const source of sources) {
      const { samples } = source.make(random);
      const audio = toPcm(samples);
      for (const listener of listeners.filter(({ name }) => name !== source.meantFor)) {
        const before = countOf(listener.heard);
        listener.decoder.write(audio);
        listener.samples += samples.length;
        if (countOf(listener.heard) > before) listener.culprits.add(source.name);
      }
    }
  }
  return listeners.map(({ name, decoder, heard, samples, culprits }) => {
    decoder.close();
    return {
      decoder: name,
      hours: rounded(samples / SAMPLES_PER_HOUR, 2),
      "false calls or messages": heard.calls.length + heard.messages.length,
      "faults that suggest distress": heard.faults.filter(({ message }) =>
        message.includes(MAY_BE_DISTRESS),
      ).length,
      "all faults": heard.faults.length,
      during: [...culprits].join("; "),
    };
  });
}

export async function run(): Promise<void> {
  const hours = hoursOr(10);
  for (const [index, [kind, sources]] of Object.entries(KINDS).entries()) {
    console.log(`${kind}: ${sources.map(({ name }) => name).join("; ")}`);
    console.table(measure(sources, hours, index + 1));
  }
}
