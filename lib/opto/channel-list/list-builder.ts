import { banksOf } from "./banks";
import { type ChannelEntry, type Entry, orSkipped, refuseTooMany } from "./channel";
import type { OptoListColumn } from "./column-uses";
import { placeChannel, type Stepping } from "./steps";
import type {
  ChannelList,
  OptoAdjustedRow,
  OptoListFormat,
  OptoSearchRange,
  OptoSkippedRow,
  ScanChannel,
} from "./types";

interface Run {
  readonly range: OptoSearchRange;
  readonly first: number;
  count: number;
  isReported: boolean;
}

/** Collects what the readers make of a list, and moves each channel onto the receiver's steps. */
export class ListBuilder {
  private readonly channels: ScanChannel[] = [];
  private readonly skipped: OptoSkippedRow[] = [];
  private readonly adjusted: OptoAdjustedRow[] = [];
  private readonly columns: OptoListColumn[] = [];
  private readonly runs: Run[] = [];
  /** Each bank's name as it was first written, under its name in lower case. */
  private readonly banks = new Map<string, string>();

  constructor(private readonly stepping: Stepping) {}

  add(batch: readonly Entry[]): void {
    for (const entry of batch) {
      if ("reason" in entry) this.skipped.push(entry);
      else if (entry.range) this.addStep(entry, entry.range);
      else this.addChannel(entry);
    }
    refuseTooMany(this.channels.length + this.skipped.length);
  }

  addColumns(columns: readonly OptoListColumn[]): void {
    for (const column of columns) this.columns.push(column);
  }

  get hasColumns(): boolean {
    return this.columns.length > 0;
  }

  finish(format: OptoListFormat): ChannelList {
    const { channels, skipped, adjusted, columns, runs } = this;
    const ranges = runs.map(({ range, first, count }) => ({ ...range, first, count }));
    const whole = runs[0]?.count === channels.length ? runs[0].range : undefined;
    return {
      format,
      channels,
      skipped,
      adjusted,
      columns,
      ...(this.banks.size > 0 && { banks: [...this.banks.values()] }),
      ...(whole && { range: whole }),
      ...(ranges.length > 0 && { ranges }),
    };
  }

  private keep(channel: ScanChannel): void {
    const previous = this.channels.at(-1);
    this.channels.push(channel);
    if (channel.bank === previous?.bank) return;
    for (const name of banksOf(channel)) {
      if (!this.banks.has(name.toLowerCase())) this.banks.set(name.toLowerCase(), name);
    }
  }

  private addChannel({ row, sheet, channel }: ChannelEntry): void {
    const where = sheet === undefined ? { row } : { row, sheet };
    const placed = orSkipped(row, () => placeChannel(channel, this.stepping));
    if ("row" in placed) {
      this.skipped.push({ ...where, reason: placed.reason });
    } else if (placed.reason === undefined) {
      this.keep(channel);
    } else {
      const { frequency, reason } = placed;
      const listedFrequency = channel.listedFrequency ?? channel.frequency;
      this.keep({ ...channel, frequency, listedFrequency });
      this.adjusted.push({ ...where, listedFrequency, frequency, reason });
    }
  }

  private addStep({ row, channel }: ChannelEntry, range: OptoSearchRange): void {
    let run = this.runs.at(-1);
    if (run?.range !== range) {
      run = { range, first: this.channels.length, count: 0, isReported: false };
      this.runs.push(run);
    }
    run.count++;
    this.keep(channel);
    const { frequency, listedFrequency } = channel;
    if (listedFrequency === undefined || run.isReported) return;
    run.isReported = true;
    const reason =
      "Steps of this range are off the receiver's steps. Each is moved to the nearest.";
    this.adjusted.push({ row, listedFrequency, frequency, reason });
  }
}
