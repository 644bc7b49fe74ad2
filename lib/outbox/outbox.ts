import { type Clock, systemClock, Timer } from "../core/clock";
import { Emitter } from "../core/emitter";
import { invalidInput, RadioError, systemCode } from "../core/errors";
import { isPlainObject, parseNumber, quote, refuseMissing } from "../core/values";
import { Claim } from "./claims";
import { Folder, parseDirectory } from "./folder";
import { Journal, SEGMENT_BYTES } from "./journal";
import { lockFolder, type Unlock } from "./lock";
import {
  decodeRecord,
  encodeRecord,
  type OutboxEntry,
  type OutboxMessage,
  stateOf,
} from "./records";
import { OUTBOX_SETTINGS } from "./settings";
import type { OutboxEvents, OutboxOptions } from "./types";
import { encodeValue } from "./values";

interface Addition {
  readonly record: Buffer;
  readonly stored: () => void;
  readonly failed: (error: RadioError) => void;
}

/** The message that is out for delivery. */
interface Head {
  readonly id: string;
  readonly record: Buffer;
  attempts: number;
  unanswered: number;
  lastFailure?: string;
}

/** A durable queue that offers one message at a time, in order, until each is acknowledged. */
export class Outbox extends Emitter<OutboxEvents> {
  /** The absolute path of the outbox's folder. */
  readonly directory: string;
  private readonly clock: Clock;
  private readonly retryMs: number;
  private readonly maxAttempts: number;
  private readonly maxBytes: number;
  private readonly folder: Folder;
  private readonly claim: Claim;
  private readonly timer: Timer;
  private unlock: Unlock | undefined;
  private journal: Journal | undefined;
  private head: Head | undefined;
  private work: Promise<void> = Promise.resolve();
  /** The additions that will share the next write. */
  private batch: { additions: Addition[]; bytes: number } | undefined;
  private unwrittenBytes = 0;
  private reported: { backlog?: number; fault?: unknown } = {};
  private isOffering = true;
  private closing: Promise<void> | undefined;

  /**
   * Opens the folder in the background, so listeners that are added at once miss no event. It
   * throws `STORAGE` if another outbox of this process uses the folder. While another process does,
   * it reports a `fault`, and neither stores nor offers anything.
   */
  constructor(options: OutboxOptions) {
    super();
    refuseMissing(options, "options", "an object with a directory");
    const setting = (name: keyof typeof OUTBOX_SETTINGS): number =>
      parseNumber(options[name] ?? OUTBOX_SETTINGS[name].default, name, OUTBOX_SETTINGS[name]);
    this.retryMs = setting("retrySeconds") * 1000;
    this.maxAttempts = setting("maxAttempts");
    this.maxBytes = setting("maxMegabytes") * 1e6;
    this.directory = parseDirectory(options.directory);
    this.clock = options.clock ?? systemClock;
    this.timer = new Timer(this.clock);
    this.folder = new Folder(this.directory);
    this.claim = Claim.take(this.directory);
    void this.run();
  }

  /** How many messages wait, the one that is out for delivery included. */
  get backlog(): number {
    return this.journal?.count ?? 0;
  }

  /** A copy of the message that is out for delivery. */
  get current(): OutboxEntry | undefined {
    return this.head && decodeRecord(this.head.record);
  }

  /** Whether the id came from this outbox, and not from an earlier one in a chain of outboxes. */
  owns(id: unknown): id is string {
    return typeof id === "string" && this.claim.knows(id);
  }

  /** Stores a message, and resolves with its id once it is on the disk. */
  async add(message: OutboxMessage): Promise<string> {
    if (this.closing) throw new RadioError("CLOSED", "The outbox is closed");
    if (!isPlainObject(message)) {
      throw invalidInput(`A message must be an object, not ${quote(message)}`);
    }
    const id = this.claim.newId();
    const record = encodeRecord({ id, storedAt: this.clock.date().toISOString(), message });
    if (!this.hasRoomFor(this.unwrittenBytes + record.length)) throw this.fullError();
    await new Promise<void>((stored, failed) => this.enlist({ record, stored, failed }));
    return id;
  }

  /**
   * Reports that the message has arrived, which removes it. Any id but that of the message that is
   * out for delivery is ignored, as it is by `fail` and `setAside`.
   */
  async acknowledge(id: string): Promise<void> {
    refuseMissing(id, "id", "the id of a message");
    return this.answer(id, () => this.finishHead());
  }

  /**
   * Reports that an attempt is known to have delivered nothing. The next attempt follows at its
   * usual time.
   */
  async fail(id: string, reason: string = "The attempt failed"): Promise<void> {
    refuseMissing(id, "id", "the id of a message");
    return this.answer(id, async (head) => {
      head.lastFailure = reason;
      head.unanswered = Math.max(head.unanswered - 1, 0);
      if (head.unanswered === 0) await this.journal?.markFirst("waiting");
    });
  }

  /** Gives the message up, keeps a copy in the folder, and emits `set-aside`. */
  async setAside(id: string, reason: string = "No reason was given"): Promise<void> {
    refuseMissing(id, "id", "the id of a message");
    return this.answer(id, (head) => this.giveUp(head, reason));
  }

  /** Makes the next attempt now. It never gives a message up, even at `maxAttempts`. */
  retry(): Promise<void> {
    const { head } = this;
    return head ? this.answer(head.id, () => this.offer(head)) : this.settled();
  }

  /** Resolves when all that was asked for so far is done, opening included. */
  settled(): Promise<void> {
    return this.work;
  }

  /** Offers nothing more, but still stores messages and takes answers until it is closed. */
  stopOffering(): void {
    this.isOffering = false;
    this.timer.stop();
  }

  /**
   * Finishes the writes under way, and frees the folder. The messages that still wait are offered
   * by the next outbox that opens it.
   */
  close(): Promise<void> {
    this.stopOffering();
    return (this.closing ??= this.work.then(async () => {
      await this.unlock?.();
      this.claim.release();
    }));
  }

  /** Runs one step at a time, each followed by an offer of the next message. It never rejects. */
  private run(step?: () => Promise<void>): Promise<void> {
    if (this.closing) return this.closing;
    return (this.work = this.work.then(async () => {
      try {
        await step?.();
        await this.advance();
      } catch (error) {
        this.fault(this.folder.storageError("read its messages", error));
        if (this.isOffering) this.timer.start(this.retryMs, () => void this.run());
      }
    }));
  }

  private answer(id: string, step: (head: Head) => Promise<void>): Promise<void> {
    return this.run(async () => {
      if (this.head?.id === id) await step(this.head);
    });
  }

  private async open(): Promise<Journal> {
    this.unlock ??= await lockFolder(this.directory);
    return (this.journal ??= await Journal.open(this.folder, {
      damaged: (error) => this.emit("damaged", error),
      fault: (error) => this.fault(error),
    }));
  }

  private async advance(): Promise<void> {
    const journal = await this.open();
    const record = this.head ? undefined : await journal.first();
    if (journal.count !== this.reported.backlog) {
      this.emit("backlog", (this.reported.backlog = journal.count));
    }
    if (!record) return;
    const { id } = decodeRecord(record);
    this.head = { id, record, attempts: 0, unanswered: stateOf(record) === "sent" ? 1 : 0 };
    this.claim.remember(id);
    await this.offer(this.head);
  }

  private async offer(head: Head): Promise<void> {
    if (!this.isOffering) return;
    const maybeDelivered = head.unanswered > 0;
    if (!maybeDelivered) await this.journal?.markFirst("sent");
    if (!this.isOffering) return maybeDelivered ? undefined : this.journal?.markFirst("waiting");
    head.unanswered++;
    head.attempts++;
    this.timer.start(this.retryMs, () => void this.answer(head.id, () => this.timedOut(head)));
    this.emit("message", { ...decodeRecord(head.record), attempt: head.attempts, maybeDelivered });
  }

  private timedOut(head: Head): Promise<void> {
    if (this.maxAttempts === 0 || head.attempts < this.maxAttempts) return this.offer(head);
    const cause = head.lastFailure ? `. Last failure: ${head.lastFailure}` : "";
    return this.giveUp(head, `Not acknowledged after attempt ${head.attempts}${cause}`);
  }

  private async giveUp(head: Head, reason: string): Promise<void> {
    const entry = decodeRecord(head.record);
    const setAsideAt = this.clock.date().toISOString();
    const line = JSON.stringify({
      ...entry,
      message: encodeValue(entry.message),
      setAsideAt,
      reason,
    });
    const file = await this.folder.keepUndeliverable(line).catch((error: unknown) => {
      return void this.fault(this.folder.storageError("keep an undeliverable message", error));
    });
    this.emit("set-aside", { ...entry, reason, file, maybeDelivered: head.unanswered > 0 });
    await this.finishHead();
  }

  private async finishHead(): Promise<void> {
    this.timer.stop();
    this.head = undefined;
    await this.journal?.markFirst("done");
  }

  private enlist(addition: Addition): void {
    if (!this.batch || this.batch.bytes >= SEGMENT_BYTES) {
      const batch = (this.batch = { additions: [], bytes: 0 });
      void this.run(() => {
        if (this.batch === batch) this.batch = undefined;
        return this.write(batch.additions).finally(() => (this.unwrittenBytes -= batch.bytes));
      });
    }
    this.batch.additions.push(addition);
    this.batch.bytes += addition.record.length;
    this.unwrittenBytes += addition.record.length;
  }

  private async write(additions: readonly Addition[]): Promise<void> {
    try {
      const journal = await this.open();
      // The size limit is checked again here, since `add` does not know the backlog while the
      // folder is still being opened.
      let bytes = 0;
      const fitting = additions.filter(({ record }) => this.hasRoomFor((bytes += record.length)));
      for (const { failed } of additions.slice(fitting.length)) failed(this.fullError());
      if (fitting.length > 0) await journal.append(fitting.map(({ record }) => record));
      this.reported.fault = undefined;
      for (const { stored } of fitting) stored();
    } catch (error) {
      const failure = this.folder.storageError("store the message", error);
      for (const { failed } of additions) failed(failure);
    }
  }

  private hasRoomFor(bytes: number): boolean {
    return (this.journal?.bytes ?? 0) + bytes <= this.maxBytes;
  }

  private fullError(): RadioError {
    return new RadioError(
      "QUEUE_FULL",
      `The outbox is at its limit of ${this.maxBytes / 1e6} MB, so this message was not stored. ` +
        "Find out why the waiting ones are not acknowledged, or raise the limit",
    );
  }

  private fault(error: RadioError): void {
    const kind = systemCode(error.cause ?? error);
    if (kind !== this.reported.fault) this.emit("fault", error);
    this.reported.fault = kind;
  }
}
