const assert = require("node:assert/strict");
const { isDeepStrictEqual } = require("node:util");
const { ERROR_CODES, randomNoise } = require("../../../dist/lib");
const { seededRandom } = require("../../../dist/lib/core/random");
const { changingDelay } = require("../../support/delay");
const { connectedRig, watchReleases } = require("./rig");

/** Each delay is one way, and more than the connection is set to allow for. */
const LINES = [
  { line: "a direct line", total: 10_000 },
  { line: "a steady delay", total: 1000, delay: { leastMs: 150, mostMs: 150 } },
  { line: "a changing delay", total: 1000, delay: { mostMs: 250 } },
];
const SEED = Number(process.env.FUZZ_SEED ?? 1);

/**
 * Each operation has its weight, and returns whether its result is true. Those whose names begin
 * with "unchecked" have no redundancy: a wrong byte can be another valid one.
 */
function operationsOf({ driver, sim }, below, state) {
  const tune = async () => {
    const frequency = 1_600_000 + 100 * below(284_000);
    state.frequency = frequency;
    await driver.tune({ frequency });
    return sim.rxFrequency === frequency && sim.txFrequency === frequency;
  };
  const setting = (command, field, values) => async () => {
    const value = values[below(values.length)];
    await driver.control(command, value);
    return sim.settings[field] === value;
  };
  const tuneAntenna = () => driver.tuneAntenna().then(() => true);
  const configuration = async () => {
    const { filters, duplex, mfFilter, powerWatts } = await driver.readConfiguration();
    return isDeepStrictEqual([filters.length, duplex, mfFilter, powerWatts], [5, true, true, 250]);
  };
  if (driver.protocol === "tu") {
    return [
      ["tune", 3, tune],
      ["bfo", 8, setting("bfo", "bfo", [-1200, 0, 700, 3000])],
      ["antenna", 4, tuneAntenna],
      ["meter", 40, setting("meter", "meter", ["watts", "amps"])],
      ["unchecked setting", 35, setting("power-limit", "powerLimit", [10, 100, 250])],
      ["unchecked reading", 10, configuration],
    ];
  }
  const key = async () => {
    await driver.key();
    const wasKeyed = sim.transmissions.length > 0 && (sim.keyed || state.wasReleased);
    await driver.unkey();
    return wasKeyed && !sim.keyRequested;
  };
  const meters = async () => {
    sim.setSignal(below(10), 10 + below(11));
    const { rxSignal, txSignal } = await driver.readMeters();
    return rxSignal === sim.meters.rx && txSignal === sim.meters.tx;
  };
  return [
    ["tune", 45, tune],
    ["register", 15, setting("guard-register", "guardRegister", [1, 11, 25, 200])],
    ["bfo", 5, setting("bfo", "bfo", [-1200, 0, 700, 3000])],
    ["key", 10, key],
    ["antenna", 3, tuneAntenna],
    ["unchecked meters", 20, meters],
    ["unchecked reading", 2, configuration],
  ];
}

describe("the Skanti driver under noise", function () {
  this.timeout(300_000);

  const cases = ["cu", "tu"].flatMap((protocol) => LINES.map((line) => ({ protocol, ...line })));
  for (const { protocol, line, total, delay } of cases) {
    it(`settles ${total} operations on ${line}, and reports no wrong result that it could see (${protocol})`, async () => {
      const rig = await connectedRig({ protocol, simulator: { keyOutlastsPriority: true } });
      const { driver, sim, clock, run, events } = rig;
      rig.untrace();
      const random = seededRandom(SEED);
      const below = (limit) => Math.floor(random() * limit);
      const state = { frequency: 2_182_000 };
      driver.on("keyed", () => (state.wasReleased = false));
      driver.on("released", () => (state.wasReleased = true));
      const operations = operationsOf(rig, below, state).flatMap(([name, weight, operate]) =>
        Array(weight).fill({ name, operate }),
      );
      const counts = {};
      const count = (name) => (counts[name] = (counts[name] ?? 0) + 1);
      sim.noise = randomNoise({ rate: 0.005, seed: SEED });
      const endDelay = delay && changingDelay(sim, { ...delay, seed: SEED });
      const wrongReleases = watchReleases(rig);

      for (let done = 0; done < total; done++) {
        const { name, operate } = operations[below(operations.length)];
        const start = clock.now();
        const outcome = await run(operate(), 300_000).catch((error) => error);
        if (outcome instanceof Error) assert.ok(ERROR_CODES.includes(outcome.code), outcome.stack);
        count(outcome instanceof Error ? "failed" : outcome ? "right" : `wrong ${name}`);
        const last = sim.transmissions.at(-1);
        if (last?.atMs > start) assert.equal(last.frequency, state.frequency, `operation ${done}`);
        assert.ok(clock.pendingTimers < 20);
        assert.ok(!events.splice(0).some(({ payload }) => /Internal/.test(payload)));
      }

      if (process.env.NOISE_REPORT) console.log(protocol, line, counts);
      const wrong = Object.keys(counts).filter((name) => /^wrong (?!unchecked)/.test(name));
      assert.deepEqual(wrong, [], JSON.stringify(counts));
      assert.ok(counts.right > total * 0.95, JSON.stringify(counts));
      assert.deepEqual(wrongReleases, []);
      endDelay?.();
      sim.noise = undefined;
      await clock.advance(20_000);
      await run(driver.tune({ frequency: "8291 kHz" }));
      assert.deepEqual([sim.txFrequency, sim.keyed, sim.priority], [8_291_000, false, "local"]);
    });
  }
});
