// Reads the rows under one header. It goes by the columns' uses alone and not by who chose them,
// so the uses that it reports give the same channels when they come back as the user's choice.
import type { Tuning } from "../../../core/frequency";
import { cleanCell } from "../cells";
import { type Entry, entryOf, makeChannel } from "../channel";
import type { OptoColumnUse, OptoListColumn } from "../column-uses";
import { type Flags, readFlag } from "../flags";
import { refuseMode } from "../modes";
import { refuseTwoNumbers } from "../plain";
import type { Row } from "../rows";
import { hasDigitalCode } from "../tones";
import type { ScanChannel } from "../types";
import type { Choices } from "./choices";
import {
  type Column,
  columnsOf,
  holdsFrequencies,
  isZero,
  mayBeCtcss,
  SAMPLE_ROWS,
  widthOf,
} from "./column";
import { type FrequencyCell, FrequencyCells } from "./frequency-cells";
import { type Header, isUnused } from "./header";
import { inNameOrder } from "./label-columns";
import { type ModeReader, modeReader } from "./mode-columns";
import { type SquelchReader, squelchReader } from "./tone-columns";
import { chooseUses } from "./uses";

const FLAG_USES = ["skip", "scan", "priority"] as const;

export class Table {
  /** Whether the first column that was taken for frequencies plainly holds them. */
  readonly hasFrequencies: boolean;
  private readonly uses: readonly OptoColumnUse[];
  private readonly frequencies: FrequencyCells;
  private readonly names: readonly Column[];
  private readonly banks: readonly Column[];
  private readonly flags: readonly { place: number; use: (typeof FLAG_USES)[number] }[];
  /** The columns of tones, where no other column tells that a row is digital. */
  private readonly accessCodes: readonly Column[];
  private readonly readMode: ModeReader;
  private readonly readSquelch: SquelchReader;
  private width: number;

  constructor(
    readonly header: Header,
    sample: readonly Row[],
    choices: Choices,
    tuning: Tuning,
  ) {
    // In a long table, a column that the user has named may first appear below the sample.
    const leastWidth = sample.length > SAMPLE_ROWS / 2 ? choices.width : 0;
    const columns = columnsOf(header.headings, sample, leastWidth);
    const uses = (this.uses = chooseUses(columns, choices, tuning));
    const taken = (use: OptoColumnUse): Column[] =>
      columns.filter(({ place }) => uses[place] === use);
    this.frequencies = new FrequencyCells(taken("frequency"), columns, header, tuning);
    const [first] = taken("frequency");
    this.hasFrequencies = first !== undefined && holdsFrequencies(first, tuning);
    this.names = inNameOrder(taken("name"));
    this.banks = taken("bank");
    this.flags = FLAG_USES.flatMap((use) => taken(use).map(({ place }) => ({ place, use })));
    this.accessCodes = uses.includes("mode") ? [] : taken("tone");
    this.readMode = modeReader(taken("mode"));
    this.readSquelch = squelchReader(taken("tone"), taken("toneMode"), columns);
    this.width = header.headings.length;
  }

  /** The row's cell in the first column of frequencies. */
  frequencyCell(cells: readonly string[]): string {
    return this.frequencies.first(cells).cell;
  }

  /** Icom's programs give even an unused memory the name of its group. */
  isUnused(cells: readonly string[]): boolean {
    return isUnused(cells.filter((_, place) => this.uses[place] !== "bank"));
  }

  /** Every column that the rows have had so far, with its use. */
  report(): OptoListColumn[] {
    return Array.from({ length: this.width }, (_, place) => ({
      column: place + 1,
      header: this.header.headings[place]?.text ?? "",
      row: this.header.row,
      use: this.uses[place] ?? (this.frequencies.widest > place ? "frequency" : "ignored"),
    }));
  }

  /** Counts the row's cells, for a row that is read in another way. */
  measure(cells: readonly string[]): void {
    if (cells.length <= this.width) return;
    this.width = Math.max(this.width, widthOf(cells));
  }

  read({ row, cells }: Row): Entry[] {
    this.measure(cells);
    const found = this.frequencies.find(cells);
    const [first = this.frequencies.first(cells)] = found;
    // A scanner's unused memory has the frequency 0 and no name.
    if (isZero(first.cell) && /^\d*$/.test(this.nameOf(cells))) return [];
    if (this.frequencies.isTotal(cells, first.cell)) {
      return [{ row, reason: "the row is a sum of those above" }];
    }
    if (found.length <= 1) return [entryOf(row, () => this.readChannel(cells, first))];
    // Without a header, 100.0 beside 146.94 may be a tone or a frequency.
    const tone = found.find(({ cell }) => mayBeCtcss(cell));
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

  private nameOf(cells: readonly string[]): string {
    for (const { place } of this.names) {
      const name = cleanCell(cells[place]);
      if (name !== "") return name.normalize();
    }
    return "";
  }

  private readChannel(cells: readonly string[], found: FrequencyCell): ScanChannel {
    const frequency = this.frequencies.read(cells, found);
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
