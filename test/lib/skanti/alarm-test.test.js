const assert = require("node:assert/strict");
const { connectedRig, cutAfter } = require("./rig");

const TUNINGS = {
  tune: (driver) => driver.tune({ frequency: "8291k" }),
  "a mode": (driver) => driver.tune({ mode: "am" }),
  "tune with TX TUNE": (driver) => driver.tune({ frequency: "8291k", tuneAntenna: true }),
  tuneAntenna: (driver) => driver.tuneAntenna(),
  tuneReceiver: (driver) => driver.tuneReceiver("8291k"),
  "fast-select": (driver) => driver.control("fast-select", 2182),
  "a scan": (driver) => driver.startScan(["8291k"]),
  "a DSC call": (driver) => driver.beginDsc(),
};

describe("the Skanti's alarm test", () => {
  it("is ended by STOP ALARM before a tuning's keys", async () => {
    const { driver, sim, run, sent, payloads } = await connectedRig();
    await run(driver.testAlarm());
    assert.match(sent(), / a$/);
    await run(driver.tune({ frequency: "8291k" }));
    assert.equal(sent(), "b EOT : ; 8 2 9 1 0 CR EOT");
    assert.deepEqual([sim.rxFrequency, sim.txFrequency], [8_291_000, 8_291_000]);
    assert.deepEqual(payloads("released"), [{ transmitter: "alarm-test", reason: "requested" }]);
  });

  for (const [name, tune] of Object.entries(TUNINGS)) {
    it(`gives way to ${name}, whether it runs or waits`, async () => {
      for (const isRunning of [true, false]) {
        const { driver, sim, run, payloads } = await connectedRig();
        const test = driver.testAlarm();
        if (isRunning) await run(test);
        await run(Promise.all([test, tune(driver)]));
        assert.deepEqual([sim.alarm, sim.resets, payloads("warning")], ["off", 0, []]);
      }
    });

    it(`leaves a real alarm on for ${name}, also one that waits behind a test`, async () => {
      const { driver, sim, run } = await connectedRig();
      const calls = [driver.testAlarm(), driver.sendAlarm({ armed: true })];
      await assert.rejects(run(tune(driver)), { code: "REJECTED", message: /keyed \(alarm\)/ });
      await run(Promise.all(calls));
      assert.deepEqual([sim.alarm, sim.transmissions.length], ["send", 1]);
    });
  }

  it("sounds after a tuning that is ahead of it", async () => {
    const { driver, sim, run } = await connectedRig();
    await run(driver.testAlarm());
    await run(Promise.all([TUNINGS.tune(driver), driver.testAlarm()]));
    assert.deepEqual([sim.alarm, sim.txFrequency], ["test", 8_291_000]);
  });

  it("goes on after a wrong tuning, and after a change of power", async () => {
    const { driver, sim, run, sent } = await connectedRig();
    await run(driver.readConfiguration());
    await run(driver.testAlarm());
    sent();
    for (const tuneAntenna of [false, true]) {
      const tune = (request) => run(driver.tune({ ...request, tuneAntenna }));
      await assert.rejects(tune({ frequency: "99 MHz" }), { code: "INVALID_INPUT" });
      await assert.rejects(tune({ mode: "am", power: "low-medium" }), { code: "UNSUPPORTED" });
    }
    assert.equal(sent(), "");
    await run(driver.tune({ power: "low" }));
    assert.equal(sim.alarm, "test");
  });

  it("fails the tuning if its end is not confirmed, and is ended later", async () => {
    const { driver, sim, run, until, payloads } = await connectedRig();
    await run(driver.testAlarm());
    sim.noise = cutAfter(0);
    await assert.rejects(run(TUNINGS.tune(driver)), { code: "TIMEOUT" });
    sim.noise = undefined;
    await until(() => payloads("released").length > 0, 20_000);
    assert.equal(sim.alarm, "off");
    assert.notEqual(sim.txFrequency, 8_291_000);
  });

  it("never stops the real alarm that follows it, whenever it is told to end", async () => {
    for (let ms = 0; ms < 2500; ms += 20) {
      const { driver, sim, clock, run } = await connectedRig();
      const test = driver.testAlarm().catch((error) => assert.equal(error.code, "CLOSED"));
      const alarm = driver.sendAlarm({ armed: true });
      await clock.advance(ms);
      await run(Promise.all([test, alarm, driver.stopSiren()]));
      await clock.advance(1000);
      assert.equal(sim.alarm, "send", `after ${ms} ms`);
    }
  });
});

describe("the Skanti's siren", () => {
  it("sounds for as long as it is repeated, and then until its time limit", async () => {
    const { driver, sim, clock, run } = await connectedRig();
    for (let turn = 0; turn < 4; turn++) {
      assert.equal(await run(driver.startSiren()), true);
      await clock.advance(30_000);
      assert.equal(sim.alarm, "test");
    }
    await clock.advance(16_000);
    assert.deepEqual([sim.alarm, sim.priority, sim.transmissions], ["off", "local", []]);
  });

  it("sounds on the new frequency, whichever comes first, for the rest of its time", async () => {
    for (const order of [
      [0, 1],
      [1, 0],
      [0, 1, 1, 0, 1],
    ]) {
      const { driver, sim, clock, run, payloads } = await connectedRig();
      const calls = [() => driver.startSiren({ maxSeconds: 20 }), () => TUNINGS.tune(driver)];
      await run(Promise.all(order.map((index) => calls[index]())));
      await clock.advance(2000);
      assert.deepEqual([sim.alarm, sim.txFrequency, payloads("warning")], ["test", 8_291_000, []]);
      await clock.advance(20_000);
      assert.equal(sim.alarm, "off");
    }
  });

  it("sounds during a scan, which the tuning then ends, whichever comes first", async () => {
    for (const order of [
      [0, 1],
      [1, 0],
    ]) {
      const { driver, sim, clock, run, payloads } = await connectedRig();
      await run(driver.startScan(["4125k", "6215k"], { dwellMs: 500 }));
      await clock.advance(1200);
      const calls = [() => driver.startSiren(), () => TUNINGS.tune(driver)];
      await run(Promise.all(order.map((index) => calls[index]())));
      await clock.advance(8000);
      assert.deepEqual(
        [sim.alarm, sim.rxFrequency, sim.transmissions, payloads("warning")],
        ["test", 8_291_000, [], []],
      );
    }
  });

  for (const stop of ["stopSiren", "stopAlarm"]) {
    it(`stays off after ${stop}, whenever that comes`, async () => {
      for (let ms = 0; ms < 3000; ms += 50) {
        const { driver, sim, clock, run } = await connectedRig();
        const calls = [driver.startSiren(), TUNINGS.tune(driver), driver.startSiren()];
        await clock.advance(ms);
        await run(Promise.all([...calls, driver[stop]()]));
        await clock.advance(2000);
        assert.deepEqual([sim.alarm, sim.priority], ["off", "local"], `after ${ms} ms`);
      }
    });
  }

  it("comes back after a break in the link, also one that its start has met", async () => {
    for (const isSounding of [true, false]) {
      const { driver, sim, run, clock } = await connectedRig();
      if (isSounding) await run(driver.startSiren());
      sim.unplug();
      if (!isSounding) await assert.rejects(run(driver.startSiren()), { code: "NOT_CONNECTED" });
      await clock.advance(2000);
      sim.plugIn();
      await clock.advance(12_000);
      assert.deepEqual([driver.state.status, sim.alarm], ["connected", "test"]);
      await clock.advance(45_000);
      assert.deepEqual([sim.alarm, sim.transmissions], ["off", []]);
    }
  });

  it("stays off after a break in the link during which it was stopped", async () => {
    const { driver, sim, run, clock } = await connectedRig();
    await run(driver.startSiren());
    sim.unplug();
    await clock.advance(1000);
    const stopped = driver.stopSiren();
    sim.plugIn();
    await run(stopped);
    await clock.advance(10_000);
    assert.equal(sim.alarm, "off");
  });

  it("sends nothing to end a test that does not run", async () => {
    const { driver, run, sent } = await connectedRig();
    await run(driver.stopSiren());
    assert.equal(sent(), "");
  });

  it("leaves the key line to the modem during a DSC call", async () => {
    const { driver, sim, clock, run } = await connectedRig();
    await run(driver.startSiren());
    await run(driver.beginDsc());
    await clock.advance(5000);
    assert.deepEqual([sim.alarm, sim.priority], ["off", "local"]);
    await run(driver.endDsc());
    await clock.advance(2000);
    assert.equal(sim.alarm, "test");
  });
});
