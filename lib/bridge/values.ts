// Readers for what users type or send. The editor runs them too, so they use nothing of Node.js.
import { invalidInput } from "../core/errors";
import { parseNumber, parseText, quote } from "../core/values";

const PORTS = { mqtt: 1883, mqtts: 8883, ws: 80, wss: 443 } as const;
const LONGEST_TOPIC = 1000;
const LONGEST_PREFIX = 200;

export const LONGEST_KEEP_SECONDS = 30 * 86_400;

export const BRIDGE_DEFAULTS = {
  prefix: "radio/base",
  allowSend: true,
  waitForAck: true,
  homeAssistant: false,
  discoveryPrefix: "homeassistant",
} as const;

/** The range and default of each of the bridge's numbers. */
export const BRIDGE_NUMBERS = {
  maxAgeSeconds: { min: 0.1, max: LONGEST_KEEP_SECONDS, unit: "s", default: 900 },
  maxPerMinute: { min: 1, max: 100_000, step: 1, default: 20 },
  maxTrackers: { min: 0, max: 1000, step: 1, default: 50 },
} as const;

export function parseBridgeNumber(value: unknown, name: keyof typeof BRIDGE_NUMBERS): number {
  return parseNumber(value ?? BRIDGE_NUMBERS[name].default, name, BRIDGE_NUMBERS[name]);
}

export interface BrokerAddress {
  readonly protocol: keyof typeof PORTS;
  /** An IPv6 address has its brackets. */
  readonly hostname: string;
  readonly port: number;
  /** The path and the query of a WebSocket. */
  readonly path: string;
  readonly isSecure: boolean;
  /** For logs. It leaves out the query, which may hold a token. */
  readonly name: string;
}

function isProtocol(word: string): word is keyof typeof PORTS {
  return Object.hasOwn(PORTS, word);
}

function urlOf(text: string): URL | undefined {
  try {
    return new URL(text.includes("://") ? text : `mqtt://${text}`);
  } catch {
    return undefined;
  }
}

/** The errors do not quote the text, since someone may have put a password into it. */
export function parseBrokerUrl(value: unknown): BrokerAddress {
  const text = parseText(value, "url").trim();
  if (text.includes("@")) {
    throw invalidInput("url must not hold a user or a password. They have fields of their own.");
  }
  const url = urlOf(text);
  const protocol = url?.protocol.slice(0, -1) ?? "";
  if (!url?.hostname || url.port === "0" || !isProtocol(protocol)) {
    throw invalidInput("url must be like mqtt://host:1883, or begin with mqtts, ws or wss.");
  }
  const path = url.pathname.replace(/^\/$/, "");
  if (protocol.startsWith("mqtt") && path + url.search + url.hash !== "") {
    throw invalidInput("url must end with the host or the port. Only ws and wss have a path.");
  }
  const hostname = url.hostname.toLowerCase();
  const port = Number(url.port || PORTS[protocol]);
  return {
    protocol,
    hostname,
    port,
    path: (path || "/") + url.search,
    isSecure: protocol === "mqtts" || protocol === "wss",
    name: `${protocol}://${hostname}:${port}${path}`,
  };
}

/** A broker closes the connection for a topic with any of the refused characters. */
export function parseTopic(value: unknown, name: string = "topic"): string {
  const topic = parseText(value, name);
  const isSound = !/[+#\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]/u.test(topic);
  if (isSound && topic !== "" && topic.length <= LONGEST_TOPIC) return topic;
  throw invalidInput(
    `${name} must be 1 to ${LONGEST_TOPIC} characters without +, # or control characters, ` +
      `not ${quote(value)}`,
  );
}

export function parsePrefix(value: unknown, name: string = "prefix"): string {
  const prefix = parseTopic(parseText(value, name).trim().replace(/\/+$/, ""), name);
  if (!prefix.startsWith("$") && prefix.length <= LONGEST_PREFIX) return prefix;
  throw invalidInput(
    `${name} must not begin with $ or be over ${LONGEST_PREFIX} characters, as ${quote(value)} does`,
  );
}
