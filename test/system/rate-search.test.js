const assert = require("node:assert/strict");
const { mkdirSync, writeFileSync } = require("node:fs");
const { dirname } = require("node:path");
const { NodeRed } = require("../../dist/dev/harness/node-red");
const { eventually } = require("../../dist/dev/harness/watched-flow");
const { HalSimulator, OptoSimulator, SkantiCuSimulator } = require("../../dist/lib");
const { SkantiTuSimulator, TaitSimulator, serveSimulator } = require("../../dist/lib");
const { storageFor } = require("../../dist/nodes/framework/runtime/connection-node");
const { useCleanUp } = require("../support/protocols");
const { startRatedPty } = require("../support/rated-pty");

describe("the search for the baud rate that Test offers", () => {
  const closeLater = useCleanUp();
  let nodeRed;
  before(async () => (nodeRed = await NodeRed.start({ flows: [] })));
  after(() => nodeRed?.close());
  afterEach(() => nodeRed.deploy([]));

  async function post(form, action, body = form) {
    const response = await fetch(`${nodeRed.url}serial-radio/${form.type}/${action}`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(body),
    });
    return response.json();
  }

  const pressTest = (form) => post(form, "test", { ...form, offersRates: true });

  /** Returns how the search has ended. */
  async function search(form) {
    let progress = await post(form, "rates");
    while (!progress.isOver) {
      await new Promise((resolve) => setTimeout(resolve, 100));
      progress = await post(form, "rates-progress", { search: progress.search });
    }
    return progress;
  }

  async function station(device, Simulator, baud, settings) {
    const simulator = closeLater(new Simulator({ baud }));
    const pty = closeLater(await startRatedPty(simulator, baud));
    const form = { id: "line", type: `${device}-connection`, port: pty.path, ...settings };
    const storage = storageFor({ settings: nodeRed }, form.type, form.port, `${device}-other`);
    const deploy = (connection = form) =>
      nodeRed.deploy([connection, { id: "user", type: `${device}-status`, connection: "line" }]);
    return { simulator, pty, form, storage, deploy };
  }

  it("finds the rate of each protocol", async () => {
    const cases = [
      ["skanti", SkantiCuSimulator, 2400],
      ["skanti", SkantiTuSimulator, 2400, { protocol: "tu" }],
      ["opto", OptoSimulator, 4800],
      ["tait", TaitSimulator, 19200, { baud: 9600 }],
      ["hal", HalSimulator, 9600, { baud: 19200 }],
    ];
    const find = async (each) => {
      const { form } = await station(...each);
      const { ok, rates } = await pressTest(form);
      assert.deepEqual([ok, rates?.canSearch], [false, true], form.type);
      assert.equal((await search(form)).baud, each[2]);
      assert.equal((await pressTest({ ...form, baud: each[2] })).ok, true);
    };
    await Promise.all(cases.map(find));
  });

  it("leaves the answer to a released request as it was", async () => {
    const { form } = await station("opto", OptoSimulator, 4800);
    assert.deepEqual(Object.keys(await post(form, "test")), ["ok", "message"]);
  });

  it("borrows the port of a deployed connection that is not connected, and gives it back", async () => {
    const { form, deploy, pty } = await station("opto", OptoSimulator, 4800);
    await deploy();
    for (let round = 0; round < 2; round++) {
      assert.equal((await pressTest(form)).rates?.canSearch, true);
      assert.equal((await search(form)).baud, 4800);
    }
    await eventually("the connection's own rate", () => pty.settings().startsWith("speed 9600"));
  });

  it("leaves a connected connection its port", async () => {
    const { form, deploy } = await station("opto", OptoSimulator, 9600);
    await deploy();
    assert.equal((await pressTest(form)).ok, true);
    assert.equal((await pressTest({ ...form, baud: 4800 })).rates, undefined);
    assert.match((await search(form)).message, /deployed connection is using this port/);
    assert.equal((await pressTest(form)).ok, true);
  });

  it("is not offered for a missing port, tcp://, or a port in use", async () => {
    const { form, deploy, simulator } = await station("opto", OptoSimulator, 9600);
    simulator.powerOff();
    const off = closeLater(new OptoSimulator());
    off.powerOff();
    const { url } = closeLater(await serveSimulator(off));
    await deploy();
    await pressTest(form);
    for (const [change, expected] of [
      [{ port: `${form.port}x` }, /no port/],
      [{ port: url }, /does not answer/],
      [{ type: "hal-connection", id: "other" }, /in use/],
    ]) {
      const { message, rates } = await pressTest({ ...form, ...change });
      assert.match(message, expected);
      assert.equal(rates, undefined);
    }
    assert.match((await search({ ...form, port: url })).message, /cannot be set from here/);
  });

  it("sends nothing while something may be keyed, and says so", async () => {
    const { form, storage, pty } = await station("hal", HalSimulator, 9600, { baud: 19200 });
    storage.keyedStore.add("tones-1");
    const { rates } = await pressTest(form);
    assert.equal(rates.canSearch, false);
    assert.match(rates.note, /may still be keyed \(tones-1\)/);
    const { heard } = pty;
    assert.match((await search(form)).message, /may still be keyed/);
    assert.equal(pty.heard, heard);
  });

  it("sends nothing to a Tait that its form or its state file has in Transparent mode", async () => {
    const { form, storage, pty } = await station("tait", TaitSimulator, 9600);
    assert.match((await search({ ...form, powerUpMode: "transparent" })).message, /Transparent/);
    mkdirSync(dirname(storage.stateFile), { recursive: true });
    writeFileSync(storage.stateFile, '{"version":1,"switchedWith":"+"}');
    assert.match((await search(form)).message, /Transparent mode/);
    assert.equal(pty.heard, 0);
  });

  it("is not offered when a Tait answers Test with XON", async () => {
    const { form, simulator, pty } = await station("tait", TaitSimulator, 9600);
    simulator.write = (bytes) => {
      pty.heard += bytes.length;
      simulator.send([0x11]);
    };
    const { ok, message, rates } = await pressTest(form);
    assert.match(message, /Transparent mode/);
    assert.deepEqual([ok, rates, pty.heard], [false, undefined, "q002F\r".length]);
  });

  it("stops when the editor no longer asks, and frees the port", async () => {
    const { form, simulator, pty } = await station("opto", OptoSimulator, 9600);
    simulator.powerOff();
    const { search: id } = await post(form, "rates");
    await new Promise((resolve) => setTimeout(resolve, 12_000));
    const { heard } = pty;
    await new Promise((resolve) => setTimeout(resolve, 1500));
    assert.deepEqual([heard > 0, pty.heard], [true, heard]);
    assert.equal((await post(form, "rates-progress", { search: id })).isOver, true);
  });
});
