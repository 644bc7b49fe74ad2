import { join } from "node:path";
import { type Clock, systemClock, Timer, waitAtMost } from "../../core/clock";
import { Emitter } from "../../core/emitter";
import { hasCode, invalidInput, messageOf, RadioError } from "../../core/errors";
import { parseBoolean, refuseMissing } from "../../core/values";
import type { LinkState } from "../../link/events";
import { Backlog, type BacklogReports } from "../../outbox/backlog";
import { parseDirectory } from "../../outbox/folder";
import { FolderHold } from "../../outbox/folder-hold";
import { Broker, type BrokerSession } from "../broker/broker";
import type { MqttVersion, Publication } from "../broker/connection";
import { TOO_LARGE } from "../broker/failures";
import { type BrokerOptions, parseBrokerOptions } from "../broker/options";
import { parseTopic } from "../values";
import { type Denial, DENIED_FOLDERS, DeniedTopics } from "./denied";
import { BATCH_SIZE, Drain } from "./drain";
import { RetainedValues } from "./retained";
import { describeLoss, publicationOf } from "./stored";

const DENIED_RETRY_MS = 5000;
/** A closing publisher goes on for this long, so that the last messages need not wait for the next. */
const LAST_DRAIN_MS = 1500;

export interface PublisherOptions {
  /** Required. */
  readonly broker: BrokerOptions;
  /** A folder for its messages alone, which is made when it is needed. Required. */
  readonly directory: string;
  /** The source of timestamps, ages and retries. The network always has the system's clock. */
  readonly clock?: Clock | undefined;
}

export interface PublisherStatus {
  readonly broker: LinkState;
  /** Present while it is connected. */
  readonly mqttVersion: MqttVersion | undefined;
  /** How many messages the broker does not have yet, denied ones included. */
  readonly waiting: number;
  /** What needs attention, other than an outage: a denied topic, or a failing disk. */
  readonly problem: string | undefined;
}

export interface PublisherEvents {
  /** `status` may have changed. */
  change: undefined;
  /** A problem has begun. It is not reported again while it lasts. */
  fault: RadioError;
  /** A message is gone for good. The sentence holds its text, so write it to a log. */
  lost: string;
  warning: string;
}

export interface BridgeCloseOptions {
  /**
   * Messages that a failing disk has not taken wait a minute, in this process, for the folder to be
   * opened again, and so do a bridge's emergency calls of that minute. Without this, such messages
   * are reported as `lost` at once. Default: false.
   */
  readonly handOver?: boolean | undefined;
}

interface Queues {
  readonly backlog: Backlog;
  readonly drain: Drain;
  readonly denied: DeniedTopics;
}

/** @internal */
export function describeDiskFailure({ message }: RadioError): string {
  return `The disk fails, so messages wait in memory. ${message}`;
}

function parsePayload(payload: unknown): string | Buffer {
  refuseMissing(payload, "payload", "text, a Buffer, or what can be written as JSON");
  if (payload instanceof Uint8Array) return Buffer.from(payload);
  if (typeof payload === "string" || typeof payload === "bigint") return String(payload);
  try {
    const json = JSON.stringify(payload) as string | undefined;
    if (json === undefined) throw new Error(`it is a ${typeof payload}`);
    return json;
  } catch (error) {
    throw invalidInput(`payload cannot be written as JSON: ${messageOf(error)}`);
  }
}

/** Stores messages, and publishes them in order with QoS 1 until the broker has them. */
export class MqttPublisher extends Emitter<PublisherEvents> {
  /** The absolute path of its folder. */
  readonly directory: string;
  private readonly clock: Clock;
  private readonly broker: Broker;
  private readonly retained: RetainedValues;
  private readonly hold: FolderHold;
  private readonly retryTimer: Timer;
  private queues: Queues | undefined;
  private opened: Promise<void> = Promise.resolve();
  private closed: Promise<void> | undefined;

  /** Begins to connect. It throws `INVALID_INPUT` for an option that it cannot use. */
  constructor(options: PublisherOptions);
  /**
   * `onOpen` is called once the folder is this publisher's, before it connects.
   * @internal
   */
  constructor(options: PublisherOptions, session: BrokerSession, onOpen: () => void);
  constructor(options: PublisherOptions, session: BrokerSession = {}, onOpen?: () => void) {
    super();
    refuseMissing(options, "options", "an object with a broker and a directory");
    this.broker = new Broker(parseBrokerOptions(options.broker), session);
    this.directory = parseDirectory(options.directory);
    this.clock = options.clock ?? systemClock;
    this.retryTimer = new Timer(this.clock);
    this.retained = new RetainedValues(this.broker, {
      denied: (denial) => this.reportDenial(denial),
      changed: () => this.emit("change", undefined),
    });
    this.broker.on("warning", (text) => this.emit("warning", text));
    this.broker.on("state", () => this.onBrokerState());
    this.hold = new FolderHold(this.directory, this.clock, {
      held: () => {
        this.opened = this.open();
        onOpen?.();
      },
      refused: (error) => this.reportFault(error),
    });
  }

  /** How things stand. The event `change` tells when to look again. */
  get status(): PublisherStatus {
    const { broker, queues } = this;
    return {
      broker: this.hold.refusal
        ? { status: "disconnected", reason: this.hold.refusal.message }
        : broker.state,
      mqttVersion: broker.version,
      waiting: queues ? queues.backlog.count + queues.denied.count : 0,
      problem: this.describeProblem(),
    };
  }

  /**
   * Queues a message, and resolves once it is on the disk or, while that fails, in memory. Text and
   * Buffers are published as they are, and anything else as JSON.
   */
  async publish(topic: string, payload: unknown, retain?: boolean): Promise<void> {
    const publication = {
      topic: parseTopic(topic),
      payload: parsePayload(payload),
      retain: parseBoolean(retain ?? false, "retain"),
    };
    if (!this.queues) await this.hold.require();
    const { backlog } = this.queues ?? {};
    if (!backlog || this.closed) throw new RadioError("CLOSED", "The publisher is closed");
    try {
      backlog.add(publication);
    } catch (error) {
      if (hasCode(error, "QUEUE_FULL")) this.reportLoss(publication, error.message);
      throw error;
    }
    await backlog.settled();
  }

  /**
   * Sets a retained topic of which only the latest value counts.
   * @internal
   */
  retain(topic: string, payload: string): Promise<void> {
    return this.retained.set(topic, payload);
  }

  /**
   * Publishes a message that is of use only now.
   * @internal
   */
  publishOnce(topic: string, payload: string): void {
    this.broker.publish({ topic, payload, retain: false }).catch(() => undefined);
  }

  /**
   * Fails with `STORAGE` while another process has the folder.
   * @internal
   */
  requireFolder(): Promise<void> {
    return this.hold.require();
  }

  /**
   * Whether a message for this topic is likely to reach the broker, and not to be lost.
   * @internal
   */
  hasRoomFor(topic: string): boolean {
    if (!this.queues || this.closed) return false;
    const { backlog, denied } = this.queues;
    return (backlog.count === 0 || !backlog.failure) && !denied.isDenied(topic);
  }

  /** Disconnects, and frees the folder. What still waits is published by the next to open it. */
  close(options?: BridgeCloseOptions): Promise<void> {
    return (this.closed ??= this.shutDown(options?.handOver === true));
  }

  private async open(): Promise<void> {
    const { directory, broker, clock } = this;
    const reports: BacklogReports = {
      changed: () => this.emit("change", undefined),
      fault: (error) => this.reportFault(error),
      lost: (entry, cause) => this.reportLoss(publicationOf(entry), cause),
    };
    const backlog = new Backlog(join(directory, "messages"), clock, {
      ...reports,
      changed: () => {
        void drain.wake();
        reports.changed();
      },
    });
    const denied = new DeniedTopics(join(directory, "denied"), broker, clock, {
      ...reports,
      denied: (denial) => this.reportDenial(denial),
    });
    const drain = new Drain(backlog, broker, {
      batchSize: () => BATCH_SIZE,
      mustWait: (entry) => denied.has(publicationOf(entry).topic),
      onDenied: (entries) => denied.keepAll(entries),
    });
    this.queues = { backlog, drain, denied };
    // The broker comes last, or new messages could overtake the denied ones of their topic.
    await denied.open();
    if (!this.closed) broker.start();
  }

  private onBrokerState(): void {
    if (this.broker.state.status === "connected") {
      this.retry(true);
      void this.queues?.drain.wake();
    } else this.retryTimer.stop();
    this.emit("change", undefined);
  }

  private retry(isReconnected: boolean): void {
    if (this.closed) return;
    this.retained.retry(isReconnected);
    this.queues?.denied.retry();
    this.retryTimer.start(DENIED_RETRY_MS, () => this.retry(false));
  }

  private describeProblem(): string | undefined {
    const { queues, retained, broker } = this;
    const [subscription] = Array.from(broker.deniedSubscriptions, ([topic, reason]) => {
      return { topic, reason };
    });
    const denial = queues?.denied.denial ?? subscription ?? retained.denial;
    if (denial) return `Broker denied (${denial.reason}): ${denial.topic}`;
    const failure = queues?.backlog.failure;
    return failure && describeDiskFailure(failure);
  }

  private reportDenial({ topic, reason }: Denial): void {
    const advice =
      reason === TOO_LARGE
        ? `Raise the broker's size limit and deploy, or delete ${join(this.directory, "denied", DENIED_FOLDERS.tooLarge)}.`
        : "Check what the broker allows this user, and its size limit.";
    const message = `The broker denies ${topic}: ${reason}. What it denies is kept. ${advice}`;
    this.reportFault(new RadioError("REJECTED", message));
  }

  private reportFault(error: RadioError): void {
    this.emit("fault", error);
    this.emit("change", undefined);
  }

  private reportLoss(publication: Publication, cause: string): void {
    const text = describeLoss(publication, cause);
    if (this.listenerCount("lost") > 0) this.emit("lost", text);
    else process.emitWarning(text);
  }

  private async shutDown(isHandedOver: boolean): Promise<void> {
    await this.hold.stopTrying();
    await this.opened;
    this.retryTimer.stop();
    if (this.queues) {
      const { backlog, drain, denied } = this.queues;
      await backlog.settled();
      await waitAtMost(systemClock, LAST_DRAIN_MS, drain.wake());
      this.retained.close();
      await Promise.all([drain.stop(), this.broker.close()]);
      for (const entry of await denied.close()) {
        try {
          backlog.add(entry.message, undefined, entry.id);
        } catch (error) {
          this.reportLoss(publicationOf(entry), messageOf(error));
        }
      }
      await backlog.close(isHandedOver);
    }
    await this.hold.release();
  }
}
