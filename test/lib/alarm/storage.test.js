const assert = require("node:assert/strict");
const fs = require("node:fs");
const { join } = require("node:path");
const { eventually } = require("../../../dist/dev/harness/watched-flow");
const { parseStored } = require("../../../dist/lib/alarm/store");
const { breakFolder } = require("../../support/disk");
const { checkProperty, fc } = require("../../support/properties");
const { MINUTE, alert, useAlarms } = require("./rig");

const ID = "dsc-999123456";

/** Format 1, as it must be read by every later release. */
const FORMAT_1 =
  '{"version":1,"alarms":[{"id":"dsc-999123456","cause":"distress","casualty":"999123456",' +
  '"vesselName":null,"nature":"sinking","personsOnBoard":null,"position":{"latitude":50.2,' +
  '"longitude":-4.5},"positionTime":"12:00","frequency":2182000,"mode":"usb",' +
  '"frequencyAssumed":true,"message":null,"relayedBy":null,"answeredBy":null,"count":1,' +
  '"raisedAt":"2026-01-01T00:00:00.000Z","updatedAt":"2026-01-01T00:00:00.000Z",' +
  '"acknowledgedAt":null,"cancelledAt":null,"calledAt":null,"forms":["alert"],"isPositionFirstHand":true}],' +
  '"unannounced":[],"announcing":[],"isSounding":true}';

describe("the alarms' folder", () => {
  const rig = useAlarms();
  const file = () => join(rig.directory, "alarms.json");

  async function reopenWith(text) {
    await rig.alarms.close();
    fs.writeFileSync(file(), text);
    rig.open();
    await rig.settle();
  }

  it("has an alarm before it is announced, so that after a kill it only sounds", async () => {
    rig.alarms.take(alert());
    const stored = await new Promise((resolve) =>
      rig.alarms.on("alarm", () => resolve(fs.readFileSync(file()))),
    );
    await reopenWith(stored);
    await rig.take(alert());
    assert.deepEqual(rig.changes, [`restored ${ID}`, `updated ${ID}`]);
    assert.deepEqual([rig.heard.alarm, rig.heard.siren], [[], [true]]);
    assert.match(rig.heard.fault.join(), /crew may not have been told of "MAYDAY/);
  });

  it("has no doubt of the crew's SDM after a later kill", async () => {
    await rig.take(alert());
    await rig.clock.advance(1000);
    const read = () => fs.existsSync(file()) && fs.readFileSync(file(), "utf8");
    await eventually("the write", () => /999123456.*"announcing":\[\]/.test(read()));
    await reopenWith(read());
    assert.deepEqual([rig.ids, rig.heard.fault], [[ID], []]);
  });

  it("keeps an acknowledged alarm silent, and forgets a cleared one", async () => {
    await rig.take(alert(), alert("999654321"), { payload: "acknowledge" });
    await rig.take({ payload: { command: "clear", id: "dsc-999654321" } });
    await rig.alarms.close();
    rig.open();
    await rig.settle();
    assert.deepEqual([rig.changes, rig.heard.siren], [[`restored ${ID}`], []]);
  });

  it("switches off a siren that a kill has left on", async () => {
    await reopenWith('{"version":1,"alarms":[],"unannounced":[],"isSounding":true}');
    assert.deepEqual(rig.heard.siren, [false]);
  });

  it("reads format 1", async () => {
    await reopenWith(`\ufeff${FORMAT_1}\r\n`);
    assert.deepEqual([rig.alarm.text, rig.heard.siren], ["MAYDAY sinking 50-12N 004-30W", [true]]);
  });

  for (const [what, text, reason, kept] of [
    ["is cut short", FORMAT_1.slice(0, 90), /JSON/, []],
    ["is empty", "", /JSON/, []],
    ["is of a newer release", FORMAT_1.replace(":1,", ":2,"), /has format 2/, []],
    ["has a damaged alarm", FORMAT_1.replace("[{", '[{"id":1},{'), /1 of its 2 alarms/, [ID]],
  ]) {
    it(`sets aside a file that ${what}, and sounds without calling anyone out`, async () => {
      await reopenWith(text);
      assert.deepEqual(
        [rig.ids, rig.heard.alarm, rig.heard.siren],
        [[...kept, "storage"], [], [true]],
      );
      const [{ code, message }] = rig.heard.fault;
      assert.equal(code, "STORAGE");
      assert.match(message, reason);
      assert.equal(fs.readFileSync(/kept as (.*)\.$/.exec(message)[1], "utf8"), text);
    });
  }

  it("never takes a wrong value for part of an alarm", () => {
    const [alarm] = JSON.parse(FORMAT_1).alarms;
    const wrong = fc.constantFrom(undefined, [1], { latitude: 1 }, { lat: 1, lon: 1 });
    checkProperty(
      fc.property(fc.constantFrom(...Object.keys(alarm)), wrong, (key, value) => {
        const found = parseStored(
          JSON.stringify({ version: 1, alarms: [{ ...alarm, [key]: value }] }),
        );
        assert.deepEqual([found.alarms, found.damage], [[], "1 of its 1 alarms are damaged"]);
      }),
    );
  });

  it("leaves an alarm that comes during a hold to the next owner, once", async () => {
    rig.alarms.hold();
    await rig.take(alert());
    assert.deepEqual([rig.heard.alarm, rig.heard.siren], [[], []]);
    for (const expected of [1, 0]) {
      await rig.alarms.close();
      rig.open();
      await rig.settle();
      assert.deepEqual([rig.heard.alarm.length, rig.heard.siren], [expected, [true]]);
    }
  });

  it("announces the new call, and not the restored alarm, of a casualty that calls during a hold", async () => {
    await rig.take(alert(), { payload: "acknowledge" });
    await rig.alarms.close();
    await rig.clock.advance(20 * MINUTE);
    const release = rig.open().hold();
    await rig.take(alert("999123456", { nature: "00" }), { payload: "clear" }, alert());
    release();
    await rig.settle();
    assert.deepEqual(
      rig.heard.alarm.map(({ nature }) => nature),
      ["fire", "sinking"],
    );
  });

  it("never replaces a file that it could neither read nor set aside", async () => {
    await rig.take(alert());
    await rig.alarms.close();
    const { readFileSync, renameSync } = fs;
    const stored = readFileSync(file(), "utf8");
    fs.readFileSync = fs.renameSync = () => {
      throw Object.assign(new Error("permission denied"), { code: "EACCES" });
    };
    try {
      await rig.open().close();
      rig.open();
    } finally {
      Object.assign(fs, { readFileSync, renameSync });
    }
    await rig.alarms.close();
    const aside = fs.readdirSync(rig.directory).find((name) => name.includes("unreadable"));
    assert.deepEqual(
      [rig.ids, readFileSync(join(rig.directory, aside), "utf8")],
      [["storage"], stored],
    );
  });

  it("does not announce an alarm from a hold long after", async () => {
    rig.alarms.hold();
    await rig.take(alert());
    await rig.alarms.close();
    await rig.clock.advance(16 * MINUTE);
    rig.open();
    await rig.settle();
    assert.deepEqual([rig.heard.alarm, rig.heard.siren], [[], [true]]);
    assert.match(rig.heard.fault.join(), /crew may not have been told of "MAYDAY/);
  });

  it("tells what was held when the hold ends, and starts the siren again", async () => {
    await rig.take(alert());
    const release = rig.alarms.hold();
    await rig.take(alert("999654321"));
    release();
    await rig.settle();
    assert.deepEqual([rig.heard.alarm.length, rig.heard.siren], [2, [true, true]]);
  });

  it("sounds while the disk fails, outlasts a deploy, and stores all when it is back", async () => {
    await rig.alarms.close();
    const mend = breakFolder(rig.directory);
    rig.open();
    await rig.take(alert());
    assert.deepEqual([rig.heard.alarm.length, rig.heard.siren], [1, [true]]);
    await rig.alarms.close();
    assert.deepEqual(
      rig.heard.fault.map(({ code }) => code),
      ["STORAGE"],
    );

    rig.open();
    await eventually("the failure", () => rig.alarms.problem);
    mend();
    await eventually("the recovery", async () => {
      await rig.clock.advance(5000);
      return !rig.alarms.problem;
    });
    assert.deepEqual([rig.changes, rig.heard.alarm], [[`restored ${ID}`], []]);
    await rig.alarms.close();
    assert.match(fs.readFileSync(file(), "utf8"), /999123456/);
    assert.match(
      fs.readFileSync(join(rig.directory, "log.v1.jsonl"), "utf8"),
      /raised[^]*restored/,
    );
  });

  it("sounds while the disk hangs", async () => {
    await rig.alarms.close();
    const { writeFile } = fs.promises;
    let resume;
    const resumed = new Promise((resolve) => (resume = resolve));
    fs.promises.writeFile = (...all) => resumed.then(() => writeFile(...all));
    try {
      rig.open();
      await rig.take(alert());
      assert.deepEqual([rig.heard.alarm.length, rig.heard.siren], [1, [true]]);
      assert.doesNotMatch(fs.readFileSync(file(), "utf8"), /999123456/);
    } finally {
      fs.promises.writeFile = writeFile;
      resume();
    }
  });
});
