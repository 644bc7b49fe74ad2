const assert = require("node:assert/strict");
const { appendFileSync, readdirSync } = require("node:fs");
const { join } = require("node:path");
const { parse } = require("csv-parse/sync");
const { csvOf } = require("../../../dist/lib/alarm/log");
const { checkProperty, fc } = require("../../support/properties");
const { alert, cancellation, useAlarms } = require("./rig");

describe("the alarms' log", () => {
  const rig = useAlarms();

  it("has every change in UTC, through a restart and a line that was cut short", async () => {
    const time = rig.clock.date().toISOString();
    await rig.take(alert(), alert(), cancellation());
    rig.alarms.acknowledge(undefined, "bridge panel");
    await rig.alarms.close();
    appendFileSync(join(rig.directory, "log.v1.jsonl"), '\n{"time":"20');
    rig.open();
    await rig.take({ payload: "clear" });
    const [header, first, ...rest] = (await rig.alarms.csv()).split("\r\n");
    assert.equal(
      header,
      "time,change,by,id,source,casualty,nature,latitude,longitude,frequency,summary",
    );
    assert.equal(
      first,
      `"${time}","raised",,"dsc-999123456","dsc","999123456","sinking",50.2,-4.5,2182000,` +
        '"Distress: 999123456, sinking, 50-12N 004-30W at 12:00 UTC. Listen on 2182 kHz (assumed)."',
    );
    assert.deepEqual(
      parse(rest.join("\r\n")).map(([, change, by]) => `${change} ${by}`.trim()),
      ["updated", "cancelled", "acknowledged bridge panel", "restored", "cleared message"],
    );
  });

  it("keeps two files at most", async () => {
    for (let round = 0; round < 4; round++) {
      for (let count = 0; count < 4000; count++)
        rig.alarms.take({ payload: { id: count, text: "x" } });
      await rig.alarms.close();
      rig.open();
    }
    const files = readdirSync(rig.directory).filter((name) => name.startsWith("log"));
    assert.ok(files.includes("log.old.v1.jsonl") && files.length <= 2);
    assert.equal((await rig.alarms.log()).length, 5000);
  });

  const cellFor = (summary) => parse(csvOf([{ summary }]))[1].at(-1);

  it("marks the text that a spreadsheet would take for a formula or a number", () => {
    const marked = ["=1+1", "+44", "-x", "@SUM(A1)", " =1", "009990001", "1E5", "1-2", "12:00"];
    assert.deepEqual(
      marked.map(cellFor),
      marked.map((text) => `'${text}`),
    );
    assert.deepEqual(["a;=1", 'Say "hi", all', "999123456"].map(cellFor), [
      "a;'=1",
      'Say "hi", all',
      "999123456",
    ]);
  });

  it("keeps any text in its cell, with nothing added but apostrophes", () => {
    const texts = fc.string({ unit: fc.constantFrom(...'=+-@;,"\t\r\n a0') });
    checkProperty(
      fc.property(texts, (text) => {
        const cell = cellFor(text);
        assert.equal(cell.replaceAll("'", ""), text);
        for (const part of cell.split(/[;\t\r\n]/)) assert.doesNotMatch(part, /^[ "]*[=+@-]/);
      }),
      2000,
    );
  });
});
