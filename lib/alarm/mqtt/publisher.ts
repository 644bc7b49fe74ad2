import { randomUUID } from "node:crypto";
import { join } from "node:path";
import type { Arrival } from "../../bridge/broker/connection";
import type { BrokerOptions } from "../../bridge/broker/options";
import { Births } from "../../bridge/home-assistant/births";
import { RetainedTopics } from "../../bridge/home-assistant/retained-topics";
import { SavedState } from "../../bridge/home-assistant/saved-state";
import {
  type BridgeCloseOptions,
  MqttPublisher,
  type PublisherEvents,
  type PublisherStatus,
} from "../../bridge/publisher/publisher";
import { BRIDGE_DEFAULTS, parsePrefix } from "../../bridge/values";
import { type Cancel, type Clock, systemClock } from "../../core/clock";
import { Emitter } from "../../core/emitter";
import { hasCode, invalidInput, messageOf } from "../../core/errors";
import { parseBoolean, parseText, refuseMissing } from "../../core/values";
import { Alarms } from "../alarms";
import { foremostOf } from "../foremost";
import { lineOf, sounds } from "../report";
import type { Alarm, AlarmChange } from "../types";
import { ALARM_DEFAULTS, parseCommand } from "../values";
import { entitiesOf } from "./entities";
import { type Topics, topicsUnder } from "./topics";

/** Home Assistant refuses a state of more than 255 characters. */
const LONGEST_SUMMARY = 250;
const LONGEST_COMMAND = 1000;

export interface AlarmPublisherOptions {
  /** Required. What waits for the broker is kept in their folder. */
  readonly alarms: Alarms;
  /** Required. */
  readonly broker: BrokerOptions;
  /** What its topics begin with. Default: `radio/alarm`. */
  readonly prefix?: string | undefined;
  /** Announces the alarms to Home Assistant. Default: true. */
  readonly homeAssistant?: boolean | undefined;
  /** As it is set in Home Assistant. Default: `homeassistant`. */
  readonly discoveryPrefix?: string | undefined;
  /** The device's name in Home Assistant. Default: the prefix. */
  readonly name?: string | undefined;
  /** The source of timestamps and retries. Default: the system's clock. */
  readonly clock?: Clock | undefined;
}

function stateOf(alarms: readonly Alarm[]): object {
  return {
    sounding: alarms.some(sounds),
    open: alarms.length,
    summary: lineOf(foremostOf(alarms)?.summary, LONGEST_SUMMARY) ?? "No alarm",
    alarms,
  };
}

/** Publishes the state and the changes of alarms, and takes commands for them from the broker. */
export class AlarmPublisher extends Emitter<PublisherEvents> {
  private readonly alarms: Alarms;
  private readonly topics: Topics;
  private readonly discovery: readonly (readonly [topic: string, payload: string])[];
  private readonly births: Births;
  private readonly publisher: MqttPublisher;
  private readonly stopFollowing: Cancel;
  private retained: RetainedTopics | undefined;
  private closed: Promise<void> | undefined;

  /** Begins to connect. It throws `INVALID_INPUT` for an option that it cannot use. */
  constructor(options: AlarmPublisherOptions) {
    super();
    refuseMissing(options, "options", "an object with alarms and a broker");
    const { alarms, broker, clock = systemClock } = options;
    if (!(alarms instanceof Alarms)) throw invalidInput("alarms must be an instance of Alarms");
    const { discoveryPrefix = BRIDGE_DEFAULTS.discoveryPrefix } = options;
    const device = {
      prefix: parsePrefix(options.prefix ?? ALARM_DEFAULTS.prefix),
      discoveryPrefix: parsePrefix(discoveryPrefix, "discoveryPrefix"),
      name: parseText(options.name ?? "", "name"),
    };
    const isAnnounced = parseBoolean(options.homeAssistant ?? true, "homeAssistant");
    const topics = (this.topics = topicsUnder(device.prefix));
    const entities = isAnnounced ? entitiesOf(device, topics) : [];
    this.alarms = alarms;
    this.discovery = entities.map(({ topic, payload }) => [topic, payload]);
    this.births = new Births(device.discoveryPrefix, clock, () => this.retained?.publishAgain());
    const heard = [topics.command, ...(isAnnounced ? this.births.topics : [])];
    // The session has no client id, so that the broker keeps no command for later. One that had
    // waited through an outage would silence an alarm that its sender has never seen.
    const session = {
      will: { topic: topics.online, payload: "false", retain: true },
      subscriptions: new Map(heard.map((topic) => [topic, 1] as const)),
      onArrival: (arrival: Arrival) => this.onArrival(arrival),
    };
    const { directory } = alarms;
    this.publisher = new MqttPublisher({ broker, directory, clock }, session, () => this.open());
    for (const name of ["change", "fault", "lost", "warning"] as const) {
      this.publisher.on(name, (payload) => this.emit(name, payload));
    }
    this.stopFollowing = alarms.on("change", (change) => this.onChange(change));
  }

  /** How things stand. The event `change` tells when to look again. */
  get status(): PublisherStatus {
    return this.publisher.status;
  }

  /** Disconnects. Close the alarms first, so that their last changes are stored for the broker. */
  close(options?: BridgeCloseOptions): Promise<void> {
    this.stopFollowing();
    this.births.close();
    this.retained?.close();
    return (this.closed ??= this.publisher.close(options));
  }

  private open(): void {
    if (this.closed) return;
    const { publisher, alarms } = this;
    const stateFile = join(alarms.directory, "home-assistant.json");
    const saved = new SavedState({ stateFile, warn: (text) => this.emit("warning", text) });
    this.retained = new RetainedTopics(saved, (topic, text) => publisher.retain(topic, text));
    this.publishState();
    void publisher.retain(this.topics.online, "true");
  }

  private publishState(): void {
    const state = JSON.stringify(stateOf(this.alarms.open));
    this.retained?.set(new Map([...this.discovery, [this.topics.state, state]]), {});
  }

  private async onChange({ change, time, by, alarm }: AlarmChange): Promise<void> {
    this.publishState();
    const payload = { id: randomUUID(), change, time, by, alarm };
    try {
      await this.publisher.publish(this.topics.change, payload);
    } catch (error) {
      // The publisher itself reports what it has no room for.
      if (hasCode(error, "QUEUE_FULL")) return;
      this.emit("lost", `Not published (${messageOf(error)}): ${change}, ${alarm.summary}`);
    }
  }

  private onArrival({ topic, payload, isRetained }: Arrival): void {
    const text = payload.toString("utf8", 0, LONGEST_COMMAND).trim();
    if (topic !== this.topics.command) return this.births.onMessage(text);
    if (text === "" || this.closed) return;
    try {
      // A retained command would silence every later alarm at the next reconnection.
      if (isRetained) throw new Error("It is retained. Publish it without that flag.");
      const { command, id } = parseCommand(text.startsWith("{") ? JSON.parse(text) : text);
      this.alarms[command](id, "mqtt");
    } catch (error) {
      this.emit("warning", `A command on ${topic} is ignored: ${messageOf(error)}`);
    }
  }
}
