// Sends a call's symbols as ITU-R M.493 does: ten bits each, and each symbol twice.
import { FskModulator, fskOptionsOf, modulateFsk, type SoundOptions } from "../../simulation/fsk";
import { type ComposedCall, FORMAT, LOWEST_VHF_HZ } from "./compose";
import { symbolsOfDscCall, symbolsOfDscExpansion } from "./symbols";

export interface DscBitOptions {
  /** The expansion's specifiers and data, without an end of sequence. Default: none. */
  readonly expansion?: readonly number[] | undefined;
  /** How many alternating bits come first. Default: 20. */
  readonly dots?: number | undefined;
  /** Is sent in place of the call's right error-check character. */
  readonly ecc?: number | undefined;
}

export interface DscSoundOptions extends SoundOptions {
  readonly band: "vhf" | "mf-hf";
}

/** Without a band, the call's frequency decides it. */
export type DscCallSoundOptions = SoundOptions & Partial<DscSoundOptions>;

/** Bit 1 is the lower tone on both. */
const BANDS = {
  vhf: { baud: 1200, shift: -800, dots: 20 },
  "mf-hf": { baud: 100, shift: -170, dots: 200 },
} as const;
const DX_PHASING = [125, 125, 125, 125, 125, 125];
const RX_PHASING = [111, 110, 109, 108, 107, 106, 105, 104];
const RX_BEFORE_EXPANSION = [126, 126];
const COPIES_OF_AN_ALERT = 5;

/** Seven bits with the least significant first, then the count of zeros with the most first. */
function bitsOfSymbol(symbol: number): number[] {
  const bits = [0, 1, 2, 3, 4, 5, 6].map((place) => (symbol >> place) & 1);
  const zeros = bits.filter((bit) => bit === 0).length;
  return [...bits, ...[2, 1, 0].map((place) => (zeros >> place) & 1)];
}

function eccOf(symbols: readonly number[]): number {
  return symbols.reduce((sum, symbol) => sum ^ symbol, 0);
}

function interleave(dx: readonly number[], rx: readonly number[]): number[] {
  return dx.flatMap((symbol, index) => [symbol, ...rx.slice(index, index + 1)]);
}

/** `symbols` run from the format, which is given once, to the end of sequence. */
export function bitsOfDscCall(symbols: readonly number[], options: DscBitOptions = {}): number[] {
  const { expansion = [], dots = BANDS.vhf.dots, ecc = eccOf(symbols) } = options;
  const end = symbols.slice(-1);
  const call = [...symbols.slice(0, 1), ...symbols, ecc];
  const slots = interleave([...DX_PHASING, ...call, ...end, ...end], [...RX_PHASING, ...call]);
  if (expansion.length > 0) {
    const items = [...expansion, ...end, eccOf([...expansion, ...end])];
    slots.push(...interleave([...items, ...end, ...end], [...RX_BEFORE_EXPANSION, ...items]));
  }
  const dotPattern = Array.from({ length: dots }, (_, index) => (dots - index + 1) % 2);
  return [...dotPattern, ...slots.flatMap(bitsOfSymbol)];
}

export function soundOfDscBits(bits: readonly number[], options: DscSoundOptions): Float32Array {
  return modulateFsk(bits, fskOptionsOf(BANDS[options.band], options));
}

/** An alert is sent five times without a gap, and only the last has the expansion. */
export function modulatorOfDscCall(call: ComposedCall, options: DscCallSoundOptions): FskModulator {
  const band = BANDS[options.band ?? (call.frequency >= LOWEST_VHF_HZ ? "vhf" : "mf-hf")];
  const { dots } = band;
  const symbols = symbolsOfDscCall(call);
  const earlierCopies = call.format === FORMAT.distress ? COPIES_OF_AN_ALERT - 1 : 0;
  const bits = [
    ...Array.from({ length: earlierCopies }, () => bitsOfDscCall(symbols, { dots })).flat(),
    ...bitsOfDscCall(symbols, { dots, expansion: symbolsOfDscExpansion(call) }),
  ];
  return new FskModulator(bits, fskOptionsOf(band, options));
}

export function soundOfDscCall(call: ComposedCall, options: DscCallSoundOptions): Float32Array {
  return modulatorOfDscCall(call, options).read();
}
