// SDR++'s frequency_manager_config.json, and the bookmarks that it exports.
import { isPlainObject, propertiesOf } from "../../../core/values";
import { type Bookmark, bookmarkSource, inBatches } from "./bookmarks";
import { textOf } from "./records";
import type { Reading, Source } from "./source";

/** A bookmark's mode is an index into these. */
const MODES = ["NFM", "WFM", "AM", "DSB", "USB", "CW", "LSB", "RAW"];

export function isSdrPlusPlus({ lists, bookmarks }: Record<string, unknown>): boolean {
  return isPlainObject(lists) || isPlainObject(bookmarks);
}

function modeOf(text: string): string {
  return /^\d+$/.test(text) ? (MODES[Number(text)] ?? `number ${text}`) : text;
}

function* bookmarksIn(file: Record<string, unknown>): Generator<Bookmark> {
  let row = 0;
  // An export is one list, without its name.
  const lists = isPlainObject(file.lists) ? file.lists : { "": file };
  for (const [bank, list] of Object.entries(lists)) {
    // Early versions keep the bookmarks in the list itself.
    const { bookmarks, showOnWaterfall } = propertiesOf(list);
    const byName = propertiesOf(bookmarks ?? (showOnWaterfall === undefined ? list : {}));
    for (const name of Object.keys(byName)) {
      const { frequency, mode } = propertiesOf(byName[name]);
      yield {
        row: ++row,
        frequency: textOf(frequency),
        name,
        mode: modeOf(textOf(mode)),
        banks: [bank],
      };
    }
  }
}

export function readSdrPlusPlus(file: Record<string, unknown>, reading: Reading): Source {
  return bookmarkSource("sdrpp", "SDR++", inBatches(bookmarksIn(file)), reading);
}
