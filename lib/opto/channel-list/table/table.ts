// Reads the rows under one header. It goes by the columns' uses alone and not by who chose them,
// so the uses that it reports give the same channels when they come back as the user's choice.
import { invalidInput } from "../../../core/errors";
import type { Tuning } from "../../../core/frequency";
import { cleanCell, isFrequencyLike, isNumber, readFrequency } from "../cells";
import { type Entry, entryOf, makeChannel } from "../channel";
import type { OptoColumnUse, OptoListColumn } from "../column-uses";
import { type Flags, isNo, readFlag } from "../flags";
import { refuseMode } from "../modes";
import { refuseTwoNumbers } from "../plain";
import type { Row } from "../rows";
import { hasDigitalCode, isCtcss } from "../tones";
import type { ScanChannel } from "../types";
import type { Choices } from "./choices";
import { unitOf } from "./codes";
import {
  type Column,
  columnsOf,
  holdsFrequencies,
  isPlainFrequency,
  isZero,
  withoutMark,
} from "./column";
import { type Header, isUnused } from "./header";
import { inNameOrder } from "./label-columns";
import { type ModeReader, modeReader } from "./mode-columns";
import { type SquelchReader, squelchReader } from "./tone-columns";
import { chooseUses } from "./uses";

const TOTAL = /^ ?(grand )?(tota|sum|som|gesamt|ergebnis|razem|celkem|итог)\p{L}{0,8}:? ?$/iu;
const FLAG_USES = ["skip", "scan", "priority"] as const;

interface FrequencyPlace {
  readonly place: number;
  readonly unit: string | undefined;
}

interface FrequencyCell extends FrequencyPlace {
  readonly cell: string;
}

export class Table {
  /** Whether the first column that was taken for frequencies plainly holds them. */
  readonly hasFrequencies: boolean;
  private readonly columns: readonly Column[];
  private readonly uses: readonly OptoColumnUse[];
  private readonly frequencies: readonly FrequencyPlace[];
  private readonly unitColumn: Column | undefined;
  private readonly names: readonly Column[];
  private readonly banks: readonly Column[];
  private readonly flags: readonly { place: number; use: (typeof FLAG_USES)[number] }[];
  /** The columns of tones, where no other column tells that a row is digital. */
  private readonly accessCodes: readonly Column[];
  private readonly readMode: ModeReader;
  private readonly readSquelch: SquelchReader;
  /** Whether the frequencies go on to the end of a row, however long it is. */
  private readonly isOpenEnded: boolean;
  private width: number;
  /** How far to the right a row has had a frequency. */
  private widestFrequency = 0;
  /** The numbers of the frequency column so far, added up. */
  private sum = 0;

  constructor(
    readonly header: Header,
    sample: readonly Row[],
    choices: Choices,
    private readonly tuning: Tuning,
  ) {
    const columns = (this.columns = columnsOf(header.headings, sample, choices.width));
    const uses = (this.uses = chooseUses(columns, choices, tuning));
    const taken = (use: OptoColumnUse): Column[] =>
      columns.filter(({ place }) => uses[place] === use);
    this.unitColumn = taken("frequency").find(({ role }) => role === "unit");
    this.frequencies = taken("frequency")
      .filter((column) => column !== this.unitColumn)
      .map((column) => ({ place: column.place, unit: unitOf(column, columns) ?? header.unit }));
    const [first] = taken("frequency");
    this.hasFrequencies = first !== undefined && holdsFrequencies(first, tuning);
    this.names = inNameOrder(taken("name"));
    this.banks = taken("bank");
    this.flags = FLAG_USES.flatMap((use) => taken(use).map(({ place }) => ({ place, use })));
    this.accessCodes = uses.includes("mode") ? [] : taken("tone");
    this.readMode = modeReader(taken("mode"));
    this.readSquelch = squelchReader(taken("tone"), taken("toneMode"), columns);
    this.isOpenEnded = uses.at(-1) === "frequency" || header.row === 0;
    this.width = header.headings.length;
  }

  /** The row's cell in the first column of frequencies. */
  frequencyCell(cells: readonly string[]): string {
    return cleanCell(cells[this.frequencies[0]?.place ?? -1]);
  }

  /** Icom's programs give even an unused memory the name of its group. */
  isUnused(cells: readonly string[]): boolean {
    return isUnused(cells.filter((_, place) => this.uses[place] !== "bank"));
  }

  /** Every column that the rows have had so far, with its use. */
  report(): OptoListColumn[] {
    const beyond = this.isOpenEnded ? "frequency" : "ignored";
    return Array.from({ length: this.width }, (_, place) => ({
      column: place + 1,
      header: this.header.headings[place]?.text ?? "",
      row: this.header.row,
      use: this.uses[place] ?? (this.widestFrequency > place ? beyond : "ignored"),
    }));
  }

  /** Counts the row's cells, for a row that is read in another way. */
  measure(cells: readonly string[]): void {
    if (cells.length <= this.width) return;
    this.width = Math.max(this.width, cells.findLastIndex((cell) => cell.trim() !== "") + 1);
  }

  read({ row, cells }: Row): Entry[] {
    this.measure(cells);
    const found = this.frequencyCells(cells);
    const [first = { place: 0, unit: undefined, cell: this.frequencyCell(cells) }] = found;
    // A scanner's unused memory has the frequency 0 and no name.
    if (isZero(first.cell) && /^\d*$/.test(this.nameOf(cells))) return [];
    if (this.isTotal(cells, first.cell))
      return [{ row, reason: "the row is a sum of those above" }];
    if (found.length <= 1) return [entryOf(row, () => this.readChannel(cells, first))];
    // Without a header, 100.0 beside 146.94 may be a tone or a frequency.
    const tone = found.find(({ cell }) => isCtcss(cell) && !/[.,]\d{3}/.test(cell));
    if (tone && this.header.row === 0) {
      const other = tone === first ? found[1] : tone;
      return [entryOf(row, () => refuseTwoNumbers(first.cell, other?.cell ?? ""))];
    }
    const seen = new Set<number | string>();
    return found
      .map((each) => entryOf(row, () => this.readChannel(cells, each)))
      .filter((entry) => {
        const key = "channel" in entry ? entry.channel.frequency : entry.reason;
        return !seen.has(key) && seen.add(key);
      });
  }

  /** A spreadsheet's total row adds up even frequencies, and the sum may be one too. */
  private isTotal(cells: readonly string[], frequency: string): boolean {
    const number = Number(frequency.replace(",", ".")) || 0;
    const isSum = Math.abs(number - this.sum) < 0.001;
    this.sum += number;
    return isSum && cells.some((cell) => TOTAL.test(cell));
  }

  private frequencyCells(cells: readonly string[]): FrequencyCell[] {
    const found: FrequencyCell[] = [];
    for (const { place, unit } of this.frequencies) {
      const cell = cleanCell(cells[place]);
      // Without a header, a further column may as well hold tones, and words beside them.
      const isGiven =
        this.header.row === 0 ? /^\d|\d[.,]\d/.test(cell) : /[\p{L}\d]/u.test(cell) && !isNo(cell);
      if (isGiven && !isZero(cell)) found.push({ place, unit, cell });
    }
    const unit = this.frequencies.at(-1)?.unit;
    for (let place = this.columns.length; this.isOpenEnded && place < cells.length; place++) {
      const cell = cleanCell(cells[place]);
      if (!isPlainFrequency(cell, this.tuning, unit)) continue;
      found.push({ place, unit, cell });
      this.widestFrequency = Math.max(this.widestFrequency, place + 1);
    }
    return found;
  }

  /** Without this, 162,55 in a file with commas between its cells would be read as 162 MHz. */
  private refuseSplitNumber(cells: readonly string[], { place, cell }: FrequencyCell): void {
    if (this.header.row === 0 || cells.length <= this.header.headings.length) return;
    const next = cleanCell(cells[place + 1]);
    const areTwo = isFrequencyLike(cell) && isFrequencyLike(next) && cell.length > 4;
    if (areTwo || !/^\d{1,7},\d{1,6}(?: ?[kmg]?hz)?$/i.test(`${cell},${next}`)) return;
    throw invalidInput(
      `the row has more cells than the header. If ${cell},${next} is one number, write it with a point.`,
    );
  }

  private readFrequency(cells: readonly string[], found: FrequencyCell): number {
    if (this.frequencies.length === 0) {
      throw invalidInput(
        "no column holds the frequency to receive. Choose it with the option columns.",
      );
    }
    this.refuseSplitNumber(cells, found);
    const number = isNumber(found.cell) ? found.cell : withoutMark(found.cell);
    if (number !== found.cell && /[ac]$/.test(found.cell)) {
      throw invalidInput(
        `${found.cell} is a trunked system's control channel, which has no speech`,
      );
    }
    const unit =
      this.unitColumn && /^[kmg]?hz$/i.exec(cleanCell(cells[this.unitColumn.place]))?.[0];
    return readFrequency(number, this.tuning, unit ?? found.unit);
  }

  private nameOf(cells: readonly string[]): string {
    for (const { place } of this.names) {
      const name = cleanCell(cells[place]);
      if (name !== "") return name.normalize();
    }
    return "";
  }

  private readChannel(cells: readonly string[], found: FrequencyCell): ScanChannel {
    const frequency = this.readFrequency(cells, found);
    const mode = this.readMode(cells, frequency);
    const squelch = this.readSquelch(cells);
    for (const { place } of squelch.ctcss || squelch.dcs ? [] : this.accessCodes) {
      if (hasDigitalCode(cells[place] ?? "")) refuseMode(cleanCell(cells[place]));
    }
    const { skip, priority } = this.flags.reduce<Flags>(
      (all, { place, use }) => ({ ...all, ...readFlag(cleanCell(cells[place]), use) }),
      {},
    );
    const bank = this.banks
      .map(({ place }) => cleanCell(cells[place]).normalize())
      .filter((cell) => !/^(none|-*)$/i.test(cell))
      .join("; ");
    return makeChannel({
      frequency,
      mode,
      name: this.nameOf(cells),
      squelch,
      skip,
      priority,
      bank,
    });
  }
}
