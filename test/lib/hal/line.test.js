const assert = require("node:assert/strict");
const { halBench } = require("./rig");

const ALL = [1, 2, 3, 4, 5, 6, 7, 8, 9];

describe("HalDriver on a shared line", () => {
  it("gives each of nine units its own settings", async () => {
    const { hal, run, line } = halBench({ units: ALL });
    await run(Promise.all(ALL.map((unit) => hal.setChannel({ unit, baud: 100 + unit }))));
    assert.deepEqual(
      line.units.map((modem) => modem.modulator.baud - 100),
      ALL,
    );
    assert.deepEqual(await run(hal.findUnits()), ALL);
  });

  for (const networkDelayMs of [undefined, 150]) {
    it(`finds a lone unit 9 and resumes with it, network delay ${networkDelayMs}`, async () => {
      const bench = halBench({ units: [9], driver: { networkDelayMs } });
      const { hal, run, line, clock, connected } = bench;
      assert.ok((await connected()) < (networkDelayMs ? 4000 : 1500));
      assert.deepEqual(await run(hal.findUnits()), [9]);
      line.unplug();
      await clock.advance(60_000);
      assert.equal(hal.state.status, "disconnected");
      line.plugIn();
      assert.ok((await connected()) < 2200);
    });
  }

  it("asks first for the unit that a call waits for", async () => {
    const { hal, run, sent, clock } = halBench({ units: [9] });
    await clock.advance(50);
    await run(hal.readSignal(9));
    assert.deepEqual(sent, ["C01G", "C17G", "C17G4G"]);
  });

  it("fails an absent unit's calls quickly, and stays connected", async () => {
    const { hal, run, fails, clock, line, connected } = halBench();
    await connected();
    hal.on("state", ({ status }) => assert.fail(status));
    line.unit(1).switchOff();
    const start = clock.now();
    const absent = Array.from({ length: 10 }, () => hal.readSignal(1).catch(({ code }) => code));
    await run(hal.readSignal(2));
    assert.ok(clock.now() - start < 4000, `${clock.now() - start} ms`);
    assert.deepEqual(new Set(await Promise.all(absent)), new Set(["TIMEOUT"]));
    await fails(hal.setChannel({ unit: 5, baud: 75 }), "TIMEOUT", /unit 5 did not answer.*SW4/);
    await clock.advance(60_000);
    assert.equal(hal.state.status, "connected");
    line.unit(1).switchOn();
    assert.equal((await run(hal.setChannel({ baud: 75 }))).modulator.baud, 75);
  });

  it("notices within 30 s that all are switched off, and that they are back", async () => {
    const { hal, line, until, connected } = halBench({ driver: { networkDelayMs: 150 } });
    await connected();
    line.powerOff();
    await until(() => hal.state.status === "disconnected", 30_000);
    assert.match(hal.state.reason, /does not answer/);
    line.powerOn();
    await connected();
  });

  it("fails the command in which the port vanishes, and runs no stale one", async () => {
    const { hal, line, fails, clock, connected } = halBench();
    await connected();
    const cut = hal.setChannel({ baud: 75 });
    const stale = hal.setChannel({ baud: 300 }).catch(({ code }) => code);
    clock.after(30, () => line.unplug());
    await fails(cut, "TIMEOUT", /port was lost/);
    await clock.advance(11_000);
    line.plugIn();
    await connected();
    assert.deepEqual([await stale, line.unit(1).modulator.baud], ["NOT_CONNECTED", 50]);
  });

  it("erases a line that the lost port has cut, before the next one completes it", async () => {
    const { hal, line, fails, clock, connected } = halBench();
    hal.on("frame", ({ meaning }) => {
      const cutMs = ("C01R1M212".length + 0.5) * (11 / 9.6);
      if (meaning.includes("M2125")) clock.after(cutMs, () => line.unplug());
    });
    await fails(hal.setChannel({ preset: "amateur-rtty" }), "TIMEOUT");
    await clock.advance(1000);
    line.plugIn();
    await connected();
    assert.deepEqual([line.unit(1).demodulator.mark, line.unit(1).errors], [1575, []]);
  });

  it("does not take a late answer for the next one", async () => {
    const { hal, line, run, fails, connected } = halBench();
    await connected();
    line.noise = (byte, direction) => {
      if (direction !== "to-host") return undefined;
      line.noise = undefined;
      return { bytes: [byte], delayMs: 1100 };
    };
    await fails(hal.readSignal(1), "TIMEOUT");
    line.unit(1).signal.levelDbm = -44;
    assert.equal((await run(hal.readSignal(1))).levelDbm, -44);
  });

  it("warns when noise has given a setting to another unit", async () => {
    const { hal, line, run, warnings, connected } = halBench();
    await connected();
    let ones = 0;
    line.noise = (byte) => {
      if (byte !== "1".charCodeAt(0) || ++ones < 2) return undefined;
      line.noise = undefined;
      return { bytes: [byte ^ 2] };
    };
    await run(hal.setEcho(1, true));
    assert.deepEqual([line.unit(1).echo, line.unit(2).echo], [true, true]);
    assert.match(warnings.join(), /unit 2 answered C02R1C01R1X1G, which was for another/);
  });

  it("works at 110 baud, in the long format with echo", async () => {
    const before = (line) => Object.assign(line.unit(1), { format: "long", echo: true });
    const { hal, run } = halBench({ baud: 110, before });
    assert.match(await run(hal.readHelp(1, 1)), /Page 1 of 3/);
    assert.equal((await run(hal.setChannel({ preset: "dsc" }))).modulator.mark, 1615);
    assert.equal((await run(hal.selfTest(1))).passed, true);
  });

  it("blames the baud rate when the answers are rubbish", async () => {
    const before = (line) => (line.unit(1).echo = true);
    const { hal, until } = halBench({ before, driver: { baud: 4800 } });
    await until(() => hal.state.status === "disconnected");
    assert.match(hal.state.reason, /baud rate \(4800\) is probably wrong/);
  });

  for (const flowControl of [false, true]) {
    it(`loses nothing to a busy modem, with flow control ${flowControl}`, async () => {
      const simulator = { busyMs: 100, flowControl };
      const { hal, run, line } = halBench({ simulator, driver: { rtscts: flowControl } });
      await run(Promise.all([1, 2, 1].map((unit) => hal.setChannel({ unit, preset: "dsc" }))));
      assert.deepEqual(
        line.units.map((modem) => modem.lostCharacters),
        [0, 0],
      );
    });
  }
});
