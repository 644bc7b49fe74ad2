// The marine VHF channels of the Radio Regulations, Appendix 18.

const CHANNEL_SPACING_HZ = 50_000;
const COAST_OFFSET_HZ = 4_600_000;
const DUPLEX_RANGES = [
  [1, 5],
  [7, 7],
  [18, 28],
  [60, 66],
  [78, 86],
] as const;

function shipFrequencyOf(channel: number): number | null {
  if (channel >= 1 && channel <= 28) return 156_000_000 + channel * CHANNEL_SPACING_HZ;
  if (channel >= 60 && channel <= 88) return 156_025_000 + (channel - 60) * CHANNEL_SPACING_HZ;
  return null;
}

/**
 * The frequency in Hz on which a ship or a coast station transmits on a channel. On channel 10nn
 * both use the ship frequency of channel nn, and on channel 20nn both use its coast frequency.
 */
export function vhfTransmitFrequency(channel: number, station: "ship" | "coast"): number | null {
  const prefix = Math.floor(channel / 1000);
  const shipFrequency = shipFrequencyOf(channel % 1000);
  if (shipFrequency === null || prefix > 2) return null;
  const isDuplex = DUPLEX_RANGES.some(([first, last]) => channel >= first && channel <= last);
  const isCoastFrequency = prefix === 2 || (isDuplex && station === "coast");
  return shipFrequency + (isCoastFrequency ? COAST_OFFSET_HZ : 0);
}
