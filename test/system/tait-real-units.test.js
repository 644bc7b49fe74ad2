const assert = require("node:assert/strict");
const { NodeRed } = require("../../dist/dev/harness/node-red");
const { eventually } = require("../../dist/dev/harness/watched-flow");
const { TaitSimulator } = require("../../dist/lib");
const { startPty } = require("../support/pty");

describe("a TM8200 on a serial port, in a real Node-RED", function () {
  this.timeout(60_000);
  let nodeRed, radio, pty;
  const send = async (id, payload) => (await nodeRed.send(id, { payload })).payload;
  const losses = () => nodeRed.complaints().filter((text) => /lost/.test(text));
  const received = (text) => nodeRed.nextSent("sdm-in", ({ payload }) => payload === text);

  before(async () => {
    radio = new TaitSimulator({ zones: [3, 1], fullBuffer: "refuse-and-ring" });
    pty = await startPty(radio);
    const nodes = ["sdm-in", "sdm-send", "set-channel", "status"].map((id) => ({
      id,
      type: `tait-${id}`,
      connection: "radio",
    }));
    const flows = [{ id: "radio", type: "tait-connection", port: pty.path }, ...nodes];
    nodeRed = await NodeRed.start({ flows });
    await send("status", Date.now());
  });

  after(async () => {
    await nodeRed?.close();
    await pty?.close();
    radio?.close();
  });

  it("is named, and gets its zone back after a restart, but not a scan's channel", async () => {
    await send("set-channel", { zone: 1, channel: 12 });
    radio.sendMessage("p", "212010005");
    await send("status", Date.now());
    radio.powerCycle(100);
    await eventually(
      "the zone",
      () => radio.commands.filter((each) => each === "g010012").length > 1,
    );
    const { model, zone, channel } = await send("status", Date.now());
    assert.deepEqual([model, zone, channel], ["TM8200", 1, 12]);
  });

  it("takes 1E1 and a RING for one SDM, and answers its caller after the receipt's time", async () => {
    const receivedAt = radio.clock.now();
    radio.receiveSdm("position", { announce: "position-and-ring", caller: "4000010", to: "1" });
    const { from, to } = (await received("position")).sdm;
    assert.deepEqual([from, to], ["4000010", "1"]);
    await send("sdm-send", { to: from, text: "Roger" });
    assert.ok(radio.clock.now() - receivedAt >= 2000);
    assert.deepEqual([radio.sentSdms.at(-1).to, losses()], ["04000010", []]);
  });

  it("gives no sender when the full buffer has turned an SDM away, and reports the loss", async () => {
    radio.receiveSdm("first", { caller: "1" });
    radio.receiveSdm("second", { caller: "2" });
    assert.equal((await received("first")).sdm.from, null);
    await nodeRed.until("the loss", () => losses().length > 0);
  });
});
