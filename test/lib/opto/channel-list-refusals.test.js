const assert = require("node:assert/strict");
const { gzipSync } = require("node:zlib");
const { loadChannels, readChannels } = require("../../../dist/lib/opto/channel-list");
const { zipOf } = require("./workbook");

const refused = (message) => ({ code: "INVALID_INPUT", message });
const LIST = "\n156.8 Sixteen\n145.5 Calling\n";
const binary = (start, end = "") => Buffer.from(start + LIST + end, "latin1");

describe("channel lists: formats that are not read", () => {
  for (const [kind, ...files] of [
    [
      /rtl_airband/,
      "freqs = (118.1, 119.2, 121.5);",
      'devices:\n({\n  type = "rtlsdr";\n  channels:\n  (\n    {\n      freqs = ( 118.1, 119.2 );\n    }\n  );\n});',
      "devices: ({ index = 0; channels: ({ freq = 118.1; }, { freq = 119.2; }); });",
    ],
    [
      /INI or TOML/,
      "[input]\ngain=40\nfrequency=145500000",
      '[[channel]]\nname = "A"\nfrequency = 145.5',
    ],
    [
      /INI or TOML/,
      "[scan]\nlist = [\n  145.5,\n  145.6,\n]",
      "[main]\ngain = 40\nppm = 2\n[list]\ncentre = 120.0\ntower = 118.1",
    ],
    [/key=value/, "FREQ1=145.5M\nFREQ2=145.6M\nPPM=52", "freqs = 145.5, 145.6, 145.7"],
    [/YAML/, "channels:\n  - frequency: 145.5\n    name: A", "frequencies:\n  - 145.5\n  - 145.6"],
    [/YAML/, "scan: [145.5, 145.6, 145.7]", "- freq: 145.5\n- freq: 145.6"],
    [
      /source code/,
      "import time\nf = 145.5",
      "const a = 145.5;",
      "float f[] = {145.5, 145.6, 145.7};",
    ],
    [/source code/, "TOWERS = [118.1, 119.2, 121.5]  # near", "scan {\n  add 145.5\n}"],
    [/script/, "#!/bin/sh\nscan 145.5", "rtl_fm -M fm -f 145.5M -f 145.6M"],
    [/SQL/, "INSERT INTO channels VALUES (1, 145.5);"],
    [/SDRTrunk/, '<playlist version="4">\n<channel frequency="145500000"/>\n</playlist>'],
    [/CubicSDR/, '<?xml version="1.0" ?>\n<cubicsdr_bookmarks>\n145.5\n</cubicsdr_bookmarks>'],
    [/KML/, `<?xml version="1.0"?><kml xmlns="x">${LIST}</kml>`],
    [/XML .*<radio>/, `<radio>${LIST}</radio>`],
    [/HTML/, `<!DOCTYPE html>${LIST}`, `<table><tr><td>${LIST}</td></tr></table>`],
    [/RTF/, `{\\rtf1\\ansi${LIST}}`],
    [/trunk-recorder/, '{"sources": [], "systems": [{"channels": [145500000]}]}'],
    [/SDR\+\+'s config.json/, '{"frequency": 145500000, "moduleInstances": {}}'],
    [/JSON object .*"stations"/, '{"stations": [{"frequency": 145500000}]}'],
    [/JSON .*no key for the frequency.*"x"/, '[{"id": "a", "x": 145.5}, {"id": "b", "x": 156.8}]'],
    [/JSON Lines/, '{"frequency": 145500000}\n{"frequency": 156800000}\n'],
    [/JSON, but is cut short/, '[\n"145.5 MHz",\n"156.8 MHz",\n'],
    [/JSON, but is not valid/, "// Mine\n[\n145500000,\n156800000\n]", "{frequency: 145500000}"],
    [/\.icf/, "25060000\r\n#Comment=\r\n000010145500000", `28720001\n${"14550000".repeat(5)}`],
  ]) {
    it(`refuses and names ${JSON.stringify(files[0].slice(0, 40))}`, async () => {
      for (const input of files.flatMap((text) => [text, Buffer.from(text, "utf16le")])) {
        await assert.rejects(readChannels(input), refused(kind));
      }
    });
  }

  for (const [kind, file] of [
    [/PDF/, binary("%PDF-1.7")],
    [/\.xls or/, binary(`\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1${"A\0".repeat(600)}`)],
    [/\.xlsb/, zipOf({ "xl/workbook.bin": LIST, "xl/_rels/workbook.bin.rels": "<a/>" })],
    [/\.ods/, zipOf({ mimetype: "application/vnd.oasis.opendocument.spreadsheet" }, 0)],
    [/\.docx/, zipOf({ "word/document.xml": LIST })],
    [/Numbers/, zipOf({ "Index/Document.iwa": LIST })],
    [/zip archive/, zipOf({ "list.csv": LIST }, 0)],
    [/gzip/, gzipSync(LIST, { level: 0 })],
    [/\.hpe/, gzipSync(LIST).map((byte) => byte ^ 0x0c)],
    [/an archive/, binary(`${"list.csv".padEnd(257, "\0")}ustar\0`)],
    [/SQLite/, binary("SQLite format 3\0")],
    [/an image/, binary("\x89PNG\r\n\x1a\n")],
    [/an image/, binary("\xff\xd8\xff\xe0\0\x10JFIF")],
    [/CHIRP radio image/, binary("", "\0\xffchirp\xeeimg\0\x01e30=")],
    [/not readable text/, binary("\x01\x02\x03\x04\x05\x06\x07\x08")],
  ]) {
    it(`refuses as ${kind.source}, also when it was read as text`, async () => {
      await assert.rejects(readChannels(file), refused(kind));
      await assert.rejects(readChannels(file.toString()), refused(kind));
    });
  }

  for (const text of [
    "Tower = 118.1\nGround = 121.9",
    "Tower: 118.1\nGround: 121.9",
    "118.1 = Tower (main)\n121.9 = [Ground]",
    "[Air]\n118.1 Tower\n[Ground]\n121.9 Apron {east}",
    "[2026] Air\n118.1 Tower\n121.9 Ground [old]",
    "[1] 118.1 Tower\n[2] 121.9 Ground [old]",
    "<Air>\n118.1 Tower\n121.9 Ground",
    "Name: My list\nAuthor: Ann\nMode: AM\n118.1\n121.9",
    "# freqs = (1, 2);\n118.1\n121.9",
    "Name,Frequency\nA=B,118.1\nCh=(2),121.9",
    "Name;Frequency\nNet = (1, 2);118.1\nx = [3];121.9",
    "Name,Frequency,Notes\nMode: main,118.1,(a)\nName: none,121.9,(b)",
    'Frequency,Name\n118.1,"Tower\nfreq = (1, 2);"\n121.9,<b>Ground</b>',
  ]) {
    it(`still reads ${JSON.stringify(text)}`, async () => {
      const { channels } = await loadChannels(text);
      assert.deepEqual(
        channels.map(({ frequency }) => frequency),
        [118_100_000, 121_900_000],
      );
    });
  }
});

describe("channel lists: the refusal of a list with nothing to scan", () => {
  const messageFor = (input) => loadChannels(input).then(assert.fail, ({ message }) => message);

  it("gives the commonest reason first, with its first row and a count", async () => {
    const message = await messageFor("Frequency,Mode\n7.1,AM\n439.1,DMR\n439.2,P25\n439.3,DMR");
    assert.match(
      message,
      /scanned\. Row 3: .*"DMR".* \(and 2 more rows like it\)\. Row 2: .*7100 kHz/,
    );
  });

  it("does not give a title's reason", async () => {
    const message = await messageFor("Frequency,Name\nShort wave,\n7.1,Net");
    assert.match(message, /scanned\. Row 3: [^:]*outside the range/);
    assert.doesNotMatch(message, /Row 2/);
  });

  it("counts the rows whose reasons it leaves out", async () => {
    const faults = [{ mode: "usb" }, { ctcss: 1 }, { dcs: 1 }, { skip: "?" }, { name: {} }];
    const message = await messageFor(faults.map((fault) => ({ frequency: 145e6, ...fault })));
    assert.match(message, /Row 3: .* other reasons for 2 more rows\.$/);
  });

  it("gives the reasons also when the other rows are marked to skip", async () => {
    const message = await messageFor([{ frequency: 145e6, skip: true }, "7 MHz"]);
    assert.match(message, /marked to skip, .* Row 2: .*outside the range/);
  });
});
