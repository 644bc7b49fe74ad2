import { TaitBridge } from "../../lib/bridge";
import {
  BRIDGE_DEFAULTS,
  BRIDGE_NUMBERS,
  parseBrokerUrl,
  parsePrefix,
} from "../../lib/bridge/values";
import { invalidInput, type RadioError } from "../../lib/core/errors";
import {
  defineNode,
  DISCOVERY_PREFIX,
  type Exclusive,
  type Field,
  Folders,
  followPublisher,
  type Form,
  letMessagesArrive,
  numberIn,
  TICK_BOX,
} from "../framework";
import { connection } from "./connection";
import { LEAD_IN } from "./lead-in";
import { takeRequest } from "./mqtt-input";

const FOLDERS = new Folders("bridge", "tait-mqtt");
const FOR_SENDING = { showWhen: (form: Form) => form.value("allowSend") !== "false" };
const FOR_HOME_ASSISTANT = { showWhen: (form: Form) => form.value("homeAssistant") === "true" };

function numberSetting(
  name: keyof typeof BRIDGE_NUMBERS,
): Pick<Field<number>, "parse" | "unit" | "typeName"> & { readonly default: number } {
  return { ...numberIn(BRIDGE_NUMBERS[name]), default: BRIDGE_NUMBERS[name].default };
}

function onlyOne(what: string, which: string): Exclusive {
  const refusal = (first: string): RadioError =>
    invalidInput(
      `The ${what} is used by ${first}. Two bridges would transmit or publish everything twice, ` +
        `so delete one, or give this one another ${what}.`,
    );
  return { key: `bridge ${what} ${which}`, refusal };
}

export const mqtt = defineNode({
  type: "tait-mqtt",
  connection,
  usesBroker: true,
  settings: {
    prefix: {
      label: "Topic prefix",
      help: "What its topics begin with. Each radio on a broker needs its own.",
      parse: parsePrefix,
      default: BRIDGE_DEFAULTS.prefix,
    },
    allowSend: {
      label: "Transmit requests",
      help: "Without it, each request is refused with a report.",
      ...TICK_BOX,
      default: BRIDGE_DEFAULTS.allowSend,
    },
    maxAgeSeconds: {
      label: "Age limit",
      help: "A request that is not on the air this long after it reached this node is reported as failed.",
      ...numberSetting("maxAgeSeconds"),
      ...FOR_SENDING,
    },
    maxPerMinute: {
      label: "SDMs a minute",
      help: "The most that are transmitted in any minute. Further requests wait for their turn.",
      ...numberSetting("maxPerMinute"),
      ...FOR_SENDING,
    },
    leadInMs: { ...LEAD_IN, ...FOR_SENDING },
    waitForAck: {
      label: "Wait for each receipt",
      help: "Untick it if the radios give no receipts. A report's delivery is then `sent`.",
      ...TICK_BOX,
      default: BRIDGE_DEFAULTS.waitForAck,
      ...FOR_SENDING,
    },
    homeAssistant: {
      label: "Announce to Home Assistant",
      help: "Makes the radio a device there, with its SDMs, a way to send, and a tracker for each unit.",
      ...TICK_BOX,
      default: BRIDGE_DEFAULTS.homeAssistant,
    },
    discoveryPrefix: { ...DISCOVERY_PREFIX, ...FOR_HOME_ASSISTANT },
    maxTrackers: {
      label: "Trackers",
      help: "The most units that get a tracker in Home Assistant.",
      ...numberSetting("maxTrackers"),
      ...FOR_HOME_ASSISTANT,
    },
    folder: FOLDERS.setting,
  },
  input: "a request to transmit",
  outputs: ["what is published"],
  label: (form) =>
    `SDMs on ${form.value("prefix") || (form.isComputed("prefix") ? "MQTT" : BRIDGE_DEFAULTS.prefix)}`,
  exclusive({ settings, port, useBroker }) {
    const broker = parseBrokerUrl(useBroker().url);
    return [
      ...(port === undefined ? [] : [onlyOne("radio", port)]),
      onlyOne("prefix", `${broker.name} ${settings.prefix}`),
      ...FOLDERS.exclusive(settings.folder),
    ];
  },
  start(context) {
    const { driver, settings, config } = context;
    const directory = FOLDERS.use(context, settings.folder);
    const name = typeof config.name === "string" ? config.name : undefined;
    const bridge = new TaitBridge({
      ...settings,
      driver,
      directory,
      name,
      broker: context.useBroker(),
    });
    followPublisher(bridge, context, () => {
      const { requests, obstacle } = bridge.status;
      return requests > 0 ? `${requests} to send${obstacle ? `, ${obstacle}` : ""}` : "";
    });
    bridge.on("message", (message) => context.send({ ...message }));
    // SDMs are held back during a deploy, so that the next bridge gets each with its sender.
    context.duringDeploys(() => driver.holdSdms());
    context.beforeConnectionCloses(() => bridge.finishSending());
    context.onClose(async () => {
      await Promise.all([bridge.finishSending(), letMessagesArrive()]);
      await bridge.close({ handOver: !context.isRemoved() });
      FOLDERS.leave(context, directory, bridge.status.waiting + bridge.status.requests);
    });
    return (_fields, message) => takeRequest(bridge, message);
  },
});
