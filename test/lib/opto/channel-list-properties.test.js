const assert = require("node:assert/strict");
const { isTunable } = require("../../../dist/lib/core/frequency");
const { loadChannels, readChannels } = require("../../../dist/lib/opto/channel-list");
const { CTCSS_TONES, DCS_CODES, OPTO_TUNING } = require("../../../dist/lib/opto/tuning");
const { checkProperty, fc } = require("../../support/properties");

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
