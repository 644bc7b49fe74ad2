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

  it("distress-call tunes for alerts and relays, tells the crew, and publishes each call", async () => {
    const { nodeRed, published } = await runExample("distress-and-dsc/distress-call");
    await nodeRed.status("distress-publish", /\.connected/);
    for (const id of ["crew", "sdm", "tune"]) await nodeRed.status(`distress-${id}`, /^connected/);
    assert.deepEqual([nodeRed.received("distress-heard"), published], [[], []]);

    for (const [button, text] of [
      ["cancel", "CANCEL 999123456 sinking"],
      ["alert", "MAYDAY 999123456 sinking"],
      ["relay", "RELAY 999654321 man-overboard"],
    ]) {
      nodeRed.inject(`distress-${button}`);
      assert.equal((await nodeRed.nextReceived("distress-heard")).payload, text);
      if (button !== "cancel") await nodeRed.nextReceived("distress-tuned");
    }
    assert.equal(nodeRed.received("distress-tune").length, 2);
    const { rxFrequency, mode, onAir } = await radioOf(nodeRed, "distress-skanti");
    assert.deepEqual([rxFrequency, mode, onAir], [8_291_000, "usb", []]);

    await nodeRed.until("three calls at the broker", () => published.length === 3);
    const calls = published.map(({ topic, payload }) => ({ topic, ...JSON.parse(payload) }));
    assert.deepEqual(
      calls.map(({ topic, kind, expanded }) => [topic, kind, expanded]),
      [
        ["dsc/calls", "cancellation", false],
        ["dsc/calls", "alert", true],
        ["dsc/calls", "relay", false],
      ],
    );
    assert.deepEqual(nodeRed.received("distress-errors"), []);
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
