// Sends a text in SITOR mode B: each character in a DX slot, and five slots later in an RX slot.
import { FskModulator, fskOptionsOf, modulateFsk, type SoundOptions } from "../../simulation/fsk";
import { ALPHA, codesOfText, RQ } from "./characters";
import { type NavtexRequest, parseNavtexRequest } from "./request";

export interface NavtexBitOptions {
  /** How many pairs of phasing characters come first, at 0.14 s each. Default: 16. */
  readonly phasing?: number | undefined;
  /** How many alphas in DX end the emission. Default: 6. */
  readonly ending?: number | undefined;
}

export type NavtexSoundOptions = SoundOptions & NavtexBitOptions;

const KEYING = { baud: 100, shift: 170 } as const;
/** A real station phases for ten seconds, which a user of the simulator should not wait for. */
const USUAL_PHASING = 16;
const USUAL_ENDING = 6;
const PAIRS_UNTIL_RX_COPY = 2;

function bitsOfCode(code: number): number[] {
  return [0, 1, 2, 3, 4, 5, 6].map((place) => (code >> place) & 1);
}

/** `text` is that of the whole emission, with any ZCZC and NNNN. Bit 1 is the higher tone. */
export function bitsOfNavtex(text: string, options: NavtexBitOptions = {}): number[] {
  const { phasing = USUAL_PHASING, ending = USUAL_ENDING } = options;
  const codes = codesOfText(text);
  const dx = [...Array<number>(phasing).fill(RQ), ...codes, ...Array<number>(ending).fill(ALPHA)];
  return dx
    .flatMap((code, pair) => [code, codes[pair - phasing - PAIRS_UNTIL_RX_COPY] ?? ALPHA])
    .flatMap(bitsOfCode);
}

export function soundOfNavtexBits(bits: readonly number[], options: SoundOptions): Float32Array {
  return modulateFsk(bits, fskOptionsOf(KEYING, options));
}

export function modulatorOfNavtex(
  request: NavtexRequest | string | undefined,
  options: NavtexSoundOptions,
): FskModulator {
  const { station, subject, number, text } = parseNavtexRequest(request);
  const header = `ZCZC ${station}${subject}${String(number).padStart(2, "0")}`;
  const bits = bitsOfNavtex(`\n${header}\n${text}\nNNNN\n`, options);
  return new FskModulator(bits, fskOptionsOf(KEYING, options));
}

export function soundOfNavtex(
  request: NavtexRequest | string | undefined,
  options: NavtexSoundOptions,
): Float32Array {
  return modulatorOfNavtex(request, options).read();
}
