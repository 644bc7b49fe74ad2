// Reads the `fmt ` chunk of a WAV file.
import { refusalOf } from "./formats";
import type { Encoding, PcmLayout } from "./pcm";
import { SAMPLE_RATES } from "./values";

const TAG = { pcm: 1, float: 3, extensible: 0xfffe } as const;
const SHORTEST_CHUNK = 16;
const PLACE_OF_EXTENSIBLE_TAG = 24;

const ENCODINGS_BY_BYTES: Readonly<Record<number, Readonly<Record<number, Encoding>>>> = {
  [TAG.pcm]: { 1: "uint8", 2: "int16", 3: "int24", 4: "int32" },
  [TAG.float]: { 4: "float32", 8: "float64" },
};

const OTHER_TAGS: Readonly<Record<number, string>> = {
  0x02: "ADPCM",
  0x06: "A-law",
  0x07: "mu-law",
  0x11: "IMA ADPCM",
  0x31: "GSM",
  0x50: "MP2",
  0x55: "MP3",
  0xff: "AAC",
  0x2000: "AC-3",
};

/** Throws the refusal of what cannot be read. */
export function readWavFormat(chunk: Buffer): PcmLayout {
  if (chunk.length < SHORTEST_CHUNK) throw refusalOf("a WAV file with a damaged header");
  const isExtensible =
    chunk.readUInt16LE(0) === TAG.extensible && chunk.length >= PLACE_OF_EXTENSIBLE_TAG + 2;
  const tag = chunk.readUInt16LE(isExtensible ? PLACE_OF_EXTENSIBLE_TAG : 0);
  const channels = chunk.readUInt16LE(2);
  const sampleRate = chunk.readUInt32LE(4);
  const statedBytes = chunk.readUInt16LE(12) / channels;
  const bits = chunk.readUInt16LE(14);

  const encodings = ENCODINGS_BY_BYTES[tag];
  if (!encodings) {
    throw refusalOf(`a WAV file that holds ${OTHER_TAGS[tag] ?? `encoding 0x${tag.toString(16)}`}`);
  }
  if (channels === 0) throw refusalOf("a WAV file with no channels");
  const { lowest, highest } = SAMPLE_RATES;
  if (sampleRate < lowest || sampleRate > highest) {
    throw refusalOf(`a WAV file at ${sampleRate} Hz, outside ${lowest} to ${highest} Hz`);
  }
  // Some programs state a wrong size of a frame, so it counts only where it adds one spare byte.
  const neededBytes = Math.ceil(bits / 8);
  const hasSpareByte = neededBytes === 3 && statedBytes === 4;
  const bytesPerSample = hasSpareByte ? statedBytes : neededBytes;
  // The extensible format puts the spare byte first, and arecord's S24_LE puts it last.
  const encoding = encodings[isExtensible ? bytesPerSample : neededBytes];
  if (!encoding) throw refusalOf(`a WAV file with samples of ${bits} bits`);
  return { sampleRate, channels, encoding, bytesPerSample };
}
