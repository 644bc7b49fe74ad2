// SDR#'s frequencies.xml.
import { type Bookmark, bookmarkSource } from "./bookmarks";
import type { Reading, Source } from "./source";
import { walkXml } from "./xml";

export const SDR_SHARP_ROOT = "ArrayOfMemoryEntry";

function* bookmarksIn(text: string): Generator<Bookmark[]> {
  const found: Bookmark[] = [];
  const fields = new Map<string, string>();
  const field = (name: string): string => fields.get(name) ?? "";
  let row = 0;
  const close = (name: string, content: string): void => {
    if (name !== "MemoryEntry") return void fields.set(name, content);
    // Shift is that of a converter. Frequency is the one on the air, with or without it.
    found.push({
      row: ++row,
      frequency: field("Frequency"),
      name: field("Name"),
      mode: field("DetectorType"),
      banks: [field("GroupName")],
    });
    fields.clear();
  };
  const walk = walkXml([text], "The SDR# file", { close });
  while (!walk.next().done) yield found.splice(0);
  yield found;
}

export function readSdrSharp(text: string, reading: Reading): Source {
  return bookmarkSource("sdrsharp", "SDR#", bookmarksIn(text), reading);
}
