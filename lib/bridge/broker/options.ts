import type { ConnectionOptions as TlsOptions } from "node:tls";
import { invalidInput } from "../../core/errors";
import { isBlank, refuseMissing } from "../../core/values";
import { type BrokerAddress, parseBrokerUrl } from "../values";

/** Where an MQTT broker is, and how to log in. */
export interface BrokerOptions {
  /** `mqtt://host:port`, or with `mqtts`, `ws` or `wss`. Required. */
  readonly url: string;
  /** Default: none, for a broker that lets anyone in. */
  readonly user?: string | undefined;
  /** It needs a `user`, and appears in no event and no error. Default: none. */
  readonly password?: string | undefined;
  /** Node's options for `mqtts` and `wss`, such as `ca`. Default: the system's authorities. */
  readonly tls?: TlsOptions | undefined;
}

/** The options after checking. */
export interface BrokerSetup extends Omit<BrokerOptions, "url"> {
  readonly address: BrokerAddress;
}

function parseSecret(value: unknown, name: string): string | undefined {
  if (isBlank(value)) return undefined;
  if (typeof value === "string") return value;
  throw invalidInput(`${name} must be text`);
}

export function parseBrokerOptions(options: BrokerOptions): BrokerSetup {
  refuseMissing(options, "broker", 'an object such as {url: "mqtt://127.0.0.1"}');
  const address = parseBrokerUrl(options.url);
  const user = parseSecret(options.user, "user");
  const password = parseSecret(options.password, "password");
  if (password !== undefined && user === undefined) throw invalidInput("password needs a user.");
  if (options.tls && !address.isSecure) {
    throw invalidInput("url must begin with mqtts or wss, or the TLS settings would not be used.");
  }
  return { address, user, password, tls: options.tls };
}
