const { mkdtempSync, readFileSync, rmSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const mqtt = require("mqtt");
const { NodeRed } = require("../../dist/dev/harness/node-red");
const { Site } = require("./bridge-site");
const { startMosquitto } = require("./mosquitto");
const { filesIn } = require("./released");

/** The test's own client keeps its session, so that it misses nothing when the broker restarts. */
const CONSUMER = {
  clientId: "consumer",
  username: "consumer",
  protocolVersion: 5,
  clean: false,
  reconnectPeriod: 100,
  properties: { sessionExpiryInterval: 3600 },
};

/** A real Node-RED that can be killed and started again, a broker, and a client that sees all. */
class Rig {
  /** All that Node-RED has printed in this test, through its restarts. */
  log = "";
  messages = new Map();
  opened = [];
  sites = 0;

  /** What is passed here is closed after the test, last first. */
  closeLater(closable) {
    this.opened.push(closable);
    return closable;
  }

  get dataFolder() {
    return join(this.userDir, "serial-radio");
  }

  /** Whether the text is in a file that the node has written, or by default any node. */
  hasStored(text, nodeId) {
    try {
      const read = (file) => readFileSync(join(this.dataFolder, file));
      const isWanted = (file) => nodeId === undefined || file.includes(`/${nodeId}/`);
      return filesIn(this.dataFolder).some((file) => isWanted(file) && read(file).includes(text));
    } catch (error) {
      // A node may remove a file between the listing and the reading.
      if (error.code === "ENOENT") return false;
      throw error;
    }
  }

  /** Connects the test's client to a broker, by default a new Mosquitto. */
  async useBroker(broker, clientOptions) {
    this.broker = this.closeLater(broker ?? (await startMosquitto()));
    this.brokerNode = {
      id: "broker",
      type: "radio-broker",
      url: `mqtt://127.0.0.1:${this.broker.port}`,
    };
    const client = await mqtt.connectAsync(this.brokerNode.url, { ...CONSUMER, ...clientOptions });
    this.client = client;
    this.closeLater({ close: () => client.endAsync(true) });
    client.on("error", () => undefined);
    client.on("message", (topic, payload) =>
      this.messages.set(topic, [...this.published(topic), String(payload)]),
    );
    await client.subscribeAsync("#", { qos: 1 });
  }

  /** The payloads that the broker has passed on under a topic. */
  published(topic) {
    return this.messages.get(topic) ?? [];
  }

  /** What a new subscriber is given for a topic. */
  async retained(topic) {
    const client = await mqtt.connectAsync(this.brokerNode.url);
    try {
      let found;
      client.on("message", (_topic, payload, { retain }) => retain && (found = String(payload)));
      await client.subscribeAsync(topic);
      return JSON.parse(await this.until(`a retained ${topic}`, () => found));
    } finally {
      await client.endAsync(true);
    }
  }

  async addSite(programming) {
    return this.closeLater(await Site.open(`site${++this.sites}`, this, programming));
  }

  /** Adds a site, deploys its bridge alone, and waits until that is online. */
  async startSite(settings) {
    const site = await this.addSite();
    await this.deploy(site.nodes(settings));
    await site.untilIdle();
    return site;
  }

  /** Deploys the nodes with the broker's. A full deploy forgets the statuses from before it. */
  async deploy(nodes, kind = "full") {
    const since = Date.now();
    await this.nodeRed.deploy([this.brokerNode, ...nodes], kind);
    if (kind !== "full") return;
    const { events } = this.nodeRed;
    const isStop = ({ kind, text }) => kind === "log" && text === "Stopped flows";
    const stoppedAt = events.findLast(isStop)?.at ?? since;
    this.nodeRed.events = events.filter(({ kind, at }) => kind !== "status" || at >= stoppedAt);
  }

  /** Starts Node-RED, by default with the flows that were deployed last. */
  async start(flows) {
    const onOutput = (text) => (this.log += text);
    const settings = { mqttReconnectTime: 200 };
    this.nodeRed = await NodeRed.start({ flows, userDir: this.userDir, settings, onOutput });
  }

  stop() {
    return this.nodeRed.stop("SIGTERM");
  }

  kill() {
    return this.nodeRed.stop("SIGKILL");
  }

  until(what, look, limitMs) {
    return this.nodeRed.until(what, look, limitMs);
  }
}

/** Call it in a `describe`. Its tests share a user directory, and Node-RED while that runs. */
function useRig() {
  const rig = new Rig();
  before(() => void (rig.userDir = mkdtempSync(join(tmpdir(), "serial-radio-"))));
  beforeEach(async () => {
    if (!rig.nodeRed?.isRunning) await rig.start([]);
    Object.assign(rig, { log: "", messages: new Map() });
    rig.nodeRed.events = [];
  });
  afterEach(async () => {
    try {
      if (rig.nodeRed?.isRunning) await rig.nodeRed.deploy([]);
    } finally {
      while (rig.opened.length > 0) await rig.opened.pop().close();
    }
  });
  after(async () => {
    await rig.nodeRed?.stop();
    rmSync(rig.userDir, { recursive: true, force: true });
  });
  return rig;
}

/** Puts nodes on a tab of their own. Configuration nodes belong to no tab. */
function onTab(id, nodes) {
  const place = (node, index) =>
    /-(connection|broker|config)$/.test(node.type)
      ? node
      : { z: id, x: 200, y: 40 + 60 * index, wires: [], ...node };
  return [{ id, type: "tab", label: id }, ...nodes.map(place)];
}

module.exports = { onTab, useRig };
