const assert = require("node:assert/strict");
const { halBench } = require("./rig");

describe("HalDriver's tone tests", () => {
  for (const test of ["mark", "space", "alternating", "loopback-0", "loopback-20", "loopback-45"]) {
    it(`runs ${test} until its time limit`, async () => {
      const { hal, run, line, until } = halBench();
      const started = await run(hal.startTest(2, test, { maxSeconds: 3 }));
      assert.deepEqual([started.test, started.active, line.unit(2).test], [test, true, test]);
      assert.equal((await run(hal.readSignal(2))).test, test);
      await until(() => !line.unit(2).test, 3000);
    });
  }

  it("keeps a limit for each unit", async () => {
    const { hal, run, line, until } = halBench();
    await run(hal.startTest(1, "mark", { maxSeconds: 10 }));
    await run(hal.startTest(2, "mark", { maxSeconds: 1 }));
    await until(() => !line.unit(2).sendingTones, 1100);
    assert.equal(line.unit(1).sendingTones, true);
  });

  it("stops ahead of a full queue, also in LOCAL", async () => {
    const { hal, run, line, until } = halBench();
    await run(hal.startTest(1, "mark", { maxSeconds: 1 }));
    line.unit(1).pressRemote();
    for (let count = 0; count < 1100; count++) hal.readChannels(2).catch(() => undefined);
    await until(() => !line.unit(1).sendingTones, 1300);
  });

  it("stops on its signal, and on closing", async () => {
    const { hal, run, line, until } = halBench();
    const stop = new AbortController();
    await run(hal.startTest(1, "mark", { signal: stop.signal }));
    await run(hal.startTest(2, "space"));
    stop.abort();
    await until(() => !line.unit(1).sendingTones, 100);
    await run(hal.close());
    assert.equal(line.unit(2).sendingTones, false);
  });

  it("stops first of all after a reconnect", async () => {
    const { hal, run, line, until, clock, sent } = halBench();
    await run(hal.startTest(2, "mark"));
    line.unplug();
    await clock.advance(3000);
    sent.length = 0;
    line.plugIn();
    await until(() => !line.unit(2).sendingTones, 2100);
    assert.equal(sent[0], "C04R1C03R1X0F0Q0T0TG");
  });

  it("stops what a killed process left on", async () => {
    const keyed = new Set(["tones-9"]);
    const keyedStore = { list: () => [...keyed], remove: (name) => keyed.delete(name) };
    const before = (line) => Object.assign(line.unit(9), { test: "mark", remote: false });
    const { line, connected } = halBench({ units: [9], before, driver: { keyedStore } });
    await connected();
    assert.deepEqual([line.unit(9).sendingTones, keyed.size], [false, 0]);
  });

  it("never starts a test that was stopped while it waited", async () => {
    const { hal, run, sent, connected } = halBench();
    await connected();
    const started = hal.startTest(1, "mark").catch(({ code }) => code);
    await run(hal.stopTest(1));
    assert.equal(await run(started), "CLOSED");
    assert.ok(!sent.join().includes("T2"));
  });

  it("does not count an absent unit as keyed", async () => {
    const { hal, fails, clock, warnings, sent } = halBench();
    await fails(hal.startTest(5, "mark"), "TIMEOUT", /unit 5/);
    await clock.advance(5000);
    assert.deepEqual([warnings, sent.filter((text) => /T\d/.test(text))], [[], []]);
  });

  it("serves the others while a keyed unit is unreachable, and warns once", async () => {
    const { hal, run, line, clock, warnings, until } = halBench();
    const released = [];
    hal.on("released", ({ transmitter }) => released.push(transmitter));
    await run(hal.startTest(1, "mark", { maxSeconds: 1 }));
    line.unit(1).switchOff();
    await clock.advance(5000);
    assert.match(await run(hal.readHelp(2, 1)), /Page 1/);
    assert.equal(warnings.length, 1);
    line.unit(1).switchOn();
    await until(() => released.includes("tones-1"), 2000);
  });

  it("does not let a long answer on a slow line hold up the release", async () => {
    const { hal, run, line, until } = halBench({ baud: 300 });
    await run(hal.startTest(1, "mark", { maxSeconds: 8 }));
    const help = hal.readHelp(2, 1);
    await until(() => !line.unit(1).sendingTones, 6000);
    assert.match(await run(help), /^HAL.*Page 1 of 3.*more HELP\.$/s);
  });

  it("stops tones that noise has made of a setting", async () => {
    const { hal, run, line, warnings, connected, until } = halBench();
    await connected();
    line.noise = (byte) => {
      if (byte !== "P".charCodeAt(0)) return undefined;
      line.noise = undefined;
      return { bytes: [byte ^ 4] };
    };
    await run(hal.copyChannel(1, "modulator"));
    await until(() => warnings.length > 0, 500);
    assert.match(warnings[0], /unit 1 started a test unasked.*has been stopped/);
    assert.equal(line.unit(1).sendingTones, false);
  });

  it("stops tones that noise has made of the periodic check", async () => {
    const { line, warnings, connected, until } = halBench({ baud: 1200 });
    await connected();
    line.noise = (byte, direction) => {
      if (byte !== "T".charCodeAt(0) || direction !== "to-device") return undefined;
      line.noise = undefined;
      return { bytes: [byte, "2".charCodeAt(0)] };
    };
    await until(() => line.unit(1).sendingTones);
    await until(() => !line.unit(1).sendingTones && warnings.length === 1, 3000);
  });

  it("stops tones that a damaged address has started in another unit", async () => {
    const { hal, line, fails, connected, until } = halBench();
    await connected();
    line.noise = (byte, direction) =>
      direction === "to-device" && byte === "2".charCodeAt(0)
        ? { bytes: ["4".charCodeAt(0)] }
        : undefined;
    await fails(hal.startTest(1, "space"), "TIMEOUT");
    assert.equal(line.unit(2).commandLines[2], "C01R1C04R1T0T3G");
    await until(() => line.units.every((modem) => !modem.sendingTones), 500);
  });

  it("starts no test by a raw command, however it is written", async () => {
    const { hal, run, fails, line } = halBench();
    const forms = ["T2", "t3", "T 4", "T,2", "T02", "T2.0", "A1 t , 2", "T1", "T5", "T9", "T0 2"];
    const hidden = ["TX\b2", "T0\x7f2", "G\rT2", "T\n2", "T\t2", "\xd42", "T\xb2", "2", ",2"];
    for (const text of [...forms, ...hidden]) await fails(hal.raw(1, text), "INVALID_INPUT");
    assert.equal(await run(hal.raw(1, "T")), "BIT: No Test Active.");
    await fails(hal.raw(1, "C01A0C03A0"), "INVALID_INPUT", /one unit/);
    await fails(hal.raw(1, "A1".repeat(38)), "INVALID_INPUT", /room for 74/);
    assert.equal(line.unit(1).test, undefined);
  });

  it("returns the test menu, and leaves it again", async () => {
    const { hal, run, sent } = halBench();
    assert.match(await run(hal.readTestMenu(1)), /BIT/);
    assert.deepEqual(sent.slice(-2), ["C01T9", "C02R1C01R1X0F0Q0T0TG"]);
  });
});

describe("HalDriver.selfTest", () => {
  it("reports each step as it ends", async () => {
    const { hal, run } = halBench();
    const progress = [];
    const report = await run(hal.selfTest(2, { onProgress: (step) => progress.push(step) }));
    assert.deepEqual([report.passed, report.tests.length], [true, 12]);
    const third = { id: "3", name: "RAM Memory Test", passed: true, done: 3, total: 12 };
    assert.deepEqual([progress.length, progress[2]], [12, third]);
  });

  it("names the steps that fail", async () => {
    const { hal, run, line } = halBench();
    line.unit(1).failingSteps = ["4", "B"];
    const { passed, failed } = await run(hal.selfTest(1));
    assert.deepEqual([passed, failed], [false, ["EEPROM Memory Test", "Remote Port Test"]]);
  });

  it("lets other units' tones be released on time, and keeps its turn", async () => {
    const { hal, run, line, until } = halBench({
      units: [1, 2, 3],
      simulator: { selfTestMs: 40_000 },
    });
    await run(hal.startTest(1, "mark", { maxSeconds: 5 }));
    await run(hal.startTest(3, "mark", { maxSeconds: 5 }));
    const order = [];
    const report = hal.selfTest(2).finally(() => order.push("self-test"));
    const next = hal.readSignal(1).finally(() => order.push("signal"));
    await until(() => !line.unit(1).sendingTones && !line.unit(3).sendingTones, 5200);
    assert.equal((await run(report)).passed, true);
    await run(next);
    assert.deepEqual(order, ["self-test", "signal"]);
  });

  it("can be stopped, without holding up a release", async () => {
    const { hal, run, line, until, clock } = halBench({ simulator: { selfTestMs: 15_000 } });
    await run(hal.startTest(1, "mark", { maxSeconds: 3 }));
    const report = hal.selfTest(2).catch(({ code }) => code);
    await clock.advance(1000);
    const stopped = hal.stopTest(2);
    await until(() => !line.unit(1).sendingTones, 2200);
    await run(stopped);
    assert.deepEqual([await report, line.unit(2).test], ["CLOSED", undefined]);
  });

  it("never begins when it is stopped at once", async () => {
    const { hal, run, sent, clock, connected } = halBench();
    await connected();
    const report = hal.selfTest(1).catch(({ code }) => code);
    await clock.advance(20);
    await run(hal.stopTest(1));
    assert.deepEqual([await report, sent.includes("C01T1")], ["CLOSED", false]);
  });

  it("holds up no release when it has outlived its limit", async () => {
    const { hal, run, fails, line, until } = halBench({ units: [1, 2, 3] });
    await run(hal.startTest(1, "mark", { maxSeconds: 3 }));
    await fails(hal.selfTest(2, { maxSeconds: 1 }), "TIMEOUT");
    const waiting = hal.startTest(3, "mark").catch(({ code }) => code);
    await until(() => !line.unit(1).sendingTones, 1300);
    assert.deepEqual([await waiting, line.unit(3).sendingTones], ["CLOSED", false]);
  });

  it("fails when the port vanishes, and works again on its return", async () => {
    const { hal, run, fails, line, clock } = halBench();
    clock.after(2000, () => line.unplug());
    await fails(hal.selfTest(1), "TIMEOUT", /port was lost/);
    line.plugIn();
    assert.equal((await run(hal.selfTest(1))).passed, true);
  });

  it("does not hold up the closing", async () => {
    const { hal, run, line, clock } = halBench({ simulator: { selfTestMs: 40_000 } });
    await run(hal.startTest(1, "mark"));
    const report = hal.selfTest(2).catch(({ code }) => code);
    await clock.advance(1000);
    await clock.run(hal.close(), 500);
    assert.deepEqual([await report, line.unit(1).sendingTones], ["CLOSED", false]);
  });

  it("is refused under flow control while another unit sends tones", async () => {
    const { hal, run, fails } = halBench({ driver: { rtscts: true } });
    await run(hal.startTest(1, "mark"));
    await fails(hal.selfTest(2), "UNSUPPORTED", /Stop those first/);
    assert.equal((await run(hal.selfTest(1))).passed, true);
  });

  it("gives up at its time limit, and the line goes on", async () => {
    const { hal, run, fails } = halBench();
    await fails(hal.selfTest(1, { maxSeconds: 2 }), "TIMEOUT", /step \d of 12.*more than 2 s/);
    assert.equal((await run(hal.readSignal(2))).levelDbm, -10);
  });
});
