const assert = require("node:assert/strict");
const { ERROR_CODES, randomNoise, RadioError } = require("../../../dist/lib");
const { seededRandom } = require("../../../dist/lib/core/random");
const { changingDelay } = require("../../support/delay");
const { closeRigs, connect } = require("./rig");

const OPERATIONS = Number(process.env.NOISE_OPERATIONS ?? 5000);
/** Of a real radio the driver does not know what it does with a full buffer. */
const AS_ON_A_PORT = { sdmOverwrite: false };
const RATE = 0.004;
const SEED = Number(process.env.FUZZ_SEED ?? 1);

/** Each checks a success against the simulator. A one-off command must also never be doubled. */
function operationsOn({ driver, radio }, random, ccdi) {
  const below = (limit) => Math.floor(random() * limit);
  let serial = 0;
  return [
    async function setChannel() {
      const channel = 1 + below(120);
      await driver.setChannel(channel);
      assert.equal(radio.channel, channel);
    },
    async function mute() {
      const on = below(2) === 1;
      await driver.setSwitch("mute", on);
      assert.equal(radio.settings.muted, on);
    },
    async function sendSdm() {
      const text = `out ${serial++}`;
      const copies = () =>
        radio.sentSdms.slice(-3).filter(({ data }) => String(data) === text).length;
      radio.conditions.txInhibited = below(8) === 0;
      try {
        await driver.sendSdm({ to: "NOBODY00", text });
        assert.equal(copies(), 1);
      } catch (error) {
        assert.ok(copies() <= (error.code === "REJECTED" ? 0 : 1), error.message);
        throw error;
      } finally {
        radio.conditions.txInhibited = false;
      }
    },
    async function keyAndRelease() {
      await driver.key();
      assert.equal(radio.keyed, true);
      await driver.unkey();
      assert.equal(radio.keyed, false);
    },
    async function read() {
      radio.conditions.signalDbm = radio.conditions.noiseDbm = -100 - below(30);
      if (ccdi === 3) assert.equal(await driver.readRssi(), radio.conditions.noiseDbm);
      else assert.equal((await driver.readModel()).ccdiVersion, "02.03");
    },
  ];
}

describe("Tait under noise", function () {
  this.timeout(600_000);
  afterEach(closeRigs);

  for (const ccdi of [2, 3]) {
    it(`settles ${OPERATIONS} operations on CCDI ${ccdi}, with no wrong success and no silent loss`, async () => {
      const rig = await connect({ ccdi, baud: ccdi === 2 ? 19200 : 28800 }, AS_ON_A_PORT);
      const { driver, radio } = rig;
      const random = seededRandom(SEED + ccdi);
      const operations = operationsOn(rig, random, ccdi);
      const arrived = [];
      const failures = {};
      rig.listen();
      radio.noise = randomNoise({ rate: RATE, seed: SEED + ccdi });
      for (let count = 0; count < OPERATIONS; count++) {
        if (!radio.sdmBuffer && random() < 0.2) {
          // Every second SDM repeats the text of the one before.
          const text = `in ${arrived.length >> 1}`;
          if (radio.receiveSdm(text)) arrived.push(text);
        }
        const operation = operations[Math.floor(random() * operations.length)];
        await rig.clock.run(operation(), 60_000).catch((error) => {
          if (!(error instanceof RadioError))
            throw Object.assign(error, { message: `${count} ${operation.name}: ${error.message}` });
          assert.ok(ERROR_CODES.includes(error.code));
          failures[error.code] = (failures[error.code] ?? 0) + 1;
        });
        rig.written = "";
      }
      radio.noise = undefined;
      await rig.wait(30_000);

      assert.deepEqual(
        [driver.state.status, radio.keyed, radio.sdmBuffer],
        ["connected", false, undefined],
      );
      assert.ok(rig.clock.pendingTimers < 10);
      assert.ok(failures.TIMEOUT > 0, "the noise had an effect");
      const missing = [...arrived];
      for (const text of rig.texts) {
        assert.ok(missing.includes(text), `${text} is wrong or doubled`);
        missing.splice(missing.indexOf(text), 1);
      }
      const reported = rig.events["sdm-lost"].length;
      if (process.env.NOISE_OPERATIONS)
        console.log({
          ccdi,
          failures,
          arrived: arrived.length,
          missing: missing.length,
          reported,
          warnings: rig.events.warning.length,
        });
      assert.ok(
        missing.length <= reported,
        `${missing} are missing, and ${reported} were reported`,
      );
      if (ccdi === 2) assert.ok(missing.length <= arrived.length / 500);
    });
  }
});

describe("Tait under delay and loss", function () {
  this.timeout(600_000);
  afterEach(closeRigs);

  const operationCount = Math.ceil(OPERATIONS / 50);
  const LINES = {
    "a steady delay that is allowed for": { networkDelayMs: 600, steadyMs: 600 },
    "a changing delay that is allowed for": { networkDelayMs: 600, mostMs: 600 },
    "a steady delay that is too long": { steadyMs: 700, isLate: true },
    "a changing delay that is too long": { mostMs: 1000, isLate: true },
    "a changing delay that is far too long": { networkDelayMs: 100, mostMs: 3000, isLate: true },
    "no delay": {},
  };

  /** SDMs name their caller in their text. They and carriers come at any moment. */
  function makeTraffic({ radio, clock }, random) {
    const arrived = [];
    let cancel;
    const next = () => {
      const caller = String(1000 + arrived.length);
      if (random() < 0.6) radio.setBusy(!radio.busy, radio.conditions.noiseDbm);
      else {
        radio.receiveSdm(`from ${caller}`, { caller });
        arrived.push(caller);
      }
      cancel = clock.after(300 + random() * 5000, next);
    };
    next();
    return { arrived, stop: () => cancel() };
  }

  for (const ccdi of [2, 3]) {
    for (const [name, line] of Object.entries(LINES)) {
      it(`gives no wrong result on CCDI ${ccdi} with ${name}`, async () => {
        const { networkDelayMs, steadyMs = 0, mostMs, isLate = false } = line;
        const rig = await connect({ ccdi, fullBuffer: "refuse-and-ring" }, { networkDelayMs });
        const { driver, radio } = rig;
        const seed = SEED + ccdi;
        const random = seededRandom(seed);
        const operations = operationsOn(rig, random, ccdi);
        const [complaints, keyedAtRelease] = [[], []];
        driver.on("released", () => keyedAtRelease.push(radio.keyed));
        driver.on("state", ({ reason }) => reason && complaints.push(reason));
        rig.listen();
        await rig.wait(1000);
        const traffic = makeTraffic(rig, random);
        radio.delayMs = steadyMs;
        const stopDelay = mostMs && changingDelay(radio, { mostMs, seed });
        radio.noise = randomNoise({ rate: 0.001, seed, faults: ["drop", "flip", "garbage"] });
        rig.isLost = (text) => random() < (text === "f0290CF\r" ? 0.4 : 0.04);
        let successes = 0;
        for (let count = 0; count < operationCount; count++) {
          const operation = operations[Math.floor(random() * operations.length)];
          try {
            await rig.clock.run(operation(), 300_000);
            successes++;
          } catch (error) {
            if (!(error instanceof RadioError)) {
              throw Object.assign(error, {
                message: `${count} ${operation.name}: ${error.message}`,
              });
            }
            complaints.push(error.message);
          }
          rig.written = "";
        }
        traffic.stop();
        stopDelay?.();
        Object.assign(radio, { noise: undefined, delayMs: 0 });
        rig.isLost = undefined;
        await rig.wait(70_000);

        assert.deepEqual(
          [driver.state.status, driver.keyed, radio.keyed],
          ["connected", false, false],
        );
        assert.ok(!keyedAtRelease.includes(true), "a release was false");
        assert.equal(new Set(rig.texts).size, rig.texts.length, "an SDM was doubled");
        for (const { text, from } of rig.sdms) assert.equal(text, `from ${from ?? text.slice(5)}`);
        const [missing, reported] = [
          traffic.arrived.length - rig.sdms.length,
          rig.events["sdm-lost"].length,
        ];
        const blamed = complaints.filter((text) => /networkDelayMs/.test(text)).length;
        if (process.env.NOISE_OPERATIONS) {
          console.log(ccdi, name, { successes, missing, reported, blamed, of: complaints.length });
        }
        assert.ok(
          missing <= reported,
          `${missing} SDMs are missing, and ${reported} were reported`,
        );
        if (isLate) assert.ok(blamed > complaints.length / 2, `${blamed} of ${complaints.length}`);
        else assert.deepEqual([blamed, successes > operationCount / 2], [0, true]);
      });
    }
  }
});
