const assert = require("node:assert/strict");
const { seededRandom } = require("../../../dist/lib/core/random");
const { changingDelay } = require("../../support/delay");
const { halBench } = require("./rig");

const SEEDS = Number(process.env.FUZZ_RUNS ?? 40);
const ignore = () => undefined;

/** Loses the 0 of each T0, or each command line that has a T0, while `isOn` says so. */
function loseStops(line, how, isOn) {
  const { write } = line;
  line.write = (bytes) => {
    const text = Buffer.from(bytes).toString("latin1");
    if (!/T0(?!T2)/.test(text) || !isOn()) write(text);
    else if (how === "digit") write(text.replace("T0", "T"));
  };
}

describe("HalDriver with late answers", function () {
  this.timeout(600_000);

  it("takes no late answer to an earlier T or G4 for that of a lost stop", async () => {
    const wrong = [];
    for (let seed = 1; seed <= SEEDS; seed++) {
      const random = seededRandom(seed * 7919);
      const pick = (...choices) => choices[Math.floor(random() * choices.length)];
      const { hal, line, clock, run, connected } = halBench({ baud: pick(9600, 1200) });
      await connected();
      const ms = 100 + random() * 2400;
      const endDelay = changingDelay(line, { leastMs: pick(0, ms), mostMs: ms, seed });
      let isLosing = false;
      loseStops(line, pick("digit", "line"), () => isLosing);
      const check = () => line.unit(1).sendingTones && wrong.push(seed);
      hal.on("released", check);

      const ask = () => hal[pick("readTest", "readSignal", "stopTest")](pick(1, 1, 2));
      for (let count = pick(1, 2, 3); count > 0; count--) await run(ask().catch(ignore));
      isLosing = true;
      if (pick(true, false)) await run(hal.startTest(1, "mark").catch(ignore));
      else {
        // The operator starts the tones, once the earlier commands have all reached the modem.
        await clock.advance(ms + 200);
        line.unit(1).test = "mark";
      }
      await run(hal.stopTest(1).then(check, ignore));
      await clock.advance(8000);
      isLosing = false;
      endDelay();
      await clock.advance(15_000);
      await run(hal.stopTest(1));
      assert.equal(line.unit(1).sendingTones, false);
      await run(hal.close());
    }
    assert.deepEqual([...new Set(wrong)], []);
  });

  for (const delayMs of [120, 400, 1000, 2200]) {
    it(`connects, finds all units and releases with ${delayMs} ms and none allowed`, async () => {
      const before = (line) => (line.delayMs = delayMs);
      const { hal, line, run, connected } = halBench({ units: [1, 9], before });
      await connected();
      assert.deepEqual(await run(hal.findUnits()), [1, 9]);
      await run(hal.startTest(9, "mark"));
      await run(hal.stopTest(9));
      assert.equal(line.unit(9).sendingTones, false);
    });
  }

  it("stops every unit on closing, though there is no time for all their answers", async () => {
    const units = [1, 2, 3, 4, 5];
    const before = (line) => (line.delayMs = 1500);
    const { hal, line, run, clock, connected } = halBench({ units, before });
    await connected();
    for (const unit of units) await run(hal.startTest(unit, "mark", { maxSeconds: 600 }));
    await run(hal.close());
    await clock.advance(2000);
    assert.ok(line.units.every((modem) => !modem.sendingTones));
  });

  it("names the setting once late answers have come", async () => {
    const { hal, line, fails, clock, connected, warnings } = halBench();
    await connected();
    line.delayMs = 600;
    await fails(hal.readSignal(1), "TIMEOUT");
    await clock.advance(1000);
    assert.match(warnings.join(), /ms late.*\(networkDelayMs\) from \d+ to \d+ ms/);
    line.delayMs = 2400;
    await fails(hal.startTest(1, "mark"), "TIMEOUT", /ms late.*networkDelayMs/);
  });

  it("does not name it for a lost command, an absent unit or a dead line", async () => {
    const options = { simulator: { busyMs: 120 }, driver: { networkDelayMs: 100 } };
    const { hal, line, run, fails, until, connected, warnings } = halBench(options);
    line.delayMs = 100;
    await connected();
    const withoutDelay = /^(?!.*networkDelayMs)/;
    let lost = 0;
    loseStops(line, "line", () => lost++ === 0);
    await run(hal.stopTest(1));
    await fails(hal.readSignal(5), "TIMEOUT", withoutDelay);
    line.powerOff();
    await until(() => hal.state.status === "disconnected");
    assert.match(hal.state.reason, withoutDelay);
    line.powerOn();
    await connected();
    await fails(hal.readSignal(5), "TIMEOUT", withoutDelay);
    assert.deepEqual(warnings, []);
  });
});
