// Unpacks a workbook. What it unpacks to is counted, since the sizes that it states may be wrong.
import { Unzip, type UnzipFile, UnzipInflate } from "fflate";
import { invalidInput, messageOf, RadioError } from "../../../../core/errors";
import { MOST_BYTES } from "../../text";
import type { Work } from "../source";

/** Each part's text in pieces, under its path in lower case. */
export type Parts = ReadonlyMap<string, readonly string[]>;

/** A slice can unpack to a thousand times its size. */
const SLICE_BYTES = 2048;
const BYTES_PER_PAUSE = 256 * 1024;
/** A block of packed data gives its output within 64 kB, which is half this many slices. */
const MOST_IDLE_SLICES = 64;
/** Pictures and the like are not unpacked. */
const NEEDED = /^xl\/.*\.(xml|rels)$/;

export function damaged(fault: string): RadioError {
  return invalidInput(
    `The workbook is damaged or cut short: ${fault}. Open it in a spreadsheet, and save it again.`,
  );
}

export function* unpack(bytes: Uint8Array): Work<Parts> {
  const parts = new Map<string, string[]>();
  let unpacked = 0;
  const take = (file: UnzipFile): void => {
    const path = file.name.replaceAll("\\", "/").replace(/^\//, "").toLowerCase();
    if (!NEEDED.test(path)) return;
    const decoder = new TextDecoder();
    const pieces: string[] = [];
    let idleSlices = 0;
    file.ondata = (error, data, isLast): void => {
      if (error) throw error;
      if ((unpacked += data.length) > MOST_BYTES) {
        throw invalidInput(
          "Unpacked, the workbook is larger than 20 MB. Split it, or save it as CSV.",
        );
      }
      idleSlices = data.length > 0 ? 0 : idleSlices + 1;
      if (idleSlices > MOST_IDLE_SLICES) throw damaged(`${path} does not end`);
      pieces.push(decoder.decode(data, { stream: !isLast }));
      if (isLast) parts.set(path, pieces);
    };
    file.start();
  };
  const unzip = new Unzip(take);
  unzip.register(UnzipInflate);

  let nextPause = BYTES_PER_PAUSE;
  for (let start = 0; start < bytes.length; start += SLICE_BYTES) {
    const end = start + SLICE_BYTES;
    try {
      unzip.push(bytes.subarray(start, end), end >= bytes.length);
    } catch (error) {
      throw error instanceof RadioError ? error : damaged(messageOf(error));
    }
    if (end + unpacked < nextPause) continue;
    nextPause = end + unpacked + BYTES_PER_PAUSE;
    yield [];
  }
  return parts;
}
