// The fixture is the user directory of a released Node-RED that was killed with SIGKILL while three
// transmitters were keyed, two messages waited in an outbox, and three Taits had state to keep.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { tmpdir } = require("node:os");
const { dirname, join } = require("node:path");
const { NodeRed } = require("../../dist/dev/harness/node-red");
const { eventually } = require("../../dist/dev/harness/watched-flow");
const { HalSimulator, serveSimulator, SkantiCuSimulator, TaitSimulator } = require("../..");
const { filesIn, FIRST_RELEASE } = require("../support/released");

const STORED = join(FIRST_RELEASE, "user-dir");

/** The devices as the killed process left them, by the id of their connection. */
async function devicesAsLeft() {
  const devices = {
    hf: new SkantiCuSimulator({ baud: 2400, keyOutlastsPriority: true }),
    base: new TaitSimulator(),
    old: new TaitSimulator({ ccdi: 2 }),
    data: new TaitSimulator(),
    ptt: new TaitSimulator(),
    modem: new HalSimulator({ units: [1, 2] }),
  };
  devices.hf.write('\x01\x02u"');
  devices.old.receiveSdm("Not yet deleted");
  devices.data.write("t01zB1\r");
  devices.ptt.write("f0291CE\r");
  devices.modem.write("C04R1T2\r");
  await eventually("three keyed transmitters", () => stillKeyed(devices).length === 3);
  await eventually("Transparent mode", () => devices.data.mode === "transparent");
  await eventually("an SDM in the buffer", () => devices.old.sdmBuffer);
  return devices;
}

function stillKeyed({ hf, ptt, modem }) {
  return [hf.keyed, ptt.keyed, modem.unit(2).sendingTones].filter(Boolean);
}

describe("what the first release stored, in a real Node-RED", () => {
  let devices, servers, userDir, nodeRed;

  /** The stored flow and the names of its files hold port numbers, which differ in each run. */
  async function start(isKept = () => true) {
    devices = await devicesAsLeft();
    const flows = JSON.parse(fs.readFileSync(join(STORED, "flows.json"), "utf8"));
    const portNow = {};
    servers = [];
    for (const connection of flows.filter(({ port }) => port)) {
      const server = await serveSimulator(devices[connection.id]);
      servers.push(server);
      portNow[connection.port.split(":").at(-1)] = server.port;
      connection.port = server.url;
    }
    userDir = fs.mkdtempSync(join(tmpdir(), "released-"));
    for (const file of filesIn(STORED).filter(isKept)) {
      const copy = join(
        userDir,
        file.replace(/(?<=127\.0\.0\.1_)\d+/, (port) => portNow[port]),
      );
      fs.mkdirSync(dirname(copy), { recursive: true });
      fs.copyFileSync(join(STORED, file), copy);
    }
    nodeRed = await NodeRed.start({ userDir, flows });
  }

  async function stop() {
    await nodeRed?.close();
    await Promise.all(servers.map((server) => server.close()));
    for (const device of Object.values(devices)) device.close();
    fs.rmSync(userDir, { recursive: true });
  }

  describe("the outbox and the Tait's state files", () => {
    before(() => start());
    after(stop);

    it("delivers the two messages that waited, and not the one that was delivered", async () => {
      const first = await nodeRed.nextSent("box");
      assert.deepEqual(
        [first.outboxId, first.topic, first.payload, first.qos, first.outbox],
        [
          "3e2b278d-0eeaba1962317d4cfe4eae7c",
          "radio/base/sdm/received",
          { from: "BOAT0001", text: "Grüße" },
          1,
          { storedAt: "2026-12-22T22:59:31.761Z", attempt: 1, maybeDelivered: true },
        ],
      );
      await nodeRed.send("box", first);
      const second = await nodeRed.nextSent("box", ({ topic }) => topic === "radio/base/raw");
      assert.deepEqual([...second.payload], [0, 13, 255]);
      assert.equal(second.outbox.maybeDelivered, false);
      await nodeRed.send("box", second);
      await nodeRed.status("box", /^empty$/);
    });

    it("delivers the SDM that was read but not yet passed on", async () => {
      const { payload, sdm } = await nodeRed.nextSent("base-in");
      assert.equal(payload, "Engine failed");
      assert.deepEqual(
        [sdm.id, sdm.from, sdm.emergency, sdm.group, sdm.receivedAt],
        ["52160f7e-000e-4efc-a010-2fffbdb2818d", null, true, false, "2026-12-22T22:59:32.167Z"],
      );
    });

    it("deletes the SDM that was passed on, without passing it on again", async () => {
      await nodeRed.until("an empty buffer", () => devices.old.sdmBuffer === undefined);
      assert.deepEqual(nodeRed.sent("old-in"), []);
    });

    it("leaves Transparent mode with the stored escape character, and no query on the air", async () => {
      await nodeRed.until("Command mode", () => devices.data.mode === "command");
      assert.match(devices.data.airBytes.toString(), /^z*$/);
    });
  });

  describe("the keyed marks", () => {
    afterEach(stop);

    for (const [owner, isByPort] of [
      ["port", true],
      ["connection", false],
    ]) {
      it(`releases what is marked under its ${owner}, and removes the marks`, async () => {
        await start((file) => !file.endsWith(".keyed") || file.includes("tcp_") === isByPort);
        await nodeRed.until("three releases", () => stillKeyed(devices).length === 0);
        const marks = () => filesIn(join(userDir, "serial-radio/keyed"));
        await nodeRed.until("the marks to go", () => marks().length === 0);
      });
    }
  });
});
