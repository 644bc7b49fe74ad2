import { hasCode, messageOf } from "../../core/errors";
import type { Backlog, BacklogEntry } from "../../outbox/backlog";
import type { Broker } from "../broker/broker";
import { publicationOf } from "./stored";

/** A broker's TCP may hold its last answers of a batch back for 40 ms, so a batch is large. */
export const BATCH_SIZE = 2000;
/** A batch is finished in parts of this size, so that a kill repeats only about so many messages. */
const PART_SIZE = 32;

export interface DrainRules {
  /** How many messages are taken from the backlog at once. */
  batchSize(): number;
  /** Such a message is not offered to the broker. It counts as denied, with no reason. */
  mustWait?(entry: BacklogEntry): boolean;
  /** Resolves with whether the denied messages have gone elsewhere. If not, the drain stops. */
  onDenied(denied: readonly (readonly [BacklogEntry, string | undefined])[]): Promise<boolean>;
  onPublished?(): void;
}

type Result = "published" | "lost" | { readonly denial: string | undefined };

/** Publishes a backlog in order, and finishes each message once the broker has it. */
export class Drain {
  private running: Promise<void> | undefined;
  private isDue = false;
  private isStopped = false;

  constructor(
    private readonly backlog: Backlog,
    private readonly broker: Broker,
    private readonly rules: DrainRules,
  ) {}

  /** Resolves when the backlog is empty, or nothing more can be published for now. */
  wake(): Promise<void> {
    this.isDue = true;
    return (this.running ??= Promise.resolve().then(() => this.run()));
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    await this.running;
  }

  private get mayPublish(): boolean {
    return !this.isStopped && this.broker.state.status === "connected" && this.backlog.count > 0;
  }

  private async run(): Promise<void> {
    while (this.isDue) {
      this.isDue = false;
      while (this.mayPublish && (await this.publishBatch()));
    }
    this.running = undefined;
  }

  /** Returns whether the whole batch has left the backlog. */
  private async publishBatch(): Promise<boolean> {
    const batch = await this.backlog.oldest(this.rules.batchSize());
    const results = batch.map((entry) => this.publish(entry));
    let isWhole = batch.length > 0;
    for (let from = 0; isWhole && from < batch.length; from += PART_SIZE) {
      const part = <T>(list: readonly T[]): T[] => list.slice(from, from + PART_SIZE);
      isWhole = await this.finish(part(batch), await Promise.all(part(results)));
    }
    await Promise.all(results);
    return isWhole;
  }

  /** Returns whether all of these have left the backlog. */
  private async finish(
    batch: readonly BacklogEntry[],
    results: readonly Result[],
  ): Promise<boolean> {
    const answered = results.includes("lost") ? results.indexOf("lost") : batch.length;
    const denied = batch.slice(0, answered).flatMap((entry, at) => {
      const result = results[at];
      return typeof result === "object" ? [[entry, result.denial] as const] : [];
    });
    const [first] = denied;
    const done = first && !(await this.rules.onDenied(denied)) ? batch.indexOf(first[0]) : answered;
    if (done > 0 && !first) this.rules.onPublished?.();
    if (done > 0) await this.backlog.finish(batch.slice(0, done));
    return done === batch.length;
  }

  private async publish(entry: BacklogEntry): Promise<Result> {
    if (this.rules.mustWait?.(entry)) return { denial: undefined };
    try {
      await this.broker.publish(publicationOf(entry));
      return "published";
    } catch (error) {
      return hasCode(error, "REJECTED") ? { denial: messageOf(error) } : "lost";
    }
  }
}
