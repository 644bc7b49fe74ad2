// The entities of a Tait bridge.
import { MOST_SDM_BYTES } from "../../tait/values";
import { type Topics, topicsUnder } from "../tait/topics";
import { Discovery, type DiscoveryMessage } from "./discovery";
import type { HomeAssistantParts } from "./parts";

/** The topics that exist for Home Assistant alone, under the bridge's prefix. */
const OWN_TOPICS = {
  channel: "home-assistant/channel",
  signal: "home-assistant/signal",
  emergency: "home-assistant/emergency",
  clearEmergency: "home-assistant/clear-emergency",
  sdm: "home-assistant/sdm",
} as const;

/**
 * Turns "FLEET002: Call base" into a request. Without the colon and the space its text is null,
 * so that it is refused. The request's id keeps a repeat by the broker off the air.
 */
const REQUEST_TEMPLATE =
  "{% set to, _, text = value.partition(': ') %}" +
  "{{ {'requestId': 'home-assistant-' ~ now().timestamp(), 'to': to, 'text': text or none}" +
  " | tojson }}";

const LONGEST_ADDRESS = "FLEET002: ".length;

/** Only such an identity may be a level of a topic. It leaves out the bridge's `unknown`. */
export function isTrackable(identity: unknown): identity is string {
  return typeof identity === "string" && /^[A-Z0-9]{1,16}$/.test(identity);
}

/** The entities of one bridge, and their topics. */
export class Entities {
  private readonly discovery: Discovery;
  private readonly topics: Topics;

  constructor(
    private readonly parts: Pick<
      HomeAssistantParts,
      "prefix" | "name" | "discoveryPrefix" | "allowSend"
    >,
  ) {
    this.discovery = new Discovery({
      ...parts,
      kind: "tait",
      manufacturer: "Tait",
      model: "TM8100",
    });
    this.topics = topicsUnder(parts.prefix);
  }

  ownTopic(name: keyof typeof OWN_TOPICS): string {
    return `${this.parts.prefix}/${OWN_TOPICS[name]}`;
  }

  trackerTopic(identity: string): string {
    return this.discovery.topicOf("device_tracker", identity);
  }

  /** A unit is a device of its own, so that it can be renamed or deleted alone. */
  tracker(identity: string): DiscoveryMessage {
    const { id } = this.discovery;
    return this.discovery.entity("device_tracker", identity, {
      name: null,
      json_attributes_topic: `${this.topics.position}/${identity}`,
      source_type: "gps",
      device: { identifiers: [`${id}_${identity}`], name: identity, via_device: id },
    });
  }

  radio(): DiscoveryMessage[] {
    return [
      this.discovery.entity("binary_sensor", "connection", {
        name: "Connection",
        device_class: "connectivity",
        ...showing(this.topics.connection, "'ON' if value_json.status == 'connected' else 'OFF'"),
      }),
      this.discovery.entity("sensor", "channel", {
        name: "Channel",
        ...showing(this.ownTopic("channel"), "value_json.channel"),
      }),
      this.discovery.entity("sensor", "signal", {
        name: "Signal",
        device_class: "signal_strength",
        state_class: "measurement",
        unit_of_measurement: "dBm",
        state_topic: this.ownTopic("signal"),
        value_template: "{{ value_json.rssiDbm }}",
      }),
      this.discovery.entity("binary_sensor", "emergency", {
        name: "Emergency",
        device_class: "safety",
        ...showing(this.ownTopic("emergency"), "'ON' if value_json.active else 'OFF'"),
      }),
      this.discovery.entity("button", "clear_emergency", {
        name: "Clear emergency",
        command_topic: this.ownTopic("clearEmergency"),
      }),
      this.discovery.entity("event", "sdm", {
        name: "SDM",
        state_topic: this.ownTopic("sdm"),
        event_types: ["received", "emergency"],
      }),
      this.discovery.entity("sensor", "fault", {
        name: "Last fault",
        entity_category: "diagnostic",
        ...showing(this.topics.fault, "value_json.code"),
      }),
      ...(this.parts.allowSend ? this.senders() : []),
    ];
  }

  /** Home Assistant writes to `sdm/send` itself, so its requests obey the rules of all others. */
  private senders(): DiscoveryMessage[] {
    const request = { command_topic: this.topics.send, command_template: REQUEST_TEMPLATE };
    return [
      this.discovery.entity("notify", "send", { name: "Send SDM", ...request }),
      this.discovery.entity("text", "send_text", {
        name: "Send SDM",
        ...request,
        max: LONGEST_ADDRESS + MOST_SDM_BYTES.extended,
        pattern: "^$|^[A-Za-z0-9*]{1,8}: .+$",
        // The state is always empty, so that a scene cannot store a message and send it again.
        state_topic: this.topics.online,
        value_template: "{{ '' }}",
      }),
      this.discovery.entity("sensor", "delivery", {
        name: "Last delivery",
        ...showing(this.topics.report, "value_json.delivery"),
      }),
    ];
  }
}

/** The fields of an entity that takes its state from a JSON message, and all else as attributes. */
function showing(topic: string, expression: string): object {
  return {
    state_topic: topic,
    value_template: `{{ ${expression} }}`,
    json_attributes_topic: topic,
  };
}
