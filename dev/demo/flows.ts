import type { FlowNode } from "../harness/watched-flow";
import { connections } from "./connections";
import { dashboardConfig } from "./dashboard";
import { distressTab } from "./distress";
import { modemTab, radioTab } from "./hf";
import { messagesTab } from "./messages";
import { scannerTab } from "./scanner";
import { BROKER_ID, RADIO_BROKER_ID } from "./steps";

/** The flows of `npm start`. The broker's port comes from the environment, as it can vary. */
export function demoFlows(): FlowNode[] {
  const broker = {
    id: BROKER_ID,
    type: "mqtt-broker",
    name: "Embedded broker",
    broker: "127.0.0.1",
    port: "${DEMO_BROKER_PORT}",
    autoConnect: true,
    protocolVersion: "4",
    keepalive: "60",
    cleansession: true,
  };
  const radioBroker = {
    id: RADIO_BROKER_ID,
    type: "radio-broker",
    name: "Embedded broker",
    url: "${DEMO_BROKER_URL}",
  };
  const tabs = [scannerTab, messagesTab, radioTab, modemTab, distressTab];
  return [...tabs.flatMap((tab) => tab()), ...connections, ...dashboardConfig, broker, radioBroker];
}
