const assert = require("node:assert/strict");
const { seededRandom } = require("../../../dist/lib/core/random");
const { changingDelay } = require("../../support/delay");
const { closeRigs, connect, connectScripted, Rig } = require("./rig");

const UNKEY = "f0290CF\r";
const SEEDS = Number(process.env.DELAY_SEEDS ?? 2);
const NAMES_DELAY = /networkDelayMs/;

describe("Tait: delay", function () {
  this.timeout(600_000);
  afterEach(closeRigs);

  /** Loses the first unkeys while earlier answers are on their way. Says whether that was noticed. */
  async function isReleaseTrue(ccdi, delayMs, seed) {
    const rig = await connect({ ccdi, promptFirst: seed % 4 < 3 });
    const { driver, radio } = rig;
    const random = seededRandom(seed * 10_000 + delayMs);
    const keyedAtRelease = [];
    driver.on("released", () => keyedAtRelease.push(radio.keyed));
    await rig.run(driver.key());
    radio.delayMs = delayMs;
    const stop = seed % 2 && changingDelay(radio, { mostMs: delayMs, everyMs: 500, seed });
    let losses = 1 + Math.floor(random() * 5);
    rig.isLost = (text) => text === UNKEY && losses-- > 0;
    driver.readModel().catch(() => {});
    await rig.wait(random() * 3000);
    if (random() < 0.5) radio.setBusy(true);
    driver.unkey().catch(() => {});
    for (let seconds = 0; driver.keyed && seconds < 240; seconds++) await rig.wait(1000);
    assert.equal(driver.keyed, false, `never confirmed at ${delayMs} ms, seed ${seed}`);
    if (stop) stop();
    await closeRigs();
    return !keyedAtRelease.includes(true);
  }

  for (const ccdi of [2, 3]) {
    it(`confirms a release on CCDI ${ccdi}, and never one that was lost`, async () => {
      const wrong = [];
      for (let seed = 0; seed < SEEDS; seed++) {
        for (let delayMs = 0; delayMs <= 3000; delayMs += 100) {
          if (!(await isReleaseTrue(ccdi, delayMs, seed)))
            wrong.push(`${delayMs} ms, seed ${seed}`);
        }
      }
      assert.deepEqual(wrong, []);
    });

    it(`does not take a message's prompts for those of a lost command on CCDI ${ccdi}`, async () => {
      const rig = await connect({ ccdi });
      const { driver, radio } = rig;
      const loseOnce = () => {
        rig.isLost = () => {
          rig.isLost = undefined;
          radio.setBusy(!radio.busy);
          return true;
        };
      };
      await rig.run(driver.key());
      for (const call of [() => driver.unkey(), () => driver.setChannel(7)]) {
        loseOnce();
        await rig.run(call());
      }
      assert.deepEqual([radio.keyed, radio.channel], [false, 7]);
      radio.setBusy(true);
      await rig.wait(100);
      loseOnce();
      await assert.rejects(rig.run(driver.sendSdm({ to: "1", text: "x" })), { code: "TIMEOUT" });
    });

    for (const delayMs of [500, 800, 1200]) {
      it(`names a delay of ${delayMs} ms in the first failure on CCDI ${ccdi}`, async () => {
        const rig = await connect({ ccdi });
        rig.radio.delayMs = delayMs;
        const failure = { code: "TIMEOUT", message: NAMES_DELAY };
        await assert.rejects(rig.run(rig.driver.setChannel(2)), failure);
      });
    }

    it(`names the delay when it keeps CCDI ${ccdi} from connecting, and its advice works`, async () => {
      for (const delayMs of [450, 600, 900, 1300, 1700, 2000]) {
        const rig = new Rig({ ccdi });
        rig.radio.delayMs = delayMs;
        await rig.wait(40_000);
        const [, advised] = /networkDelayMs\) from 0 to (\d+)/.exec(rig.driver.state.reason) ?? [];
        assert.ok(advised <= delayMs + 50, `${delayMs}: ${JSON.stringify(rig.driver.state)}`);
        await rig.run(rig.driver.close());
        await rig.wait(5000);
        rig.options.networkDelayMs = Number(advised);
        rig.startDriver();
        await rig.wait(40_000);
        await rig.run(rig.driver.setChannel(2));
      }
    });

    it(`blames neither delay nor baud rate when CCDI ${ccdi} talks but hears nothing`, async () => {
      const rig = await connect({ ccdi });
      const complaints = [];
      rig.driver.on("state", ({ reason }) => reason && complaints.push(reason));
      rig.isLost = () => true;
      rig.driver.setChannel(2).catch(({ message }) => complaints.push(message));
      for (let count = 0; count < 40; count++) {
        await rig.wait(730);
        rig.radio.setBusy(!rig.radio.busy);
      }
      assert.match(rig.driver.state.reason, /sends messages.*wire to the radio/);
      assert.doesNotMatch(complaints.join(), /networkDelayMs|probably wrong/);
    });

    it(`does not blame delay after CCDI ${ccdi} was switched off`, async () => {
      for (let offMs = 1000; offMs < 9000; offMs += 700) {
        const rig = await connect({ ccdi });
        const outcomes = [];
        const dial = () =>
          rig.run(rig.driver.dial("1")).catch(({ message }) => outcomes.push(message));
        rig.radio.powerCycle(offMs);
        await dial();
        await rig.wait(12_000);
        rig.radio.powerOff();
        await dial();
        assert.equal(outcomes.length, 2);
        assert.doesNotMatch(outcomes.join(), NAMES_DELAY);
      }
    });
  }

  it("names the delay that cuts an answer in two", async () => {
    const rig = await connect();
    rig.damage("to-host", "m0813", (byte) => ({ bytes: [byte], delayMs: 700 }));
    await assert.rejects(rig.run(rig.driver.dial("1")), { message: NAMES_DELAY });
  });

  it("gets back in step with a radio that refuses the second query", async () => {
    for (const [ccdi, refuses] of [
      [2, /^q1/],
      [3, /^q5/],
    ]) {
      const rig = await connectScripted({ ccdi, refuses });
      rig.damage("to-host", "m08");
      await rig.run(rig.driver.setChannel(2));
      await rig.run(rig.driver.dial("1"));
      assert.equal(rig.radio.count(/^d/), 1);
    }
  });

  it("confirms a release on a radio that follows its prompt with a message each time", async () => {
    const rig = await connectScripted({ prompts: "after" });
    const { driver, radio } = rig;
    radio.onCommand = (command) => {
      if (/^f9/.test(command))
        rig.clock.after(5, () => radio.tell(command === "f91" ? "p07" : "p08"));
    };
    await rig.run(driver.key());
    await rig.run(driver.unkey());
    assert.deepEqual([driver.keyed, rig.events.warning], [false, []]);
  });
});
