const assert = require("node:assert/strict");
const { RadioError } = require("../../../dist/lib");
const { closeRigs, connect, flip } = require("./rig");

const PEER = "FLEET002";
const NOBODY = "NOBODY00";

async function pair(radio = {}) {
  const rig = await connect(radio);
  const peer = await connect({ ...radio, clock: rig.clock, identity: PEER });
  peer.listen();
  return [rig, peer];
}

describe("Tait: sending SDMs", () => {
  afterEach(closeRigs);

  it("uses CCDI 3's command for text, bytes and long messages", async () => {
    const [rig, peer] = await pair();
    const texts = ["Hi", Buffer.from([0, 0xff]), "x".repeat(128), "Grüße"];
    for (const text of texts) {
      const result = await rig.run(rig.driver.sendSdm({ to: "FLEET***", text, leadInMs: 200 }));
      assert.deepEqual(result, { to: "FLEET***", text, delivery: "sent" });
    }
    await rig.wait(3000);
    const heads = rig.radio.commands
      .filter((each) => each[0] === "a")
      .map((each) => each.slice(0, 6));
    assert.deepEqual(heads, ["a0A200", "a0A100", "a0A204", "a0A100"]);
    assert.deepEqual(
      peer.texts,
      texts.map((text) => text.toString("latin1")),
    );
  });

  it("awaits beforeTransmit before it writes the SDM", async () => {
    const [rig, peer] = await pair();
    let finish;
    const beforeTransmit = () => new Promise((resolve) => (finish = resolve));
    const sending = rig.driver.sendSdm({ to: PEER, text: "Hi" }, { beforeTransmit });
    await rig.wait(500);
    assert.equal(rig.written, "");
    finish();
    assert.equal((await rig.run(sending)).delivery, "sent");
    await rig.wait(1000);
    assert.deepEqual(peer.texts, ["Hi"]);
  });

  it("writes nothing if beforeTransmit fails, and sends the next SDM as usual", async () => {
    const [rig, peer] = await pair();
    const beforeTransmit = () => Promise.reject(new RadioError("STORAGE", "The disk is full."));
    const failing = rig.driver.sendSdm({ to: PEER, text: "no" }, { beforeTransmit });
    await assert.rejects(rig.run(failing), { code: "STORAGE", message: "The disk is full." });
    assert.equal(rig.written, "");
    const next = await rig.run(rig.driver.sendSdm({ to: PEER, text: "yes", waitForAck: true }));
    assert.deepEqual([next.delivery, peer.texts], ["acknowledged", ["yes"]]);
  });

  it("refuses what is too long or cannot be carried, before any byte", async () => {
    const rig = await connect();
    const requests = [
      ...["x".repeat(129), "a\rb", "a\n", "\x11", Buffer.from([0x13]), "5 €", {}, true].map(
        (text) => ({ text }),
      ),
      ...["TRUCK01", "1234***", "123456789", "1234\r567", "1234 678", undefined].map((to) => ({
        to,
      })),
      ...[80, 110, 5120].map((leadInMs) => ({ leadInMs })),
    ];
    for (const request of requests) {
      const sending = rig.driver.sendSdm({ to: PEER, text: "x", ...request });
      await assert.rejects(rig.run(sending), { code: "INVALID_INPUT" });
    }
    assert.equal(rig.written, "");
  });

  it("reports the radio's refusal, and Tx inhibited", async () => {
    const disabled = await connect({ sdmEnabled: false });
    const refused = { code: "REJECTED", message: /command error \(06\).*programming/ };
    await assert.rejects(disabled.run(disabled.driver.sendSdm({ to: PEER, text: "x" })), refused);
    const rig = await connect();
    rig.radio.conditions.txInhibited = true;
    const sending = rig.driver.sendSdm({ to: PEER, text: "x", waitForAck: true });
    await assert.rejects(rig.run(sending), { code: "REJECTED", message: /inhibited/ });
  });

  it("does not send again after an unknown outcome", async () => {
    const rig = await connect();
    rig.damage("to-host", "m08", flip);
    await assert.rejects(rig.run(rig.driver.sendSdm({ to: PEER, text: "x" })), { code: "TIMEOUT" });
    await rig.wait(20_000);
    assert.equal(rig.radio.sentSdms.length, 1);
  });

  it("does not call a sent SDM refused when noise cuts its confirmation in two", async () => {
    const rig = await connect();
    rig.damage("to-device", "\rq0", (byte) => ({ bytes: [0x0d, byte] }));
    await assert.rejects(rig.run(rig.driver.sendSdm({ to: PEER, text: "x" })), { code: "TIMEOUT" });
    assert.equal(rig.radio.sentSdms.length, 1);
  });

  it("does not call a sent SDM refused when noise follows it with half a command", async () => {
    const rig = await connect();
    rig.damage("to-device", "\r", (byte) => ({ bytes: [byte, 0xe5, byte] }));
    await assert.rejects(rig.run(rig.driver.sendSdm({ to: PEER, text: "x" })), {
      code: "PROTOCOL",
    });
    assert.equal(rig.radio.sentSdms.length, 1);
  });

  for (const ccdi of [2, 3]) {
    it(`gives each receipt to its own message on CCDI ${ccdi}`, async () => {
      const [rig, peer] = await pair({ ccdi });
      const plan = [
        [NOBODY, true, "unacknowledged"],
        [PEER, true, "acknowledged"],
        [PEER, false, "sent"],
        [NOBODY, true, "unacknowledged"],
        [NOBODY, false, "sent"],
        [NOBODY, false, "sent"],
        [PEER, true, "acknowledged"],
      ];
      const sends = plan.map(([to, waitForAck], text) =>
        rig.driver.sendSdm({ to, text, waitForAck }),
      );
      const results = await rig.run(Promise.all(sends));
      assert.deepEqual(
        results.map(({ delivery }) => delivery),
        plan.map((row) => row[2]),
      );
      assert.deepEqual(peer.texts, ["1", "2", "6"]);
    });
  }

  it("calls an SDM unacknowledged when the radio gives no receipts", async () => {
    const [rig] = await pair({ autoAcknowledge: false });
    const { delivery } = await rig.run(
      rig.driver.sendSdm({ to: PEER, text: "x", waitForAck: true }),
    );
    assert.equal(delivery, "unacknowledged");
  });

  it("reads SDMs and runs commands while it waits for a receipt or a clear channel", async () => {
    const rig = await connect();
    rig.listen();
    for (const wait of [{ waitForAck: true }, { waitForClear: true }]) {
      rig.radio.setBusy(true);
      await rig.wait(50);
      const sending = rig.driver.sendSdm({ to: NOBODY, text: "x", ...wait });
      await rig.wait(1000);
      rig.radio.receiveSdm("meanwhile");
      await rig.clock.run(rig.driver.readModel(), 200);
      await rig.wait(100);
      assert.deepEqual(rig.sdms.splice(0).length, 1);
      assert.equal(rig.radio.sentSdms.length, 1);
      rig.radio.setBusy(false);
      await rig.run(sending);
    }
    assert.equal(rig.radio.sentSdms.length, 2);
  });

  it("gives up on a channel that stays busy, having sent nothing", async () => {
    const rig = await connect();
    rig.radio.setBusy(true);
    await rig.wait(50);
    const sending = rig.driver.sendSdm({ to: PEER, text: "x", waitForClear: true });
    await assert.rejects(rig.clock.run(sending, 30_100), { code: "REJECTED", message: /busy/ });
    assert.deepEqual(rig.radio.sentSdms, []);
  });

  it("drops the waiting SDMs of a caller that stops, and sends the others", async () => {
    const rig = await connect();
    const stop = new AbortController();
    const sends = ["a", "b", "c"].map((text) =>
      rig.driver.sendSdm({ to: PEER, text }, text === "b" ? { signal: stop.signal } : {}),
    );
    stop.abort();
    const outcomes = await rig.run(Promise.allSettled(sends));
    assert.equal(outcomes[1].reason.code, "CLOSED");
    assert.deepEqual(
      rig.radio.sentSdms.map(({ data }) => String(data)),
      ["a", "c"],
    );
  });

  it("says that an SDM was sent when the connection closes before its receipt", async () => {
    const rig = await connect();
    const sending = rig.driver.sendSdm({ to: NOBODY, text: "x", waitForAck: true });
    const failure = assert.rejects(sending, { code: "CLOSED", message: /was sent/ });
    await rig.wait(500);
    await rig.run(Promise.all([rig.driver.close(), failure]));
  });
});
