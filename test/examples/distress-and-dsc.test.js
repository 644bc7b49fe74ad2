const assert = require("node:assert/strict");
const { useExamples } = require("../support/examples");

const CONNECTIONS = require.resolve("../../dist/nodes/framework/runtime/connection-node");

/** The state of the simulated Skanti itself, whatever the nodes report. */
function radioOf(nodeRed, id) {
  return nodeRed.evaluate(
    ({ require }, [path, wanted]) => {
      const connection = require(path)
        .openConnections()
        .find(({ id }) => id === wanted);
      const { rxFrequency, txFrequency, mode, alarm, transmissions } = connection.driver.simulator;
      const onAir = transmissions.map(({ cause, frequency }) => [cause, frequency]);
      return { rxFrequency, txFrequency, mode, alarm, onAir };
    },
    [CONNECTIONS, id],
  );
}

describe("the distress and DSC examples", function () {
  this.timeout(90_000);
  const runExample = useExamples();

  it("distress-call tunes, tells the crew and sounds, once for each casualty", async () => {
    const { nodeRed } = await runExample("distress-and-dsc/distress-call");
    for (const id of ["crew", "sdm", "tune"]) await nodeRed.status(`distress-${id}`, /^connected/);
    assert.deepEqual(nodeRed.all("sent", "distress-alarm"), []);
    const radio = () => radioOf(nodeRed, "distress-skanti");

    for (const [button, change] of [
      ["alert", "raised"],
      ["alert", "updated"],
      ["cancel", "cancelled"],
      ["relay", "raised"],
    ]) {
      nodeRed.inject(`distress-${button}`);
      assert.equal((await nodeRed.nextReceived("distress-changes")).topic, change);
      if (change !== "raised") continue;
      await Promise.all([
        nodeRed.nextSent("distress-tune"),
        nodeRed.nextReceived("distress-heard"),
      ]);
    }
    assert.deepEqual(
      nodeRed.received("distress-heard").map(({ payload }) => payload),
      ["MAYDAY sinking 50-12N 004-30W", "MAYDAY overboard 49-45N 006-12W"],
    );
    assert.match(
      nodeRed.received("distress-changes")[0].payload.summary,
      /21.9 NM on bearing 082°/,
    );
    await nodeRed.until("the siren", async () => (await radio()).alarm === "test");

    nodeRed.inject("distress-clear");
    await nodeRed.until("the siren's end", async () => (await radio()).alarm === "off");
    const { rxFrequency, mode, onAir } = await radio();
    assert.deepEqual([rxFrequency, mode, onAir], [8_291_000, "usb", []]);
    assert.deepEqual(nodeRed.received("distress-errors"), []);

    nodeRed.inject("distress-parse", { payload: "$CDDSC,12,9991234560,12,05,09,15012*00\r\n" });
    assert.equal(
      (await nodeRed.nextReceived("distress-changes", (m) => m.topic === "raised")).payload.id,
      "damaged",
    );
  });

  it("channel-70-watch tunes the scanner, lists each call and raises one alarm", async () => {
    const { nodeRed } = await runExample("distress-and-dsc/channel-70-watch");
    const tuned = (await nodeRed.nextSent("ch70-tune")).payload;
    assert.deepEqual([tuned.frequency, tuned.mode], [156_525_000, "nfm"]);

    nodeRed.inject("ch70-test");
    assert.equal((await nodeRed.nextReceived("ch70-calls")).payload.kind, "test");
    nodeRed.inject("ch70-alert");
    const { payload } = await nodeRed.nextReceived("ch70-changes");
    assert.deepEqual([payload.text, payload.frequency], ["MAYDAY sinking 50-12N 004-30W", 156.8e6]);
    await nodeRed.nextReceived("ch70-siren", (message) => message.payload === true);

    // This one sounds after the alert's five copies.
    nodeRed.inject("ch70-test");
    await nodeRed.until("the third call", () => nodeRed.received("ch70-calls").length >= 3);
    const kinds = nodeRed.received("ch70-calls").map((message) => message.payload.kind);
    assert.deepEqual(kinds, ["test", "alert", "test"]);
    assert.deepEqual(nodeRed.received("ch70-errors"), []);
  });

  it("mf-watch tunes 1.7 kHz low, and raises an alarm from an alert's first copy", async () => {
    const { nodeRed } = await runExample("distress-and-dsc/mf-watch");
    await nodeRed.status("mf-audio", /dBFS/);
    nodeRed.inject("mf-alert");
    await nodeRed.nextSent("mf-tune");
    const { rxFrequency, mode, onAir } = await radioOf(nodeRed, "mf-radio");
    assert.deepEqual([rxFrequency, mode, onAir], [2_185_800, "usb", []]);

    const call = (await nodeRed.nextReceived("mf-calls")).payload;
    assert.deepEqual([call.kind, call.dscFrequency], ["alert", 2_187_500]);
    assert.ok(Math.abs(call.tuningOffset) <= 2);
    const { payload } = await nodeRed.nextReceived("mf-changes");
    assert.deepEqual([payload.mmsi, payload.frequency], ["999123456", 2_182_000]);
    assert.deepEqual(nodeRed.received("mf-errors"), []);
  });

  it("dsc-window sets the modem, readies the transmitter, and returns to 2182 kHz", async () => {
    const { nodeRed } = await runExample("distress-and-dsc/dsc-window");
    await nodeRed.status("dsc-window-begin", /^connected/);
    assert.deepEqual((await radioOf(nodeRed, "dsc-window-skanti")).onAir, []);

    nodeRed.inject("dsc-window-open");
    const { modulator } = (await nodeRed.nextSent("dsc-window-modem")).payload;
    assert.deepEqual([modulator.mark, modulator.space], [1615, 1785]);
    const ready = await nodeRed.nextReceived("dsc-window-ready");
    assert.deepEqual(ready.payload, { action: "begin", frequency: 2_187_500 });
    await nodeRed.nextReceived("dsc-window-closed");
    const { txFrequency, onAir } = await radioOf(nodeRed, "dsc-window-skanti");
    assert.equal(txFrequency, 2_182_000);
    assert.deepEqual(onAir, [
      ["tune", 2_187_500],
      ["tune", 2_182_000],
    ]);
  });

  it("alarm-test sounds until it is stopped or its time is up, and refuses to send", async () => {
    const { nodeRed } = await runExample("distress-and-dsc/alarm-test");
    const reason = async () => (await nodeRed.nextReceived("alarm-test-ended")).payload.reason;
    nodeRed.inject("alarm-test-send");
    assert.equal((await nodeRed.nextReceived("alarm-test-errors")).error.code, "NOT_ARMED");

    nodeRed.inject("alarm-test-test");
    await nodeRed.nextReceived("alarm-test-result");
    assert.equal((await radioOf(nodeRed, "alarm-test-skanti")).alarm, "test");
    nodeRed.inject("alarm-test-stop");
    assert.equal(await reason(), "requested");
    nodeRed.inject("alarm-test-test");
    assert.equal(await reason(), "time-limit");
    const { alarm, onAir } = await radioOf(nodeRed, "alarm-test-skanti");
    assert.deepEqual([alarm, onAir], ["off", []]);
  });
});
