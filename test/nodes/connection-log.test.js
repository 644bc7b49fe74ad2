const assert = require("node:assert/strict");
const { logEvents } = require("../../dist/nodes/framework/runtime/connection-log");
const { useToys } = require("../support/toy-device");

describe("a connection's log", () => {
  const startToy = useToys();

  it("falls silent while the device keeps coming and going, until it has held", async () => {
    const { clock, driver, toy } = startToy();
    const lines = [];
    const write = (text) => lines.push(text);
    logEvents({ log: write, warn: write }, driver, { device: "toy", port: "sim", clock });
    const flap = async () => {
      await clock.advance(3000);
      toy.unplug();
      toy.plugIn();
    };
    for (let round = 0; round < 100; round++) await flap();
    assert.equal(lines.length, 10);
    assert.match(lines.at(-1), /unplugged.*keeps coming and going/);

    await clock.advance(61_000);
    await flap();
    await clock.advance(1);
    assert.deepEqual(lines.slice(10), [
      "The toy has answered on sim.",
      "The simulator is unplugged.",
    ]);
  });
});
