import { parseBrokerUrl } from "../../lib/bridge/values";
import type { Field, Fields } from "./field";

/** Node-RED keeps these apart from the flow, and never gives a stored password to the editor. */
export const BROKER_CREDENTIALS = {
  user: { type: "text" },
  password: { type: "password" },
} as const;

export interface BrokerDefinition {
  readonly kind: "broker";
  readonly type: string;
  readonly settings: Fields & { readonly url: Field };
}

/** The configuration node that a node with `usesBroker` names. */
export const broker: BrokerDefinition = {
  kind: "broker",
  type: "radio-broker",
  settings: {
    url: {
      label: "URL",
      help: "`mqtt://host:1883`, or `mqtts://host:8883` with TLS. WebSockets are `ws://` and `wss://`.",
      required: true,
      placeholder: "mqtt://host:1883",
      parse(value: unknown): string {
        parseBrokerUrl(value);
        return String(value).trim();
      },
    },
  },
};
