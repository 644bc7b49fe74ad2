const assert = require("node:assert/strict");
const { NodeRed } = require("../../dist/dev/harness/node-red");
const { TaitAir, TaitSimulator } = require("../../dist/lib");
const { BINARY, EMERGENCY } = require("../lib/tait/reports");
const { startPty } = require("../support/pty");

describe("positions from a Tait on a serial port, in a real Node-RED", function () {
  this.timeout(60_000);
  let nodeRed, base, car, pty;
  const locate = async (payload) => (await nodeRed.send("locate", { payload })).payload;

  async function receive(report) {
    base.receiveSdm(Buffer.from(report, "latin1"), { announce: "position" });
    return (await nodeRed.nextSent("sdm-in", ({ payload }) => payload === report)).sdm;
  }

  before(async () => {
    const air = new TaitAir();
    base = new TaitSimulator({ air, identity: "BASE0001" });
    car = new TaitSimulator({ air, identity: "CARS8002" });
    car.setPosition({ latitude: 50.25, longitude: -4.5 });
    pty = await startPty(base);
    const flows = [
      { id: "radio", type: "tait-connection", port: pty.path },
      { id: "in", type: "tait-in", connection: "radio", events: ["emergency"] },
      ...["sdm-in", "locate"].map((id) => ({ id, type: `tait-${id}`, connection: "radio" })),
    ];
    nodeRed = await NodeRed.start({ flows });
    await nodeRed.status("sdm-in", /^connected/);
  });

  after(async () => {
    await nodeRed?.close();
    await pty?.close();
    base?.close();
    car?.close();
  });

  it("gives a report's position, and one emergency for a report with that bit", async () => {
    const { position, emergency } = await receive(BINARY);
    assert.deepEqual(
      [position.latitude, position.longitude, emergency],
      [58.0337, -20.2565, false],
    );
    assert.equal((await receive(EMERGENCY)).emergency, true);
    await nodeRed.status("sdm-in", /EMERGENCY 58\.0337, -20\.2565 from 8001/);
    assert.deepEqual(
      nodeRed.sent("in").map(({ topic, payload }) => [topic, payload.source, payload.position]),
      [["emergency", "position", position]],
    );
  });

  for (const [method, unit] of Object.entries({ avl: "8002", nmea: null })) {
    it(`locates a unit by ${method}`, async () => {
      const { time, ...position } = await locate({ to: "CARS8002", method });
      const place = { latitude: 50.25, longitude: -4.5 };
      assert.deepEqual(position, { ...place, speedKnots: 0, fresh: true, unit });
      await nodeRed.nextSent("sdm-in", ({ sdm }) => sdm.position.time === time);
    });
  }

  it("fails with TIMEOUT after one poll of a unit that is off", async () => {
    car.powerOff();
    const polls = base.sentSdms.length;
    await assert.rejects(locate({ to: "CARS8002", timeoutMs: 2000 }), { code: "TIMEOUT" });
    assert.equal(base.sentSdms.length, polls + 1);
  });
});
