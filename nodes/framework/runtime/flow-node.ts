import { setMaxListeners } from "node:events";
import { systemClock } from "../../../lib/core/clock";
import { hasCode, messageOf, type RadioError, toRadioError } from "../../../lib/core/errors";
import type { Fields } from "../field";
import type { Message, Send } from "../message";
import type { InputHandler, NodeDefinition } from "../node-definition";
import { readSettings } from "../read-values";
import { type OpenConnection, useConnection } from "./connection-node";
import { dataFolderOf } from "./data-folder";
import { deploysOf } from "./deploys";
import { FieldReader } from "./field-reader";
import { handOver, takeOver } from "./handover";
import type { Done, NodeConfig, Red, RedNode } from "./red";
import { StatusLine } from "./status-line";
import { reportUnreleased } from "./unreleased";

/** One deployed node: it turns a definition into Node-RED's input, status, errors and close. */
class FlowNode {
  private readonly closing = new AbortController();
  private readonly closeActions: (() => unknown)[] = [];
  private readonly status: StatusLine;
  private readonly fields: FieldReader;
  private handler: InputHandler<Fields> | void = undefined;
  private isRemoved = false;
  private startFailure: RadioError | undefined;

  constructor(
    private readonly RED: Red,
    private readonly node: RedNode,
    private readonly definition: NodeDefinition,
    private readonly config: NodeConfig,
  ) {
    this.status = new StatusLine(node);
    this.fields = new FieldReader(RED, node, definition, config);
    // Every waiting message may listen to the signal, so Node's warning of too many listeners is
    // off.
    setMaxListeners(0, this.closing.signal);
  }

  start(): void {
    const { RED, node, definition, config } = this;
    try {
      const settings = readSettings(definition.settings, config);
      const connection = definition.connections.length > 0 ? this.followConnection() : undefined;
      this.handler = definition.start({
        id: node.id,
        config,
        settings,
        driver: connection?.driver,
        connectionType: connection?.definition.type,
        signal: this.closing.signal,
        dataFolder: dataFolderOf(RED),
        send: (message) => node.send(this.copyOf(message)),
        sendAsIs: (message) => node.send(message),
        show: (text, tone) => this.status.show(text, tone),
        report: (error, message) => this.report(error, message),
        warn: (text) => node.warn(text),
        onClose: (action) => this.onClose(action),
        duringDeploys: (begin) => this.onClose(deploysOf(RED).watch(begin)),
        isRemoved: () => this.isRemoved,
        handOver: (value) => handOver(node, value),
        takeOver: () => takeOver(node),
        readFields: (message) => this.fields.read(message),
      });
    } catch (error) {
      this.startFailure = toRadioError(error, "INVALID_INPUT");
      this.status.fail(this.startFailure.message);
      // The failure is reported from a timer, since a Catch node may not exist yet.
      this.onClose(systemClock.after(0, () => this.report(this.startFailure)));
    }
  }

  async handle(message: Message, send: Send, done: Done): Promise<void> {
    try {
      if (this.startFailure) throw this.startFailure;
      await this.fields.read(message).then((input) => this.handler?.(input, message, send));
    } catch (error) {
      return this.fail(error, done);
    }
    try {
      done();
    } catch (error) {
      this.report(error);
    }
  }

  async close(isRemoved: boolean): Promise<void> {
    this.isRemoved = isRemoved;
    this.closing.abort();
    this.status.close();
    await Promise.all(this.closeActions.splice(0).map((action) => this.runCloseAction(action)));
  }

  private followConnection(): OpenConnection {
    const { RED, config, definition, status } = this;
    const connection = useConnection(RED, config.connection, definition.connections);
    const { driver, leave } = connection;
    this.onClose(leave);
    status.setState(driver.state);
    this.onClose(driver.on("state", (state) => status.setState(state)));
    const { transmitters = [] } = definition;
    const report = (error: RadioError): void => this.report(error);
    this.onClose(reportUnreleased(driver, { flow: config.z, transmitters, report }));
    return connection;
  }

  private copyOf(message: Parameters<Send>[0]): Parameters<Send>[0] {
    const { util } = this.RED;
    return Array.isArray(message)
      ? message.map((each) => each && util.cloneMessage(each))
      : util.cloneMessage(message);
  }

  private onClose(action: () => unknown): void {
    if (this.closing.signal.aborted) void this.runCloseAction(action);
    else this.closeActions.push(action);
  }

  private async runCloseAction(action: () => unknown): Promise<void> {
    try {
      await action();
    } catch (error) {
      if (!hasCode(error, "CLOSED")) this.node.warn(`While closing: ${messageOf(error)}`);
    }
  }

  private report(error: unknown, message: Message = {}): void {
    if (hasCode(error, "CLOSED") && this.closing.signal.aborted) return;
    this.fail(error, (failure) => this.node.error(failure, message));
  }

  private fail(error: unknown, tell: (failure: RadioError) => void): void {
    const failure = toRadioError(error, "PROTOCOL");
    this.status.show(failure.message, "bad");
    try {
      tell(failure);
    } catch {
      // Node-RED throws if it cannot inspect or copy the message, such as one without a prototype.
      this.node.error(failure, {});
    }
  }
}

export function registerFlowNode(RED: Red, definition: NodeDefinition): void {
  RED.nodes.registerType(definition.type, function (this: RedNode, config: NodeConfig): void {
    RED.nodes.createNode(this, config);
    const flowNode = new FlowNode(RED, this, definition, config);
    flowNode.start();
    if (definition.input !== undefined) {
      this.on("input", (message, send, done) => void flowNode.handle(message, send, done));
    }
    this.on("close", (isRemoved, done) => void flowNode.close(isRemoved).then(() => done()));
  });
}
