import { join } from "node:path";
import { systemClock } from "../../../lib/core/clock";
import { RadioError, toRadioError } from "../../../lib/core/errors";
import type { Driver } from "../../../lib/link/driver";
import { allOf, keyedFolder } from "../../../lib/link/keyed-store";
import { parsePortAddress } from "../../../lib/link/port-address";
import type { ConnectionDefinition, Storage } from "../connection-definition";
import { readSettings, type Values } from "../read-values";
import { logEvents } from "./connection-log";
import { dataFolderOf } from "./data-folder";
import { deploysOf } from "./deploys";
import type { NodeConfig, Red, RedNode } from "./red";
import { type DriverUse, SharedDriver } from "./shared-driver";

export interface OpenConnection {
  readonly id: string;
  readonly definition: ConnectionDefinition;
  readonly settings: Values;
  readonly driver: Driver;
}

interface DeployedConnection extends Omit<OpenConnection, "driver"> {
  readonly shared: SharedDriver;
}

const deployed = new Map<RedNode, DeployedConnection>();
const unusable = new WeakMap<RedNode, RadioError>();

/** The connections that have their port, or are trying to get it. */
export function openConnections(): OpenConnection[] {
  return [...deployed.values()].flatMap(({ shared: { driver }, ...connection }) =>
    driver ? [{ ...connection, driver }] : [],
  );
}

/** A deployed connection's settings, with its environment variables filled in, open or not. */
export function deployedSettings(
  definition: ConnectionDefinition,
  id: unknown,
): Values | undefined {
  return [...deployed.values()].find((each) => each.definition === definition && each.id === id)
    ?.settings;
}

/** The port of the connection that a node names, without opening it. */
export function portOf(id: unknown): string | undefined {
  const connection = [...deployed.values()].find((each) => each.id === id);
  const port = connection && String(connection.settings.port);
  return port?.toLowerCase() === "sim" ? `sim of ${String(id)}` : port;
}

/**
 * The connection that a node names, which stays open until the node calls `leave`. The error says
 * what to do when there is none.
 */
export function useConnection(
  RED: Red,
  id: unknown,
  accepted: readonly ConnectionDefinition[],
): OpenConnection & DriverUse {
  const refuse = (problem: string, advice: string): RadioError =>
    new RadioError("NOT_CONNECTED", `${problem}. ${advice}, then deploy.`);
  if (typeof id !== "string" || id === "") {
    throw refuse("No connection is chosen", "Open the node and choose one");
  }
  const node = RED.nodes.getNode(id);
  const failure = node && unusable.get(node);
  if (failure) throw failure;
  const connection = node && deployed.get(node);
  if (!connection) {
    const advice = "Enable it among the configuration nodes, or choose another";
    throw refuse("The connection is missing or disabled", advice);
  }
  if (!accepted.some(({ type }) => type === connection.definition.type)) {
    throw refuse(`The connection is for a ${connection.definition.device}`, "Choose another");
  }
  const { shared, ...rest } = connection;
  try {
    return { ...rest, ...shared.use() };
  } catch (error) {
    throw refuseConnection(node, error);
  }
}

/**
 * The files are named after the port, so that they still apply when the connection is deleted and
 * made again. The record of what is keyed is also kept under the connection's id, since an adapter
 * may come back under another port name.
 */
export function storageFor(
  RED: Pick<Red, "settings">,
  type: string,
  port: unknown,
  id: string,
): Storage {
  const isSimulated = parsePortAddress(port).kind === "sim";
  const nameOf = (owner: unknown): string => `${type}-${String(owner).replace(/[^\w.-]/g, "_")}`;
  const stores = [port, id].map((owner) =>
    keyedFolder(join(dataFolderOf(RED), "keyed", nameOf(owner))),
  );
  return {
    keyedStore: isSimulated ? undefined : allOf(stores),
    stateFile: join(dataFolderOf(RED), "state", `${nameOf(isSimulated ? id : port)}.json`),
  };
}

/** A folder that cannot be read shows no marks. A driver warns of it when it is opened. */
function marksIn({ keyedStore }: Storage): string[] {
  try {
    return keyedStore?.list() ?? [];
  } catch {
    return [];
  }
}

function refuseConnection(node: RedNode, error: unknown): RadioError {
  const { code, message } = toRadioError(error, "INVALID_INPUT");
  const failure = new RadioError(code, `The connection's ${message}`);
  unusable.set(node, failure);
  node.error(failure.message);
  return failure;
}

export function registerConnection(RED: Red, definition: ConnectionDefinition): void {
  const deploys = deploysOf(RED);
  RED.nodes.registerType(definition.type, function (this: RedNode, config: NodeConfig): void {
    RED.nodes.createNode(this, config);
    try {
      const settings = readSettings(definition.settings, config);
      const storage = storageFor(RED, definition.type, settings.port, this.id);
      const openDriver = (): Driver => {
        const driver = definition.open(settings, storage);
        const { device } = definition;
        logEvents(this, driver, { device, port: String(settings.port), clock: systemClock });
        return driver;
      };
      const shared = new SharedDriver(openDriver, () => marksIn(storage), deploys);
      // A simulator takes no port, and without a node of its own it still answers other radios.
      if (parsePortAddress(settings.port).kind === "sim") shared.use();
      else shared.releaseWhatIsDue();
      deployed.set(this, { id: this.id, definition, settings, shared });
      this.on("close", (_isRemoved, done) => {
        deployed.delete(this);
        shared.close().then(() => done(), done);
      });
    } catch (error) {
      refuseConnection(this, error);
    }
  });
}
