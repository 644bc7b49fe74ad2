import type { Emergency, ReceivedSdm } from "../tait/payloads";
import { Births } from "./births";
import { PRESS } from "./discovery";
import { describeEmergencies, withEmergency } from "./emergencies";
import { Entities, isTrackable } from "./entities";
import type { HomeAssistantParts } from "./parts";
import { RetainedTopics } from "./retained-topics";
import { type Handover, SavedState } from "./saved-state";
import { StatusPoll } from "./status-poll";

/** Shows a bridge in Home Assistant, by MQTT discovery. It never transmits. */
export class HomeAssistant {
  /** The topic filters whose messages `onMessage` needs. */
  readonly subscriptions: readonly string[];
  private readonly births: Births;
  private readonly entities: Entities;
  private readonly saved: SavedState;
  private readonly topics: RetainedTopics;
  private readonly poll: StatusPoll;
  private hasWarnedOfLimit = false;
  private isClosed = false;

  /** Announces the entities, and removes those of an earlier bridge that are no longer wanted. */
  constructor(private readonly parts: HomeAssistantParts) {
    const entities = (this.entities = new Entities(parts));
    this.births = new Births(parts.discoveryPrefix, parts.clock, () => this.topics.publishAgain());
    this.subscriptions = [
      ...this.births.topics,
      entities.ownTopic("clearEmergency"),
      entities.trackerTopic("+"),
    ];
    this.saved = new SavedState(parts);
    this.topics = new RetainedTopics(this.saved, parts.retain);
    this.poll = new StatusPoll(parts.driver, parts.clock, () => this.update());
    this.update({ units: this.saved.current.units.slice(0, parts.maxTrackers) });
  }

  /** Takes a message from the broker, and ignores one that is not meant for it. */
  onMessage(topic: string, payload: Buffer, isRetained: boolean): void {
    if (this.isClosed) return;
    const text = payload.toString();
    if (this.births.topics.has(topic)) this.births.onMessage(text);
    else if (topic === this.entities.ownTopic("clearEmergency")) {
      // A retained press would clear every later emergency at the next reconnection.
      if (text === PRESS && !isRetained) this.update({ emergencies: [] });
    } else if (text === "") this.onDeleted(topic);
  }

  /** Gives an event for an SDM, unless it is a position report. */
  onSdm(received: ReceivedSdm): void {
    const { id, from, text, receivedAt, emergency, group, hex, position } = received;
    if (this.isClosed || position) return;
    const type = emergency ? "emergency" : "received";
    const event = { event_type: type, id, from, text, receivedAt, group, hex };
    this.parts.publish(this.entities.ownTopic("sdm"), JSON.stringify(event));
  }

  /** Gives a unit its tracker, if it has none and the limit allows. */
  onPosition(identity: string): void {
    const { maxTrackers, warn } = this.parts;
    const { units } = this.saved.current;
    if (this.isClosed || !isTrackable(identity) || units.includes(identity)) return;
    if (units.length < maxTrackers) return this.update({ units: [...units, identity] });
    if (this.hasWarnedOfLimit || maxTrackers === 0) return;
    this.hasWarnedOfLimit = true;
    warn(
      `Home Assistant has its limit of ${maxTrackers} trackers, so ${identity} and further ` +
        `units get none. Raise the limit, or delete a unit in Home Assistant.`,
    );
  }

  /** Turns the emergency sensor on. The end of the radio's own emergency mode ends only that. */
  onEmergency(emergency: Emergency): void {
    this.update({ emergencies: withEmergency(this.saved.current.emergencies, emergency) });
  }

  /** Stops all work. The entities stay, and are unavailable while the bridge is not online. */
  close(): void {
    if (!this.isClosed) this.saved.save();
    this.isClosed = true;
    this.births.close();
    this.poll.close();
    this.topics.close();
  }

  /** Home Assistant empties the discovery topic of an entity that its user has deleted. */
  private onDeleted(topic: string): void {
    const { units } = this.saved.current;
    const left = units.filter((unit) => this.entities.trackerTopic(unit) !== topic);
    if (left.length === units.length) return;
    this.hasWarnedOfLimit = false;
    this.update({ units: left });
  }

  private update(change: Partial<Handover> = {}): void {
    if (this.isClosed) return;
    const { entities } = this;
    const { units, emergencies } = { ...this.saved.current, ...change };
    const { channel, zone, rssiDbm } = this.poll.readings;
    const discovery = [...entities.radio(), ...units.map((unit) => entities.tracker(unit))];
    const wanted = new Map([
      ...discovery.map(({ topic, payload }) => [topic, payload] as const),
      [entities.ownTopic("channel"), JSON.stringify({ channel, zone })],
      [entities.ownTopic("signal"), JSON.stringify({ rssiDbm })],
      [entities.ownTopic("emergency"), JSON.stringify(describeEmergencies(emergencies))],
    ]);
    this.topics.set(wanted, change);
  }
}
