// Knows audio files by their first bytes. Raw audio can hold any bytes, and a live stream is
// looked at for months, so each signature is seven bytes or more where the format allows it.
import { invalidInput, type RadioError } from "../core/errors";
import { findMpegFrames } from "./mpeg";

export interface Format {
  readonly name: string;
  /** False for bytes that may as well come from the middle of a file. */
  readonly mayBeFirst: boolean;
}

export const WAV = "WAV";

/** `?` is any byte, and brackets hold the bytes of which one must come. */
const SIGNATURES = (
  [
    [WAV, "RIFF????WAVE"],
    [WAV, "RF64????WAVE"],
    [WAV, "BW64????WAVE"],
    ["MP3", "ID3[\x02\x03\x04]\0[\0\x10\x40\x80][\0\x01\x02\x03]???[\0ACGMPRSTUW]"],
    ["Ogg", "OggS\0\x02\0\0\0\0"],
    ["FLAC", "fLaC[\0\x80]\0\0\x22"],
    ["AIFF", "FORM????AIF[FC]"],
    ["Sun AU", ".snd\0\0??????\0\0\0"],
    ["MP4 or M4A", "\0\0\0?ftyp"],
    ["WebM or Matroska", "\x1aE\xdf\xa3?B[\x82\x86][\x81\x84\x88]"],
    ["WebM or Matroska", "\x1aE\xdf\xa3\x01\0\0\0"],
    ["big-endian WAV (RIFX)", "RIFX????WAVE"],
    ["Wave64", "riff\x2e\x91\xcf\x11"],
    ["AVI", "RIFF????AVI "],
    ["CAF", "caff\0\x01\0\0"],
    ["WMA", "\x30\x26\xb2\x75\x8e\x66\xcf\x11"],
    ["WavPack", "wvpk???\0?\x04??????\0\0\0\0"],
    ["AMR", "#!AMR[\n-]"],
  ] as const
).map(([name, pattern]) => ({
  name,
  places: (pattern.match(/\[.*?\]|./gs) ?? []).map((place) =>
    place === "?" ? undefined : Buffer.from(place.replace(/^\[|\]$/g, ""), "latin1"),
  ),
}));

/** The format of the file that begins with these bytes, or "undecided" if more are needed. */
export function identifyFormat(bytes: Buffer): Format | "undecided" | undefined {
  const fitting = SIGNATURES.filter(({ places }) =>
    places.every((allowed, index) => {
      const byte = bytes[index];
      return byte === undefined || !allowed || allowed.includes(byte);
    }),
  );
  const whole = fitting.find(({ places }) => places.length <= bytes.length);
  if (whole) return { name: whole.name, mayBeFirst: true };
  return fitting.length > 0 ? "undecided" : findMpegFrames(bytes);
}

/** `what` follows "The audio is". */
export function refusalOf(what: string): RadioError {
  return invalidInput(
    `The audio is ${what}, which cannot be read. Convert it to 16-bit WAV, for example with: ffmpeg -i FILE -ar 12000 audio.wav`,
  );
}
