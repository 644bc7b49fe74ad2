const assert = require("node:assert/strict");
const { VirtualClock } = require("../../../dist/lib");
const { composeOnEachBand } = require("../../../dist/lib/dsc/simulator/compose");
const { parseCallRequest } = require("../../../dist/lib/dsc/simulator/request");
const { samplesOf } = require("../../support/audio-sources");
const { useSources } = require("./source-rig");

/** A sound that stays at one value. */
function steady(value, length) {
  return {
    read(count) {
      const samples = new Float32Array(Math.min(count, length)).fill(value);
      length -= samples.length;
      return samples;
    },
  };
}

/** Each run of samples as its value in quarters of full scale, and its length. */
function runsOf(audio) {
  const runs = [];
  for (const sample of samplesOf(audio)) {
    const quarters = Math.round(Math.abs(sample) / 8192);
    if (runs.at(-1)?.[0] === quarters) runs.at(-1)[1]++;
    else runs.push([quarters, 1]);
  }
  return runs;
}

/** A clock whose timers fire late by `lateMs`. */
class LateClock extends VirtualClock {
  lateMs = 0;

  after(ms, action) {
    return super.after(ms + this.lateMs, action);
  }
}

describe("simulated audio", () => {
  const open = useSources();

  it("keeps to the clock, though timers are late and a tenth is no whole number of samples", async () => {
    const clock = Object.assign(new LateClock(), { lateMs: 7 });
    const rig = open({ source: "sim", sampleRate: 11_025, clock });
    await clock.advance(60_050);
    assert.deepEqual([rig.audio().length, rig.pieces.length], [2 * 60 * 11_025, 600]);
    assert.equal(Math.round(rig.source.state.level.dbfs), -45);
    await rig.close();
    assert.equal(clock.pendingTimers, 0);
  });

  it("makes up for little of a stall, and loses nothing of a sound", async () => {
    const clock = Object.assign(new LateClock(), { lateMs: 60_000 });
    const rig = open({ source: "sim", clock });
    clock.lateMs = 0;
    rig.source.play([steady(0.5, 6000)]);
    await clock.advance(61_000);
    assert.deepEqual(
      rig.pieces.map(({ length }) => length),
      [7200, ...Array(9).fill(2400)],
    );
    assert.deepEqual(runsOf(rig.audio())[0], [2, 6000]);
  });

  it("plays sounds in turn, with a pause between them", async () => {
    const rig = open({ source: "sim" });
    rig.source.play([steady(0.25, 1200), steady(0.5, 1777)]);
    rig.source.play([steady(0.75, 5)]);
    await rig.clock.advance(2000);
    assert.deepEqual(
      runsOf(rig.audio()).flat(),
      [1, 1200, 0, 6000, 2, 1777, 0, 6000, 3, 5, 0, 9018],
    );
  });

  it("refuses sounds that its queue has no room for, all together", async () => {
    const { source } = open({ source: "sim" });
    source.play(Array.from({ length: 31 }, () => steady(0.5, 1)));
    assert.throws(() => source.play([steady(0.5, 1), steady(0.5, 1)]), { code: "QUEUE_FULL" });
    source.play([steady(0.5, 1)]);
    await source.close();
    assert.throws(() => source.play([]), { code: "CLOSED" });
  });

  it("reports a sound that fails, and goes on", async () => {
    const rig = open({ source: "sim" });
    rig.source.play([{ read: () => assert.fail("broken") }]);
    await rig.clock.advance(4000);
    assert.deepEqual([rig.faults[0].message, rig.source.state.status], ["broken", "hearing"]);
  });

  it("has a call on both bands only if the request implies none", () => {
    const bandsOf = (request) =>
      composeOnEachBand(parseCallRequest(request), new Date(0)).map((call) => call.frequency);
    assert.deepEqual(bandsOf("alert"), [156_525_000, 2_187_500]);
    assert.deepEqual(bandsOf({ frequency: "8414.5 kHz" }), [8_414_500]);
    assert.deepEqual(bandsOf({ kind: "safety", channel: 67 }), [156_525_000]);
    assert.deepEqual(bandsOf({ kind: "safety", workingFrequency: "2182 kHz" }), [2_187_500]);
  });
});
