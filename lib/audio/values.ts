// The editor runs this too, so it uses nothing of Node.js.
import { invalidInput } from "../core/errors";
import { parseInteger, quote } from "../core/values";

export const SAMPLE_RATES = { lowest: 8000, highest: 48_000 } as const;

export function parseSampleRate(value: unknown, name: string = "sampleRate"): number {
  return parseInteger(value, name, SAMPLE_RATES.lowest, SAMPLE_RATES.highest);
}

export function parseAudio(value: unknown, name: string = "audio"): Uint8Array {
  if (value instanceof Uint8Array) return value;
  // Text is not quoted, as it is most likely a file's bytes.
  const given =
    typeof value === "string"
      ? 'text. Set a file node\'s output to "a single Buffer object"'
      : quote(value);
  throw invalidInput(`${name} must be a Buffer of 16-bit samples or of a WAV file, not ${given}.`);
}
