const assert = require("node:assert/strict");
const { mkdtempSync, readdirSync, readlinkSync, realpathSync, rmSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { NodeRed } = require("../../dist/dev/harness/node-red");
const { startStation } = require("../support/stations");

const TAB = { id: "tab", type: "tab" };
const PLACE = { z: "tab", x: 100, y: 100, wires: [] };

describe("a connection that no enabled node uses, in a real Node-RED", () => {
  let nodeRed, pid, station, userDir, connection, ptt, written;

  async function start(flows) {
    nodeRed = await NodeRed.start({ userDir, flows: [TAB, ...flows] });
    pid = await nodeRed.evaluate(() => process.pid);
  }

  function hasPort() {
    const device = realpathSync(station.pty.path);
    return readdirSync(`/proc/${pid}/fd`).some((fd) => {
      try {
        return readlinkSync(`/proc/${pid}/fd/${fd}`) === device;
      } catch {
        return false;
      }
    });
  }

  const countDrivers = () =>
    nodeRed.evaluate(
      ({ require }) =>
        require("../../nodes/framework/runtime/connection-node").openConnections().length,
    );
  const deploy = (flows, kind) => nodeRed.deploy([TAB, connection, ...flows], kind);
  const letsGo = () => nodeRed.until("the port to be closed", () => !hasPort());
  const greetings = () => nodeRed.all("log").filter(({ text }) => /has answered/.test(text)).length;

  before(async () => {
    userDir = mkdtempSync(join(tmpdir(), "unused-"));
    station = await startStation("Tait");
    const { simulator } = station;
    const write = simulator.write.bind(simulator);
    simulator.write = (bytes) => ((written += bytes.length), write(bytes));
    connection = station.connection;
    ptt = { ...PLACE, id: "ptt", type: "tait-ptt", connection: connection.id };
    await start([]);
  });

  beforeEach(async () => {
    await nodeRed.deploy([]);
    nodeRed.events = [];
    written = 0;
  });

  after(async () => {
    await nodeRed?.close();
    await station.close();
    rmSync(userDir, { recursive: true });
  });

  const subflow = () => [
    { id: "sub", type: "subflow", name: "sub", in: [], out: [] },
    { ...ptt, z: "sub" },
  ];
  const instance = { ...PLACE, id: "instance", type: "subflow:sub" };

  it("opens no port for a disabled node, tab or subflow, or a subflow that is not placed", async () => {
    for (const flows of [
      [],
      [{ ...ptt, d: true }],
      [
        { id: "off", type: "tab", disabled: true },
        { ...ptt, z: "off" },
      ],
      subflow(),
      [...subflow(), { ...instance, d: true }],
    ]) {
      await deploy(flows);
      assert.deepEqual([await countDrivers(), hasPort(), written], [0, false, 0]);
    }
  });

  for (const kind of ["full", "flows", "nodes"]) {
    it(`opens it for the first node and closes it after the last, in a "${kind}" deploy`, async () => {
      await deploy([], kind);
      await deploy([ptt], kind);
      await nodeRed.send("ptt", { payload: false });
      await deploy([{ ...ptt, d: true }], kind);
      await letsGo();
      await deploy([...subflow(), instance], kind);
      await nodeRed.until("the subflow's connection", () => greetings() === 2);
      await deploy(subflow(), kind);
      await letsGo();
      assert.deepEqual(nodeRed.complaints(), []);
    });
  }

  it("can be tested, also with its port in an environment variable", async () => {
    await nodeRed.evaluate((_, port) => (process.env.RADIO_PORT = port), connection.port);
    const form = { ...connection, port: "${RADIO_PORT}" };
    await nodeRed.deploy([form]);
    const answer = await fetch(`${nodeRed.url}serial-radio/${form.type}/test`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(form),
    });
    assert.match((await answer.json()).message, /^Tait TM8100.* answered/);
    assert.equal(hasPort(), false);
  });

  it("keeps the port open while its only node is changed or replaced", async () => {
    await deploy([ptt]);
    await nodeRed.send("ptt", { payload: false });
    await deploy([{ ...ptt, name: "changed" }], "nodes");
    await deploy([{ ...ptt, id: "other" }], "flows");
    await nodeRed.send("other", { payload: false });
    assert.equal(greetings(), 1);
  });

  it("leaves the port to another connection that the node has changed to", async () => {
    const second = { ...connection, id: "second" };
    await deploy([second, ptt]);
    await nodeRed.send("ptt", { payload: false });
    await deploy([second, { ...ptt, connection: "second" }], "nodes");
    await nodeRed.send("ptt", { payload: false });
    assert.equal(await countDrivers(), 1);
  });

  it("stays until what its deleted node had keyed is released", async () => {
    await deploy([ptt]);
    await nodeRed.send("ptt", { payload: true });
    await station.pty.unplug();
    await deploy([], "nodes");
    assert.deepEqual([await countDrivers(), station.simulator.keyed], [1, true]);
    await station.pty.plugIn();
    await nodeRed.until("the release", () => !station.simulator.keyed);
    await letsGo();
  });

  it("releases what a killed process left keyed, and then lets go of the port", async () => {
    await deploy([ptt]);
    await nodeRed.send("ptt", { payload: true });
    await nodeRed.stop("SIGKILL");
    assert.equal(station.simulator.keyed, true);
    await start([connection]);
    await nodeRed.until("the release", () => !station.simulator.keyed);
    await letsGo();
    await deploy([]);
    assert.equal(await countDrivers(), 0);
  });
});
