const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { VirtualClock } = require("../../../dist/lib/core/virtual-clock");
const { loadChannels, readChannels } = require("../../../dist/lib/opto/channel-list");
const { partsOf, workbookOf, zipOf } = require("./workbook");

const HEADER = ["Frequency", "Name", "Tone"];
const refused = (message) => ({ code: "INVALID_INPUT", message });
const valuesOf = (items, ...keys) => items.map((item) => keys.map((key) => item[key]));
const load = (rows, options) => loadChannels(workbookOf({ Sheet1: rows }, options));

describe("channel lists: a workbook's cells", () => {
  it("reads a workbook that LibreOffice wrote", async () => {
    const file = readFileSync(join(__dirname, "fixtures", "libreoffice.xlsx"));
    const list = await loadChannels(new Uint8Array(file));
    assert.equal(list.format, "xlsx");
    assert.deepEqual(valuesOf(list.channels, "frequency", "name", "ctcss", "dcs", "bank"), [
      [156_800_000, "Distress & calling", undefined, undefined, "Harbour"],
      [156_825_000, "Möwe", undefined, undefined, "Harbour"],
      [145_525_000, "Hill", 88.5, undefined, "Club"],
      [433_500_000, "Yard", undefined, "023", "Club"],
    ]);
    assert.deepEqual(valuesOf(list.skipped, "sheet", "row"), [
      ["Harbour", 7],
      ["Notes", 1],
      ["Tones", 1],
    ]);
  });

  it("gives a single sheet no name and no bank, though empty ones follow it", async () => {
    const list = await loadChannels(workbookOf({ One: [HEADER, [156.8], [7.1]], Two: [] }));
    assert.deepEqual(list.channels, [
      { frequency: 156_800_000, mode: "nfm", name: "", priority: false },
    ]);
    assert.deepEqual(Object.keys(list.skipped[0]), ["row", "reason"]);
  });

  it("reads numbers as the spreadsheet shows them", async () => {
    const { channels, adjusted } = await load([
      HEADER,
      ["<c><v>145.52500000000001</v></c>", "<c><v>0.30000000000000004</v></c>", 23],
      ["<c><v>1.568E8</v></c>", 16, "<c><v>71.900000000000006</v></c>"],
    ]);
    assert.deepEqual(valuesOf(channels, "frequency", "name", "ctcss", "dcs"), [
      [145_525_000, "0.3", undefined, "023"],
      [156_800_000, "16", 71.9, undefined],
    ]);
    assert.deepEqual(adjusted, []);
  });

  it("reads shared, inline and rich texts, without their pronunciation", async () => {
    const rich =
      '<r><t>Port</t></r><r><t xml:space="preserve"> &amp; tug</t></r><rPh><t>x</t></rPh>';
    const { channels } = await load(
      [
        HEADER,
        [156.6, '<c t="s"><v>1</v></c>'],
        [156.7, `<c t="inlineStr"><is>${rich}</is></c>`],
        [156.8, '<c t="s"><v>2</v></c>'],
      ],
      { strings: `<si><t/></si><si>${rich}</si><si><t>One_x000D_two</t></si>` },
    );
    assert.deepEqual(valuesOf(channels, "name").flat(), ["Port & tug", "Port & tug", "One two"]);
  });

  it("takes a formula's saved value, and reports one that has none or has failed", async () => {
    const { channels, skipped } = await load([
      ["Frequency", "Name", "Skip"],
      [
        "<c><f>156+0.8</f><v>156.8</v></c>",
        '<c t="str"><f>"A"</f><v>A</v></c>',
        '<c t="b"><v>0</v></c>',
      ],
      ["<c><f>A2+0.025</f><v/></c>", "B"],
      ['<c t="e"><f>NA()</f><v>#N/A</v></c>', "C"],
      [156.3, "D", '<c t="b"><v>1</v></c>'],
    ]);
    assert.deepEqual(valuesOf(channels, "frequency", "name", "skip"), [
      [156_800_000, "A", undefined],
      [156_300_000, "D", true],
    ]);
    assert.deepEqual(valuesOf(skipped, "row").flat(), [3, 4]);
    assert.match(skipped[0].reason, /formula without a saved value/);
    assert.match(skipped[1].reason, /#N\/A/);
  });

  it("does not take a date for a frequency", async () => {
    const styles =
      '<numFmts><numFmt numFmtId="164" formatCode="d\\.m"/>' +
      '<numFmt numFmtId="165" formatCode="0.000&quot; MHz&quot;"/></numFmts>' +
      '<cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>' +
      '<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs>';
    const rows = [0, 1, 2, 3].map((style) => [`<c s="${style}"><v>46050</v></c>`, "A"]);
    const { channels, skipped } = await load([HEADER, ...rows], { styles });
    assert.deepEqual([channels.length, valuesOf(skipped, "row").flat()], [2, [3, 4]]);
    assert.match(skipped[0].reason, /2026-01-28/);
  });

  it("places rows and cells by their addresses", async () => {
    const { channels, skipped } = await load([
      ["Name", "Notes", "Frequency"],
      '<row r="5"><c r="C5"><v>156.8</v></c></row>',
      '<row r="6"><c r="A6" s="0"/></row>',
      '<x:row r="40"><x:c r="C40"><x:v>7.1</x:v></x:c></x:row>',
    ]);
    assert.deepEqual(valuesOf(channels, "frequency", "name"), [[156_800_000, ""]]);
    assert.deepEqual(valuesOf(skipped, "row"), [[40]]);
  });
});

describe("channel lists: a workbook's sheets", () => {
  const sheets = {
    Notes: [["Bought in", 2026], ["Price", 145.5], ["Call on 156.8 first"], ["Ask Ann"]],
    "Sea; air": [HEADER, [156.8, "Sixteen"], [7.1, "Too low"], [446.00625, "Moved"]],
    Tagged: [
      ["Name", "Frequency", "Bank"],
      ["A", 145.5, "Club"],
      ["B", 145.6],
    ],
    Bare: [[121.5, "Guard"]],
    Old: [HEADER, [156.3, "Six"]],
  };
  const workbook = workbookOf(sheets, { hidden: ["Old"] });

  it("reads or reports each, and takes its name for a bank where a row has none", async () => {
    const list = await loadChannels(workbook);
    assert.deepEqual(valuesOf(list.channels, "name", "bank"), [
      ["Sixteen", "Sea, air"],
      ["Moved", "Sea, air"],
      ["A", "Club"],
      ["B", "Tagged"],
      ["Guard", "Bare"],
    ]);
    assert.deepEqual(valuesOf(list.skipped, "sheet", "row"), [
      ["Notes", 1],
      ["Sea; air", 3],
      ["Old", 1],
    ]);
    assert.match(list.skipped[2].reason, /hidden/);
    assert.deepEqual(valuesOf(list.adjusted, "sheet", "row"), [["Sea; air", 4]]);
    const frequencies = list.columns.filter(({ header }) => header === "Frequency");
    assert.deepEqual(valuesOf(frequencies, "sheet", "column"), [
      ["Sea; air", 1],
      ["Tagged", 2],
    ]);
  });

  it("applies columns to the sheets that have them, and gives no banks when it takes none", async () => {
    const rows = [
      ["Frequency", "Other"],
      [145.6, 145.0],
    ];
    const list = await loadChannels(
      workbookOf({ A: rows, Notes: [["Mine"]], B: [HEADER, [156.8]] }),
      {
        columns: { frequency: "Other", bank: null },
      },
    );
    assert.deepEqual(valuesOf(list.channels, "frequency").flat(), [145e6, 156.8e6]);
    assert.deepEqual([list.banks, valuesOf(list.skipped, "sheet")], [undefined, [["Notes"]]]);
  });

  it("refuses a columns that names what no sheet has", () =>
    assert.rejects(loadChannels(workbook, { columns: { name: "Nmae" } }), refused(/"Nmae"/)));

  it("names the sheet in a refusal", () =>
    assert.rejects(
      loadChannels(workbookOf({ HF: [HEADER, [7.1], [14.2]], Notes: [["Mine"]] })),
      refused(/Row 2 of sheet "HF": .*outside the range/),
    ));
});

describe("channel lists: workbooks that are too large or damaged", () => {
  const small = { A: [HEADER, [156.8]], B: [HEADER, [145.5]] };

  it("counts what is unpacked, whatever size the archive states", async () => {
    const half = [" ".repeat(11 << 20)];
    const zip = workbookOf({ A: half, B: half });
    await assert.rejects(loadChannels(zip), refused(/Unpacked, .* 20 MB/));
    for (const [mark, offset] of [
      ["PK\x03\x04", 22],
      ["PK\x01\x02", 24],
    ]) {
      for (let at = zip.indexOf(mark); at >= 0; at = zip.indexOf(mark, at + 1)) {
        zip.writeUInt32LE(100, at + offset);
      }
    }
    await assert.rejects(loadChannels(zip), refused(/Unpacked, .* 20 MB/));
  });

  it("reads a sheet that has a cell in its far corner", async () => {
    const corner = '<row r="1048576"><c r="XFD1048576"><v>7.1</v></c></row>';
    const { channels, skipped } = await load([HEADER, [156.8], corner]);
    assert.deepEqual([channels.length, valuesOf(skipped, "row")], [1, [[1_048_576]]]);
  });

  it("refuses a small file that stands for a huge table", async () => {
    const wide = new Array(60_000).fill('<row><c r="XFD1"><v>1</v></c></row>');
    await assert.rejects(load(wide), refused(/10 million cells/));
    const repeated = new Array(1000).fill(['<c t="s"><v>0</v></c>']);
    const strings = `<si><t>${"x".repeat(30_000)}</t></si>`;
    await assert.rejects(load(repeated, { strings }), refused(/20 MB/));
  });

  it("reads no part of a workbook that lacks another", async () => {
    const { "xl/s1.xml": last, ...rest } = partsOf(small);
    for (const zip of [
      zipOf(rest),
      zipOf({ ...rest, "xl/s1.xml": last.slice(0, -30) }),
      workbookOf(small).subarray(0, workbookOf(small).indexOf("xl/s1.xml") + 30),
      workbookOf({ A: [HEADER, [156.8, '<c t="s"><v>0</v></c>']] }),
    ]) {
      await assert.rejects(readChannels(zip), refused(/workbook is damaged or cut short/));
    }
  });

  it("says to send a Buffer when a workbook comes as text", async () => {
    for (const encoding of ["utf8", "latin1"]) {
      await assert.rejects(loadChannels(workbookOf(small).toString(encoding)), refused(/Buffer/));
    }
  });

  it("pauses while it unpacks, and can be stopped there", async () => {
    const clock = new VirtualClock();
    const stop = new AbortController();
    const zip = workbookOf({ A: [" ".repeat(21 << 20)] });
    const loading = loadChannels(zip, { clock, signal: stop.signal });
    await new Promise(setImmediate);
    assert.equal(clock.pendingTimers, 1);
    stop.abort();
    await assert.rejects(loading, { code: "CLOSED" });
  });
});
