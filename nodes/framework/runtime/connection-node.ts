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
import type { NodeConfig, Red, RedNode } from "./red";

export interface OpenConnection {
  readonly id: string;
  readonly definition: ConnectionDefinition;
  readonly settings: Values;
  readonly driver: Driver;
}

const open = new Map<RedNode, OpenConnection>();
const unusable = new WeakMap<RedNode, RadioError>();

export function openConnections(): OpenConnection[] {
  return [...open.values()];
}

/** The connection that a node names. The error says what to do when there is none. */
export function findConnection(
  RED: Red,
  id: unknown,
  accepted: readonly ConnectionDefinition[],
): OpenConnection {
  const refuse = (problem: string, advice: string): RadioError =>
    new RadioError("NOT_CONNECTED", `${problem}. ${advice}, then deploy.`);
  if (typeof id !== "string" || id === "") {
    throw refuse("No connection is chosen", "Open the node and choose one");
  }
  const node = RED.nodes.getNode(id);
  const failure = node && unusable.get(node);
  if (failure) throw failure;
  const connection = node && open.get(node);
  if (!connection) {
    const advice = "Enable it among the configuration nodes, or choose another";
    throw refuse("The connection is missing or disabled", advice);
  }
  if (!accepted.some(({ type }) => type === connection.definition.type)) {
    throw refuse(`The connection is for a ${connection.definition.device}`, "Choose another");
  }
  return connection;
}

/**
 * The files are named after the port, so that they still apply when the connection is deleted and
 * made again. The record of what is keyed is also kept under the connection's id, since an adapter
 * may come back under another port name.
 */
export function storageFor(RED: Red, type: string, port: unknown, id: string): Storage {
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

export function registerConnection(RED: Red, definition: ConnectionDefinition): void {
  RED.nodes.registerType(definition.type, function (this: RedNode, config: NodeConfig): void {
    RED.nodes.createNode(this, config);
    try {
      const settings = readSettings(definition.settings, config);
      const storage = storageFor(RED, definition.type, settings.port, this.id);
      const driver = definition.open(settings, storage);
      const connection = { id: this.id, definition, settings, driver };
      open.set(this, connection);
      const { device } = definition;
      logEvents(this, driver, { device, port: String(settings.port), clock: systemClock });
      this.on("close", (_isRemoved, done) => {
        open.delete(this);
        driver.close().then(() => done(), done);
      });
    } catch (error) {
      const { code, message } = toRadioError(error, "INVALID_INPUT");
      const failure = new RadioError(code, `The connection's ${message}`);
      unusable.set(this, failure);
      this.error(failure.message);
    }
  });
}
