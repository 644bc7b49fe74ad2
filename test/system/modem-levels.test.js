const assert = require("node:assert/strict");
const { serveModemLines } = require("../../dist/dev/harness/modem-lines");
const { NodeRed } = require("../../dist/dev/harness/node-red");
const { OptoSimulator } = require("../../dist/lib");
const { startStations } = require("../support/stations");

describe("RTS and DTR on a local port, in a real Node-RED", () => {
  let stations, wired, lines, nodeRed;
  const station = (name) => stations.find((each) => each.name === name);

  async function deploy({ connection, action }, settings, ...more) {
    await nodeRed.deploy([]);
    lines.levels.length = 0;
    nodeRed.events = [];
    await nodeRed.deploy([{ ...connection, ...settings }, action, ...more]);
  }

  before(async () => {
    stations = await startStations();
    wired = new OptoSimulator();
    lines = await serveModemLines(wired);
    nodeRed = await NodeRed.start({ flows: [], env: lines.env });
  });

  after(async () => {
    await nodeRed?.close();
    lines?.close();
    wired.close();
    await Promise.all(stations.map((each) => each.close()));
  });

  for (const name of ["Skanti cu", "Skanti tu", "OptoScan", "Tait", "HAL"]) {
    it(`the ${name} sets them once, and raises both in a flow without the settings`, async () => {
      for (const [settings, levels] of [
        [{}, { rts: true, dtr: true }],
        [
          { rts: "off", dtr: "on" },
          { rts: false, dtr: true },
        ],
        [
          { rts: "on", dtr: "off" },
          { rts: true, dtr: false },
        ],
      ]) {
        await deploy(station(name), settings);
        await nodeRed.status(station(name).id, /^connected/);
        assert.deepEqual(lines.levels, [levels]);
      }
    });
  }

  it("a scan leaves an RTS alone that is set to off, and says why it goes by commands", async () => {
    const opto = station("OptoScan");
    await deploy(opto, { rts: "off" }, opto.node("-scan", { type: "opto-scan" }));
    await nodeRed.send("opto-scan", { payload: opto.scan.channels });
    const { payload } = await nodeRed.nextSent(
      "opto-scan",
      (sent) => sent.payload.channelsPerSecond,
    );
    assert.deepEqual(
      [payload.method, payload.reason],
      ["commands", "the connection's RTS is set to off"],
    );
    assert.deepEqual(lines.levels, [{ rts: false, dtr: true }]);
  });

  it("a scan's edges of RTS do not raise DTR", async () => {
    const opto = station("OptoScan");
    await deploy(opto, { dtr: "off" }, opto.node("-scan", { type: "opto-scan" }));
    await nodeRed.send("opto-scan", { payload: opto.scan.channels });
    await nodeRed.until("an edge", () => lines.levels.some(({ rts }) => !rts));
    assert.ok(lines.levels.every(({ dtr }) => !dtr));
  });

  it("a silent device's reason names the line that is off", async () => {
    const { simulator } = station("Tait");
    simulator.powerOff();
    await deploy(station("Tait"), { dtr: "off" });
    const names = (text) => /does not answer.*takes its power from DTR/.test(text);
    await nodeRed.until("the reason", () => nodeRed.complaints().some(names));
    simulator.powerOn();
  });

  it("flow control is refused with RTS off, before the port is opened", async () => {
    await deploy(station("HAL"), { rts: "off", rtscts: true, deadlineMs: 500 });
    await assert.rejects(nodeRed.send("hal", { payload: "navtex" }), /flow control raises RTS/);
    assert.deepEqual(lines.levels, []);
  });

  it("an adapter that cannot lower them is closed, and not opened again", async () => {
    lines.areStuck = true;
    await deploy(station("HAL"), { rts: "off", dtr: "off", deadlineMs: 1000 });
    await nodeRed.status("hal", /^disconnected/);
    lines.areStuck = false;
    await assert.rejects(nodeRed.send("hal", { payload: "navtex" }), /cannot turn RTS and DTR off/);
    assert.deepEqual(lines.levels, []);
  });
});
