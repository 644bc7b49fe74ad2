const assert = require("node:assert/strict");
const { on, once } = require("node:events");
const { TaitDriver, VirtualClock } = require("../../../dist/lib");

describe("a driver and Node's own event helpers", () => {
  let clock, driver;
  beforeEach(() => {
    clock = new VirtualClock();
    driver = new TaitDriver({ port: "sim", clock });
  });
  afterEach(() => clock.run(driver.close()));

  it("works with events.once, and leaves no listener behind", async () => {
    const before = driver.listenerCount("state");
    assert.deepEqual(await clock.run(once(driver, "state")), [{ status: "connected" }]);
    assert.deepEqual([driver.listenerCount("state"), driver.listenerCount("error")], [before, 0]);
  });

  it("lets a signal end events.once", async () => {
    const stop = new AbortController();
    const waiting = once(driver, "call", { signal: stop.signal });
    stop.abort();
    await assert.rejects(waiting, { name: "AbortError" });
    assert.equal(driver.listenerCount("call"), 0);
  });

  it("gives each events.once one SDM, and keeps the next for the one after", async () => {
    const end = driver.holdSdms();
    for (const text of ["First", "Second"]) {
      driver.simulator.receiveSdm(text);
      await clock.advance(6000);
    }
    end();
    for (const text of ["First", "Second"]) {
      assert.equal((await clock.run(once(driver, "sdm")))[0].text, text);
    }
  });

  it("works with events.on", async () => {
    const states = on(driver, "state");
    assert.deepEqual((await clock.run(states.next())).value, [{ status: "connected" }]);
    await states.return();
    assert.equal(driver.listenerCount("error"), 0);
  });
});
