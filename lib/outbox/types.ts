import type { Clock } from "../core/clock";
import type { RadioError } from "../core/errors";
import type { OutboxEntry } from "./records";

export interface OutboxOptions {
  /** A folder for this outbox alone, which is made when the first message is stored. Required. */
  readonly directory: string;
  /** How long to wait for an acknowledgement before the next attempt, in seconds. Default: 10. */
  readonly retrySeconds?: number | undefined;
  /** A message is set aside after this many attempts. Default: 0, which means never. */
  readonly maxAttempts?: number | undefined;
  /** The limit on the stored size of all waiting messages, in millions of bytes. Default: 50. */
  readonly maxMegabytes?: number | undefined;
  /** The source of time and timers. Default: the system's clock. */
  readonly clock?: Clock | undefined;
}

export interface OutboxDelivery extends OutboxEntry {
  /** The number of this attempt, counted from 1 since the outbox was opened. */
  readonly attempt: number;
  /** An earlier attempt, perhaps before a restart, has had no answer. */
  readonly maybeDelivered: boolean;
}

export interface OutboxSetAside extends OutboxEntry {
  readonly reason: string;
  /** One of its attempts has had no answer. */
  readonly maybeDelivered: boolean;
  /** The file that keeps a copy, unless that could not be written. */
  readonly file: string | undefined;
}

export interface OutboxEvents {
  /** The oldest message is due: deliver it, then call `acknowledge`. */
  message: OutboxDelivery;
  /** A message was given up, by `setAside` or after `maxAttempts`. */
  "set-aside": OutboxSetAside;
  /** Some stored bytes were unreadable. The other messages are still delivered. */
  damaged: RadioError;
  /**
   * The disk failed outside a call of `add`. The same fault is not reported again until a message
   * has been stored.
   */
  fault: RadioError;
  /** The number of waiting messages, on opening and on each change. */
  backlog: number;
}
