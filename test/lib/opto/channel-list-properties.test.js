const assert = require("node:assert/strict");
const { isTunable } = require("../../../dist/lib/core/frequency");
const { loadChannels, readChannels } = require("../../../dist/lib/opto/channel-list");
const { readFile, readRows } = require("../../../dist/lib/opto/channel-list/file");
const { CTCSS_TONES, DCS_CODES, OPTO_TUNING } = require("../../../dist/lib/opto/tuning");
const { checkProperty, fc } = require("../../support/properties");
const { choicesOf } = require("./list-summary");

const WINDOWS_1252 = { "€": "\x80", "–": "\x96", "’": "\x92" };
const ENCODINGS = [
  (text) => text,
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\ufeff${text}`),
  (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  (text) => Buffer.from(text, "utf16le"),
  (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  (text) =>
    Buffer.from(
      text.replace(/[€–’]/g, (sign) => WINDOWS_1252[sign]),
      "latin1",
    ),
];

const frequency = fc
  .oneof(
    fc.integer({ min: 5000, max: 260_000 }).map((steps) => steps * 5000),
    fc.integer({ min: 2000, max: 104_000 }).map((steps) => steps * 12_500),
  )
  .filter((hz) => isTunable(hz, OPTO_TUNING[535]))
  // In the airband some of these are names of channels on other frequencies.
  .filter((hz) => hz < 118e6 || hz > 137e6 || hz % 12_500 === 0);

const channel = fc
  .tuple(
    fc.record({
      frequency,
      name: fc.string({ unit: fc.constantFrom(...'aZ9üé€–’",;|<#') }),
      priority: fc.boolean(),
    }),
    fc.oneof(
      fc.record({ mode: fc.constantFrom("am", "nfm", "wfm") }),
      fc.record({ mode: fc.constant("nfm"), ctcss: fc.constantFrom(...CTCSS_TONES) }),
      fc.record({ mode: fc.constant("nfm"), dcs: fc.constantFrom(...DCS_CODES) }),
    ),
  )
  .map(([common, reception]) => ({ ...common, ...reception }));

const style = fc.record({
  encode: fc.constantFrom(...ENCODINGS),
  separator: fc.constantFrom(",", ";", "\t", "|"),
  decimal: fc.constantFrom(".", ","),
  lineEnd: fc.constantFrom("\n", "\r\n", "\r", "\n\n"),
  perUnit: fc.constantFrom(1, 1e3, 1e6),
  upperCase: fc.boolean(),
  title: fc.constantFrom([], ["Frequencies"], ["Harbour, 2026; all", ""]),
  order: fc.shuffledSubarray([0, 1, 2, 3, 4], { minLength: 5 }),
});

function fileOf(channels, { encode, separator, decimal, lineEnd, perUnit, ...rest }) {
  const word = (text) => (rest.upperCase ? text.toUpperCase() : text);
  const number = (value) => String(value).replace(".", decimal);
  const quoted = (cell) =>
    cell.includes(separator) || cell.includes('"') ? `"${cell.replaceAll('"', '""')}"` : cell;
  const rows = channels.map((each) => [
    number(each.frequency / perUnit),
    each.name,
    word(each.mode),
    each.dcs ?? number(each.ctcss ?? ""),
    word(each.priority ? "yes" : "no"),
  ]);
  const lines = [["Frequency", "Name", "Mode", "Tone", "Priority"].map(word), ...rows].map((row) =>
    rest.order.map((place) => quoted(row[place])).join(separator),
  );
  return encode([...rest.title, ...lines].join(lineEnd));
}

describe("channel lists: properties", () => {
  it("gives the same channels however the file is written", () =>
    checkProperty(
      fc.asyncProperty(fc.array(channel, { minLength: 1 }), style, async (channels, how) => {
        const list = await loadChannels(fileOf(channels, how));
        assert.deepEqual([list.channels, list.skipped, list.adjusted], [channels, [], []]);
      }),
    ));

  it("accounts for every row, whatever stands in the others", () => {
    const rubbish = fc.string({ unit: fc.constantFrom(...'x1.,;" \t-') }).map((text) => `?${text}`);
    const oneQuoteAtMost = (text) => text.replace(/,"/g, ',x"');
    const row = fc.oneof(frequency.map(String), rubbish.map(oneQuoteAtMost));
    return checkProperty(
      fc.asyncProperty(fc.array(row), async (rows) => {
        const { channels, skipped } = await readChannels(["Frequency,Name", ...rows].join("\n"));
        const numbers = rows.flatMap((text, index) => (text.startsWith("?") ? [index + 2] : []));
        assert.deepEqual(
          skipped.map((each) => each.row),
          numbers,
        );
        assert.equal(channels.length, rows.length - numbers.length);
      }),
    );
  });

  it("gives tunable channels or a clear refusal for any input", () => {
    const pieces = ["Frequency", "Tone", "kHz", "145", "5", "e9", "0", "D023", ...',;."\n\t -'];
    const input = fc.oneof(
      fc.anything(),
      fc.uint8Array(),
      fc.array(fc.constantFrom(...pieces), { maxLength: 60, size: "max" }).map((p) => p.join("")),
    );
    return checkProperty(
      fc.asyncProperty(input, async (value) => {
        const list = await loadChannels(value).catch((error) => {
          assert.equal(error.code, "INVALID_INPUT", error.stack);
        });
        for (const each of list?.channels ?? []) {
          assert.ok(isTunable(each.frequency, OPTO_TUNING[535]));
        }
      }),
      500,
    );
  });
});

describe("channel lists: properties of columns", () => {
  const cell = fc.constantFrom(
    ..."145.5|433.075|88.5|7.1|16|0|||FM|AM|DMR|Digital|TSQL|D023N|yes|no|Fire|Ch 16|-".split("|"),
  );
  const heading = fc.constantFrom(
    ..."Frequency|RX Freq|Tx Freq|MHz|Backup|Name|Tag|Zone|Mode|Type|DMR|Tone|Rx Tone|Skip|Foo|".split(
      "|",
    ),
  );
  const row = fc.oneof(
    { arbitrary: fc.array(cell, { minLength: 2, maxLength: 6 }), weight: 4 },
    fc.array(heading.filter(Boolean), { minLength: 2, maxLength: 6 }),
  );
  const table = fc
    .tuple(fc.array(heading, { maxLength: 6 }), fc.array(row, { minLength: 1, maxLength: 8 }))
    .map(([header, rows]) => [header, ...rows]);
  const textOf = (rows) => rows.map((cells) => [...cells, ""].join("\t")).join("\n");

  it("gives the same channels when the reported uses are chosen", () =>
    checkProperty(
      fc.asyncProperty(table, async (rows) => {
        const list = await readChannels(textOf(rows));
        const again = await readChannels(textOf(rows), { columns: choicesOf(list.columns) });
        assert.deepEqual(again, list);
      }),
    ));

  it("reads rows that are already split as it reads the file, in batches of any size", () =>
    checkProperty(
      fc.property(table, fc.integer({ min: 1, max: 9 }), (rows, size) => {
        const resultOf = (read, input) => {
          const columns = [];
          const onColumns = (reported) => columns.push(...reported);
          return [[...read(input, { tuning: OPTO_TUNING[535], onColumns })].flat(), columns];
        };
        const batches = [];
        rows.forEach((cells, index) => {
          (batches[Math.floor(index / size)] ??= []).push({
            row: index + 1,
            cells: [...cells, ""],
          });
        });
        fc.pre(rows.some((cells) => cells.includes("145.5")));
        fc.pre(rows.slice(1).every((cells) => cells.filter(Boolean).length > 1));
        assert.deepEqual(resultOf(readRows, batches), resultOf(readFile, textOf(rows)));
      }),
    ));

  it("is not led astray by further columns, wherever they stand", () => {
    const others = [
      ["Input Freq", "146.34"],
      ["Offset Frequency", "600 kHz"],
      ["Step (kHz)", "25"],
      ["MHz", "146"],
      ["Uplink Tone", "100.0"],
      ["Bandwidth", "Wide"],
      ["Latitude", "47.625"],
      ["Contact Name", "Bob"],
      ["Scan List", "None"],
      ["Owner", "Ann"],
      ["No.", "131"],
    ];
    const own = [["Frequency"], ["Name"], ["Mode"], ["Tone"]];
    const layout = fc
      .subarray(others)
      .chain((some) => fc.shuffledSubarray([...own, ...some], { minLength: some.length + 4 }));
    const named = channel.map((each) => ({ ...each, name: "Hill", priority: false }));
    return checkProperty(
      fc.asyncProperty(fc.array(named, { minLength: 1 }), layout, async (channels, columns) => {
        const rows = channels.map(({ frequency: hz, name, mode, ctcss, dcs }) => {
          const cells = { Frequency: hz / 1e6, Name: name, Mode: mode, Tone: ctcss ?? dcs ?? "" };
          return columns.map(([header, fixed]) => fixed ?? cells[header]);
        });
        const list = await readChannels([columns.map(([header]) => header), ...rows].join("\n"));
        assert.deepEqual([list.channels, list.skipped], [channels, []]);
      }),
    );
  });
});
