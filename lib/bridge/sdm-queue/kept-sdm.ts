import { createHash } from "node:crypto";
import type { OutboxMessage } from "../../outbox/records";
import type { TaitSdmRequest } from "../../tait";
import { parseCaller, parseIdentity, parseSdmText } from "../../tait/values";

/** A request as it is stored. */
export type KeptSdm = {
  readonly request: TaitSdmRequest;
  /** In milliseconds since 1970. */
  readonly arrivedAt: number;
  /** A limit of its own, if that is below the queue's. */
  readonly maxAgeSeconds?: number | undefined;
  /** Of requests with the same key, only one is transmitted. */
  readonly key?: string | undefined;
  /** Names the MQTT packet, by which a redelivery of a request without a key is known. */
  readonly packet?: string | undefined;
  readonly isRedelivery?: boolean | undefined;
  /** Whoever had the request before may have transmitted it. */
  readonly isInDoubt?: boolean | undefined;
  /** What the queue's owner needs to report the outcome. */
  readonly note: OutboxMessage;
};

export function hashOf(...parts: readonly unknown[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("base64url").slice(0, 22);
}

/**
 * Refuses what no radio could send, and hashes the receiver and the text. Whether a short identity
 * is that of a caller is known only to the driver, which checks it later.
 */
export function contentOf({ to, text }: TaitSdmRequest): string {
  return hashOf(parseIdentity(parseCaller(to), "to", true), [...parseSdmText(text ?? "")]);
}
