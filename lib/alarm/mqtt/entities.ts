import { Discovery, type DiscoveryMessage } from "../../bridge/home-assistant/discovery";
import type { Topics } from "./topics";

interface Device {
  readonly prefix: string;
  readonly discoveryPrefix: string;
  readonly name: string;
}

/** What the alarms are in Home Assistant. */
export function entitiesOf(device: Device, topics: Topics): DiscoveryMessage[] {
  const discovery = new Discovery({ ...device, kind: "alarm", model: "Radio alarm" });
  // The list of alarms is not given as attributes, since Home Assistant stores only 16 kB of them.
  const showing = (expression: string): object => ({
    state_topic: topics.state,
    value_template: `{{ ${expression} }}`,
  });
  const button = (name: string, command: string): DiscoveryMessage =>
    discovery.entity("button", command, {
      name,
      command_topic: topics.command,
      payload_press: command,
    });
  return [
    discovery.entity("binary_sensor", "sounding", {
      name: "Sounding",
      device_class: "safety",
      ...showing("'ON' if value_json.sounding else 'OFF'"),
    }),
    discovery.entity("sensor", "open", { name: "Open alarms", ...showing("value_json.open") }),
    discovery.entity("sensor", "summary", { name: "Summary", ...showing("value_json.summary") }),
    button("Acknowledge", "acknowledge"),
    button("Clear", "clear"),
  ];
}
