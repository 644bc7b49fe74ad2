const assert = require("node:assert/strict");
const { useReleasedExamples } = require("../../support/released");

describe("the released HF modem examples", function () {
  this.timeout(90_000);
  const runExample = useReleasedExamples();

  it("preset-switching sets what each button says", async () => {
    const { nodeRed } = await runExample("hf-modem/preset-switching");
    for (const [button, ...expected] of [
      ["navtex", 1, 1615, 1615],
      ["rtty", 1, 2125, 2125],
      ["wide", 1, 1575, 1575],
      ["own", 2, 915, 1575],
    ]) {
      nodeRed.inject(`hal-presets-${button}`);
      const { demodulator, modulator } = (await nodeRed.nextReceived("hal-presets-result")).payload;
      assert.deepEqual([demodulator.unit, demodulator.mark, modulator.mark], expected);
    }
  });

  it("signal-loss-alarm publishes each change, and a silent modem", async () => {
    const { nodeRed, published } = await runExample("hf-modem/signal-loss-alarm");
    const alarm = (expected) =>
      nodeRed.until(`the alarm ${expected}`, () => {
        const last = published.findLast(({ topic }) => topic === "hf-modem/1/alarm");
        return last !== undefined && JSON.parse(last.payload).alarm === expected;
      });
    await nodeRed.status("hal-alarm-publish", /\.connected/);
    nodeRed.inject("hal-alarm-lose");
    await alarm("loss-of-signal");
    nodeRed.inject("hal-alarm-regain");
    await alarm(null);
    nodeRed.inject("hal-alarm-weak");
    await alarm("low-level");
    await nodeRed.send("hal-alarm-sim", { payload: "unit-off" });
    await alarm("no-answer");
  });

  it("nightly-self-test tests every unit, and singles out the broken one", async () => {
    const { nodeRed } = await runExample("hf-modem/nightly-self-test");
    nodeRed.inject("hal-nightly-break");
    nodeRed.inject("hal-nightly-night");
    const next = async (id) => (await nodeRed.nextReceived(`hal-nightly-${id}`)).payload;
    assert.equal((await next("passed")).unit, 1);
    const { unit, failed } = await next("failed");
    assert.deepEqual([unit, failed], [2, ["RAM Memory Test"]]);
    assert.equal((await next("passed")).unit, 3);
  });
});
