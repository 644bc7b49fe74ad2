import { appendFile, mkdir, readFile, rename } from "node:fs/promises";
import { join } from "node:path";
import type { ErrorCode } from "../../core/errors";
import { isPlainObject } from "../../core/values";
import { Leftovers } from "../../outbox/leftovers";
import { hashOf } from "./kept-sdm";

/** The version of the format is in the name. A full file replaces the old one. */
const FILES = { old: "outcomes.old.v1.jsonl", current: "outcomes.v1.jsonl" };
const REMEMBERED = 10_000;

export type Delivery = "sent" | "acknowledged" | "unacknowledged" | "failed" | "unknown";

/** How a request ended. Each is one line of the file. */
export interface Outcome {
  readonly id: string;
  readonly delivery: Delivery;
  readonly reason?: string | undefined;
  readonly code?: ErrorCode | undefined;
  /** The time, in milliseconds since 1970. */
  readonly at: number;
  /** Hashes of the request's `key`, its `packet`, and its receiver and text. */
  readonly key?: string | undefined;
  readonly packet?: string | undefined;
  readonly content: string;
}

const leftovers = new Leftovers<Outcome[]>();

function isOutcome(value: unknown): value is Outcome {
  if (!isPlainObject(value) || typeof value.at !== "number") return false;
  return [value.id, value.delivery, value.content].every((each) => typeof each === "string");
}

/** A line that a loss of power has cut short is left out. */
export function parseOutcomes(text: string): Outcome[] {
  return text.split("\n").flatMap((line) => {
    try {
      return [JSON.parse(line || "null") as unknown].filter(isOutcome);
    } catch {
      return [];
    }
  });
}

/** The outcomes of the last 10,000 requests, by which a repeated one is known. */
export class Outcomes {
  private all: Outcome[] = [];
  private unwritten: Outcome[] = [];
  private linesInFile = 0;

  constructor(private readonly directory: string) {}

  /** The oldest comes first. */
  get recent(): readonly Outcome[] {
    return this.all;
  }

  /** A request that failed does not count: it was not transmitted, so its sender may try again. */
  transmitted(key: string | undefined): Outcome | undefined {
    if (key === undefined) return undefined;
    const hash = hashOf(key);
    return this.all.findLast((each) => each.key === hash && each.delivery !== "failed");
  }

  async open(): Promise<void> {
    const [old, current] = [await this.read(FILES.old), await this.read(FILES.current)];
    this.linesInFile = current.length;
    this.unwritten = leftovers.take(this.directory) ?? [];
    this.all = [...old, ...current, ...this.unwritten].slice(-REMEMBERED);
  }

  /** If the disk fails, which the backlog beside it reports, the outcome is written later. */
  add(outcome: Outcome): Promise<void> {
    for (const list of [this.all, this.unwritten]) {
      if (list.push(outcome) > REMEMBERED) list.shift();
    }
    return this.flush();
  }

  async flush(): Promise<void> {
    if (this.unwritten.length === 0) return;
    const path = join(this.directory, FILES.current);
    // Each line begins with its line end, so that it cannot run on from one that was cut short.
    const lines = this.unwritten.map((outcome) => `\n${JSON.stringify(outcome)}`);
    try {
      await mkdir(this.directory, { recursive: true, mode: 0o700 });
      await appendFile(path, lines.join(""), { mode: 0o600, flush: true });
      this.linesInFile += this.unwritten.splice(0).length;
      if (this.linesInFile < REMEMBERED) return;
      await rename(path, join(this.directory, FILES.old));
      this.linesInFile = 0;
    } catch {
      // What is unwritten stays for the next try.
    }
  }

  async close(): Promise<void> {
    await this.flush();
    if (this.unwritten.length > 0) leftovers.leave(this.directory, this.unwritten, () => undefined);
  }

  private async read(name: string): Promise<Outcome[]> {
    return parseOutcomes(await readFile(join(this.directory, name), "utf8").catch(() => ""));
  }
}
