/** A kind of two-tone signal. All frequencies are audio frequencies in Hz. */
export interface Modem {
  readonly baud: number;
  /** The distance between the two tones. */
  readonly shift: number;
  /** Where the middle between the tones may lie. If that is a range, the demodulator searches it. */
  readonly lowestCentre: number;
  readonly highestCentre: number;
  /** How much audio is kept on each side of the middle of that range. */
  readonly halfBandwidth: number;
  /** The demodulator's own sample rate, as a multiple of the baud rate. Four must divide it. */
  readonly samplesPerBit: number;
  /** How far the clock looks ahead of the bit that is being read. Each bit comes this much later. */
  readonly lookAheadBits: number;
}

/** DSC on MF and HF, and NAVTEX. The centre depends on how the receiver is tuned. */
export const MF_HF_MODEM: Modem = {
  baud: 100,
  shift: 170,
  lowestCentre: 450,
  highestCentre: 2550,
  halfBandwidth: 1550,
  samplesPerBit: 32,
  lookAheadBits: 8,
};

/** DSC on VHF channel 70. FM gives the tones as they were sent, however the receiver is tuned. */
export const VHF_MODEM: Modem = {
  baud: 1200,
  shift: 800,
  lowestCentre: 1700,
  highestCentre: 1700,
  halfBandwidth: 1300,
  samplesPerBit: 4,
  lookAheadBits: 48,
};

/** The audio frequency that the baseband has at zero. */
export function middleOf({ lowestCentre, highestCentre }: Modem): number {
  return (lowestCentre + highestCentre) / 2;
}

export function hasFixedCentre({ lowestCentre, highestCentre }: Modem): boolean {
  return lowestCentre === highestCentre;
}

export function basebandRateOf({ baud, samplesPerBit }: Modem): number {
  return baud * samplesPerBit;
}
