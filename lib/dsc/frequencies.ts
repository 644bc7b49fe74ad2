import { invalidInput } from "../core/errors";
import { isInBand, parseFrequency } from "../core/frequency";
import { quote } from "../core/values";

export const CHANNEL_70_HZ = 156_525_000;

/** Each DSC distress frequency in Hz, and the voice frequency on which the traffic follows. */
export const DSC_VOICE_FREQUENCIES: ReadonlyMap<number, number> = new Map([
  [2_187_500, 2_182_000],
  [4_207_500, 4_125_000],
  [6_312_000, 6_215_000],
  [8_414_500, 8_291_000],
  [12_577_000, 12_290_000],
  [16_804_500, 16_420_000],
  [CHANNEL_70_HZ, 156_800_000],
]);

const MARITIME_BANDS = [
  [415_000, 27_500_000],
  [156_000_000, 162_050_000],
] as const;

export function isVhf(hz: number): boolean {
  return hz >= MARITIME_BANDS[1][0];
}

/** Reads the frequency that a DSC receiver watches. */
export function parseWatchFrequency(value: unknown, name: string = "frequency"): number {
  const hz = parseFrequency(value, name);
  if (isInBand(hz, { bands: MARITIME_BANDS })) return hz;
  throw invalidInput(
    `${name} ${quote(value)} is in no maritime band. Give it with its unit, such as "2187.5 kHz".`,
  );
}
