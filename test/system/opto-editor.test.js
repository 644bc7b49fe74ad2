const assert = require("node:assert/strict");
const { NodeRed } = require("../../dist/dev/harness/node-red");
const { workbookOf } = require("../lib/opto/workbook");
const { openEditor } = require("../support/editor");

const MARKUP = '<img src=x onerror="window.ran=1">';
const WRITTEN_BY_HAND = "Frequency,Name\n156.8,Distress\n7.1,Too low\n";
const SAVED_LIST = [156_800_000, { frequency: "145.5M", name: "Calling", dcs: 23 }, 162.55];
const MIXED_LIST = [
  { frequency: 156_800_000, name: "Distress", bank: ["Sea", "Safety"], owner: { id: 7 } },
  { from: 144_000_000, to: "144.1M", name: "2 m", bank: "Ham", comment: "Evenings" },
  { frequency: 118_005_000, listedFrequency: 118_005_010, name: "Loaded before" },
  "446.00625 MHz",
];
const LONE_RANGE = [{ from: 144_000_000, to: 146_000_000, comment: "In an array" }];

const asJson = (value) => ({ channels: JSON.stringify(value), channelsType: "json" });
const linesOf = (...lines) => Buffer.from(lines.join("\n"));
const scanNode = (id, more) => ({ id, type: "opto-scan", connection: "receiver", ...more });

describe("the scan list in the editor", () => {
  let nodeRed;
  let editor;
  let form;

  const cell = (row, name) => form.locator(`[data-number="${row}"] [data-cell="${name}"]`);
  const press = (action, row) =>
    form.locator(`${row ? `[data-number="${row}"] ` : ""}[data-action="${action}"]`).click();
  const column = (name) =>
    form.locator(`.opto-rows [data-cell="${name}"]`).evaluateAll((all) => all.map((e) => e.value));
  const reasonIn = (row) => form.locator(`[data-number="${row}"] .opto-reason`).textContent();
  const noteIn = (row) => form.locator(`[data-number="${row}"] .serial-radio-note`).textContent();
  const textsOf = (selector) => form.locator(selector).allTextContents();

  const labelOf = (id) => editor.page.evaluate(`RED.utils.getNodeLabel(RED.nodes.node("${id}"))`);

  async function open(id, source) {
    form = await editor.openForm(id);
    if (source) await form.locator(".opto-source").selectOption(source);
  }

  async function save(id) {
    await editor.saveForm();
    const { channels, channelsType } = await editor.exported(id);
    return channelsType === "json" ? JSON.parse(channels) : channels;
  }

  /** Types into the cell that has the focus and those after it. */
  async function typeCells(...texts) {
    for (const text of texts) {
      await editor.page.keyboard.insertText(text);
      await editor.page.keyboard.press("Tab");
    }
  }

  async function importFile(name, buffer) {
    const chooser = editor.page.waitForEvent("filechooser");
    await press("import");
    await (await chooser).setFiles({ name, mimeType: "text/csv", buffer });
    return form.locator(".opto-report", { hasText: `from ${name}.` }).textContent();
  }

  /** The import's drop-downs, such as "Output: frequency". Those of ignored columns come last. */
  const uses = () =>
    form
      .locator(".opto-columns select")
      .evaluateAll((all) => all.map((each) => `${each.ariaLabel}: ${each.value}`));

  async function takeColumn(header, use, nth = 0) {
    const select = form.locator(".opto-columns").getByLabel(header, { exact: true }).nth(nth);
    await select.waitFor({ state: "attached" });
    if (!(await select.isVisible())) await form.locator("summary", { hasText: header }).click();
    await select.selectOption(use);
    await form.locator(".opto-columns:not([disabled])").waitFor();
  }

  /** Deploys the node as it was saved, and returns the list that it then loads. */
  async function deployed(id) {
    const { channels, channelsType, exactSteps } = await editor.exported(id);
    await nodeRed.deploy([
      { id: "receiver", type: "opto-connection", port: "sim" },
      scanNode(`deployed-${id}`, { channels, channelsType, exactSteps }),
    ]);
    return (await nodeRed.nextSent(`deployed-${id}`, ({ topic }) => topic === "loaded")).payload;
  }

  before(async function () {
    this.timeout(180_000);
    nodeRed = await NodeRed.start({
      flows: [
        { id: "receiver", type: "opto-connection", port: "sim" },
        ...[
          "typed",
          "imported",
          "long",
          "range",
          "ranges",
          "moved",
          "exact",
          "json",
          "columns",
          "unsaved",
          "workbook",
        ].map((id) => scanNode(id, { exactSteps: false })),
        scanNode("mixed", { ...asJson(MIXED_LIST), exactSteps: false }),
        scanNode("records", asJson([{ Frequency: "146.94", Callsign: "W1AW" }])),
        scanNode("lone", asJson(LONE_RANGE)),
        scanNode("words", { channels: "156.8, 121.5" }),
        scanNode("retaken", { channels: WRITTEN_BY_HAND }),
        scanNode("text", { channels: WRITTEN_BY_HAND }),
        scanNode("saved", asJson(SAVED_LIST)),
      ],
    });
    editor = await openEditor(nodeRed);
  });

  afterEach(async () => {
    // A form that a failed test left open would fail the tests after it too.
    if (await form.isVisible()) await editor.cancelForm();
    assert.deepEqual(editor.errors, []);
  });

  after(async () => {
    await editor?.close();
    await nodeRed?.close();
  });

  it("adds, checks, reorders and removes channels, which the node then scans", async () => {
    await open("typed", "list");
    for (const [index, frequency] of ["156,8", "446.00625", "121500", "99.5"].entries()) {
      await press("add");
      await editor.page.keyboard.type(frequency);
      await cell(index + 1, "name").fill("ABCD"[index]);
    }
    await cell(2, "frequency").fill("600");
    assert.match(await reasonIn(2), /outside the range/);
    await cell(2, "frequency").fill("446.1");
    await cell(2, "tone").fill("150.0");
    assert.match(await reasonIn(2), /The nearest is 151.4 Hz/);
    await cell(2, "tone").fill("d23");
    await cell(2, "mode").selectOption("am");
    assert.match(await reasonIn(2), /nfm only/);
    await cell(2, "mode").selectOption("nfm");
    assert.equal(await reasonIn(2), "");
    await cell(1, "priority").check();
    await cell(3, "skip").check();

    await press("down", 1);
    await cell(3, "number").fill("1");
    await cell(3, "number").press("Enter");
    await press("remove", 4);
    await press("add");
    assert.deepEqual(await column("name"), ["C", "B", "A", ""]);
    assert.deepEqual(await save("typed"), [
      { frequency: "121.5 MHz", name: "C", skip: true },
      { frequency: "446.1 MHz", name: "B", mode: "nfm", dcs: "023" },
      { frequency: "156.8 MHz", name: "A", priority: true },
    ]);
    assert.equal(await labelOf("typed"), "scan 3 channels");
    await open("typed");
    assert.deepEqual(await column("tone"), ["", "D023", ""]);
    await editor.cancelForm();

    assert.deepEqual((await deployed("typed")).channels[1], {
      frequency: 446_100_000,
      mode: "nfm",
      name: "B",
      dcs: "023",
      priority: false,
    });
  });

  it("imports a file, and shows its text and its skipped rows as text", async () => {
    await open("imported", "list");
    const rows = [
      `Name;Frequency;Mode;${MARKUP}`,
      `${MARKUP};156,8;`,
      `B;${MARKUP};`,
      "Küste \x80;121,5;",
    ];
    const report = await importFile("<b>.csv", Buffer.from(rows.join("\r\n"), "latin1"));
    assert.equal(report, "Read 2 channels from <b>.csv. Skipped 1 row:");
    assert.match(await form.locator(".opto-skipped li").textContent(), /^Row 3: .*<img src=x/);
    assert.deepEqual(await textsOf("summary"), [`1 ignored column: ${MARKUP}`]);
    assert.equal(await form.locator("img[src=x], b").count(), 0);

    assert.match(await importFile("a.pdf", Buffer.from("%PDF-1.7\n")), /^Nothing was read.* PDF/);
    assert.deepEqual(await uses(), []);
    assert.deepEqual(await column("name"), [MARKUP, "Küste €"]);
    assert.equal((await save("imported"))[0].name, MARKUP);
    assert.equal(await editor.page.evaluate("window.ran"), undefined);
  });

  it("holds thousands of rows a page at a time, and finds one", async () => {
    await open("long", "list");
    const rows = Array.from({ length: 5000 }, (_, i) => `${400_000 + i * 5},Site ${i + 1}.`);
    await importFile("long.csv", Buffer.from(["kHz,Name", ...rows].join("\n")));
    await press("forward");
    assert.equal(await form.locator(".opto-position").textContent(), "51–100 of 5,000 channels");
    await form.locator('[data-cell="search"]').fill("site 4321.");
    await cell(4321, "frequency").fill("soon");
    await form.locator('[data-cell="search"]').fill("");
    await form.locator('[data-cell="wrong"]').check();
    assert.deepEqual(await column("name"), ["Site 4321."]);
    const saved = await save("long");
    assert.deepEqual([saved.length, saved[4320].frequency], [5000, "soon"]);
  });

  it("edits a range, and says how many channels it has", async () => {
    await open("range", "range");
    const input = (name) => form.locator(`.opto-range [data-cell="${name}"]`);
    const verdict = () => form.locator(".opto-range .serial-radio-note").textContent();
    await input("from").fill("144");
    await input("to").fill("146");
    await input("step").fill("6.25");
    assert.match(await verdict(), /^321 channels, 6.25 kHz apart, each scanned on .* nearest step/);
    await input("step").fill("25");
    assert.equal(await verdict(), "81 channels, 25 kHz apart");
    assert.deepEqual(await save("range"), { from: "144 MHz", to: "146 MHz", step: "25 kHz" });
    assert.equal(await labelOf("range"), "search 144 MHz to 146 MHz");
    await open("range");
    assert.equal(await input("step").inputValue(), "25 kHz");
    await form.locator(".opto-source").selectOption("field");
    assert.equal(await save("range"), "");
  });

  it("shows what a flow holds, and leaves it as it is until it is edited", async () => {
    await open("saved");
    assert.deepEqual(await column("frequency"), ["156.8 MHz", "145.5 MHz", "162.55 Hz"]);
    assert.match(await reasonIn(3), /Did you mean "162.55 MHz"/);
    assert.deepEqual(await save("saved"), SAVED_LIST);

    await open("text");
    assert.match(await form.locator(".opto-skipped li").textContent(), /^Row 3: .*outside/);
    assert.equal(await save("text"), WRITTEN_BY_HAND);

    await open("records");
    assert.equal(await form.locator(".opto-source").inputValue(), "field");
    await form.locator(".opto-source").selectOption("list");
    assert.equal(await cell(1, "name").inputValue(), "W1AW");
    await editor.cancelForm();

    await open("words", "list");
    assert.deepEqual(await column("frequency"), ["156.8 MHz", "121.5 MHz"]);
    await editor.cancelForm();
    assert.equal((await editor.exported("words")).channels, "156.8, 121.5");
  });

  it("lists an import's moved rows, and leaves it to the node to move them", async () => {
    await open("moved", "list");
    await importFile("a.csv", linesOf("Frequency,Name", "156.8,A", "446.00625,B", "118.005,C"));
    assert.deepEqual(await textsOf(".opto-moved, .opto-adjusted li"), [
      "2 rows will be scanned on a nearby frequency:",
      "Row 3: 446.00625 MHz is off the receiver's steps. The nearest is 446.005 MHz.",
      "Row 4: 118.005 MHz is the name of the airband channel on 118 MHz.",
    ]);
    assert.deepEqual(await textsOf(".opto-row .serial-radio-note"), [
      "",
      "Scanned on 446.005 MHz, the receiver's nearest step.",
      "Scanned on 118 MHz, as this is an airband channel's name.",
    ]);
    await save("moved");
    await open("moved");
    await cell(3, "name").fill("Tower");
    await save("moved");
    const { adjusted } = await deployed("moved");
    assert.deepEqual(
      adjusted.map(({ row, listedFrequency, frequency }) => [row, listedFrequency, frequency]),
      [
        [2, 446_006_250, 446_005_000],
        [3, 118_005_000, 118_000_000],
      ],
    );
  });

  it("flags what is off the steps only while the form asks for exact steps", async () => {
    await open("exact", "list");
    await press("add");
    await editor.page.keyboard.type("446,00625");
    await press("add-range");
    await typeCells("144", "146", "6.25");
    assert.deepEqual(await textsOf(".opto-row .opto-reason"), ["", ""]);
    assert.match(await noteIn(1), /^Scanned on 446.005 MHz/);

    const exactSteps = form.locator("#node-input-exactSteps");
    await exactSteps.check();
    assert.match(await reasonIn(1), /The nearest is 446.005 MHz/);
    assert.match(await reasonIn(2), /whole multiple of 5 kHz or 12.5 kHz/);
    assert.equal(await noteIn(1), "");
    assert.match(await importFile("a.txt", linesOf("156.8", "446.01875")), /Skipped 1 row/);
    await exactSteps.uncheck();
    assert.deepEqual(await textsOf(".opto-row .opto-reason"), ["", "", ""]);
    assert.deepEqual((await save("exact"))[0], { frequency: "446.00625 MHz" });
  });

  it("searches several ranges, alone and beside channels, each in its bank", async () => {
    const twoMetres = { from: "144 MHz", to: "144.025 MHz", name: "2 m", bank: "Ham" };
    const sea = { from: "156 MHz", to: "156.05 MHz", step: "25 kHz", bank: "Sea" };
    await open("ranges", "range");
    await cell(1, "from").focus();
    await typeCells("144", "144.025", "", "2 m", "Ham");
    await press("add-range");
    await typeCells("156", "156.05", "25", "", "Sea");
    assert.deepEqual(await save("ranges"), [twoMetres, sea]);

    await open("ranges");
    assert.equal(await form.locator(".opto-source").inputValue(), "range");
    await press("remove", 1);
    assert.deepEqual(await save("ranges"), sea);

    await open("ranges", "list");
    await press("add");
    await typeCells("121.5", "Guard", "Air; Safety");
    assert.equal(await form.locator(".opto-position").textContent(), "1 channel and 1 range");
    await form.locator('[data-cell="search"]').fill("safety");
    assert.deepEqual(await column("name"), ["Guard"]);
    await save("ranges");
    const { channels } = await deployed("ranges");
    assert.deepEqual(
      channels.map(({ bank }) => bank),
      ["Sea", "Sea", "Sea", "Air; Safety"],
    );
  });

  it("keeps the order of a saved array, and the keys that it does not show", async () => {
    await open("lone");
    assert.deepEqual(await save("lone"), LONE_RANGE);
    await open("mixed");
    assert.deepEqual(await column("bank"), ["Sea; Safety", "Ham", "", ""]);
    assert.equal(await noteIn(3), "The list gave 118.00501 MHz.");
    assert.deepEqual(await save("mixed"), MIXED_LIST);

    await open("mixed");
    await cell(1, "name").fill("16");
    await cell(2, "bank").fill("");
    await cell(3, "skip").check();
    assert.deepEqual(await save("mixed"), [
      { ...MIXED_LIST[0], name: "16" },
      { from: 144_000_000, to: "144.1M", name: "2 m", comment: "Evenings" },
      { ...MIXED_LIST[2], skip: true },
      MIXED_LIST[3],
    ]);

    await open("mixed");
    await cell(3, "frequency").fill("121.5");
    assert.deepEqual((await save("mixed"))[2], {
      frequency: "121.5 MHz",
      name: "Loaded before",
      skip: true,
    });
  });

  it("imports a file's ranges as ranges, and moves no loaded channel again", async () => {
    const airband = { from: "118 MHz", to: "136.975 MHz", step: "8.33 kHz", name: "Air" };
    const twoUsualModes = { from: "100 MHz", to: "110 MHz", step: "50 kHz", bank: "Wide" };
    const ownMode = { from: "136 MHz", to: "138 MHz", step: "25 kHz", mode: "am", skip: true };
    const file = [airband, MIXED_LIST[2], twoUsualModes, ownMode, 156_800_000];
    await open("json", "list");
    const report = await importFile("a.json", Buffer.from(JSON.stringify(file)));
    assert.equal(report, "Read 2 channels and 3 ranges from a.json.");
    assert.deepEqual(await save("json"), [
      airband,
      { ...MIXED_LIST[2], frequency: "118.005 MHz", mode: "am" },
      twoUsualModes,
      ownMode,
      { frequency: "156.8 MHz", mode: "nfm" },
    ]);
  });

  it("reads a file again with a changed column, and leaves the other rows alone", async () => {
    await open("columns", "list");
    await importFile("first.txt", linesOf("121.5 Before"));
    const rows = ["Frequency,Name,Coast,Area,Notes", "156.05,One,160.65,North,Port"];
    await importFile("sea.csv", linesOf(...rows, "156.1,Two,160.7,South,Pilots"));
    await press("add");
    await typeCells("145.5", "After");
    assert.equal((await uses())[0], "Frequency: frequency");

    await takeColumn("Coast", "frequency");
    await takeColumn("Area", "bank");
    await takeColumn("Notes", "ignored");
    assert.deepEqual(await uses(), [
      "Name: name",
      "Coast: frequency",
      "Area: bank",
      "Frequency: ignored",
      "Notes: ignored",
    ]);
    await save("columns");
    const { channels } = await deployed("columns");
    assert.deepEqual(
      channels.map(({ frequency, name, bank }) => [frequency, name, bank]),
      [
        [121_500_000, "Before", undefined],
        [160_650_000, "One", "North"],
        [160_700_000, "Two", "South"],
        [145_500_000, "After", undefined],
      ],
    );
  });

  it("offers the columns of a file that gave no channel", async () => {
    await open("unsaved", "list");
    const file = linesOf(
      "Name,Tx Frequency,Input,Remark",
      "A,156.8,156.2,Calling",
      "B,156.3,156.9,Safety",
    );
    assert.match(await importFile("a.csv", file), /Choose the column of the frequency below/);
    await takeColumn("Tx Frequency", "frequency");
    assert.deepEqual(await column("frequency"), ["156.8 MHz", "156.3 MHz"]);
    await takeColumn("Remark", "name");
    assert.deepEqual(await column("name"), ["Calling", "Safety"]);
    await takeColumn("Remark", "ignored");
    assert.deepEqual(await column("name"), ["", ""]);

    await press("clear");
    const records = Buffer.from(JSON.stringify([{ id: 30, name: "Guard", wave: 121.5 }]));
    assert.match(await importFile("b.json", records), /^Nothing was read/);
    await takeColumn("wave", "frequency");
    assert.deepEqual([await column("frequency"), await column("name")], [["121.5 MHz"], ["Guard"]]);
  });

  it("changes a column under one header of lists that were joined", async () => {
    await open("unsaved", "list");
    const sea = ["Name,Frequency,Coast", "A,156.05,160.65"];
    const air = ["Frequency,Label,Text,Text", "121.5,B,Guard,Emergency"];
    await importFile("joined.csv", linesOf(...sea, ...air, ...sea));
    assert.deepEqual(await textsOf(".opto-place"), ["Header in row 1", "Header in row 3"]);
    await takeColumn("Coast", "frequency");
    assert.deepEqual(await column("frequency"), ["160.65 MHz", "121.5 MHz", "160.65 MHz"]);
    await takeColumn("Text", "name", 1);
    assert.deepEqual(await column("name"), ["A", "Emergency", "A"]);
  });

  it("saves a changed column of the file that a node holds as text", async () => {
    await open("retaken");
    await takeColumn("Name", "bank");
    assert.deepEqual(await save("retaken"), [
      { frequency: "156.8 MHz", mode: "nfm", bank: "Distress" },
    ]);
  });

  it("imports the sheets of a workbook, and changes a column of one", async () => {
    await open("workbook", "list");
    const accepted = await form.locator('input[type="file"]').getAttribute("accept");
    for (const type of [".xlsx", ".xml", ".json"]) assert.ok(accepted.includes(type), type);
    const workbook = workbookOf({
      Sea: [
        ["Frequency", "Name", "Coast"],
        [156.05, "One", 160.65],
      ],
      Air: [
        ["Freq", "Label"],
        [118.005, "Tower"],
        [5.68, "Rescue"],
      ],
    });
    await importFile("lists.xlsx", workbook);
    assert.match((await textsOf(".opto-skipped li"))[0], /^Air, row 3: .*outside/);
    assert.match((await textsOf(".opto-adjusted li"))[0], /^Air, row 2: 118.005 MHz/);

    await takeColumn("Freq", "ignored");
    assert.match((await textsOf(".opto-report"))[0], /not changed. The sheet Air would have no/);
    assert.ok((await uses()).includes("Freq: frequency"));
    await takeColumn("Coast", "frequency");
    assert.deepEqual(await save("workbook"), [
      { frequency: "160.65 MHz", name: "One", bank: "Sea", mode: "nfm" },
      { frequency: "118.005 MHz", name: "Tower", bank: "Air", mode: "am" },
    ]);
  });
});
