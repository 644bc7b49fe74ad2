const assert = require("node:assert/strict");
const { useExamples } = require("../support/examples");

describe("the HF station examples", function () {
  this.timeout(90_000);
  const runExample = useExamples();

  it("tuning sets what each button says, and explains a missing unit", async () => {
    const { nodeRed } = await runExample("hf-station/tuning");
    for (const [button, ...expected] of [
      ["plain", 8_291_000, 8_291_000, "usb"],
      ["split", 8_815_000, 8_291_000, "usb"],
      ["listen", 198_000, 8_291_000, "am"],
    ]) {
      nodeRed.inject(`skanti-tuning-${button}`);
      const { readBack } = (await nodeRed.nextReceived("skanti-tuning-read")).payload;
      assert.deepEqual([readBack.frequency, readBack.txFrequency, readBack.mode], expected);
    }
    nodeRed.inject("skanti-tuning-wrong");
    assert.match((await nodeRed.nextReceived("skanti-tuning-errors")).error.message, /8291 kHz/);
  });

  it("scheduled-frequencies tunes on deploy, at each change, and on a retry", async () => {
    const { nodeRed } = await runExample("hf-station/scheduled-frequencies");
    const tuned = async () => (await nodeRed.nextReceived("skanti-schedule-set")).payload.frequency;
    const [now, other] =
      (await tuned()) === 12_290_000
        ? [
            ["noon", 12_290_000],
            ["night", 4_125_000],
          ]
        : [
            ["night", 4_125_000],
            ["noon", 12_290_000],
          ];
    nodeRed.inject(`skanti-schedule-${other[0]}`);
    assert.equal(await tuned(), other[1]);
    nodeRed.inject(`skanti-schedule-${other[0]}`);
    nodeRed.inject(`skanti-schedule-${now[0]}`);
    assert.equal(await tuned(), now[1]);
    const hour = now[0] === "noon" ? 12 : 23;
    nodeRed.inject("skanti-schedule-retry", { payload: Date.UTC(2030, 0, 1, hour) });
    assert.equal(await tuned(), now[1]);
  });

  it("scheduled-frequencies tries again after each failure", async () => {
    const wrong = (node) => (node.type === "skanti-tune" ? { ...node, txFrequency: "1" } : node);
    const soon = (node) => (node.type === "trigger" ? { ...node, units: "ms" } : node);
    const change = (node) => soon(wrong(node));
    const { nodeRed } = await runExample("hf-station/scheduled-frequencies", change);
    for (let attempt = 0; attempt < 3; attempt++) {
      const { error } = await nodeRed.nextReceived("skanti-schedule-errors");
      assert.equal(error.code, "INVALID_INPUT");
    }
  });

  it("swr-alarm turns the power down, and publishes each change", async () => {
    const { nodeRed, published } = await runExample("hf-station/swr-alarm");
    await nodeRed.status("skanti-swr-publish", /\.connected/);
    await nodeRed.status("skanti-swr-in", /^connected/);
    nodeRed.inject("skanti-swr-damage");
    const { payload } = await nodeRed.nextReceived("skanti-swr-done");
    assert.deepEqual(payload, { command: "power", value: "low", readBack: true });
    nodeRed.inject("skanti-swr-mend");
    await nodeRed.until("both changes", () => published.length === 2);
    assert.deepEqual(published, [
      { topic: "hf-station/swr", payload: '{"highSwr":true}' },
      { topic: "hf-station/swr", payload: '{"highSwr":false}' },
    ]);
  });
});
