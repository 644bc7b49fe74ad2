const assert = require("node:assert/strict");
const { ERROR_CODES, randomNoise } = require("../../../dist/lib");
const { seededRandom } = require("../../../dist/lib/core/random");
const { changingDelay } = require("../../support/delay");
const { connectedRig, faultAt, makeRig, watchReleases } = require("./rig");

const FIRST_SEED = Number(process.env.FUZZ_SEED ?? 1);
const RUNS = Number(process.env.FUZZ_RUNS ?? 60);
const STUBBORN = { keyOutlastsPriority: true };
const NAMES_THE_SETTING = /\d+ ms late.*Network delay \(networkDelayMs\)/;

/** Noise that loses the first so many of these characters on their way to the radio. */
function losing(characters, count) {
  let lost = 0;
  return (byte, way) =>
    way === "to-device" && characters.includes(String.fromCharCode(byte)) && lost++ < count
      ? { bytes: [] }
      : undefined;
}

const WAYS = {
  ptt: { key: "#", start: (driver) => driver.key(), stop: (driver) => driver.unkey() },
  alarm: {
    key: "b",
    start: (driver) => driver.sendAlarm({ armed: true }),
    stop: (driver) => driver.stopAlarm(),
  },
};

describe("a Skanti whose answers come late", function () {
  this.timeout(600_000);

  for (const [name, { key, start, stop }] of Object.entries(WAYS)) {
    it(`${name}: works, and is released though one release is lost`, async () => {
      for (const networkDelayMs of [undefined, 100]) {
        for (const baud of [300, 2400]) {
          for (let lateMs = 150; lateMs <= 600; lateMs += 25) {
            const rig = makeRig({ baud, networkDelayMs, simulator: STUBBORN });
            const { driver, sim, run } = rig;
            const where = `${lateMs} ms late at ${baud} baud, with ${networkDelayMs} ms allowed`;
            const wrong = watchReleases(rig);
            sim.delayMs = lateMs / 2;
            await run(driver.tune({ frequency: "16420 kHz" }));
            await run(start(driver));
            assert.deepEqual([sim.keyed, sim.txFrequency], [true, 16_420_000], where);
            sim.noise = losing(key, 1);
            await run(stop(driver));
            assert.deepEqual([sim.keyed, wrong, sim.resets], [false, [], 0], where);
          }
        }
      }
    });

    it(`${name}: is never called released while every release is lost`, async () => {
      for (let delayMs = 0; delayMs <= 2400; delayMs += delayMs < 400 ? 20 : 200) {
        const { driver, sim, clock, run, payloads } = await connectedRig({ simulator: STUBBORN });
        await run(start(driver));
        sim.delayMs = delayMs;
        driver.control("volume-up", 3).catch(() => {});
        await clock.advance(1500);
        sim.noise = losing(key, Infinity);
        await assert.rejects(run(stop(driver)), { code: /TIMEOUT|PROTOCOL|NOT_CONNECTED/ });
        await clock.advance(30_000);
        assert.deepEqual(payloads("released"), [], `${delayMs} ms`);
        assert.match(payloads("warning").join(), /may still be transmitting/);
      }
    });
  }

  it("is not called released by the answers that a stalled line has held back", async () => {
    for (const way of ["to-host", "to-device"]) {
      for (const stallMs of [2000, 5500, 6000, 7000, 8000, 12_000, 30_000]) {
        for (const lostCount of [1, Infinity]) {
          const rig = await connectedRig({ simulator: STUBBORN });
          const { driver, sim, clock, run } = rig;
          const wrong = watchReleases(rig);
          await run(driver.key());
          const stall = faultAt(0, way, (byte) => ({ bytes: [byte], delayMs: stallMs }));
          const lose = losing("#", lostCount);
          sim.noise = (byte, direction) => stall(byte, direction) ?? lose(byte, direction);
          await clock.advance(2500);
          driver.unkey().catch(() => {});
          await clock.advance(stallMs + 20_000);
          const where = `${stallMs} ms ${way}, ${lostCount} lost`;
          assert.deepEqual(wrong, [], where);
          if (lostCount === 1) assert.equal(rig.payloads("released").length, 1, where);
        }
      }
    }
  });

  it("does not take the repeat of an older ACK for the answer to a lost UNKEY", async () => {
    const rig = await connectedRig({ simulator: STUBBORN });
    const { driver, sim, run } = rig;
    const wrong = watchReleases(rig);
    await run(driver.key());
    sim.noise = losing("#", 1);
    const release = driver.unkey();
    sim.clock.after(40, () => sim.send([0xff]));
    await run(release);
    assert.deepEqual([sim.keyed, wrong], [false, []]);
  });

  for (const protocol of ["cu", "tu"]) {
    it(`confirms no release wrongly, and keys only where tuned, as the delay changes (${protocol})`, async () => {
      let releases = 0;
      for (let seed = FIRST_SEED; seed < FIRST_SEED + RUNS; seed++) {
        const random = seededRandom(seed);
        const pick = (choices) => choices[Math.floor(random() * choices.length)];
        const simulator = { ...STUBBORN, software: pick([80, 92]), tuneMs: pick([1000, 17_000]) };
        const networkDelayMs = pick([undefined, 100]);
        const rig = await connectedRig({
          protocol,
          baud: pick([300, 2400]),
          networkDelayMs,
          simulator,
        });
        const { driver, sim, clock, run, payloads } = rig;
        rig.untrace();
        const wrong = watchReleases(rig);
        const mostMs = pick([150, 300, 600, 1500]);
        const endDelay = changingDelay(sim, { mostMs, everyMs: pick([300, 3000]), seed });
        const drops = randomNoise({ rate: 0.01, seed, faults: ["drop"] });
        const dropsReleases = randomNoise({ rate: 0.6, seed, faults: ["drop"] });
        sim.noise = (byte, way) =>
          (way === "to-device" && "#b!".includes(String.fromCharCode(byte))
            ? dropsReleases
            : drops)(byte, way);
        const actions = [
          () => driver.tune({ frequency: "16420 kHz" }),
          () => driver.tuneAntenna(),
          () => driver.key().finally(() => driver.unkey()),
          () => driver.sendAlarm({ armed: true }).finally(() => driver.stopAlarm()),
        ].slice(0, protocol === "cu" ? 4 : 2);
        for (let turn = 0; turn < 12; turn++) {
          const error = await run(pick(actions)(), 300_000).then(
            () => {},
            (failure) => failure,
          );
          if (error) assert.ok(ERROR_CODES.includes(error.code), error.stack);
        }
        endDelay();
        sim.noise = undefined;
        await clock.advance(40_000);
        assert.deepEqual([wrong, sim.keyed, sim.priority], [[], false, "local"], `seed ${seed}`);
        for (const { frequency } of sim.transmissions) {
          assert.ok([2_182_000, 16_420_000].includes(frequency), `seed ${seed}: on ${frequency}`);
        }
        releases += payloads("released").length;
      }
      assert.ok(releases > RUNS, `${releases} releases`);
    });

    it(`names the setting that mends a delay which is too long (${protocol})`, async () => {
      for (const delayMs of [700, 1000, 1400, 1900]) {
        const { driver, sim, run } = makeRig({ protocol });
        sim.delayMs = delayMs;
        const error = await run(driver.tune({ frequency: "4125k" })).then(assert.fail, (e) => e);
        assert.match(error.message, NAMES_THE_SETTING, `${delayMs} ms`);
        assert.doesNotMatch(error.message, /baud/);
        const networkDelayMs = Number(/to (\d+) ms\./.exec(error.message)[1]);
        const mended = makeRig({ protocol, networkDelayMs, deadlineMs: 60_000 });
        mended.sim.delayMs = delayMs;
        await mended.run(mended.driver.tune({ frequency: "4125k" }), 120_000);
      }
    });

    it(`names it when the delay begins later (${protocol})`, async () => {
      const { driver, sim, run } = await connectedRig({ protocol });
      sim.delayMs = 1200;
      const tuning = run(driver.tune({ frequency: "4125k" }));
      await assert.rejects(tuning, { message: NAMES_THE_SETTING });
    });

    it(`warns of it when a command has failed before its first answer (${protocol})`, async () => {
      const { driver, sim, clock, run, payloads } = await connectedRig({ protocol });
      sim.delayMs = 2450;
      await assert.rejects(run(driver.readConfiguration()), { message: /its cable\.$/ });
      await clock.advance(30_000);
      assert.deepEqual(
        payloads("warning").map((text) => NAMES_THE_SETTING.test(text)),
        [true],
      );
    });

    it(`does not blame delay for lost characters, a slow tuner or a dead radio (${protocol})`, async () => {
      const { driver, sim, clock, run } = await connectedRig({
        protocol,
        simulator: { tuneMs: 2500 },
      });
      await run(driver.tuneAntenna());
      sim.powerCycle(500);
      await clock.advance(1000);
      await run(driver.tune({ frequency: "4125k" })).catch(() => {});
      sim.noise = losing("4", 2);
      await run(driver.tune({ frequency: "4125k" }));
      sim.powerOff();
      const error = await run(driver.tune({ frequency: "4125k" })).then(assert.fail, (e) => e);
      assert.doesNotMatch(error.message, /late|delay/i);
    });
  }

  it("does not repeat a step because of a late refusal that was for another command (tu)", async () => {
    for (let delayMs = 400; delayMs <= 1600; delayMs += 50) {
      const { driver, sim, clock, run } = await connectedRig({ protocol: "tu" });
      sim.delayMs = delayMs;
      clock.after(2500, () => (sim.delayMs = 300));
      await run(driver.control("meter", "amps")).catch(() => {});
      await run(driver.control("sensitivity-up"));
      assert.equal(sim.settings.sensitivity, 51, `${delayMs} ms`);
    }
  });
});
