// Knows MP3 and its relatives by their frames, since such a file need not have a header of its own.

interface Frame {
  readonly name: string;
  readonly length: number;
  /** The bits of the header that all frames of one file share. */
  readonly kind: number;
  /** A file's first MP3 frame takes no data from an earlier one. Most later frames do. */
  readonly mayBeFirst: boolean;
}

const HEADER_BYTES = 7;
/** Noise has one valid header in some thousand places, and four in a row in some 10^16. */
const FRAMES_AS_PROOF = 4;
const MPEG_1 = 3;
const RESERVED_VERSION = 1;
const LAYER = { aac: 0, three: 1, two: 2 } as const;
const MPEG_1_RATES = [44_100, 48_000, 32_000];
const KILOBITS = {
  layerThree: [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
  layerTwo: [0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  lowRates: [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
};
const ADTS_RATE_COUNT = 12;
const LONGEST_ADTS_FRAME = 2048;
const FILLING = /(.)\1{7}/s;

function adtsFrame(header: Buffer): Frame | undefined {
  const word = header.readUInt32BE(0);
  const length = (header.readUInt32BE(2) >> 5) & 0x1fff;
  const hasRate = ((word >> 10) & 15) < ADTS_RATE_COUNT;
  if (!hasRate || length <= HEADER_BYTES || length > LONGEST_ADTS_FRAME) return undefined;
  return { name: "AAC (ADTS)", length, kind: word >>> 4, mayBeFirst: false };
}

function frameOf(header: Buffer): Frame | undefined {
  const word = header.readUInt32BE(0);
  const version = (word >> 19) & 3;
  const layer = (word >> 17) & 3;
  if (word >>> 20 === 0xfff && layer === LAYER.aac) return adtsFrame(header);
  if (word >>> 21 !== 0x7ff || version === RESERVED_VERSION) return undefined;
  // Layer I is left out: it is not in use, and its header begins like the sample -1.
  if (layer !== LAYER.three && layer !== LAYER.two) return undefined;

  const isMp3 = layer === LAYER.three;
  const ofMpeg1 = isMp3 ? KILOBITS.layerThree : KILOBITS.layerTwo;
  const kilobits = (version === MPEG_1 ? ofMpeg1 : KILOBITS.lowRates)[(word >> 12) & 15];
  const fullRate = MPEG_1_RATES[(word >> 10) & 3];
  if (!kilobits || !fullRate) return undefined;
  // MPEG-2 halves the sample rates, and MPEG-2.5, whose version is 0, halves them again.
  const rate = fullRate / (version === MPEG_1 ? 1 : version === 0 ? 4 : 2);
  const samples = isMp3 && version !== MPEG_1 ? 576 : 1152;
  const padding = (word >> 9) & 1;
  const hasChecksum = (word & 0x10000) === 0;
  return {
    name: isMp3 ? "MP3" : "MP2",
    length: Math.floor((samples * kilobits * 125) / rate) + padding,
    kind: word & 0x1f0c00,
    mayBeFirst: isMp3 && header[hasChecksum ? 6 : 4] === 0,
  };
}

/**
 * A steady tone can repeat what looks like a header at just the right distance, but then it
 * repeats the rest too. Real frames do that only in silence, where they are mostly filling.
 */
function isSteadyTone(frames: Buffer, period: number): boolean {
  const repeats = frames.filter((byte, index) => byte === frames[index + period]).length;
  return repeats > (frames.length - period) / 3 && !FILLING.test(frames.toString("latin1"));
}

/** The first frame, if the bytes begin with a run of frames. */
export function findMpegFrames(bytes: Buffer): Frame | "undecided" | undefined {
  let first: Frame | undefined;
  let offset = 0;
  for (let count = 1; ; count++) {
    if ((bytes[offset] ?? 0xff) !== 0xff) return undefined;
    if (offset + HEADER_BYTES > bytes.length) return "undecided";
    const frame = frameOf(bytes.subarray(offset));
    first ??= frame;
    if (!frame || frame.kind !== first?.kind) return undefined;
    if (count === FRAMES_AS_PROOF) {
      return isSteadyTone(bytes.subarray(0, offset), first.length) ? undefined : first;
    }
    offset += frame.length;
  }
}
