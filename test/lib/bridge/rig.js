const { once } = require("node:events");
const { mkdirSync, mkdtempSync, rmSync } = require("node:fs");
const { createServer } = require("node:net");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { listenOnLoopback } = require("../../../dist/dev/harness/free-port");
const { eventually } = require("../../../dist/dev/harness/watched-flow");
const { systemClock, TaitBridge, TaitDriver, TaitSimulator } = require("../../..");
const { useCleanUp } = require("../../support/protocols");

/** A broker in this process, which speaks only MQTT 3.1.1, and closes a connection to deny. */
async function startBroker() {
  const { Aedes } = await import("aedes");
  const aedes = await Aedes.createBroker();
  const server = createServer({ noDelay: true }, (socket) => aedes.handle(socket));
  const broker = {
    url: `mqtt://127.0.0.1:${await listenOnLoopback(server, 0)}`,
    aedes,
    published: [],
    denied: new Set(),
    on: (topic) =>
      broker.published
        .filter((each) => each.topic === topic)
        .map(({ payload }) => JSON.parse(payload)),
    first: (topic, matches = () => true) =>
      eventually(`a message on ${topic}`, () => broker.on(topic).find(matches)),
    publish(topic, value, retain = false) {
      const payload = typeof value === "string" ? value : JSON.stringify(value);
      return new Promise((resolve) => aedes.publish({ topic, payload, qos: 1, retain }, resolve));
    },
    close: () =>
      Promise.all([once(server.close(), "close"), new Promise((done) => aedes.close(done))]),
  };
  aedes.authorizePublish = (_client, { topic, payload, retain }, callback) => {
    if (broker.denied.has(topic)) return callback(new Error("Denied"));
    broker.published.push({ topic, payload: String(payload), retain });
    callback();
  };
  return broker;
}

/** Call it in a `describe`. Each test gets a broker, a radio with its driver, and a disk. */
function useBridges() {
  const cleanUp = useCleanUp();
  const rig = { cleanUp };
  beforeEach(async () => {
    const root = mkdtempSync(join(tmpdir(), "bridge-"));
    cleanUp({ close: () => rmSync(root, { recursive: true, force: true }) });
    rig.disk = join(root, "disk");
    mkdirSync(rig.disk);
    rig.broker = cleanUp(await startBroker());
    rig.radio = cleanUp(new TaitSimulator({ baud: 115200, autoAcknowledge: false }));
    rig.driver = cleanUp(new TaitDriver({ port: rig.radio, baud: 115200 }));
    rig.skewMs = 0;
  });

  /** The time of day can be set, as it may be on a computer without a battery. */
  const clock = { ...systemClock, date: () => new Date(Date.now() + rig.skewMs) };
  rig.transmitted = () => rig.radio.sentSdms.map(({ data }) => data.toString("latin1"));
  rig.report = (id) =>
    rig.broker.first("radio/base/sdm/report", ({ requestId }) => requestId === id);
  rig.open = async (options) => {
    const { driver, broker, disk } = rig;
    const directory = join(disk, "base");
    const bridge = cleanUp(
      new TaitBridge({ driver, broker, directory, clock, waitForAck: false, ...options }),
    );
    bridge.heard = { fault: [], lost: [], warning: [] };
    for (const [name, list] of Object.entries(bridge.heard))
      bridge.on(name, (each) => list.push(each));
    await eventually("the broker", () => bridge.status.broker.status !== "connecting");
    return bridge;
  };
  return rig;
}

module.exports = { eventually, useBridges };
