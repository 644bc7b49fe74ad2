const assert = require("node:assert/strict");
const { VirtualClock } = require("../../../dist/lib");
const { attachHost } = require("../../support/simulator-host");
const { ToySimulator, useToys } = require("../../support/toy-device");

describe("delay", () => {
  const startToy = useToys();

  it("holds up a simulator's bytes each way, and keeps their order when it ends", async () => {
    const toy = new ToySimulator({ clock: new VirtualClock() });
    const host = attachHost(toy);
    toy.delayMs = 200;
    assert.equal(String(await host.exchange("a\n", 400)), "");
    assert.equal(String(await host.listen(10)), "=a\n");
    toy.write("b\n");
    toy.delayMs = 0;
    assert.equal(String(await host.exchange("c\n", 250)), "=b\n=c\n");
  });

  it("is named as the reason for not connecting, with a value that mends it", async () => {
    const { clock, driver, toy } = startToy();
    toy.delayMs = 310;
    await assert.rejects(clock.run(driver.ask("one")), (error) => {
      assert.match(error.message, /6\d\d ms late.*\(networkDelayMs\) from 0 to 350 ms/);
      return true;
    });
    const mended = startToy({ networkDelayMs: 350 });
    mended.toy.delayMs = 310;
    await mended.clock.run(mended.driver.ask("one"));
  });

  it("is not blamed for a device that was away", async () => {
    const { clock, driver, toy } = startToy();
    await clock.run(driver.ask("one"));
    toy.powerCycle(1200);
    await assert.rejects(clock.run(driver.ask("two")), { code: "TIMEOUT" });
    await clock.run(driver.ask("three"));
    toy.ignores = (line) => line === "four";
    await assert.rejects(clock.run(driver.ask("four")), { message: /its cable\.$/ });
  });
});
