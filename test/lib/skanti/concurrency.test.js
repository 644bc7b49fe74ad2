const assert = require("node:assert/strict");
const { ERROR_CODES, randomNoise } = require("../../../dist/lib");
const { seededRandom } = require("../../../dist/lib/core/random");
const { connectedRig } = require("./rig");

const FIRST_SEED = Number(process.env.FUZZ_SEED ?? 1);
const RUNS = Number(process.env.FUZZ_RUNS ?? 40);
/** What is tuned by name. A scan's other channels, and any half number, are not among them. */
const MEANT = [2_182_000, 2_187_500, 16_420_000, 12_290_000, 4_125_000];

function actionsOf({ driver, sim, clock }) {
  return [
    () => driver.tune({ frequency: 16_420_000, mode: "usb" }),
    () => driver.tune({ frequency: 12_290_000, tuneAntenna: true }),
    () => driver.key({ maxSeconds: 4 }),
    () => driver.unkey(),
    () => driver.sendAlarm({ armed: true, maxSeconds: 4 }),
    () => driver.testAlarm({ maxSeconds: 4 }),
    () => driver.stopAlarm(),
    () => driver.startSiren({ maxSeconds: 4 }),
    () => driver.stopSiren(),
    () => driver.beginDsc(),
    () => driver.endDsc(),
    () => driver.startScan([4_125_000, 198_000], { dwellMs: 300 }),
    () => driver.scanMemories(),
    () => driver.stopScan(),
    () => driver.startMonitor(),
    () => driver.stopMonitor(),
    () => driver.readStatus(),
    () => driver.control("volume", 30),
    () => driver.control("bfo-up"),
    () => driver.control("reset"),
    async () => sim.reset(),
    async () => sim.powerCycle(500),
    async () => void (sim.unplug(), clock.after(700, () => sim.plugIn())),
  ];
}

describe("the Skanti driver with calls that overlap", function () {
  this.timeout(600_000);

  for (const protocol of ["cu", "tu"]) {
    it(`settles them all, transmits only where meant, and comes to rest (${protocol})`, async () => {
      for (let seed = FIRST_SEED; seed < FIRST_SEED + RUNS; seed++) {
        const rig = await connectedRig({ protocol, simulator: { keyOutlastsPriority: true } });
        const { driver, sim, clock, run } = rig;
        rig.untrace();
        const random = seededRandom(seed);
        const actions = actionsOf(rig);
        if (seed % 2 === 0) sim.noise = randomNoise({ rate: 0.003, seed });
        const calls = [];
        let keyedForMs = 0;
        for (let turn = 0; turn < 30; turn++) {
          const call = actions[Math.floor(random() * actions.length)]();
          calls.push(call.catch((error) => error));
          for (let waits = Math.floor(random() ** 2 * 30); waits > 0; waits--) {
            await clock.advance(200);
            keyedForMs = sim.keyed && sim.pluggedIn ? keyedForMs + 200 : 0;
            assert.ok(keyedForMs < 10_000, `seed ${seed}: still keyed`);
          }
        }
        for (const outcome of await run(Promise.all(calls), 600_000)) {
          if (!(outcome instanceof Error)) continue;
          assert.ok(ERROR_CODES.includes(outcome.code) && !outcome.cause, outcome.stack);
        }
        sim.noise = undefined;
        await clock.advance(20_000);
        await run(Promise.all([driver.stopScan(), driver.stopMonitor()]));
        await clock.advance(1000);
        assert.deepEqual([sim.keyed, sim.priority], [false, "local"], `seed ${seed}`);
        for (const { frequency } of sim.transmissions) {
          assert.ok(MEANT.includes(frequency), `seed ${seed}: on the air on ${frequency}`);
        }
        await run(driver.close());
        assert.equal(clock.pendingTimers, 0, `seed ${seed}`);
      }
    });
  }
});
