import { invalidInput } from "../../core/errors";

export const MOST_BYTES = 20 * 1024 * 1024;

const SLICE_BYTES = 512 * 1024;
const SAMPLE_BYTES = 1024;
const EVIDENCE_CHARACTERS = 32_000;

/** Bytes 80 to 9F of Windows-1252. Some versions of Node.js decode them as Latin-1 controls. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";

export function refuseTooLarge(size: number): void {
  if (size > MOST_BYTES) throw invalidInput("The list is larger than 20 MB. Split it.");
}

function markedEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xef && bytes[1] === 0xbb) return "utf-8";
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // UTF-16 without a byte-order mark shows in its digits and separators, of which one byte in two
  // is zero.
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const isMostlyZero = (half: number): boolean =>
    sample.filter((byte, index) => byte === 0 && index % 2 === half).length > sample.length / 4;
  if (isMostlyZero(1)) return "utf-16le";
  return isMostlyZero(0) ? "utf-16be" : undefined;
}

async function decodeAs(
  encoding: string,
  bytes: Uint8Array,
  pause: () => Promise<void>,
): Promise<string> {
  const decoder = new TextDecoder(encoding);
  const mend = (control: string): string => WINDOWS_1252.charAt(control.charCodeAt(0) - 0x80);
  let text = "";
  for (let start = 0; start < bytes.length; start += SLICE_BYTES) {
    if (start > 0) await pause();
    const end = start + SLICE_BYTES;
    const slice = decoder.decode(bytes.subarray(start, end), { stream: end < bytes.length });
    text += encoding === "windows-1252" ? slice.replace(/[\x80-\x9f]/g, mend) : slice;
  }
  return text;
}

/**
 * Whether the text is UTF-8 with a little damage at most. Reading such a file as Windows-1252
 * because of one bad byte would turn every accented letter into two wrong ones.
 */
function isMostlyWellFormed(utf8: string): boolean {
  const first = utf8.indexOf("\ufffd");
  if (first < 0) return true;
  const sample = utf8.slice(Math.max(0, first - EVIDENCE_CHARACTERS), first + EVIDENCE_CHARACTERS);
  const count = (pattern: RegExp): number => sample.match(pattern)?.length ?? 0;
  return count(/[\x80-\ufffc]/g) > count(/\ufffd/g);
}

/** Decodes a file as UTF-16 or UTF-8 if it looks like either, and otherwise as Windows-1252. */
export async function decodeText(bytes: Uint8Array, pause: () => Promise<void>): Promise<string> {
  refuseTooLarge(bytes.length);
  const marked = markedEncoding(bytes);
  const text = await decodeAs(marked ?? "utf-8", bytes, pause);
  return marked || isMostlyWellFormed(text) ? text : decodeAs("windows-1252", bytes, pause);
}
