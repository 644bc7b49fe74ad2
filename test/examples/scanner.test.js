const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { parse } = require("csv-parse/sync");
const { useExamples } = require("../support/examples");

describe("the scanner examples", function () {
  this.timeout(90_000);
  const runExample = useExamples();

  it("hit-log publishes a hit and writes its row, in which a name stays text", async () => {
    const { nodeRed, published } = await runExample("scanner/hit-log");
    await nodeRed.status("opto-log-publish-hit", /\.connected/);
    await nodeRed.status("opto-log-scan", /ch\/s/);
    nodeRed.inject("opto-log-repeater");
    await nodeRed.until("the end", () => published.length >= 2);
    const messages = published.map(({ topic, payload }) => `${topic} ${JSON.parse(payload).name}`);
    assert.deepEqual(messages, ["scanner/hit Repeater", "scanner/end Repeater"]);

    const payload = { ...JSON.parse(published[1].payload), name: '=SUM(1,"2")' };
    nodeRed.inject("opto-log-row", { payload });
    await nodeRed.until("two rows", () => nodeRed.all("done", "opto-log-file").length === 2);
    const rows = parse(readFileSync(join(nodeRed.userDir, "scanner-hits.csv")), { columns: true });
    assert.match(rows[0].ended, /^\d{4}-\d\d-\d\dT[\d:.]+Z$/);
    assert.deepEqual(
      rows.map(({ MHz, name, signalDbm, ctcss, dcs, dtmf }) => [
        MHz,
        name,
        signalDbm,
        ctcss,
        dcs,
        dtmf,
      ]),
      [
        ["145.6", "Repeater", "-70", "88.5", "", "73"],
        ["145.6", '\'=SUM(1,"2")', "-70", "88.5", "", "73"],
      ],
    );
  });

  it("band-search lists the repeater with its tone, and not the dead carrier", async () => {
    const { nodeRed } = await runExample("scanner/band-search");
    for (const button of ["carrier", "repeater", "both"]) nodeRed.inject(`opto-search-${button}`);
    const next = (topic) => nodeRed.nextReceived("opto-search-result", (m) => m.topic === topic);
    await next("hit");
    await nodeRed.status("opto-search-scan", /ch\/s/);
    nodeRed.inject("opto-search-found");
    const { payload } = await next("activity");
    assert.deepEqual(
      payload.map((row) => [row.frequency, row.bank, row.strongestDbm, row.heardCtcss]),
      [[145_737_500, "2 m", -64, 123]],
    );
  });

  it("banks-and-log writes one row for each hit, whatever buttons are pressed", async () => {
    const { nodeRed } = await runExample("scanner/banks-and-log");
    const press = (button, status) => {
      nodeRed.inject(`opto-banks-${button}`);
      return nodeRed.status("opto-banks-scan", status);
    };
    await nodeRed.status("opto-banks-scan", /ch\/s/);
    await press("marine", /2 banks off/);
    await press("hold", /holding 156.6 MHz Port/);
    await press("all", /holding/);
    await press("next", /holding 453.2125 MHz/);
    await press("ferry", /Ferry, -70 dBm/);
    await press("lockout", /1 locked out/);
    await press("walkie", /PMR446/);
    await nodeRed.until("two rows", () => nodeRed.all("done", "opto-banks-file").length === 2);
    const rows = parse(readFileSync(join(nodeRed.userDir, "scanner-log.csv")), { columns: true });
    assert.match(rows[0].startedAt, /^\d{4}-\d\d-\d\dT[\d:.]+Z$/);
    assert.deepEqual(
      rows.map(({ name, bank, ctcss, dcs }) => [name, bank, ctcss, dcs]),
      [
        ["Ferry", "Work", "", "114"],
        ["PMR446", "Walkie-talkies", "", ""],
      ],
    );
  });

  it("dtmf-action obeys a code only with the right tone", async () => {
    const { nodeRed, published } = await runExample("scanner/dtmf-action");
    await nodeRed.status("opto-dtmf-publish", /\.connected/);
    await nodeRed.status("opto-dtmf-scan", /ch\/s/);
    nodeRed.inject("opto-dtmf-stranger");
    // The scan reports each second, and the stranger talks for two.
    nodeRed.events = [];
    await nodeRed.until("the stranger to finish", () => nodeRed.sent("opto-dtmf-scan").length > 2);
    nodeRed.inject("opto-dtmf-off");
    await nodeRed.until("the action", () => published.length > 0);
    assert.deepEqual(published, [{ topic: "shack/light", payload: "off" }]);
  });
});
