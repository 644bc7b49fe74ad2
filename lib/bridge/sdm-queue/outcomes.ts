import type { ErrorCode } from "../../core/errors";
import { isPlainObject } from "../../core/values";
import { RecentRecords } from "../../outbox/recent-records";
import { hashOf } from "./kept-sdm";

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

export function isOutcome(value: unknown): value is Outcome {
  if (!isPlainObject(value) || typeof value.at !== "number") return false;
  return [value.id, value.delivery, value.content].every((each) => typeof each === "string");
}

/** The outcomes of the last 10,000 requests, by which a repeated one is known. */
export class Outcomes extends RecentRecords<Outcome> {
  constructor(directory: string) {
    super(directory, { name: "outcomes", version: 1, most: 10_000, isRecord: isOutcome });
  }

  /** A request that failed does not count: it was not transmitted, so its sender may try again. */
  transmitted(key: string | undefined): Outcome | undefined {
    if (key === undefined) return undefined;
    const hash = hashOf(key);
    return this.recent.findLast((each) => each.key === hash && each.delivery !== "failed");
  }
}
