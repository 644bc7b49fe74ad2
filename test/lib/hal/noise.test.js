const assert = require("node:assert/strict");
const { ERROR_CODES, randomNoise } = require("../../../dist/lib");
const { seededRandom } = require("../../../dist/lib/core/random");
const { changingDelay } = require("../../support/delay");
const { halBench } = require("./rig");

const OPERATIONS = 10_000;
const SEED = Number(process.env.FUZZ_SEED ?? 1);

function agrees(status, state) {
  const names = ["mark", "space", "baud", "polarity", "hold"];
  return names.every((name) => status[name] === state[name]);
}

/** Each runs one operation, and tells whether its result is true of the simulated modem. */
const KINDS = {
  async set(hal, modem, below) {
    const mark = 300 + below(4000) / 2;
    const wanted = { mark, space: mark + 1 + below(600), baud: 30 + below(1171) };
    const channel = below(2) ? "demodulator" : "modulator";
    const result = await hal.setChannel({ unit: modem.unit, channel, ...wanted });
    const state = modem[channel];
    return agrees({ ...state, ...wanted }, state) && agrees(result[channel], state);
  },
  async channels(hal, modem) {
    const { demodulator, modulator } = await hal.readChannels(modem.unit);
    return agrees(demodulator, modem.demodulator) && agrees(modulator, modem.modulator);
  },
  async signal(hal, modem, below) {
    Object.assign(modem.signal, { levelDbm: -below(60), lossOfSignal: below(2) === 1 });
    const { levelDbm, lossOfSignal, test } = await hal.readSignal(modem.unit);
    const { signal } = modem;
    return test !== null || (levelDbm === signal.levelDbm && lossOfSignal === signal.lossOfSignal);
  },
  async start(hal, modem) {
    await hal.startTest(modem.unit, "mark", { maxSeconds: 30 });
    return modem.sendingTones;
  },
  async stop(hal, modem) {
    await hal.stopTest(modem.unit);
    return !modem.sendingTones;
  },
  async selfTest(hal, modem, below) {
    modem.failingSteps = below(2) ? ["3"] : [];
    return (await hal.selfTest(modem.unit)).passed === (modem.failingSteps.length === 0);
  },
};

const SHARES = { set: 60, channels: 60, signal: 16, start: 20, stop: 43, selfTest: 1 };
const DRAW = Object.entries(SHARES).flatMap(([kind, share]) => Array(share).fill(kind));

/** Runs random operations on a disturbed line, and counts their outcomes. */
async function operate(count, { noise, delay, networkDelayMs }) {
  const bench = halBench({ simulator: { selfTestMs: 120 }, driver: { networkDelayMs } });
  const { hal, line, clock, run, connected } = bench;
  const random = seededRandom(SEED);
  const below = (limit) => Math.floor(random() * limit);
  const tally = Object.fromEntries(DRAW.map((kind) => [kind, { right: 0, wrong: 0, failed: 0 }]));
  const falseReleases = [];
  hal.on("released", ({ transmitter }) => {
    if (line.unit(Number(transmitter.at(-1))).sendingTones) falseReleases.push(clock.now());
  });
  line.noise = randomNoise({ rate: 0.002, seed: SEED, ...noise });
  const endDelay = delay && changingDelay(line, { seed: SEED, ...delay });

  for (let done = 0; done < count; done++) {
    const kind = DRAW[below(DRAW.length)];
    const modem = line.unit(1 + below(2));
    if (below(200) === 0) Object.assign(modem, { remote: false, echo: true, format: "long" });
    const outcome = await run(KINDS[kind](hal, modem, below)).then(
      (isRight) => (isRight ? "right" : "wrong"),
      (error) => (assert.ok(ERROR_CODES.includes(error.code), error), "failed"),
    );
    tally[kind][outcome]++;
    assert.ok(clock.pendingTimers < 20);
  }
  if (process.env.FUZZ_SEED) console.table(tally);
  assert.deepEqual(falseReleases, []);

  line.noise = undefined;
  endDelay?.();
  await connected();
  await clock.advance(35_000);
  assert.ok(line.units.every((modem) => !modem.sendingTones));
  assert.equal((await run(hal.setChannel({ preset: "dsc" }))).modulator.mark, 1615);
  await run(hal.close());
  assert.equal(clock.pendingTimers, 0);
  return tally;
}

describe("HalDriver under noise", function () {
  this.timeout(300_000);

  it(`settles ${OPERATIONS} operations, and reports no wrong setting or release`, async () => {
    // The level is a bare number that may change from one reading to the next.
    const { signal, ...checkable } = await operate(OPERATIONS, {});
    assert.ok(signal.wrong < signal.right / 50);
    for (const [kind, { right, wrong, failed }] of Object.entries(checkable)) {
      assert.equal(wrong, 0, kind);
      assert.ok(right > failed, kind);
    }
  });

  for (const delay of [
    { leastMs: 140, mostMs: 140 },
    { mostMs: 150 },
    { leastMs: 600, mostMs: 600 },
    { leastMs: 1800, mostMs: 1800 },
    { mostMs: 1500 },
    { mostMs: 5000, everyMs: 20_000 },
  ]) {
    it(`gives nothing wrong with 150 ms allowed and ${JSON.stringify(delay)}`, async () => {
      // Only commands are damaged, so any wrong level would be the answer to another question.
      const noise = { faults: ["drop", "delay"], direction: "to-device" };
      const tally = Object.values(await operate(300, { noise, delay, networkDelayMs: 150 }));
      const sum = (outcome) => tally.reduce((total, kind) => total + kind[outcome], 0);
      assert.equal(sum("wrong"), 0);
      assert.ok(sum("right") > (delay.mostMs < 2000 ? 250 : 100), `${sum("right")} right`);
    });
  }
});
