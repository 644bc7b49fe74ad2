// OpenWebRX's bookmarks.json. Read as an array of channels, its digital ones would pass as FM.
import { type Bookmark, bookmarkSource, inBatches } from "./bookmarks";
import { type Fields, textOf } from "./records";
import type { Reading, Source } from "./source";

/** OpenWebRX writes none of these, so an object that has one is a channel. */
const CHANNEL_KEYS = ["mode", "ctcss", "dcs", "priority", "skip", "bank"];

export function isOpenWebRx(records: readonly Fields[]): boolean {
  return records.every(
    (record) =>
      typeof record.frequency === "number" &&
      typeof record.modulation === "string" &&
      !CHANNEL_KEYS.some((key) => key in record),
  );
}

function* bookmarksIn(records: readonly Fields[]): Generator<Bookmark> {
  for (const [index, { frequency, name, modulation }] of records.entries()) {
    const mode = textOf(modulation);
    yield { row: index + 1, frequency: textOf(frequency), name: textOf(name), mode, banks: [] };
  }
}

export function readOpenWebRx(records: readonly Fields[], reading: Reading): Source {
  return bookmarkSource("openwebrx", "OpenWebRX", inBatches(bookmarksIn(records)), reading);
}
