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
    for (const button of ["carrier", "repeater", "2m"]) nodeRed.inject(`opto-search-${button}`);
    const { payload } = await nodeRed.nextReceived("opto-search-result");
    assert.deepEqual(payload, [{ MHz: 145.7375, hits: 1, strongestDbm: -64, tone: 123 }]);
  });

  it("band-search keeps a sorted row for each channel, until the next search", async () => {
    const { nodeRed } = await runExample("scanner/band-search");
    const load = () => nodeRed.inject("opto-search-topics", { topic: "loaded" });
    const end = async (frequency, signalDbm, dcs = null) => {
      const payload = { frequency, signalDbm, ctcss: null, dcs };
      nodeRed.inject("opto-search-topics", { topic: "end", payload });
      return (await nodeRed.nextReceived("opto-search-result")).payload;
    };
    load();
    await end(145_500_000, -60, "023");
    await end(145_500_000, -90);
    const plain = { MHz: 144.8, hits: 1, strongestDbm: -80 };
    const twice = { MHz: 145.5, hits: 2, strongestDbm: -60, tone: "023" };
    assert.deepEqual(await end(144_800_000, -80), [plain, twice]);
    load();
    assert.deepEqual(await end(144_800_000, -80), [plain]);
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
