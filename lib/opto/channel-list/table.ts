// Reads the rows of a file that has a header.
import { invalidInput } from "../../core/errors";
import type { Tuning } from "../../core/frequency";
import { cleanCell, readFlag, readFrequency, readMode } from "./cells";
import { makeChannel } from "./channel";
import type { Header } from "./columns";
import { type CellOf, readSquelch } from "./tones";
import type { ScanChannel } from "./types";

export function cellsOf(cells: readonly string[], { places }: Header): CellOf {
  return (column) => {
    const [place] = places.get(column) ?? [];
    return place === undefined ? undefined : cleanCell(cells[place]);
  };
}

/** Without this, 162,55 in a file with commas between its cells would be read as 162 MHz. */
function refuseSplitNumber(cells: readonly string[], header: Header): void {
  if (cells.length <= header.width) return;
  const [place = 0] = header.places.get("frequency") ?? [];
  const number = `${cleanCell(cells[place])},${cleanCell(cells[place + 1])}`;
  if (!/^\d{1,7},\d{1,6}(?: ?[kmg]?hz)?$/i.test(number)) return;
  throw invalidInput(
    `the row has more cells than the header. If ${number} is one number, write it with a point.`,
  );
}

function nameOf(cells: readonly string[], { places }: Header): string {
  const place = places.get("name")?.find((each) => cleanCell(cells[each]) !== "");
  return place === undefined ? "" : cleanCell(cells[place]).normalize();
}

export function readTableRow(
  cells: readonly string[],
  header: Header,
  tuning: Tuning,
): ScanChannel {
  const cellOf = cellsOf(cells, header);
  refuseSplitNumber(cells, header);
  const frequency = readFrequency(cellOf("frequency") ?? "", tuning, header.unit);
  return makeChannel({
    frequency,
    mode: readMode(cellOf("mode") ?? "", frequency),
    name: nameOf(cells, header),
    squelch: readSquelch(cellOf),
    ...readFlag(cellOf("skip") ?? "", "skip"),
    ...readFlag(cellOf("scan") ?? "", "scan"),
    ...readFlag(cellOf("priority") ?? "", "priority"),
  });
}
