import type { MqttPublisher, PublisherStatus } from "../../lib/bridge";
import { BRIDGE_DEFAULTS, parsePrefix } from "../../lib/bridge/values";
import type { NoFields } from "./field";
import type { NodeContext } from "./node-definition";

type Context = Pick<NodeContext<unknown, NoFields, NoFields>, "show" | "report" | "warn">;

/** The setting of a node that announces itself to Home Assistant. */
export const DISCOVERY_PREFIX = {
  label: "Discovery prefix",
  help: "As it is set in Home Assistant's MQTT integration.",
  parse: parsePrefix,
  default: BRIDGE_DEFAULTS.discoveryPrefix,
} as const;

/** A reason for an outage is logged again only once the broker has held for this long. */
const STEADY_MS = 60_000;

/**
 * Gives a publisher's or a bridge's events to the status, the log and Catch nodes. `busy` tells
 * what else the node is waiting for, if anything.
 */
export function followPublisher(
  publisher: Pick<MqttPublisher, "on" | "status">,
  { show, report, warn }: Context,
  busy: () => string = () => "",
): void {
  const logged = new Set<string>();
  let connectedAt: number | undefined;
  const logOutage = (reason: string): void => {
    if (performance.now() - (connectedAt ?? Infinity) > STEADY_MS) logged.clear();
    connectedAt = undefined;
    if (!logged.has(reason)) warn(reason);
    logged.add(reason);
  };
  const showStatus = ({ broker, mqttVersion, waiting, problem }: PublisherStatus): void => {
    const count = waiting > 0 ? `${waiting} waiting, ` : "";
    if (broker.status === "disconnected") {
      logOutage(broker.reason);
      return show(count + broker.reason, "down");
    }
    if (broker.status === "connected") connectedAt ??= performance.now();
    if (problem) return show(count + problem, "down");
    if (broker.status !== "connected") return show("waiting for the broker", "busy");
    const work = [waiting > 1 && `${waiting} waiting`, busy()].filter(Boolean).join(", ");
    if (work) return show(work, "busy");
    show(mqttVersion === "5" ? "online" : "online, but MQTT 3.1.1 hides denials");
  };
  const refresh = (): void => showStatus(publisher.status);
  publisher.on("change", refresh);
  publisher.on("fault", (error) => report(error));
  // A Catch node would keep an error out of the log, which must have the text of what is lost.
  publisher.on("lost", warn);
  publisher.on("warning", warn);
  refresh();
}
