const assert = require("node:assert/strict");
const { halBench } = require("./rig");
const { checkProperty, fc } = require("../../support/properties");

const tonesOf = ({ mark, space }) => [mark, space];

describe("HalDriver.setChannel", () => {
  it("sets both channels in one line, and returns them as read back", async () => {
    const { hal, run, sent } = halBench();
    const result = await run(hal.setChannel({ unit: 2, preset: "dsc", mute: true, hold: false }));
    assert.equal(sent.at(-1), "C04R1C03R1M1615S1785B100H0W0C04M1615S1785B100H0U1GC03G");
    const common = { unit: 2, mark: 1615, space: 1785, center: 1700, shift: 170, baud: 100 };
    const plain = { mode: "fsk", polarity: "normal", hold: false, remote: true };
    assert.deepEqual(result, {
      demodulator: {
        ...{ channel: "demodulator", ...common, ...plain, code: "sync" },
        ...{ regeneration: false, diversity: false, autoMarkHold: true },
      },
      modulator: { channel: "modulator", ...common, ...plain, mute: true },
    });
  });

  for (const [preset, mark, space, baud, wordLength] of [
    ["rtty-850", 1575, 2425, 50, 5],
    ["amateur-rtty", 2125, 2295, 45, 5],
    ["dsc", 1615, 1785, 100, 0],
    ["navtex", 1615, 1785, 100, 0],
    ["SITOR", 1615, 1785, 100, 0],
  ]) {
    it(`has the preset ${preset}`, async () => {
      const { hal, run, line } = halBench();
      const { demodulator } = line.unit(1);
      Object.assign(demodulator, { mark: 400, space: 500, baud: 300, wordLength: 8 });
      await run(hal.setChannel({ preset }));
      assert.deepEqual(demodulator, { ...demodulator, mark, space, baud, wordLength });
    });
  }

  for (const [settings, tones] of [
    [{ center: "1.7 kHz", shift: 85 }, [1657.5, 1742.5]],
    [{ mark: "2125,5", shift: 170 }, [2125.5, 2295.5]],
    [{ space: 2295, center: 2210 }, [2125, 2295]],
    [{ mark: 2425, space: 1575 }, [2425, 1575]],
    [{ mark: 1615, space: 1785, center: 1700, shift: 170 }, [1615, 1785]],
    [{ center: 1500 }, [1075, 1925]],
    [{ shift: 170 }, [1915, 2085]],
    [{ space: 1745 }, [1575, 1745]],
    [{ preset: "navtex", center: 1000 }, [915, 1085]],
  ]) {
    it(`takes ${JSON.stringify(settings)} as ${tones.join(" and ")} Hz`, async () => {
      const { hal, run, line } = halBench();
      await run(hal.setChannel(settings));
      assert.deepEqual(tonesOf(line.unit(1).demodulator), tones);
      assert.deepEqual(tonesOf(line.unit(1).modulator), tones);
    });
  }

  it("swaps the tones by way of a third, so that they never meet", async () => {
    const { hal, run, sent } = halBench();
    await run(hal.setChannel({ channel: "modulator", mark: 2425, space: 1575 }));
    assert.equal(sent.at(-1), "C01R1C02R1M300S1575M2425GC01G");
  });

  it("leaves the other channel and the other unit alone", async () => {
    const { hal, run, line } = halBench();
    await run(hal.setChannel({ channel: "modulator", preset: "dsc", mode: "fsk" }));
    assert.equal(line.unit(1).modulator.mark, 1615);
    assert.equal(line.unit(1).demodulator.mark, 1575);
    assert.equal(line.unit(2).modulator.mark, 1575);
  });

  for (const [settings, message] of [
    [{}, /nothing to set/],
    ["dsc", /must be an object/],
    [{ preset: "psk31" }, /preset must be rtty-850/],
    [{ preset: "dsc", unit: 10 }, /unit must be/],
    [{ mark: 299.5 }, /mark 299.5 Hz is outside/],
    [{ mark: 1575.3 }, /nearest is 1575.5 Hz/],
    [{ mark: "1575T2" }, /mark must be/],
    [{ shift: 2701 }, /shift must be/],
    [{ baud: 45.45 }, /Use 45/],
    [{ baud: 1201 }, /30 to 1200/],
    [{ center: 400, shift: 850 }, /would give mark -25 Hz/],
    [{ mark: 1000, space: 1000 }, /at least 1 Hz apart/],
    [{ mark: 1615, space: 1785, shift: 850 }, /contradict.*shift 170/],
    [{ channel: "modulator", diversity: true }, /modulator has no diversity/],
    [{ channel: "demodulator", mute: false }, /demodulator has no mute/],
  ]) {
    it(`refuses ${JSON.stringify(settings)} before anything is sent`, async () => {
      const { hal, fails, sent, connected } = halBench();
      await connected();
      await fails(hal.setChannel(settings), "INVALID_INPUT", message);
      assert.deepEqual(sent, ["C01G"]);
    });
  }

  it("changes no tone when a lone centre does not suit the present shift", async () => {
    const { hal, fails, line } = halBench();
    await fails(hal.setChannel({ center: 400, baud: 75 }), "INVALID_INPUT", /mark -25 Hz/);
    assert.deepEqual([line.unit(1).demodulator.mark, line.unit(1).demodulator.baud], [1575, 50]);
  });

  it("names a setting that the modem did not take", async () => {
    const { hal, fails, line } = halBench();
    Object.defineProperty(line.unit(1).demodulator, "diversity", { get: () => false, set() {} });
    const work = hal.setChannel({ diversity: true, baud: 75 });
    await fails(work, "REJECTED", /: demodulator diversity is false, not true\.$/);
  });

  it("gives the modem's own reason when it refuses", async () => {
    const { hal, fails, line } = halBench();
    Object.defineProperty(line.unit(1), "remote", { get: () => false, set() {} });
    await fails(hal.setChannel({ baud: 75 }), "REJECTED", /error 4 \(the unit is not in REMOTE/);
  });

  it("reaches any legal setting from any other, in any state, without an error", async () => {
    const tone = fc.oneof(
      fc.integer({ min: 600, max: 6000 }).map((halves) => halves / 2),
      fc.constantFrom(300, 300.5, 400, 1575, 2425, 3000),
    );
    const pair = fc
      .record({ mark: tone, space: tone })
      .filter(({ mark, space }) => Math.abs(mark - space) >= 1);
    const setting = fc.record({
      tones: pair,
      byCenter: fc.boolean(),
      baud: fc.integer({ min: 30, max: 1200 }),
      mode: fc.constantFrom("fsk", "mark-only", "space-only"),
      polarity: fc.constantFrom("normal", "reverse"),
      wordLength: fc.constantFrom(0, 5, 6, 7, 8),
      ...Object.fromEntries(
        ["hold", "regeneration", "diversity", "autoMarkHold", "mute"].map((n) => [n, fc.boolean()]),
      ),
    });
    const state = fc.record({
      remote: fc.boolean(),
      echo: fc.boolean(),
      format: fc.constantFrom("short", "long"),
      display: fc.constantFrom("mark-space", "center-shift"),
    });
    const { hal, run, line, sent } = halBench({ units: [9], baud: 38400 });
    const modem = line.unit(9);

    const reaches = async (from, found, { tones, byCenter, wordLength, mute, ...others }) => {
      Object.assign(modem, found);
      for (const side of [modem.demodulator, modem.modulator]) {
        Object.assign(side, from, { halfHertz: false });
      }
      const [center, shift] = [(tones.mark + tones.space) / 2, tones.space - tones.mark];
      const given = byCenter && shift > 0 && shift % 1 === 0 ? { center, shift } : tones;
      const code = wordLength ? `async-${wordLength}` : "sync";
      await run(hal.setChannel({ unit: 9, ...given, ...others, code, mute }));

      const { baud, polarity, hold } = others;
      const { demodulator, modulator } = modem;
      assert.deepEqual(demodulator, { ...demodulator, ...tones, ...others, wordLength });
      assert.deepEqual(modulator, { ...modulator, ...tones, baud, polarity, hold, mute });
      assert.deepEqual(modem.errors, []);
    };
    await checkProperty(fc.asyncProperty(pair, state, setting, reaches), 300);
    assert.ok(sent.every((text) => text.length <= 80 && text.startsWith("C")));
  });
});
