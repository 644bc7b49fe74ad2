// Uniden's own programs write one record on each line, with its kind in the first cell and no header.
import { cleanCell, isNumber } from "../cells";
import type { Row } from "../rows";
import type { OptoSkippedRow } from "../types";
import { type Header, headingsOf } from "./header";

/** A channel's first cell is replaced by the name of its group. */
const SENTINEL = ["Bank", "ID", "Parent ID", "Name", "Avoid", "Frequency", "Modulation", "Tone"];
const BC125AT = [
  "Bank",
  "No",
  "Name",
  "Frequency",
  "Modulation",
  "Tone",
  "Lockout",
  "Delay",
  "Priority",
];

function isSentinel(rows: readonly Row[]): boolean {
  const channels = rows.filter(({ cells }) => cells[0] === "C-Freq");
  const place = SENTINEL.indexOf("Frequency");
  return channels.length === 0 || channels.some(({ cells }) => isNumber(cleanCell(cells[place])));
}

/** Turns the records of Sentinel and of the BC125AT's program into the rows of a table. */
export class UnidenRecords {
  readonly header: Header;
  private group = "";

  private constructor(private readonly layout: readonly string[]) {
    const headings = headingsOf(layout).map((heading) => ({ ...heading, text: "" }));
    this.header = { row: 0, headings, unit: "Hz" };
  }

  /** Gives nothing unless the file's first rows are such records. */
  static of(rows: readonly Row[]): UnidenRecords | undefined {
    if (!rows.some(({ cells }) => /^(C-Freq|TargetModel)$/.test(cells[0] ?? ""))) return undefined;
    return new UnidenRecords(isSentinel(rows) ? SENTINEL : BC125AT);
  }

  /** Gives nothing for a record that holds settings. */
  rowsOf({ row, cells }: Row): (Row | OptoSkippedRow)[] {
    const [kind, ...fields] = cells;
    const placeOf = (header: string): number => this.layout.indexOf(header);
    if (kind === "Conventional" || kind === "C-Group") this.group = cells[placeOf("Name")] ?? "";
    if (kind === "T-Freq") return [{ row, reason: "the frequency belongs to a trunked system" }];
    if (kind !== "C-Freq") return [];
    const channel = [this.group, ...fields];
    // Sentinel gives a digital channel the modulation NFM, and its access code as the tone.
    if (/^(NAC|ColorCode|RAN|Area)=/i.test(channel[placeOf("Tone")] ?? "")) {
      channel[placeOf("Modulation")] = "digital";
    }
    return [{ row, cells: channel }];
  }
}
