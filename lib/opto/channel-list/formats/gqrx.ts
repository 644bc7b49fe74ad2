// Gqrx's bookmarks.csv: a table of tags and their colours, and then one of bookmarks.
import { linesOf, splitLine } from "../rows";
import type { OptoSkippedRow } from "../types";
import { type Bookmark, bookmarkSource, inBatches } from "./bookmarks";
import type { Reading, Source } from "./source";

const SAMPLE_CHARACTERS = 64 * 1024;
const LONGEST_LINE = 10_000;
/** A spreadsheet may have saved the file again, with quotes and another separator. */
const HEADER =
  /^[ "]*# *Frequency[ "]*([;,\t|])[ "]*Name[ "]*\1[ "]*Modulation[ "]*\1[ "]*Bandwidth[ "]*\1[ "]*Tags[\s";,|]*?$/im;
/** Gqrx needs no header, so a file that was written by hand may have only the bookmarks. */
const BOOKMARK = /^ *\d{5,} *;[^;\r\n]*; *(Narrow FM|WFM \(\w+\)|AM|[LU]SB) *; *\d+ *;[^;\r\n]*$/m;
const COLOUR = /^#[\da-f]{3,8}$/i;

function cellsOf(line: string, delimiter: string): string[] {
  // Gqrx quotes nothing, so in its own files a quotation mark is a part of the name.
  const isQuoted = delimiter !== ";" || /(^|;)"/.test(line);
  const cells = (isQuoted ? splitLine(line, delimiter) : undefined) ?? line.split(delimiter);
  return cells.map((cell) => cell.trim());
}

/** Gives nothing for an empty line, a comment or a tag's colour. */
function readLine(line: string, row: number, delimiter: string): (Bookmark | OptoSkippedRow)[] {
  if (line.length > LONGEST_LINE) return [{ row, reason: "the row has over 10,000 characters" }];
  const cells = cellsOf(line, delimiter);
  const [frequency = "", second = ""] = cells;
  const isTag = COLOUR.test(second) && !cells[2];
  if (isTag || frequency.startsWith("#") || cells.every((cell) => cell === "")) return [];
  // A name may hold the separator, so the other fields are found from the bandwidth.
  const found = cells.findIndex((cell, index) => index >= 3 && /^\d[\d.,\s]*$/.test(cell));
  const bandwidth = Math.max(found, 3);
  if (cells.length <= bandwidth) {
    return [{ row, reason: "a bookmark needs a frequency, a name, a mode and a bandwidth" }];
  }
  const name = cells.slice(1, bandwidth - 1).join(`${delimiter} `);
  const banks = cells
    .slice(bandwidth + 1)
    .flatMap((cell) => cell.split(","))
    .filter((tag) => tag.trim().toLowerCase() !== "untagged");
  return [{ row, frequency, name, mode: cells[bandwidth - 1] ?? "", banks }];
}

function* bookmarksIn(text: string, delimiter: string): Generator<(Bookmark | OptoSkippedRow)[]> {
  let row = 0;
  for (const lines of inBatches(linesOf(text))) {
    yield lines.flatMap((line) => readLine(line, ++row, delimiter));
  }
}

/** Returns nothing for a file of another kind. */
export function gqrxSourceOf(text: string, reading: Reading): Source | undefined {
  const start = text.slice(0, SAMPLE_CHARACTERS).replace(/[ \xa0]+/g, " ");
  const isBare = BOOKMARK.test(start) && /; *#[\da-f]{6}\b/i.test(start);
  const delimiter = HEADER.exec(start)?.[1] ?? (isBare ? ";" : undefined);
  if (delimiter === undefined) return undefined;
  return bookmarkSource("gqrx", "gqrx", bookmarksIn(text, delimiter), reading);
}
