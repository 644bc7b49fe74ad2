const assert = require("node:assert/strict");
const { isTunable } = require("../../../dist/lib/core/frequency");
const { isListObject, loadChannels, readChannels } = require("../../../dist/lib/opto/channel-list");
const { OPTO_TUNING } = require("../../../dist/lib/opto/tuning");
const { checkProperty, fc } = require("../../support/properties");
const { partsOf, workbookOf, zipOf } = require("./workbook");

const refused = (message) => ({ code: "INVALID_INPUT", message });
const valuesOf = (items, ...keys) => items.map((item) => keys.map((key) => item[key]));
const summaryOf = ({ channels }) => valuesOf(channels, "frequency", "mode", "name", "bank");

const GQRX = `# Tag name          ;  color
Untagged            ; #c0c0c0
Sea                 ; #0080ff

# Frequency ; Name                     ; Modulation          ;  Bandwidth; Tags
       77500; Time signal              ; AM                  ;        500; Untagged
    99500000; "Town" radio             ; WFM (oirt)          ;     160000; Untagged
   121500000; Guard; air               ; AM-Sync             ;      10000; Air,Urgent
   144300000; Calling                  ; USB                 ;       2800; Ham
   156800000; Sixteen                  ; Narrow FM           ;      10000; Sea,urgent
   156300000; Cut
`;

const memoryEntry = (name, group, hz, mode) =>
  `<MemoryEntry><IsFavourite>true</IsFavourite><Name>${name}</Name>${group}` +
  `<Frequency>${hz}</Frequency><DetectorType>${mode}</DetectorType>` +
  "<Shift>-125000000</Shift><FilterBandwidth>8000</FilterBandwidth></MemoryEntry>";
const sdrSharp = (entries) =>
  `<?xml version="1.0"?>\n<!-- <old/> -->\n<ArrayOfMemoryEntry>${entries.join("\n")}</ArrayOfMemoryEntry>`;
const SDR_SHARP = sdrSharp([
  memoryEntry("Port &amp; tug", "<GroupName>Sea</GroupName>", 156_600_000, "NFM"),
  memoryEntry("Beacon", "<GroupName>Ham</GroupName>", 144_400_000, "CW"),
  memoryEntry("<![CDATA[<Tower>]]>", "", 118_100_000, "AM"),
]);

const bookmark = (frequency, mode) => ({ bandwidth: 12_500, frequency, mode });
const SDR_PLUS_PLUS = {
  bookmarkDisplayMode: 1,
  lists: {
    Air: { bookmarks: { Tower: bookmark(118.1e6, 2) }, showOnWaterfall: false },
    Empty: { bookmarks: {}, showOnWaterfall: true },
    Other: {
      bookmarks: {
        Calling: bookmark(144.3e6, 4),
        Hill: bookmark(145.6e6, 0),
        Town: bookmark(99.5e6, 1),
      },
    },
  },
};

const repeater = (Callsign, Frequency, more) => ({
  "State ID": "99",
  "Rptr ID": 145,
  Frequency,
  "Input Freq": "146.00000",
  PL: "100.0",
  TSQ: "",
  "Nearest City": "Hilltown",
  Lat: "41.5",
  Callsign,
  Use: "OPEN",
  "Operational Status": "On-air",
  "FM Analog": "Yes",
  "FM Bandwidth": "25.0 kHz",
  DMR: "No",
  "D-Star": "No",
  Notes: null,
  ...more,
});
const REPEATER_BOOK = {
  count: 4,
  results: [
    repeater("X1AAA", "146.94000"),
    repeater("X1BBB", "147.00000", { TSQ: "88.5", DMR: "Yes" }),
    repeater("X1CCC", "444.10000", { "FM Analog": "No", DMR: "Yes" }),
    repeater("X1DDD", "444.20000", { TSQ: "D023" }),
  ],
};

/** Loads JSON as an object, as text and as bytes, which must give the same list. */
async function loadJson(value, options) {
  const list = await loadChannels(value, options);
  const text = JSON.stringify(value, null, 2);
  for (const input of [text, Buffer.from(text), Buffer.from(`\ufeff${text}`, "utf16le")]) {
    assert.deepEqual(await loadChannels(input, options), list);
  }
  return list;
}

describe("channel lists: SDR programs' bookmarks", () => {
  it("reads gqrx's, with its tags as banks", async () => {
    const list = await loadChannels(GQRX);
    assert.deepEqual(summaryOf(list), [
      [99_500_000, "wfm", '"Town" radio', undefined],
      [121_500_000, "am", "Guard; air", "Air; Urgent"],
      [156_800_000, "nfm", "Sixteen", "Sea; urgent"],
    ]);
    assert.deepEqual([list.format, list.banks], ["gqrx", ["Air", "Urgent", "Sea"]]);
    assert.deepEqual(valuesOf(list.skipped, "row").flat(), [6, 9, 11]);
    assert.match(list.skipped[1].reason, /"Calling".*"USB"/);
  });

  it("reads gqrx's without its comments, and as a spreadsheet saves them", async () => {
    for (const text of [
      "Sea; #0080ff\n\n156800000; Sixteen; Narrow FM; 10000; Sea,Port",
      '# Frequency,Name,Modulation,Bandwidth,Tags\r\n156800000,Sixteen,Narrow FM,10000,"Sea,Port"',
    ]) {
      const list = await loadChannels(text);
      assert.deepEqual(summaryOf(list), [[156_800_000, "nfm", "Sixteen", "Sea; Port"]]);
    }
  });

  it("reads SDR#'s, with its groups as banks", async () => {
    const list = await loadChannels(Buffer.from(SDR_SHARP));
    assert.deepEqual(summaryOf(list), [
      [156_600_000, "nfm", "Port & tug", "Sea"],
      [118_100_000, "am", "<Tower>", undefined],
    ]);
    assert.deepEqual([list.format, valuesOf(list.skipped, "row")], ["sdrsharp", [[2]]]);
    await assert.rejects(readChannels(SDR_SHARP.slice(0, -40)), refused(/SDR# .* cut short/));
  });

  it("reads SDR++'s, with its lists as banks", async () => {
    const list = await loadJson(SDR_PLUS_PLUS);
    assert.deepEqual(summaryOf(list), [
      [118_100_000, "am", "Tower", "Air"],
      [145_600_000, "nfm", "Hill", "Other"],
      [99_500_000, "wfm", "Town", "Other"],
    ]);
    assert.deepEqual([list.format, valuesOf(list.skipped, "row")], ["sdrpp", [[2]]]);
    assert.match(list.skipped[0].reason, /"Calling".*"USB"/);
    const exported = await loadJson({
      bookmarks: { Tower: bookmark(118.1e6, 2), A: bookmark(145e6, "4"), B: bookmark(145e6, 9) },
    });
    assert.deepEqual(summaryOf(exported), [[118_100_000, "am", "Tower", undefined]]);
  });

  it("reads OpenWebRX's, and leaves out the digital ones", async () => {
    const list = await loadJson([
      { name: "Hill", frequency: 439_100_000, modulation: "dmr" },
      { name: "Club", frequency: 145_500_000, modulation: "am" },
    ]);
    assert.deepEqual(summaryOf(list), [[145_500_000, "am", "Club", undefined]]);
    assert.match(list.skipped[0].reason, /"dmr"/);
  });

  it("refuses a choice of columns, which it could not follow", async () => {
    for (const input of [GQRX, SDR_SHARP, SDR_PLUS_PLUS]) {
      await assert.rejects(loadChannels(input, { columns: { name: 5 } }), refused(/columns empty/));
    }
  });
});

describe("channel lists: JSON records", () => {
  it("reads RepeaterBook's, with the tone that the repeater sends", async () => {
    const list = await loadJson(REPEATER_BOOK);
    assert.deepEqual(valuesOf(list.channels, "frequency", "name", "ctcss", "dcs"), [
      [146_940_000, "X1AAA", undefined, undefined],
      [147_000_000, "X1BBB", 88.5, undefined],
      [444_200_000, "X1DDD", undefined, "023"],
    ]);
    assert.deepEqual([list.format, valuesOf(list.skipped, "row")], ["repeaterbook", [[3]]]);
    assert.deepEqual(await loadJson(REPEATER_BOOK.results), list);
  });

  it("follows columns", async () => {
    const columns = { frequency: "Input Freq", name: "Nearest City" };
    const [first] = (await loadJson(REPEATER_BOOK, { columns })).channels;
    assert.deepEqual([first.frequency, first.name], [146_000_000, "Hilltown"]);
    const records = [{ frequency: 145.5, site: "Hill" }];
    const list = await loadJson(records, { columns: { name: "site" } });
    assert.deepEqual(summaryOf(list), [[145_500_000, "nfm", "Hill", undefined]]);
  });

  it("reads other keys as a header, though not every record has them all", async () => {
    const list = await loadJson([
      { freq: 156.8 },
      { label: "Guard", freq: "121.5", tags: ["Air", "Urgent"] },
      { freq: [145.5, 145.6], label: "Two" },
    ]);
    assert.deepEqual(summaryOf(list), [
      [156_800_000, "nfm", "", undefined],
      [121_500_000, "am", "Guard", "Air; Urgent"],
    ]);
    assert.deepEqual([list.format, valuesOf(list.skipped, "row")], ["records", [[3]]]);
    assert.equal((await loadJson([{ Frequency: 156.8 }])).channels[0].frequency, 156_800_000);
  });

  it("reads a loaded list again, and ignores keys that a channel does not have", async () => {
    const loaded = await loadChannels([{ frequency: 446_006_250, ctcss: 88.5, bank: "PMR" }]);
    assert.deepEqual((await loadJson(loaded)).channels, loaded.channels);
    const counted = [{ ...loaded.channels[0], hits: 145, found: true, heardCtcss: 100, tone: 67 }];
    assert.deepEqual((await loadJson(counted)).channels, loaded.channels);
  });

  it("tells a list from a command", () => {
    const values = [REPEATER_BOOK, SDR_PLUS_PLUS, { from: 1 }, { command: "start" }, "start"];
    assert.deepEqual(values.map(isListObject), [true, true, true, false, false]);
  });
});

describe("channel lists: damaged files of each format", () => {
  async function assertListOrRefusal(input) {
    const list = await loadChannels(input).catch((error) => {
      assert.equal(error.code, "INVALID_INPUT", error.stack);
    });
    for (const { frequency } of list?.channels ?? []) {
      assert.ok(isTunable(frequency, OPTO_TUNING[535]));
    }
  }

  const piece = fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc.constantFrom(...'<>/"&;,{}[]\n-', "1e999", "null", "<c>", "</row>").map(Buffer.from),
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(8), piece), { minLength: 1, maxLength: 3 });
  const edited = (file, changes) =>
    changes.reduce((bytes, [place, cut, added]) => {
      const at = place % (bytes.length + 1);
      return Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + cut)]);
    }, Buffer.from(file));

  const sheets = {
    A: [
      ["Frequency", "Name"],
      [156.8, '<c r="B2" t="s"><v>0</v></c>'],
    ],
    B: [[145.5]],
  };
  const strings = "<si><t>Sixteen</t></si>";
  for (const [name, file] of Object.entries({
    gqrx: GQRX,
    "SDR#": SDR_SHARP,
    "SDR++": JSON.stringify(SDR_PLUS_PLUS),
    RepeaterBook: JSON.stringify(REPEATER_BOOK),
    xlsx: workbookOf(sheets, { strings }),
  })) {
    it(`gives a list or a refusal for any bytes in ${name}`, () =>
      checkProperty(fc.asyncProperty(edits, (some) => assertListOrRefusal(edited(file, some)))));
  }

  it("gives a list or a refusal for any XML in a workbook", () => {
    const parts = partsOf(sheets, { strings });
    return checkProperty(
      fc.asyncProperty(fc.constantFrom(...Object.keys(parts)), edits, (path, some) =>
        assertListOrRefusal(zipOf({ ...parts, [path]: edited(parts[path], some).toString() })),
      ),
      100,
    );
  });

  it("gives a list or a refusal for any values in JSON", () => {
    const key = fc.constantFrom(
      "Frequency",
      "frequency",
      "mode",
      "modulation",
      "FM Analog",
      "toString",
    );
    const record = fc.dictionary(key, fc.oneof(fc.constant(145.5e6), fc.anything()));
    const input = fc.oneof(
      fc.array(record),
      fc.record({ results: fc.array(fc.oneof(record, fc.anything())) }),
      fc.record({ bookmarks: fc.dictionary(fc.string(), record) }),
      fc.record({ lists: fc.object() }),
    );
    return checkProperty(fc.asyncProperty(input, assertListOrRefusal));
  });

  it("never reads a part of JSON or XML that is cut short", async () => {
    const numbers = "[\n145500000,\n156800000\n]";
    for (const text of [SDR_SHARP, JSON.stringify(REPEATER_BOOK.results, null, 1), numbers]) {
      for (let end = 1; end < text.length; end++) {
        await assert.rejects(loadChannels(text.slice(0, end)), { code: "INVALID_INPUT" });
      }
    }
  });
});
