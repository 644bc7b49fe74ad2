// FFSK goes out at 1200 bit/s, in blocks of 46 bytes with 8 more around each (manual 3.2).
const BYTE_MS = 8000 / 1200;
const BLOCK = { data: 46, overhead: 8 };

/** The time on the air for one byte of a long stream. */
export const STREAM_BYTE_MS = (BYTE_MS * (BLOCK.data + BLOCK.overhead)) / BLOCK.data;

/** The time on the air for a transmission of so many bytes, without its lead-in. */
export function airTimeMs(bytes: number): number {
  return (bytes + Math.ceil(bytes / BLOCK.data) * BLOCK.overhead) * BYTE_MS;
}
