const assert = require("node:assert/strict");
const { useToys } = require("../../support/toy-device");
const { halBench } = require("../hal/rig");
const { connectedRig } = require("../skanti/rig");

describe("a long job and a waiting release", () => {
  const startToy = useToys();

  /** Runs for 2 s unless it must give way. `disturb` is called meanwhile. Tells how it ended. */
  async function longJob({ clock, driver }, disturb) {
    const job = async (exchange) => {
      for (let step = 0; step < 20; step++) {
        await exchange.sleep(100);
        exchange.giveWay();
      }
      return "finished";
    };
    const outcome = driver.link.run("the wait", job).catch(({ message }) => message);
    await clock.advance(500);
    const other = disturb();
    return (await clock.run(Promise.all([outcome, other])))[0];
  }

  async function startKeyed(protocol, maxSeconds = 60) {
    const started = startToy({}, protocol);
    await started.clock.run(started.driver.key({ maxSeconds }));
    return started;
  }

  const GAVE_WAY = "The job gave way to a release of the toy, so its outcome is unknown.";

  it("gives way to an unkey", async () => {
    const started = await startKeyed();
    assert.equal(await longJob(started, () => started.driver.unkey()), GAVE_WAY);
    assert.ok(!started.toy.keyed);
  });

  it("gives way to the time limit", async () => {
    assert.equal(await longJob(await startKeyed({}, 1), () => {}), GAVE_WAY);
  });

  it("gives way to the closing", async () => {
    const started = startToy();
    assert.equal(await longJob(started, () => started.driver.close()), GAVE_WAY);
  });

  it("goes on when nothing is keyed that an unkey could release", async () => {
    const started = startToy();
    assert.equal(await longJob(started, () => started.driver.unkey()), "finished");
  });

  it("does not take another urgent job for a release", async () => {
    const started = await startKeyed();
    const stop = () => started.driver.ask("stop", { urgent: true });
    assert.equal(await longJob(started, stop), "finished");
  });

  it("goes on while the protocol says that the release has no hope", async () => {
    const started = await startKeyed({ canRelease: () => false });
    assert.equal(await longJob(started, () => started.driver.unkey()), "finished");
  });

  it("never makes a release give way, to another or to the closing", async () => {
    const seen = [];
    const release = async ({ demand }, transmitter) =>
      void seen.push([transmitter, demand.release(), demand.releaseOrClosing()]);
    const { clock, driver } = await startKeyed({ release });
    const { transmitters } = driver.link;
    const key = (name) => clock.run(transmitters.key(name, { maxSeconds: 60 }, async () => {}));
    await key("second");
    await key("third");
    await clock.run(Promise.all([driver.unkey(), transmitters.release("second")]));
    await clock.run(driver.close());
    assert.deepEqual(seen, [
      ["ptt", false, false],
      ["second", false, false],
      ["third", false, false],
    ]);
  });

  for (const protocol of ["cu", "tu"]) {
    it(`lets a Skanti's antenna tuning finish when a scan is stopped (${protocol})`, async () => {
      const rig = await connectedRig({ protocol, simulator: { tuneMs: 6000 } });
      const tuning = rig.driver.tuneAntenna();
      await rig.until(() => rig.payloads("keyed").length > 0);
      await rig.run(Promise.all([tuning, rig.driver.stopScan()]));
      assert.deepEqual(rig.payloads("released"), [{ transmitter: "tuner", reason: "requested" }]);
      assert.deepEqual(rig.payloads("reset"), []);
    });
  }

  it("lets a HAL finish its setting when it closes with nothing keyed", async () => {
    const { clock, hal, line, run, connected } = halBench({ baud: 1200 });
    await connected();
    const setting = hal.setChannel({ preset: "navtex" });
    await clock.advance(100);
    await run(Promise.all([setting, hal.close()]));
    assert.equal(line.unit(1).modulator.mark, 1615);
  });
});
