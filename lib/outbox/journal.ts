import { messageOf, RadioError, systemCode } from "../core/errors";
import type { Folder } from "./folder";
import { MARKS, scanRecords, type Span, type State, stateOf } from "./records";

interface Segment {
  readonly number: number;
  /** The number of records that are not done. `bytes` is their size. */
  count: number;
  bytes: number;
  /** The records that are not done. Only the oldest segment has them in memory. */
  records?: Span[];
}

export const SEGMENT_BYTES = 256 * 1024;

/** These errors mean that a file will never be readable. Others, such as EMFILE, are temporary. */
const UNREADABLE = ["EIO", "EISDIR", "EBADMSG", "EUCLEAN", "ERR_FS_FILE_TOO_LARGE"];

function sizeOf(spans: readonly Span[]): number {
  return spans.reduce((sum, { bytes }) => sum + bytes.length, 0);
}

/** Records that follow each other share one write, which repeats the bytes between their marks. */
function marksFor(records: readonly Span[], state: State): Span[] {
  const mark = Buffer.from(MARKS[state]);
  const runs: { offset: number; parts: Buffer[] }[] = [];
  for (const [index, { offset }] of records.entries()) {
    const before = records[index - 1];
    if (before && before.offset + before.bytes.length === offset) {
      runs.at(-1)?.parts.push(before.bytes.subarray(1), mark);
    } else runs.push({ offset, parts: [mark] });
  }
  return runs.map(({ offset, parts }) => ({ offset, bytes: Buffer.concat(parts) }));
}

export interface JournalReports {
  damaged(error: RadioError): void;
  /** A write has failed, but the queue can go on without it. */
  fault(error: RadioError): void;
}

/** A queue of records in append-only segment files. Its caller runs one method at a time. */
export class Journal {
  count = 0;
  bytes = 0;
  private readonly segments: Segment[] = [];
  private lastNumber = 0;
  /** Where the next record goes. A file from an earlier run is never added to. */
  private tail: { segment: Segment; size: number } | undefined;

  private constructor(
    private readonly folder: Folder,
    private readonly report: JournalReports,
  ) {}

  static async open(folder: Folder, report: JournalReports): Promise<Journal> {
    const journal = new Journal(folder, report);
    for (const number of await folder.list()) {
      const segment = { number, count: 0, bytes: 0 };
      await journal.load(segment);
      journal.lastNumber = number;
      if (segment.count > 0) journal.segments.push(segment);
      else await journal.remove(segment);
    }
    return journal;
  }

  /** Stores all the records durably, or none. */
  async append(records: readonly Buffer[]): Promise<void> {
    const { segment, size } = this.tail ?? (await this.startSegment());
    const bytes = Buffer.concat(records);
    try {
      await this.folder.append(segment.number, { offset: size, bytes });
    } catch (error) {
      // The failed append has cut the file back, so it is still sound. Reusing it keeps a full disk
      // from collecting a new empty file at each attempt.
      const reusable = ["ENOSPC", "EDQUOT"].includes(systemCode(error));
      this.tail = reusable ? { segment, size } : undefined;
      throw error;
    }
    let offset = size;
    for (const record of records) {
      segment.records?.push({ offset, bytes: record });
      offset += record.length;
    }
    this.account(segment, records.length, bytes.length);
    this.tail = offset < SEGMENT_BYTES ? { segment, size: offset } : undefined;
  }

  /** The oldest record that is not done. */
  async first(): Promise<Buffer | undefined> {
    return (await this.oldest(1))[0];
  }

  /** Up to `count` of the oldest records that are not done. They come from one segment. */
  async oldest(count: number): Promise<Buffer[]> {
    for (let [segment] = this.segments; segment; [segment] = this.segments) {
      segment.records ??= await this.load(segment);
      const records = segment.records.slice(0, count).map(({ bytes }) => bytes);
      if (records.length > 0 || segment === this.tail?.segment) return records;
      this.segments.shift();
      await this.remove(segment);
    }
    return [];
  }

  /**
   * Marks the first of the records that `oldest` returned. If the mark is lost, the worst result is
   * a duplicate.
   */
  markFirst(state: State, count: number = 1): Promise<void> {
    return this.attempt("record a delivery", this.mark(state, count, false));
  }

  /** Marks the oldest record, and fails unless the mark will survive a loss of power. */
  markFirstDurably(state: State): Promise<void> {
    return this.mark(state, 1, true);
  }

  private async mark(state: State, count: number, isSynced: boolean): Promise<void> {
    const [segment] = this.segments;
    const records = segment?.records?.slice(0, count) ?? [];
    if (!segment || records.length === 0) return;
    if (state === "done") {
      segment.records?.splice(0, count);
      this.account(segment, -records.length, -sizeOf(records));
    }
    await this.folder.overwrite(segment.number, marksFor(records, state), isSynced);
  }

  private async startSegment(): Promise<{ segment: Segment; size: number }> {
    const segment: Segment = { number: ++this.lastNumber, count: 0, bytes: 0 };
    await this.folder.create(segment.number);
    if (this.segments.push(segment) === 1) segment.records = [];
    return { segment, size: 0 };
  }

  private account(segment: Segment, count: number, bytes: number): void {
    segment.count += count;
    segment.bytes += bytes;
    this.count += count;
    this.bytes += bytes;
  }

  /** Reads a segment's records that are not done, and sets its damage aside. */
  private async load(segment: Segment): Promise<Span[]> {
    const file = await this.read(segment);
    const { records, damage } = scanRecords(file ?? Buffer.alloc(0));
    for (const span of damage) await this.setAside(segment, span);
    const waiting = records.filter(({ bytes }) => stateOf(bytes) !== "done");
    const missing = segment.count - waiting.length;
    if (missing > 0 && damage.length === 0) {
      this.damaged(segment, `has lost ${missing} of its messages, which cannot be delivered`);
    }
    if (!file && segment === this.tail?.segment) this.tail = undefined;
    this.account(segment, -missing, sizeOf(waiting) - segment.bytes);
    return waiting;
  }

  private async read(segment: Segment): Promise<Buffer | undefined> {
    try {
      return await this.folder.read(segment.number);
    } catch (error) {
      if (systemCode(error) === "ENOENT") return undefined;
      if (!UNREADABLE.includes(systemCode(error))) throw error;
      const path = await this.folder.keepDamaged(segment.number);
      this.damaged(segment, `cannot be read (${messageOf(error)}), and is set aside as ${path}`);
      return undefined;
    }
  }

  private async setAside(segment: Segment, { offset, bytes }: Span): Promise<void> {
    const what = `holds a half-written or damaged entry (${bytes.length} bytes at ${offset})`;
    try {
      const path = await this.folder.keepDamaged(segment.number, bytes);
      this.damaged(segment, `${what}, which is set aside as ${path}`);
    } catch (error) {
      const start = JSON.stringify(bytes.toString("utf8", 0, 500));
      return this.damaged(
        segment,
        `${what}, of which no copy could be made (${messageOf(error)}): ${start}`,
      );
    }
    // The damage is overwritten with blank lines, so that it is reported only once.
    const blank = { offset, bytes: Buffer.alloc(bytes.length, "\n") };
    await this.attempt("clear a damaged entry", this.folder.overwrite(segment.number, [blank]));
  }

  private damaged(segment: Segment, what: string): void {
    const message = `The outbox file ${this.folder.pathOf(segment.number)} ${what}. The other messages go on`;
    this.report.damaged(new RadioError("STORAGE", message));
  }

  private remove(segment: Segment): Promise<void> {
    return this.attempt("remove a finished file", this.folder.remove(segment.number));
  }

  private attempt(doing: string, work: Promise<void>): Promise<void> {
    return work.catch((error: unknown) =>
      this.report.fault(this.folder.storageError(doing, error)),
    );
  }
}
