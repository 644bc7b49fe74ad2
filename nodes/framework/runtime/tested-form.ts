import type { ConnectionDefinition, Storage } from "../connection-definition";
import { readSettings, type Values } from "../read-values";
import {
  deployedSettings,
  type OpenConnection,
  openConnections,
  storageFor,
} from "./connection-node";
import type { Red } from "./red";

/** A connection's form as the editor has sent it, before or after a deploy. */
export class TestedForm {
  readonly settings: Values;
  readonly port: string;
  /** The files of this port and of this connection, which tell how the device was left. */
  readonly storage: Storage;

  constructor(
    RED: Red,
    readonly definition: ConnectionDefinition,
    form: Values,
  ) {
    this.settings = TestedForm.settingsOf(definition, form);
    this.port = String(this.settings.port);
    const isOwnId = typeof form.id === "string" && !/^sim(:|$)/i.test(this.port);
    this.storage = storageFor(RED, definition.type, this.port, isOwnId ? String(form.id) : "test");
  }

  /** The deployed connection that has this port open, or is trying to. */
  get holder(): OpenConnection | undefined {
    // Each connection on a plain `sim` has a simulator of its own.
    const isMeant = ({ settings }: OpenConnection): boolean =>
      this.port === "sim" ? settings === this.settings : settings.port === this.port;
    return openConnections().find((each) => each.definition === this.definition && isMeant(each));
  }

  private static settingsOf(definition: ConnectionDefinition, form: Values): Values {
    const isComputed = (value: unknown): boolean =>
      typeof value === "string" && value.startsWith("${");
    if (!Object.values(form).some(isComputed)) return readSettings(definition.settings, form);
    // Only a deploy gives environment variables their values.
    const deployed = deployedSettings(definition, form.id);
    if (deployed) return deployed;
    throw new Error("Deploy first: this connection reads an environment variable.");
  }
}
