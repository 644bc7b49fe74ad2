import { type BrokerOptions, testBroker } from "../../../lib/bridge";
import { invalidInput, messageOf } from "../../../lib/core/errors";
import { isBlank } from "../../../lib/core/values";
import { BROKER_CREDENTIALS, type BrokerDefinition, broker } from "../broker-definition";
import { readValue, type Values } from "../read-values";
import { routeOf, type TestAnswer } from "../routes";
import { addPostRoute, failedTest } from "./post-route";
import type { NodeConfig, Red, RedNode } from "./red";

/** What the editor shows in place of a stored password. */
const UNCHANGED = "__PWRD__";

/** Node-RED's own `tls-config`. */
interface TlsNode extends RedNode {
  readonly valid?: boolean;
  addTLSOptions?(options: object): NonNullable<BrokerOptions["tls"]>;
}

/** The properties and credentials of each deployed broker, with their variables filled in. */
const deployed = new WeakMap<RedNode, Values>();

function deployedAs(RED: Red, id: unknown): Values | undefined {
  const node = typeof id === "string" ? RED.nodes.getNode(id) : undefined;
  return node ? deployed.get(node) : undefined;
}

function tlsOf(RED: Red, id: unknown): BrokerOptions["tls"] {
  if (typeof id !== "string" || id === "" || id === "_ADD_") return undefined;
  const node: TlsNode | null | undefined = RED.nodes.getNode(id);
  if (!node?.addTLSOptions) throw invalidInput("TLS settings are disabled, or not deployed yet.");
  if (node.valid === false) throw invalidInput("TLS settings name a file that cannot be read.");
  return node.addTLSOptions({});
}

function optionsOf(RED: Red, values: Values): BrokerOptions {
  const textOf = (value: unknown): string | undefined =>
    typeof value === "string" ? value : undefined;
  try {
    const url = String(readValue(broker.settings.url, "url", values.url, "Fill it in."));
    return {
      url,
      user: textOf(values.user),
      password: textOf(values.password),
      tls: tlsOf(RED, values.tls),
    };
  } catch (error) {
    throw invalidInput(`The broker's ${messageOf(error)}`);
  }
}

/** The broker that a node names. The error says what to do when there is none. */
export function useBroker(RED: Red, id: unknown): BrokerOptions {
  if (isBlank(id))
    throw invalidInput("No broker is chosen. Open the node and choose one, then deploy.");
  const values = deployedAs(RED, id);
  if (values) return optionsOf(RED, values);
  throw invalidInput(
    "The broker is missing or disabled. Enable it among the configuration nodes, or choose " +
      "another, then deploy.",
  );
}

async function test(RED: Red, form: Values): Promise<TestAnswer> {
  const stored = deployedAs(RED, form.id);
  const isComputed = (value: unknown): boolean =>
    typeof value === "string" && /^\$[{(]/.test(value);
  const needsDeployed = [form.url, form.user, form.password].some(isComputed);
  if (needsDeployed && !stored)
    throw new Error("Deploy first: this broker reads an environment variable.");
  let values = (needsDeployed && stored) || form;
  if (values.password === UNCHANGED) {
    // A stored password goes only to the address that it was stored for.
    if (!stored || stored.url !== form.url)
      throw new Error("Type the password again to test this address.");
    values = { ...form, password: stored.password };
  }
  return { ok: true, message: await testBroker(optionsOf(RED, values)) };
}

export function registerBroker(RED: Red, { type }: BrokerDefinition): void {
  function BrokerNode(this: RedNode, config: NodeConfig): void {
    RED.nodes.createNode(this, config);
    deployed.set(this, { url: config.url, tls: config.tls, ...this.credentials });
  }
  RED.nodes.registerType(type, BrokerNode, { credentials: BROKER_CREDENTIALS });
  addPostRoute(RED, routeOf(type, "test"), (form) => test(RED, form), failedTest);
}
