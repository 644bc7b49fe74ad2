// Whether a signal was there at each character. Noise always resembles some word, so a character
// is believed only as far as it and its neighbours look like SITOR.
import type { Character } from "./character";
import { forward, type Pair, smooth, type Step } from "./smoothing";

/** The chance, at each character, that the signal goes or comes back. */
const CHANGE = 0.01;
/** Beyond this the signal counts as certain, so that no guess about the text can overrule it. */
const CERTAIN = 0.9999;

/** The first state is a signal, and the second is noise. */
function stepOf({ text }: Character): Step {
  return { stays: [(1 - CHANGE) * text, 1 - CHANGE], leaves: [CHANGE, CHANGE * text] };
}

/** The chance of a signal at each character, from those before and after it. */
export function presencesOf(characters: readonly Character[]): number[] {
  const start: Pair = [0.5, 0.5];
  return smooth(characters.map(stepOf), start, (step, { before, after }) => {
    const [signal, noise] = forward(before, step);
    const presence = (signal * after[0]) / (signal * after[0] + noise * after[1]);
    return presence > CERTAIN ? 1 : presence;
  });
}
