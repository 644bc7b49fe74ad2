const assert = require("node:assert/strict");
const { mkdtempSync, rmSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { NodeRed } = require("../../dist/dev/harness/node-red");
const { eventually } = require("../../dist/dev/harness/watched-flow");
const { startStation } = require("../support/stations");

/** Every way to key a transmitter, and how its simulator shows it. */
const WAYS = {
  "skanti-ptt": { name: "Skanti cu", payload: { key: true }, isOn: (radio) => radio.keyed },
  "skanti-alarm": {
    name: "Skanti cu",
    payload: { action: "send" },
    isOn: (radio) => radio.alarm === "send",
  },
  "tait-ptt": { name: "Tait", payload: { key: true }, isOn: (radio) => radio.keyed },
  "hal-test": {
    name: "HAL",
    payload: { test: "mark" },
    isOn: (modem) => modem.unit(1).sendingTones,
  },
};

/** Jobs that each device takes while it transmits. */
const FILLERS = {
  "Skanti cu": { type: "skanti-control", command: "beep" },
  Tait: { type: "tait-control", command: "read-model" },
  HAL: { type: "hal-status" },
};

describe("a keyed transmitter behind a full queue, in a real Node-RED", function () {
  this.timeout(120_000);
  let nodeRed, stations, userDir;
  const forEach = (action) => Promise.all(stations.map(action));
  const stillOn = () => stations.filter(({ isOn }) => isOn()).map(({ id }) => id);
  const flows = (keyer = {}) =>
    stations.flatMap(({ id, name, connection, node }) => [
      connection,
      node("-filler", FILLERS[name]),
      ...(keyer ? [node("", { type: id, armed: true, ...keyer })] : []),
    ]);

  async function keyAll(maxSeconds = 600) {
    await forEach(async ({ id, isOn }) => {
      await nodeRed.send(id, { payload: { ...WAYS[id].payload, maxSeconds } });
      assert.ok(isOn(), id);
      // In one go, or a fast device would drain its queue as it fills.
      await nodeRed.evaluate(({ RED }, filler) => {
        for (let count = 0; count < 1010; count++) RED.nodes.getNode(filler).receive({});
      }, `${id}-filler`);
      await nodeRed.until("a full queue", () =>
        nodeRed.all("done", `${id}-filler`).some(({ error }) => error?.code === "QUEUE_FULL"),
      );
    });
  }

  /** Working off a queue takes over a minute on the Skanti, and the others' jobs are counted. */
  async function releasedAheadOfQueue() {
    await forEach(async ({ id, isOn }) => {
      await eventually(`the release of ${id}`, () => !isOn());
      const served = nodeRed.all("done", `${id}-filler`).filter(({ error }) => !error);
      assert.ok(served.length < 900, `${id} waited for ${served.length} jobs`);
    });
  }

  before(async () => {
    userDir = mkdtempSync(join(tmpdir(), "transmitters-"));
    stations = await Promise.all(
      Object.entries(WAYS).map(async ([type, { name, isOn }]) => {
        const station = await startStation(name, type);
        return { ...station, isOn: () => isOn(station.simulator) };
      }),
    );
  });

  beforeEach(async () => {
    if (nodeRed?.isRunning) await nodeRed.deploy(flows());
    else nodeRed = await NodeRed.start({ userDir, flows: flows() });
    await forEach(({ id }) => nodeRed.send(`${id}-filler`));
    nodeRed.events = [];
    assert.deepEqual(stillOn(), []);
  });

  after(async () => {
    await nodeRed?.close();
    await forEach((station) => station.close());
    rmSync(userDir, { recursive: true });
  });

  it("is released at its time limit", async () => {
    await keyAll(3);
    await releasedAheadOfQueue();
  });

  it("is released before a full deploy ends", async () => {
    await keyAll();
    await nodeRed.deploy(flows());
    assert.deepEqual(stillOn(), []);
  });

  it("is released when only its node is deployed again", async () => {
    await keyAll();
    await nodeRed.deploy(flows({ name: "changed" }), "nodes");
    await releasedAheadOfQueue();
  });

  it("is released when its node is deleted", async () => {
    await keyAll();
    await nodeRed.deploy(flows(null), "nodes");
    await releasedAheadOfQueue();
  });

  it("is released after a reconnect, with a warning meanwhile", async () => {
    await keyAll();
    await forEach(({ pty }) => pty.unplug());
    const warnings = () =>
      nodeRed
        .all("log")
        .filter(({ level, text }) => level === "warn" && /may still be transmitting/.test(text));
    await nodeRed.until("the warnings", () => warnings().length === stations.length);
    await forEach(({ pty }) => pty.plugIn());
    await releasedAheadOfQueue();
  });

  it("is released before Node-RED ends on SIGTERM", async () => {
    await keyAll();
    await nodeRed.stop("SIGTERM");
    assert.deepEqual(stillOn(), []);
  });

  it("is released when Node-RED is stopped as npm start does it, where any signal kills", async () => {
    await keyAll();
    // This is what Windows makes of a signal.
    const { child } = nodeRed;
    child.kill = () => process.kill(child.pid, "SIGKILL");
    await nodeRed.evaluate(() => {
      const kill = process.kill.bind(process);
      process.kill = (pid, signal) => kill(pid, signal === 0 ? 0 : "SIGKILL");
    });
    await nodeRed.stop();
    assert.deepEqual(stillOn(), []);
  });

  it("is released by the next start after SIGKILL", async () => {
    await keyAll();
    await nodeRed.stop("SIGKILL");
    // A Skanti resets by itself five seconds later. The others would transmit for ever.
    assert.deepEqual(stillOn(), Object.keys(WAYS));
    nodeRed = await NodeRed.start({ userDir });
    await eventually(
      () => `the release of ${stillOn()}`,
      () => stillOn().length === 0,
    );
  });
});
