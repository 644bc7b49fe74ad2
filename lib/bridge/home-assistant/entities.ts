// The discovery messages. Every template here is a constant: the prefix, the name and identities
// appear only in fields that Home Assistant takes literally.
import { createHash } from "node:crypto";
import { MOST_SDM_BYTES } from "../../tait/values";
import { type Topics, topicsUnder } from "../tait/topics";
import type { HomeAssistantParts } from "./parts";

/** The topics that exist for Home Assistant alone, under the bridge's prefix. */
const OWN_TOPICS = {
  channel: "home-assistant/channel",
  signal: "home-assistant/signal",
  emergency: "home-assistant/emergency",
  clearEmergency: "home-assistant/clear-emergency",
  sdm: "home-assistant/sdm",
} as const;

/** What a button publishes, unless it is told otherwise. */
export const PRESS = "PRESS";

/**
 * Turns "FLEET002: Call base" into a request. Without the colon and the space its text is null,
 * so that it is refused. The request's id keeps a repeat by the broker off the air.
 */
const REQUEST_TEMPLATE =
  "{% set to, _, text = value.partition(': ') %}" +
  "{{ {'requestId': 'home-assistant-' ~ now().timestamp(), 'to': to, 'text': text or none}" +
  " | tojson }}";

const LONGEST_ADDRESS = "FLEET002: ".length;

export interface DiscoveryMessage {
  readonly topic: string;
  readonly payload: string;
}

/** Only such an identity may be a level of a topic. It leaves out the bridge's `unknown`. */
export function isTrackable(identity: unknown): identity is string {
  return typeof identity === "string" && /^[A-Z0-9]{1,16}$/.test(identity);
}

/** The entities of one bridge, and their topics. */
export class Entities {
  /** A discovery topic allows few characters, and replacing the others could join two prefixes. */
  private readonly id: string;
  private readonly topics: Topics;

  constructor(
    private readonly parts: Pick<
      HomeAssistantParts,
      "prefix" | "name" | "discoveryPrefix" | "allowSend"
    >,
  ) {
    this.id = `tait_${createHash("sha256").update(parts.prefix).digest("hex").slice(0, 24)}`;
    this.topics = topicsUnder(parts.prefix);
  }

  ownTopic(name: keyof typeof OWN_TOPICS): string {
    return `${this.parts.prefix}/${OWN_TOPICS[name]}`;
  }

  trackerTopic(identity: string): string {
    return this.discoveryTopic("device_tracker", identity);
  }

  /** A unit is a device of its own, so that it can be renamed or deleted alone. */
  tracker(identity: string): DiscoveryMessage {
    return this.entity("device_tracker", identity, {
      name: null,
      json_attributes_topic: `${this.topics.position}/${identity}`,
      source_type: "gps",
      device: { identifiers: [`${this.id}_${identity}`], name: identity, via_device: this.id },
    });
  }

  radio(): DiscoveryMessage[] {
    return [
      this.entity("binary_sensor", "connection", {
        name: "Connection",
        device_class: "connectivity",
        ...showing(this.topics.connection, "'ON' if value_json.status == 'connected' else 'OFF'"),
      }),
      this.entity("sensor", "channel", {
        name: "Channel",
        ...showing(this.ownTopic("channel"), "value_json.channel"),
      }),
      this.entity("sensor", "signal", {
        name: "Signal",
        device_class: "signal_strength",
        state_class: "measurement",
        unit_of_measurement: "dBm",
        state_topic: this.ownTopic("signal"),
        value_template: "{{ value_json.rssiDbm }}",
      }),
      this.entity("binary_sensor", "emergency", {
        name: "Emergency",
        device_class: "safety",
        ...showing(this.ownTopic("emergency"), "'ON' if value_json.active else 'OFF'"),
      }),
      this.entity("button", "clear_emergency", {
        name: "Clear emergency",
        command_topic: this.ownTopic("clearEmergency"),
      }),
      this.entity("event", "sdm", {
        name: "SDM",
        state_topic: this.ownTopic("sdm"),
        event_types: ["received", "emergency"],
      }),
      this.entity("sensor", "fault", {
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
      this.entity("notify", "send", { name: "Send SDM", ...request }),
      this.entity("text", "send_text", {
        name: "Send SDM",
        ...request,
        max: LONGEST_ADDRESS + MOST_SDM_BYTES.extended,
        pattern: "^$|^[A-Za-z0-9*]{1,8}: .+$",
        // The state is always empty, so that a scene cannot store a message and send it again.
        state_topic: this.topics.online,
        value_template: "{{ '' }}",
      }),
      this.entity("sensor", "delivery", {
        name: "Last delivery",
        ...showing(this.topics.report, "value_json.delivery"),
      }),
    ];
  }

  private entity(component: string, objectId: string, fields: object): DiscoveryMessage {
    const { name, prefix } = this.parts;
    const payload = {
      unique_id: `${this.id}_${objectId}`,
      availability_topic: this.topics.online,
      payload_available: "true",
      payload_not_available: "false",
      qos: 1,
      origin: { name: "node-red-contrib-serial-radio" },
      device: {
        identifiers: [this.id],
        name: name.trim() || prefix,
        manufacturer: "Tait",
        model: "TM8100",
      },
      ...fields,
    };
    return { topic: this.discoveryTopic(component, objectId), payload: JSON.stringify(payload) };
  }

  private discoveryTopic(component: string, objectId: string): string {
    return `${this.parts.discoveryPrefix}/${component}/${this.id}/${objectId}/config`;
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
