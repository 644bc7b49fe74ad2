const assert = require("node:assert/strict");
const { seededRandom } = require("../../../dist/lib/core/random");
const { ERROR_CODES, randomNoise } = require("../../../dist/lib");
const { changingDelay } = require("../../support/delay");
const { frequencies, optoBench } = require("./rig");

const LIST = frequencies(40);
const MODES = ["am", "nfm", "wfm"];

/** Each way, where the connection allows for 100 ms. */
const DELAYS = [
  { leastMs: 90, mostMs: 90 },
  { mostMs: 100 },
  { leastMs: 260, mostMs: 260 },
  { leastMs: 1200, mostMs: 1200 },
  { mostMs: 700 },
];
const ALLOWING = { driver: { networkDelayMs: 100 } };

/** Counts the outcomes of operations, and compares each result with the simulator. */
async function operate(count, noise, { delay, ...options } = {}) {
  const { sim, receiver, driver, clock, run, until } = await optoBench(options);
  const random = seededRandom(4);
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const operations = {
    async tune() {
      const { frequency, mode } = await driver.tune({ frequency: pick(LIST), mode: pick(MODES) });
      return receiver.state.frequency === frequency && receiver.state.mode === mode;
    },
    async speaker(on = pick([true, false])) {
      await driver.setSwitch("speaker", on);
      return receiver.state.speaker === on;
    },
    frequency: async () => (await driver.readFrequency()) === receiver.state.frequency,
    mode: async () => (await driver.readMode()) === receiver.state.mode,
    squelch: async () => (await driver.readSquelch()) === false,
  };
  const tally = { right: 0, failed: 0, wrongWrites: 0, wrongReads: 0 };
  sim.noise = randomNoise({ rate: 0.005, seed: 7, ...noise });
  const endDelay = delay && changingDelay(sim, delay);
  for (let done = 0; done < count; done++) {
    const name = pick(Object.keys(operations));
    try {
      const wrong = name === "tune" || name === "speaker" ? "wrongWrites" : "wrongReads";
      tally[(await run(operations[name]())) ? "right" : wrong]++;
    } catch (error) {
      assert.ok(ERROR_CODES.includes(error.code), error.stack);
      tally.failed++;
    }
    assert.ok(clock.pendingTimers < 10);
  }
  sim.noise = undefined;
  endDelay?.();
  if (delay) await clock.advance(20_000);
  await until(() => driver.state.status === "connected", 5000);
  assert.ok(await run(operations.tune()));
  if (process.env.SHOW_TALLY) console.log(tally);
  return tally;
}

describe("OptoDriver under noise", function () {
  this.timeout(240_000);

  it("settles 10,000 operations, and reports no write that did not happen", async () => {
    const { right, wrongWrites, wrongReads } = await operate(10_000);
    assert.equal(wrongWrites, 0);
    assert.ok(right > 9900, `${right} right`);
    // CI-V has no checksum: a flipped bit that makes another valid value cannot be seen.
    assert.ok(wrongReads < 20, `${wrongReads} wrong readings`);
  });

  it("reports no wrong reading under the faults that the protocol can reveal", async () => {
    const faults = ["drop", "double", "split", "delay", "garbage"];
    for (const echo of [true, false]) {
      const { wrongWrites, wrongReads } = await operate(1000, { faults, rate: 0.01 }, { echo });
      assert.deepEqual([wrongWrites, wrongReads], [0, 0]);
    }
  });

  for (const delay of [...DELAYS, { mostMs: 4000, everyMs: 10_000 }]) {
    it(`gives nothing wrong with the delay ${JSON.stringify(delay)}`, async () => {
      const noise = { faults: ["drop", "split", "delay"], rate: 0.01 };
      for (const echo of [true, false]) {
        const tally = await operate(400, noise, { ...ALLOWING, delay, echo });
        assert.deepEqual([tally.wrongWrites, tally.wrongReads], [0, 0]);
        assert.ok(tally.right > (delay.mostMs < 2000 ? 360 : 100), `${tally.right} right`);
      }
    });
  }

  for (const method of ["auto", "commands"]) {
    for (const delay of [{ leastMs: 8, mostMs: 8 }, { leastMs: 18, mostMs: 18 }, ...DELAYS]) {
      it(`finds each signal on its channel (${method}, ${JSON.stringify(delay)})`, async () => {
        const { sim, events, scan, until } = await optoBench({ ...ALLOWING, staleSquelch: true });
        const list = LIST.slice(0, 12);
        await scan(list, { method, hangMs: 0 });
        await until(() => events.stats.length > 0);
        sim.noise = randomNoise({ rate: 0.002, seed: 3, faults: ["drop", "delay"] });
        changingDelay(sim, delay);
        for (const index of [3, 9, 10, 0]) {
          const signal = sim.addSignal({ frequency: list[index], signalDbm: -50 - index });
          await until(() => events.hit.length > events.end.length, 200_000);
          signal.remove();
          await until(() => events.hit.length === events.end.length, 60_000);
          for (const { frequency, signalDbm } of events.hit.splice(0)) {
            assert.deepEqual([frequency, signalDbm], [list[index], -50 - index]);
          }
          events.end.length = 0;
        }
        assert.doesNotMatch(events.warning.join(), /DCD/);
      });
    }

    it(`scans on, and reports only real signals on their own channels (${method})`, async () => {
      const { sim, clock, events, scan, until } = await optoBench();
      await scan(LIST, { method, hangMs: 0 });
      sim.noise = randomNoise({ rate: 0.002, seed: 3 });
      for (const frequency of LIST.filter((_, index) => index % 3 === 0)) {
        const signal = sim.addSignal({ frequency });
        await until(() => events.hit.length > events.end.length, 30_000);
        signal.remove();
        await until(() => events.hit.length === events.end.length);
        assert.deepEqual(
          new Set(events.hit.splice(0).map((hit) => hit.frequency)),
          new Set([frequency]),
        );
        events.end.length = 0;
      }
      sim.noise = undefined;
      await clock.advance(3000);
      assert.equal(events.stats.at(-1).method, method === "auto" ? "pipelined" : "commands");
    });
  }
});
