const assert = require("node:assert/strict");
const { HalDriver, VirtualClock } = require("../../../dist/lib");
const { halBench } = require("./rig");

const STATES = [false, true].flatMap((remote) =>
  [false, true].flatMap((echo) => ["short", "long"].map((format) => ({ remote, echo, format }))),
);

describe("HalDriver", () => {
  for (const state of STATES) {
    it(`reads everything and changes nothing in ${JSON.stringify(state)}`, async () => {
      const before = (line) => line.units.forEach((modem) => Object.assign(modem, state));
      const { hal, run, line, clock } = halBench({ before, driver: { localOnClose: true } });
      const modem = line.unit(2);
      Object.assign(modem.signal, { levelDbm: -39, lossOfSignal: true });
      modem.modulator.mark = 1600.5;

      const { demodulator, modulator } = await run(hal.readChannels(2));
      assert.deepEqual([demodulator.code, demodulator.remote], ["async-5", state.remote]);
      assert.equal(modulator.mark, 1600.5);
      const signal = await run(hal.readSignal(2));
      assert.deepEqual([signal.levelDbm, signal.lossOfSignal], [-39, true]);
      assert.equal((await run(hal.readSwitches(2))).modulatorChannel, 4);
      assert.equal((await run(hal.readSystem(2))).firmwareVersion, "1.7");
      assert.equal((await run(hal.readTest(2))).active, false);
      for (const page of [1, 2, 3]) {
        assert.match(await run(hal.readHelp(2, page)), /^HAL ST-8000A.*more HELP\.$/s);
      }
      assert.equal(await run(hal.identify()), "HAL ST-8000A, units 1, 2");
      await clock.advance(30_000);
      await run(hal.close());

      for (const { remote, echo, format, errors } of line.units) {
        assert.deepEqual({ remote, echo, format, errors }, { ...state, errors: [] });
      }
    });

    it(`sets and tests when the state turns to ${JSON.stringify(state)} each time`, async () => {
      const { hal, run, line } = halBench({ simulator: { selfTestMs: 100 } });
      const modem = line.unit(1);
      const disturbed = (call) => run((Object.assign(modem, state), call()));
      await disturbed(() => hal.setChannel({ mark: 1000.5, space: 1170.5 }));
      await disturbed(() => hal.setHalfHertz(1, false));
      await disturbed(() => hal.startTest(1, "mark"));
      assert.equal(modem.sendingTones, true);
      await disturbed(() => hal.stopTest(1));
      assert.equal((await disturbed(() => hal.selfTest(1))).passed, true);
      assert.deepEqual([modem.modulator.mark, modem.test, modem.errors], [1000.5, undefined, []]);
    });
  }

  it("sets a channel when the operator takes LOCAL between two of its lines", async () => {
    const { hal, run, line } = halBench();
    hal.on("frame", ({ direction }) => direction === "sent" && (line.unit(1).remote = false));
    assert.equal((await run(hal.setChannel({ baud: 75 }))).modulator.baud, 75);
  });

  it("sets echo, format, display, half hertz and LOCAL", async () => {
    const { hal, run, line } = halBench();
    await run(hal.setEcho(2, true));
    await run(hal.setFormat(2, "long"));
    await run(hal.setDisplay(2, "center-shift"));
    await run(hal.setHalfHertz(2, true));
    await run(hal.setRemote(2, false));
    const { echo, format, display, remote, demodulator, modulator } = line.unit(2);
    assert.deepEqual([echo, format, display, remote], [true, "long", "center-shift", false]);
    assert.deepEqual([demodulator.halfHertz, modulator.halfHertz], [true, true]);
  });

  it("copies a channel either way, and restores the defaults", async () => {
    const { hal, run, line } = halBench();
    line.unit(1).demodulator.baud = 75;
    assert.equal((await run(hal.copyChannel(1, "demodulator"))).modulator.baud, 75);
    line.unit(1).modulator.baud = 300;
    assert.equal((await run(hal.copyChannel(1, "modulator"))).demodulator.baud, 300);
    assert.equal((await run(hal.restoreDefaults(1))).demodulator.baud, 50);
  });

  it("sends raw commands once, and returns their answer", async () => {
    const { hal, run, fails, line, sent } = halBench();
    line.unit(2).remote = false;
    assert.equal(await run(hal.raw(1, "c04 g")), "C04M1575S2425B0050J0N0H0U0R0");
    assert.equal(await run(hal.raw(2, "k1700, v170")), "");
    assert.equal(line.unit(2).demodulator.mark, 1615);
    await fails(hal.raw(1, "B10"), "REJECTED", /error 5 \(baud rate too low/);
    assert.equal(sent.filter((text) => text.includes("B10")).length, 1);
  });

  for (const localOnClose of [false, true]) {
    it(`${localOnClose ? "gives LOCAL back" : "stays in REMOTE"} on closing`, async () => {
      const { hal, run, line } = halBench({ units: [1, 2, 9], driver: { localOnClose } });
      for (const unit of [1, 9]) await run(hal.setChannel({ unit, baud: 75 }));
      await run(hal.close());
      const remote = line.units.map((modem) => modem.remote);
      assert.deepEqual(remote, [!localOnClose, true, !localOnClose]);
    });
  }

  it("offers three units on a sim port, and leaves no timer behind", async () => {
    const clock = new VirtualClock();
    const hal = new HalDriver({ port: "sim", clock });
    assert.deepEqual(await clock.run(hal.findUnits()), [1, 2, 3]);
    await clock.run(hal.close());
    assert.equal(clock.pendingTimers, 0);
  });

  it("refuses wrong options and arguments", async () => {
    assert.throws(() => new HalDriver({ port: "sim", baud: 115200 }), { code: "INVALID_INPUT" });
    const { hal, fails } = halBench();
    await fails(hal.readChannels(0), "INVALID_INPUT", /unit/);
    await fails(hal.readHelp(1, 4), "INVALID_INPUT", /page/);
    await fails(hal.copyChannel(1, "both"), "INVALID_INPUT", /demodulator or modulator/);
    await fails(hal.startTest(1, "self-test"), "INVALID_INPUT", /test must be/);
    await fails(hal.startTest(1, "mark", { maxSeconds: 0 }), "INVALID_INPUT", /maxSeconds/);
  });

  it("explains each frame in a trace", async () => {
    const { hal, run, connected } = halBench();
    await connected();
    const meanings = [];
    hal.on("frame", ({ meaning }) => meanings.push(meaning));
    await run(hal.raw(2, "B10W0")).catch(() => undefined);
    assert.deepEqual(meanings.slice(-3), [
      "C03R1B10W0G (unit 2 demodulator, REMOTE, baud 10, code sync, read status)",
      "E5 (error 5: baud rate too low, so it was set to 30)",
      "C03M1575S2425B0030J0N0H0W0Y0D0A1R1 (unit 2 demodulator: mark 1575 Hz, space 2425 Hz, 30 baud)",
    ]);
  });
});
