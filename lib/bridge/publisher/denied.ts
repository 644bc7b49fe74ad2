import { createHash } from "node:crypto";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import type { Clock } from "../../core/clock";
import { messageOf, RadioError } from "../../core/errors";
import { Backlog, type BacklogReports, MOST_DISK_BYTES } from "../../outbox/backlog";
import type { OutboxEntry } from "../../outbox/records";
import type { Broker } from "../broker/broker";
import { TOO_LARGE } from "../broker/failures";
import { BATCH_SIZE, Drain } from "./drain";
import { publicationOf } from "./stored";

/** Further topics share one backlog, in which they can block each other. */
const MOST_TOPICS = 1000;
export const DENIED_FOLDERS = { shared: "others", tooLarge: "too-large" };

export interface Denial {
  readonly topic: string;
  readonly reason: string;
}

interface Queue {
  readonly backlog: Backlog;
  readonly drain: Drain;
  /** Present from a denial until the broker takes one of its messages. */
  denial: Denial | undefined;
}

function folderOf(topic: string): string {
  return createHash("sha256").update(topic).digest("hex").slice(0, 16);
}

/** Keeps the messages of each denied topic in a backlog of their own, where they block no others. */
export class DeniedTopics {
  private readonly queues = new Map<string, Queue>();
  private hasRetried = false;

  constructor(
    private readonly directory: string,
    private readonly broker: Broker,
    private readonly clock: Clock,
    private readonly report: BacklogReports & { denied(denial: Denial): void },
  ) {}

  get count(): number {
    return [...this.queues.values()].reduce((sum, { backlog }) => sum + backlog.count, 0);
  }

  get denial(): Denial | undefined {
    return [...this.queues.values()].find(({ denial, backlog }) => denial && backlog.count)?.denial;
  }

  /** Finds what an earlier run has left. */
  async open(): Promise<void> {
    const found = await readdir(this.directory, { withFileTypes: true }).catch(() => []);
    for (const each of found) if (each.isDirectory()) await this.queue(each.name).backlog.settled();
    const tooLarge = this.queues.get(DENIED_FOLDERS.tooLarge);
    const [entry] = (await tooLarge?.backlog.oldest(1)) ?? [];
    if (tooLarge && entry)
      tooLarge.denial = { topic: publicationOf(entry).topic, reason: TOO_LARGE };
  }

  /** A message must queue behind the earlier ones of its topic, if there are any. */
  has(topic: string): boolean {
    return Boolean(this.queues.get(folderOf(topic))?.backlog.count);
  }

  isDenied(topic: string): boolean {
    const { queues } = this;
    return (queues.get(folderOf(topic)) ?? queues.get(DENIED_FOLDERS.shared))?.denial !== undefined;
  }

  /** Queues denied messages in order, and reports those for which there is no room as lost. */
  async keepAll(denied: readonly (readonly [OutboxEntry, string | undefined])[]): Promise<true> {
    await Promise.all(
      denied.map(([entry, reason]) =>
        this.keep(entry, reason).catch((error: unknown) =>
          this.report.lost(entry, messageOf(error)),
        ),
      ),
    );
    return true;
  }

  private async keep(entry: OutboxEntry, reason: string | undefined): Promise<void> {
    const { topic } = publicationOf(entry);
    const hasOwn = this.queues.has(folderOf(topic)) || this.queues.size < MOST_TOPICS;
    const folder = hasOwn ? folderOf(topic) : DENIED_FOLDERS.shared;
    const queue = this.queue(reason === TOO_LARGE ? DENIED_FOLDERS.tooLarge : folder);
    if (reason !== undefined) this.noteDenial(queue, { topic, reason });
    const bytes = [...this.queues.values()].reduce((sum, { backlog }) => sum + backlog.bytes, 0);
    if (bytes >= MOST_DISK_BYTES) {
      throw new RadioError("QUEUE_FULL", `Denied messages fill ${MOST_DISK_BYTES / 1e6} MB`);
    }
    queue.backlog.add(entry.message, undefined, entry.id);
    return queue.backlog.settled();
  }

  /**
   * Offers the oldest message of each topic again. One that is too large may cost the connection,
   * and so is offered only the first time.
   */
  retry(): void {
    for (const [folder, { drain, backlog }] of this.queues) {
      if (backlog.count > 0 && !(this.hasRetried && folder === DENIED_FOLDERS.tooLarge))
        void drain.wake();
    }
    this.hasRetried = true;
  }

  /** Returns the messages that the disk has not taken. */
  async close(): Promise<OutboxEntry[]> {
    const closeOne = async ({ drain, backlog }: Queue): Promise<OutboxEntry[]> => {
      await drain.stop();
      return backlog.closeAndTake();
    };
    return (await Promise.all([...this.queues.values()].map(closeOne))).flat();
  }

  private noteDenial(queue: Queue, denial: Denial): void {
    const isNew = !queue.denial;
    queue.denial = denial;
    if (isNew) this.report.denied(denial);
  }

  private queue(folder: string): Queue {
    const known = this.queues.get(folder);
    if (known) return known;
    const backlog = new Backlog(join(this.directory, folder), this.clock, {
      ...this.report,
      changed: () => {
        // Messages that came while the earlier ones were being let through must follow them.
        if (!queue.denial && backlog.count > 0) void drain.wake();
        this.report.changed();
      },
    });
    const drain = new Drain(backlog, this.broker, {
      batchSize: () => (queue.denial ? 1 : BATCH_SIZE),
      onPublished: () => void (queue.denial = undefined),
      onDenied: async (denied) => {
        const isMisplaced =
          folder !== DENIED_FOLDERS.tooLarge && denied.every(([, why]) => why === TOO_LARGE);
        if (isMisplaced) return this.keepAll(denied);
        const [entry, reason] = denied[0] ?? [];
        if (entry && reason) this.noteDenial(queue, { topic: publicationOf(entry).topic, reason });
        return false;
      },
    });
    const queue: Queue = { backlog, drain, denial: undefined };
    this.queues.set(folder, queue);
    return queue;
  }
}
