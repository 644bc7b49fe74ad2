import { randomUUID } from "node:crypto";
import { type Clock, Timer } from "../core/clock";
import { RadioError, systemCode } from "../core/errors";
import { Folder } from "./folder";
import { Journal, SEGMENT_BYTES } from "./journal";
import { Leftovers } from "./leftovers";
import {
  decodeRecord,
  encodeRecord,
  MARKS,
  type OutboxEntry,
  type OutboxMessage,
  stateOf,
} from "./records";
import { OUTBOX_SETTINGS } from "./settings";

export const MOST_DISK_BYTES = OUTBOX_SETTINGS.maxMegabytes.default * 1e6;
const MOST_MEMORY_BYTES = 2_000_000;
const RETRY_MS = 2000;

export interface BacklogEntry extends OutboxEntry {
  /** It had been marked as sent when its folder was opened. */
  readonly wasSent: boolean;
}

export interface BacklogReports {
  /** The count, the failure or the oldest entry may have changed. */
  changed(): void;
  /** The disk has begun to fail, or held damage. */
  fault(error: RadioError): void;
  /** An entry is gone for good. */
  lost(entry: OutboxEntry, cause: string): void;
}

interface Unstored {
  readonly id: string;
  readonly record: Buffer;
  readonly onSafe: (() => void) | undefined;
}

const leftovers = new Leftovers<Unstored[]>();

/**
 * A queue in the outbox's format that goes on in memory while its disk fails, and stores again when
 * the disk allows. Its owner takes the entries at its own pace, and must hold the folder's lock.
 */
export class Backlog {
  /** Why the disk is not taking entries, while it is not. */
  failure: RadioError | undefined;
  private readonly folder: Folder;
  private readonly timer: Timer;
  private journal: Journal | undefined;
  /** These come after all that the journal has. */
  private unstored: Unstored[] = [];
  private unstoredBytes = 0;
  private work: Promise<unknown> = Promise.resolve();
  private isFlushQueued = false;
  private isClosed = false;

  constructor(
    readonly directory: string,
    private readonly clock: Clock,
    private readonly report: BacklogReports,
  ) {
    this.folder = new Folder(directory);
    this.timer = new Timer(clock);
    this.setUnstored(leftovers.take(directory) ?? []);
    this.queueFlush();
  }

  get count(): number {
    return (this.journal?.count ?? 0) + this.unstored.length;
  }

  get bytes(): number {
    return (this.journal?.bytes ?? 0) + this.unstoredBytes;
  }

  /**
   * Queues a message, and returns its id. `onSafe` is called, perhaps twice, when the sender may
   * forget its copy: the entry is on the disk, marked as sent, or finished.
   */
  add(message: OutboxMessage, onSafe?: () => void, id: string = randomUUID()): string {
    if (this.isClosed) throw new RadioError("CLOSED", "The flow stopped first");
    const record = encodeRecord({ id, storedAt: this.clock.date().toISOString(), message });
    const limit = this.failure ? MOST_MEMORY_BYTES : MOST_DISK_BYTES;
    if (this.unstoredBytes + record.length > limit) {
      const cause = this.failure?.message ?? "Messages come faster than the disk takes them";
      throw new RadioError("QUEUE_FULL", `The queue in memory is full. ${cause}`);
    }
    this.unstored.push({ id, record, onSafe });
    this.unstoredBytes += record.length;
    this.queueFlush();
    return id;
  }

  /** Resolves when the disk has had its chance to take all that was added so far. */
  async settled(): Promise<void> {
    await this.work;
  }

  /** Up to `count` of the oldest entries. They stay until they are finished. */
  oldest(count: number): Promise<BacklogEntry[]> {
    return this.run(async () => {
      const stored = await this.oldestStored(count);
      const unstored = this.unstored.slice(0, count).map(({ record }) => record);
      return (stored.length > 0 ? stored : unstored).map((record) => {
        return { ...decodeRecord(record), wasSent: stateOf(record) === "sent" };
      });
    });
  }

  /** Removes the first of the entries that `oldest` gave. */
  finish(entries: readonly OutboxEntry[]): Promise<void> {
    const ids = new Set(entries.map(({ id }) => id));
    return this.run(async () => {
      const stored = await this.oldestStored(ids.size);
      const other = stored.findIndex((record) => !ids.has(decodeRecord(record).id));
      await this.journal?.markFirst("done", other < 0 ? stored.length : other);
      for (const { id, onSafe } of this.unstored) if (ids.has(id)) onSafe?.();
      this.setUnstored(this.unstored.filter(({ id }) => !ids.has(id)));
      this.report.changed();
    });
  }

  /** Marks the oldest entry. It fails if the disk holds that entry and does not take the mark. */
  mark({ id }: OutboxEntry, state: "sent" | "waiting"): Promise<void> {
    return this.run(async () => {
      const unstored = this.unstored.find((each) => each.id === id);
      unstored?.record.write(MARKS[state]);
      if (unstored) return unstored.onSafe?.();
      try {
        const [first] = (await this.journal?.oldest(1)) ?? [];
        if (!first || decodeRecord(first).id !== id) throw new Error("older ones have turned up");
        await this.journal?.markFirstDurably(state);
      } catch (error) {
        // A file that has been deleted cannot bring its entry back.
        if (systemCode(error) !== "ENOENT") throw this.fail("mark a message", error);
      }
    });
  }

  /** Closes the backlog, and gives what is only in memory to the caller. */
  async closeAndTake(): Promise<OutboxEntry[]> {
    return (await this.shutDown()).map(({ record }) => decodeRecord(record));
  }

  /** What is only in memory is reported as lost, unless it `isHandedOver` and is then taken. */
  async close(isHandedOver: boolean): Promise<void> {
    const unstored = await this.shutDown();
    const lose = (): void =>
      unstored.forEach(({ record }) =>
        this.report.lost(decodeRecord(record), "The disk never took it"),
      );
    if (isHandedOver && unstored.length > 0) leftovers.leave(this.directory, unstored, lose);
    else lose();
  }

  private async shutDown(): Promise<Unstored[]> {
    this.isClosed = true;
    this.timer.stop();
    await this.run(() => this.flush());
    return this.unstored.splice(0);
  }

  private run<T>(step: () => Promise<T>): Promise<T> {
    const result = this.work.then(step);
    this.work = result.catch(() => undefined);
    return result;
  }

  private setUnstored(unstored: Unstored[]): void {
    this.unstored = unstored;
    this.unstoredBytes = unstored.reduce((sum, { record }) => sum + record.length, 0);
  }

  private async oldestStored(count: number): Promise<Buffer[]> {
    try {
      return (await this.journal?.oldest(count)) ?? [];
    } catch (error) {
      this.fail("read its messages", error);
      return [];
    }
  }

  /** All that is added before the write begins shares its one sync. */
  private queueFlush(): void {
    if (this.isFlushQueued) return;
    this.isFlushQueued = true;
    void this.run(async () => {
      this.isFlushQueued = false;
      await this.flush();
      this.report.changed();
    });
  }

  private async flush(): Promise<void> {
    try {
      const journal = (this.journal ??= await Journal.open(this.folder, {
        damaged: (error) => this.report.fault(error),
        fault: (error) => void this.fail("record a delivery", error),
      }));
      for (let left = this.unstored.length; left > 0;) left -= await this.storeSome(journal);
    } catch (error) {
      this.fail("store a message", error);
    }
  }

  /** Returns how many entries it has stored. */
  private async storeSome(journal: Journal): Promise<number> {
    const room = Math.min(MOST_DISK_BYTES - journal.bytes, SEGMENT_BYTES);
    if (room <= 0) {
      const limit = `${MOST_DISK_BYTES / 1e6} MB`;
      throw new RadioError("QUEUE_FULL", `The outbox in ${this.directory} has reached ${limit}`);
    }
    const batch: Unstored[] = [];
    let bytes = 0;
    for (const each of this.unstored) {
      batch.push(each);
      if ((bytes += each.record.length) >= room) break;
    }
    await journal.append(batch.map(({ record }) => record));
    this.unstored.splice(0, batch.length);
    this.unstoredBytes -= bytes;
    for (const { onSafe } of batch) onSafe?.();
    return batch.length;
  }

  private fail(doing: string, cause: unknown): RadioError {
    const error = this.folder.storageError(doing, cause);
    const isNew = !this.failure;
    this.failure = error;
    if (!this.isClosed && !this.timer.running) {
      this.timer.start(RETRY_MS, () => void this.run(() => this.tryDiskAgain()));
    }
    if (isNew) {
      const meanwhile = "New messages are kept in memory until the disk takes them";
      const message = `${error.message}. ${meanwhile}`;
      this.report.fault(new RadioError(error.code, message, { cause: error }));
    }
    return error;
  }

  /** Only this ends a failure, as a full disk may still take one small message and not the next. */
  private async tryDiskAgain(): Promise<void> {
    await this.flush();
    await this.folder.probe().catch((error: unknown) => this.fail("store a message", error));
    if (!this.timer.running) this.failure = undefined;
    this.report.changed();
  }
}
