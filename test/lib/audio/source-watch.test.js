const assert = require("node:assert/strict");
const { RadioError, VirtualClock } = require("../../../dist/lib");
const { AudioWatch } = require("../../../dist/lib/audio/sources/watch");
const { tone } = require("../../support/audio-sources");

const SOUND = tone();
const SILENCE = tone({ peak: 0.0003, offset: 0.05 });
const ENDED = new RadioError("NOT_CONNECTED", "It ended.");

function startWatch(maxSilenceSeconds = 300) {
  const clock = new VirtualClock();
  const [statuses, faults] = [[], []];
  const watch = new AudioWatch(clock, maxSilenceSeconds, (name, { status, error }) => {
    if (name === "fault") faults.push(error.message);
    else if (status !== statuses.at(-1)) statuses.push(status);
  });
  async function hear(samples, seconds) {
    for (let count = 0; count < 2 * seconds; count++) {
      watch.take(samples);
      await clock.advance(500);
    }
  }
  return { watch, statuses, faults, hear };
}

describe("an audio watch", () => {
  for (const [name, samples, dbfs, isClipping, isSilent] of [
    ["a tone of half of full scale", tone({ peak: 0.5 }), -9, false, false],
    ["a tone that is cut off", tone({ peak: 1.1 }), -2, true, false],
    ["zeros", Buffer.alloc(2400), -96, false, true],
    ["a faint hum on a steady offset", SILENCE, -74, false, true],
  ]) {
    it(`measures ${name}`, () => {
      const { watch } = startWatch();
      watch.take(samples);
      const { level } = watch.state;
      assert.deepEqual({ ...level, dbfs: Math.round(level.dbfs) }, { dbfs, isClipping, isSilent });
    });
  }

  it("is deaf once after an unbroken silence, and back with the first sound", async () => {
    const { statuses, faults, hear } = startWatch(60);
    await hear(SILENCE, 55);
    await hear(SOUND, 1);
    await hear(SILENCE, 59);
    assert.deepEqual(statuses, ["hearing"]);
    await hear(SILENCE, 200);
    await hear(SOUND, 1);
    assert.deepEqual(statuses, ["hearing", "deaf", "hearing"]);
    assert.match(faults.join("\n"), /^The audio has been silent for over 60 s.*squelch open.*$/);
  });

  it("lets silence last with a limit of 0, and comes back from a failure without sound", async () => {
    const { watch, statuses, hear } = startWatch(0);
    await hear(SILENCE, 1000);
    watch.fail(ENDED);
    await hear(SILENCE, 3);
    assert.deepEqual(statuses, ["hearing", "deaf", "hearing"]);
  });

  it("stays deaf across a restart that brings only silence", async () => {
    const { watch, statuses, faults, hear } = startWatch(10);
    await hear(SILENCE, 12);
    watch.fail(ENDED);
    await hear(SILENCE, 5);
    assert.deepEqual([statuses, faults.length], [["hearing", "deaf"], 1]);
    assert.match(watch.state.reason, /silent/);
  });

  it("comes to take a recorder that ends every 10 s for one outage, until it has run well", async () => {
    const { watch, faults, hear } = startWatch();
    for (let count = 0; count < 50; count++) {
      await hear(SOUND, 10);
      watch.fail(ENDED);
    }
    assert.equal(faults.length, 4);
    await hear(SOUND, 70);
    watch.fail(ENDED);
    await hear(SOUND, 3);
    assert.deepEqual([faults.length, watch.state.status], [5, "hearing"]);
  });
});
