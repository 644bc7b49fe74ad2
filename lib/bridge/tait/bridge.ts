import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import { join } from "node:path";
import type { Cancel } from "../../core/clock";
import { Emitter } from "../../core/emitter";
import { invalidInput, RadioError } from "../../core/errors";
import { refuseMissing } from "../../core/values";
import type { TaitDriver } from "../../tait";
import type { Arrival } from "../broker/connection";
import { parseBrokerOptions } from "../broker/options";
import { HomeAssistant, withdraw } from "../home-assistant";
import {
  type BridgeCloseOptions,
  describeDiskFailure,
  MqttPublisher,
  type PublisherEvents,
  type PublisherStatus,
} from "../publisher/publisher";
import { hashOf } from "../sdm-queue/kept-sdm";
import { keepAlerts } from "./alerts";
import {
  parseSetup,
  type Setup,
  type TaitBridgeOptions,
  type TaitBridgeSendOptions,
} from "./options";
import { followRadio } from "./receiving";
import { refuseRival } from "./rival";
import { beginRun, endRun } from "./run-mark";
import { Sending } from "./sending";
import { type Topics, topicsUnder } from "./topics";

const ENDED_ABRUPTLY =
  "The bridge was killed, or lost its power. An SDM that it was reading just then may have been " +
  "lost, and of those that came while it was down the radio has kept only one.";

export interface TaitBridgeRequest {
  /** Requests with the same id are transmitted once. The report repeats it. Default: none. */
  readonly requestId?: string | number | undefined;
  /** The other radio's data identity. */
  readonly to: string;
  /** Latin-1 text or bytes: up to 32, or 128 on CCDI 3. */
  readonly text: string | Uint8Array;
}

export interface TaitBridgeStatus extends PublisherStatus {
  /** How many requests wait for the air, the one that is being sent included. */
  readonly requests: number;
  /** Why the oldest request is held up, if that is known. */
  readonly obstacle: string | undefined;
}

export interface TaitBridgeEvents extends PublisherEvents {
  /** A message has been queued for the broker. Those for Home Assistant are left out. */
  message: { readonly topic: string; readonly payload: unknown; readonly retain: boolean };
}

/** The name of the bridge that has each radio. */
const bridges = new WeakMap<TaitDriver, string>();

/** Joins a Tait radio to an MQTT broker in both directions, and stores what cannot pass at once. */
export class TaitBridge extends Emitter<TaitBridgeEvents> {
  private readonly setup: Setup;
  private readonly topics: Topics;
  private readonly publisher: MqttPublisher;
  private readonly subscriptions: Map<string, 0 | 1>;
  private sending: Sending | undefined;
  private homeAssistant: HomeAssistant | undefined;
  private stopFollowing: Cancel | undefined;
  private unreportedLosses = 0;
  private isFinishing = false;
  private isTaking = true;
  private closed: Promise<void> | undefined;

  /** Begins to connect. It throws `INVALID_INPUT` for a wrong option, or a radio that has a bridge. */
  constructor(options: TaitBridgeOptions) {
    super();
    const { driver, prefix, name } = (this.setup = parseSetup(options));
    const first = bridges.get(driver);
    if (first !== undefined) throw invalidInput(`The radio is used by the bridge ${first}.`);
    const topics = (this.topics = topicsUnder(prefix));
    const broker = parseBrokerOptions(options.broker);
    this.subscriptions = new Map([
      [topics.send, 1],
      [`${topics.send}/+`, 1],
      [topics.ask, 0],
    ]);
    const publisher = (this.publisher = new MqttPublisher(
      options,
      {
        // The id follows from the prefix, so that a bridge that replaces this one gets its requests.
        clientId: `radio${hashOf(prefix).replace(/[-_]/g, "0").slice(0, 18)}`,
        will: { topic: topics.online, payload: "false", retain: true },
        subscriptions: this.subscriptions,
        beforeConnecting: (wasBrief, signal) => refuseRival(broker, topics, wasBrief, signal),
        onArrival: (arrival) => this.onArrival(arrival),
      },
      () => this.open(),
    ));
    bridges.set(driver, name);
    // Another listener would take the SDMs that wait in the driver, while the folder is being locked.
    const endHold = driver.holdSdms();
    publisher.requireFolder().then(endHold, endHold);
    publisher.on("change", () => this.onChange());
    publisher.on("warning", (text) => this.emit("warning", text));
    publisher.on("fault", (error) => this.reportFault(error));
    publisher.on("lost", (text) => this.reportLoss(text));
  }

  /** The absolute path of its folder. */
  get directory(): string {
    return this.publisher.directory;
  }

  /** How things stand. The event `change` tells when to look again. */
  get status(): TaitBridgeStatus {
    const { status } = this.publisher;
    const { count = 0, obstacle, failure } = this.sending?.queue ?? {};
    const problem = status.problem ?? (failure && describeDiskFailure(failure));
    return { ...status, problem, requests: count, obstacle };
  }

  /**
   * Takes a request as if it had come from the broker, and resolves with the `id` of its report once
   * it is stored. One that is refused gets its report too, and the call fails.
   */
  async send(request: TaitBridgeRequest, options?: TaitBridgeSendOptions): Promise<string> {
    refuseMissing(request, "request", "an object such as {to, text}");
    if (!this.sending) await this.publisher.requireFolder();
    if (!this.sending || !this.isTaking) throw new RadioError("CLOSED", "The bridge is closed");
    return this.sending.fromFlow(request, options ?? {});
  }

  /**
   * Begins no more transmissions, and resolves once the SDM on the air has its outcome, within 9 s.
   * `close` does this too.
   */
  async finishSending(): Promise<void> {
    this.isFinishing = true;
    await this.sending?.queue.finish();
  }

  /** Lets the SDM on the air finish, and disconnects. Close the bridge before its driver. */
  close(options?: BridgeCloseOptions): Promise<void> {
    return (this.closed ??= this.shutDown(options));
  }

  private open(): void {
    if (this.closed) return;
    const { setup, topics, publisher, directory } = this;
    const warn = (text: string): void => this.emit("warning", text);
    const onFault = (error: RadioError): void => this.reportFault(error);
    this.retain(topics.online, true);
    this.sending = new Sending({
      setup,
      directory: join(directory, "requests"),
      report: (report) => this.publish(topics.report, report),
      onChange: () => this.onChange(),
      onLost: (text) => this.reportLoss(text),
      onFault,
      warn,
    });
    if (this.isFinishing) void this.sending.queue.finish();
    if (beginRun(directory)) onFault(new RadioError("CLOSED", ENDED_ABRUPTLY));

    const discovery = {
      ...setup,
      stateFile: join(directory, "home-assistant.json"),
      retain: (topic: string, payload: string) => publisher.retain(topic, payload),
      publish: (topic: string, payload: string) => void this.store(topic, payload, false),
      warn,
    };
    if (setup.homeAssistant) this.homeAssistant = new HomeAssistant(discovery);
    else withdraw(discovery);
    for (const topic of this.homeAssistant?.subscriptions ?? []) this.subscriptions.set(topic, 0);

    this.stopFollowing = followRadio({
      setup,
      directory,
      topics,
      homeAssistant: this.homeAssistant,
      publish: (topic, payload, retain) => this.publish(topic, payload, retain),
      retain: (topic, payload) => this.retain(topic, payload),
      onFault,
    });
  }

  private onArrival(arrival: Arrival): Promise<void> | void {
    const { topic, payload, isRetained } = arrival;
    const { send, ask, answer } = this.topics;
    if (topic === ask)
      return this.publisher.publishOnce(answer, `${this.setup.name} on ${hostname()}`);
    if (topic !== send && !topic.startsWith(`${send}/`)) {
      return this.homeAssistant?.onMessage(topic, payload, isRetained);
    }
    // A request that is never acknowledged stays with the broker, for the next bridge.
    if (!this.sending || !this.isTaking) return new Promise(() => undefined);
    return this.sending.fromBroker(
      arrival,
      topic === send ? undefined : topic.slice(send.length + 1),
    );
  }

  /** It never fails, since the publisher reports what it cannot keep as lost. */
  private store(topic: string, payload: unknown, retain: boolean): Promise<void> {
    return this.publisher.publish(topic, payload, retain).catch(() => undefined);
  }

  private publish(topic: string, payload: object, retain: boolean = false): Promise<void> {
    const stored = this.store(topic, payload, retain);
    this.emit("message", { topic, payload, retain });
    return stored;
  }

  private retain(topic: string, payload: unknown): void {
    void this.publisher.retain(topic, JSON.stringify(payload));
    this.emit("message", { topic, payload, retain: true });
  }

  private reportFault(error: RadioError): void {
    const { code, message } = error;
    if (this.sending) void this.publish(this.topics.fault, { id: randomUUID(), code, message });
    this.emit("fault", error);
  }

  private reportLoss(text: string): void {
    this.unreportedLosses++;
    if (this.listenerCount("lost") > 0) this.emit("lost", text);
    else process.emitWarning(text);
  }

  private onChange(): void {
    // While messages are being lost, there is no room for a fault either.
    if (this.unreportedLosses > 0 && this.publisher.hasRoomFor(this.topics.fault)) {
      const count = this.unreportedLosses;
      this.unreportedLosses = 0;
      const message = `${count} messages were lost for want of room. The log has their texts.`;
      this.reportFault(new RadioError("QUEUE_FULL", message));
    }
    this.emit("change", undefined);
  }

  private async shutDown(options: BridgeCloseOptions | undefined): Promise<void> {
    // The radio is heard to the last, since the wait for a receipt can be long.
    await this.finishSending();
    this.isTaking = false;
    this.stopFollowing?.();
    if (this.stopFollowing && options?.handOver) {
      keepAlerts(this.setup, this.directory, (text) => this.reportLoss(text));
    }
    this.homeAssistant?.close();
    bridges.delete(this.setup.driver);
    if (this.sending) {
      await this.sending.queue.close(options?.handOver === true);
      endRun(this.directory, options?.handOver === true);
    }
    await this.publisher.close(options);
  }
}
