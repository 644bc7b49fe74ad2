// What every device's discovery messages have in common. Templates are constants: what users or
// the air supply appears only in fields that Home Assistant takes literally.
import { createHash } from "node:crypto";

/** What a button publishes, unless it is told otherwise. */
export const PRESS = "PRESS";

export interface DiscoveryMessage {
  readonly topic: string;
  readonly payload: string;
}

export interface DeviceDescription {
  /** The first word of its id, such as `tait`. */
  readonly kind: string;
  /** Its topics begin with this. It is available while `online` under it is `true`. */
  readonly prefix: string;
  readonly discoveryPrefix: string;
  /** A blank name stands for the prefix. */
  readonly name: string;
  readonly manufacturer?: string;
  readonly model: string;
}

/** One device in Home Assistant. */
export class Discovery {
  /** A discovery topic allows few characters, and replacing the others could join two prefixes. */
  readonly id: string;

  constructor(private readonly device: DeviceDescription) {
    const hash = createHash("sha256").update(device.prefix).digest("hex");
    this.id = `${device.kind}_${hash.slice(0, 24)}`;
  }

  topicOf(component: string, objectId: string): string {
    return `${this.device.discoveryPrefix}/${component}/${this.id}/${objectId}/config`;
  }

  entity(component: string, objectId: string, fields: object): DiscoveryMessage {
    const { name, prefix, manufacturer, model } = this.device;
    const payload = {
      unique_id: `${this.id}_${objectId}`,
      availability_topic: `${prefix}/online`,
      payload_available: "true",
      payload_not_available: "false",
      qos: 1,
      origin: { name: "node-red-contrib-serial-radio" },
      device: { identifiers: [this.id], name: name.trim() || prefix, manufacturer, model },
      ...fields,
    };
    return { topic: this.topicOf(component, objectId), payload: JSON.stringify(payload) };
  }
}
