import { setMaxListeners } from "node:events";
import type { BrokerOptions } from "../../../lib/bridge";
import { type Cancel, systemClock } from "../../../lib/core/clock";
import { hasCode, messageOf, type RadioError, toRadioError } from "../../../lib/core/errors";
import { adviseAlarm } from "../alarm-wiring";
import type { Fields } from "../field";
import type { Message, Send } from "../message";
import type { InputHandler, NodeDefinition } from "../node-definition";
import { readSettings, type Values } from "../read-values";
import { belongsTo } from "../subflows";
import { useBroker } from "./broker-node";
import { type OpenConnection, portOf, useConnection } from "./connection-node";
import { dataFolderOf } from "./data-folder";
import { deploysOf } from "./deploys";
import { addAskRoute, addSearchRoute, answerEditor } from "./editor-requests";
import { FieldReader } from "./field-reader";
import { handOver, takeOver } from "./handover";
import { flowNodesOf, ownersOf } from "./owners";
import type { Done, NodeConfig, Red, RedNode } from "./red";
import type { DriverUse } from "./shared-driver";
import { StatusLine } from "./status-line";
import { reportUnreleased } from "./unreleased";

/** One deployed node: it turns a definition into Node-RED's input, status, errors and close. */
class FlowNode {
  private readonly closing = new AbortController();
  private readonly closeActions: (() => unknown)[] = [];
  private readonly afterClosing: Cancel[] = [];
  private readonly useBroker = (): BrokerOptions => useBroker(this.RED, this.config.broker);
  private readonly status: StatusLine;
  private readonly fields: FieldReader;
  private handler: InputHandler<Fields> | void = undefined;
  private isRemoved = false;
  /** Present if the node has had to wait for the others to start. */
  private turn: Promise<void> | undefined;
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

  /** Starts the node, unless another has something that it needs for itself alone. */
  start(): void {
    const { RED, definition, config } = this;
    this.guard(() => {
      const forgive = definition.mustRun ? (error: unknown) => this.reportSoon(error) : undefined;
      const settings = readSettings(definition.settings, config, forgive);
      const prospect = { settings, port: portOf(config.connection), useBroker: this.useBroker };
      const things = definition.exclusive?.(prospect) ?? [];
      if (things.length === 0) return this.run(settings);
      const deploys = deploysOf(RED);
      let isRefused = false;
      const takeAndRun = (): void => {
        isRefused = true;
        this.afterClosing.push(ownersOf(RED).take(things, config));
        isRefused = false;
        this.run(settings);
      };
      this.onClose(deploys.watch(() => () => isRefused && this.retry(takeAndRun)));
      if (!ownersOf(RED).mustWait(things, config)) return takeAndRun();
      this.turn = new Promise((resolve) =>
        deploys.whenFlowsRun(() => resolve(this.guard(takeAndRun))),
      );
    });
  }

  async handle(message: Message, send: Send, done: Done): Promise<void> {
    try {
      if (this.turn) await this.turn;
      if (this.startFailure) throw this.startFailure;
      const screening = this.definition.screen?.(message, this.config) ?? { read: message };
      if ("passOver" in screening) this.status.show(screening.passOver);
      else await this.fields.read(screening.read).then((all) => this.handler?.(all, message, send));
    } catch (error) {
      return this.fail(adviseAlarm(error, message), done);
    }
    try {
      done();
    } catch (error) {
      this.report(error);
    }
  }

  async close(isRemoved: boolean): Promise<void> {
    this.isRemoved = isRemoved || this.isInRemovedSubflow();
    this.closing.abort();
    this.status.close();
    await Promise.all(this.closeActions.splice(0).map((action) => this.runCloseAction(action)));
    for (const action of this.afterClosing.splice(0)) action();
  }

  /** Node-RED tells only the instance that it was deleted. */
  private isInRemovedSubflow(): boolean {
    if (this.config._alias === undefined) return false;
    const isOwner = ({ id, d: isDisabled }: NodeConfig): boolean =>
      !isDisabled && belongsTo(this.node.id, id);
    return !flowNodesOf(this.RED).some(isOwner);
  }

  private run(settings: Values): void {
    const { RED, node, definition, config } = this;
    const isAlone = definition.isConnectionOptional && !config.connection;
    const connection =
      definition.connections.length > 0 && !isAlone ? this.followConnection() : undefined;
    this.handler = definition.start({
      id: node.id,
      // Inside a subflow, `z` names the subflow's instance, and only the path begins with the tab.
      tab: String(config._path ?? config.z).replace(/\/.*/, ""),
      config,
      settings,
      driver: connection?.driver,
      connectionType: connection?.definition.type,
      useBroker: this.useBroker,
      signal: this.closing.signal,
      dataFolder: dataFolderOf(RED),
      send: (message) => node.send(this.copyOf(message)),
      sendAsIs: (message) => node.send(message),
      show: (text, tone) => this.status.show(text, tone),
      report: (error, message) => this.report(error, message),
      warn: (text) => node.warn(text),
      onClose: (action) => this.onClose(action),
      duringDeploys: (begin) => this.onClose(deploysOf(RED).watch(begin)),
      whenFlowsRun: (action) => deploysOf(RED).whenFlowsRun(action),
      answerEditor: (answer) => this.onClose(answerEditor(node, answer)),
      beforeConnectionCloses: (finish) => {
        if (connection) this.afterClosing.push(connection.beforeClosing(finish));
      },
      flowNodes: () => flowNodesOf(RED),
      isRemoved: () => this.isRemoved,
      handOver: (value) => handOver(node, value),
      takeOver: () => takeOver(node),
      readFields: (message, given) => this.fields.read(message, given),
    });
  }

  private guard(start: () => void): void {
    if (this.closing.signal.aborted) return;
    try {
      start();
    } catch (error) {
      const failure = (this.startFailure = toRadioError(error, "INVALID_INPUT"));
      this.status.fail(failure.message);
      this.reportSoon(failure);
      // A Status node that starts after this one has missed the red ring, which may mean a deaf watch.
      const showAgain = (): void =>
        this.startFailure && this.status.fail(this.startFailure.message);
      this.onClose(systemClock.after(0, showAgain));
    }
  }

  /** A failure of the start is reported from a timer, since a Catch node may not exist yet. */
  private reportSoon(error: unknown): void {
    this.onClose(systemClock.after(0, () => this.report(error)));
  }

  /** A deploy of only the changed nodes may have removed the one that was in this node's way. */
  private retry(start: () => void): void {
    this.guard(() => {
      this.startFailure = undefined;
      this.status.reopen();
      start();
    });
  }

  private followConnection(): OpenConnection & DriverUse {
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
  // The events of deploys must be followed from before the first start.
  deploysOf(RED);
  if (definition.answersEditor) addAskRoute(RED, definition.type);
  if (definition.search) addSearchRoute(RED, definition.type, definition.search);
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
