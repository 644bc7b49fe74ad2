import { hasCode, messageOf } from "../../core/errors";
import type { Backlog, BacklogEntry } from "../../outbox/backlog";
import type { Broker } from "../broker/broker";
import { publicationOf } from "./stored";

export interface DrainRules {
  /** How many messages may be under way at once. */
  batchSize(): number;
  /** Why a message must not be offered to the broker at all, if that is so. */
  barrier(entry: BacklogEntry): string | undefined;
  /** Resolves with whether the denied messages have gone elsewhere. If not, the drain stops. */
  onDenied(denied: readonly (readonly [BacklogEntry, string])[]): Promise<boolean>;
  onPublished?(): void;
}

type Result = "published" | "lost" | { readonly denial: string };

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
    const results = await Promise.all(batch.map((entry) => this.publish(entry)));
    const answered = results.includes("lost") ? results.indexOf("lost") : batch.length;
    const denied = batch.slice(0, answered).flatMap((entry, at) => {
      const result = results[at];
      return typeof result === "object" ? [[entry, result.denial] as const] : [];
    });
    const [first] = denied;
    const done = first && !(await this.rules.onDenied(denied)) ? batch.indexOf(first[0]) : answered;
    if (done > 0 && !first) this.rules.onPublished?.();
    if (done > 0) await this.backlog.finish(batch.slice(0, done));
    return done > 0 && done === batch.length;
  }

  private async publish(entry: BacklogEntry): Promise<Result> {
    const denial = this.rules.barrier(entry);
    if (denial !== undefined) return { denial };
    try {
      await this.broker.publish(publicationOf(entry));
      return "published";
    } catch (error) {
      return hasCode(error, "REJECTED") ? { denial: messageOf(error) } : "lost";
    }
  }
}
