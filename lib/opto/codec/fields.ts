// Frequencies and modes, which are written alike in commands and in answers.
import { isTunable } from "../../core/frequency";
import { ANY_TUNING, OPTO_MODES, type OptoMode } from "../tuning";

export interface Tuned {
  readonly frequency: number;
  readonly mode: OptoMode;
}

export const FREQUENCY_BYTES = 5;
const MODE_CODES: Readonly<Record<OptoMode, number>> = { am: 0x02, nfm: 0x05, wfm: 0x06 };

/** Reads two decimal digits from each byte, the most significant byte first. */
export function decodeBcd(data: Uint8Array, length: number): number | undefined {
  const digits = Buffer.from(data).toString("hex");
  return data.length === length && /^\d+$/.test(digits) ? Number(digits) : undefined;
}

function decodeHz(data: Uint8Array): number | undefined {
  return decodeBcd(data.toReversed(), FREQUENCY_BYTES);
}

export function encodeFrequency(hz: number): number[] {
  const bytes: number[] = [];
  for (let rest = hz; bytes.length < FREQUENCY_BYTES; rest = Math.floor(rest / 100)) {
    bytes.push((Math.floor((rest % 100) / 10) << 4) | (rest % 10));
  }
  return bytes;
}

export function decodeFrequency(data: Uint8Array): number | undefined {
  const hz = decodeHz(data);
  return hz !== undefined && isTunable(hz, ANY_TUNING) ? hz : undefined;
}

/** Any frequency, also in the four bytes of early CI-V devices. */
export function decodeOddFrequency(data: Uint8Array): number | undefined {
  const digits = data.subarray(0, FREQUENCY_BYTES).toReversed();
  return digits.length < FREQUENCY_BYTES - 1 ? undefined : decodeBcd(digits, digits.length);
}

export function encodeMode(mode: OptoMode): number[] {
  return [MODE_CODES[mode]];
}

export function encodeTuned({ frequency, mode }: Tuned): number[] {
  const bytes = encodeFrequency(frequency);
  bytes.push(MODE_CODES[mode]);
  return bytes;
}

export function decodeMode(data: Uint8Array): OptoMode | undefined {
  return OPTO_MODES.find((mode) => data.length === 1 && MODE_CODES[mode] === data[0]);
}
