const assert = require("node:assert/strict");
const { alert, useAlarms } = require("./rig");

describe("a flood of alarms", () => {
  const rig = useAlarms();
  const { payload } = alert();

  function flood(from, count) {
    for (let number = from; number < from + count; number++) {
      const mmsi = String(999_000_000 + number);
      rig.alarms.take({ payload: { ...payload, mmsi, vesselInDistress: mmsi } });
    }
    return rig.clock.advance(2000);
  }

  it("keeps the first hundred, and has one alarm and the log for the rest", async () => {
    await flood(0, 6000);
    assert.deepEqual(
      [rig.ids.length, rig.ids[0], rig.ids.at(-1), rig.heard.alarm.length, rig.heard.siren],
      [101, "dsc-999000000", "flood-distress", 101, [true]],
    );
    assert.ok(rig.heard.change.length < 130);
    assert.equal(rig.heard.change.at(-1).alarm.count, 5900);
    const log = await rig.alarms.log();
    assert.equal(log.length, 5000);
    assert.equal(log.findLast(({ change }) => change === "noted").casualty, "999005999");
  });

  it("leaves room for an alarm of another kind", async () => {
    await flood(0, 200);
    await rig.take({ payload: { source: "call", active: true, from: "50505" } });
    assert.equal(rig.heard.alarm.at(-1).id, "tait-50505");
  });

  it("makes room among the acknowledged, but not at the cost of the first", async () => {
    await flood(0, 100);
    await rig.take({ payload: "acknowledge" });
    await flood(100, 1);
    assert.deepEqual(rig.changes.slice(-2), ["cleared dsc-999000099", "raised dsc-999000100"]);
    assert.equal(rig.heard.change.at(-2).by, "limit");
  });

  it("tells a flood of repeats at a bounded rate, and ends with the latest", async () => {
    for (let repeat = 0; repeat < 3000; repeat++) rig.alarms.take({ payload });
    await rig.clock.advance(2000);
    assert.deepEqual([rig.heard.change.length, rig.heard.change.at(-1).alarm.count], [22, 3000]);
  });
});
