const assert = require("node:assert/strict");
const { readdirSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { DEVICE_CHECKS, formatReport, parseReport } = require("../../../dist/lib/check");
const { checkProperty, fc } = require("../../support/properties");
const { assertReplays, replay } = require("../../support/replay");
const { framesOf, readingOf, rig } = require("./rig");

const REPORTS = join(__dirname, "fixtures/reports");

describe("the reports in test/lib/check/fixtures/reports", () => {
  for (const file of readdirSync(REPORTS)) {
    it(`${file} replays`, () => assertReplays(parseReport(readFileSync(join(REPORTS, file)))));
  }
});

describe("the replay of a report", () => {
  const hexOf = (text) =>
    Buffer.from(text, "latin1").toString("hex").toUpperCase().match(/../g).join(" ");

  /** The report with other bytes in its answers, which the driver reads as another value. */
  function withAnswer(report, step, from, to) {
    const changed = structuredClone(report);
    const { frames } = changed.trace.at(-1).steps.find((each) => each.step === step);
    for (const frame of frames) frame.received &&= frame.received.replace(hexOf(from), hexOf(to));
    assert.notDeepEqual(changed, report);
    return changed;
  }

  for (const [protocol, step, from, to] of [
    ["cu", "configuration", "D", "S"],
    ["tu", "settings", "J3E", "H3E"],
    ["opto", "signal of 80", "\x15\x02\x01", "\x15\x02\x00"],
    ["tait", "RSSI", "-1250", "-1205"],
    ["hal", "system of unit 1", "1.7", "1.8"],
  ]) {
    it(`fails on ${protocol} if an answer is read differently`, async () => {
      const report = await rig(protocol).check();
      await assertReplays(report);
      const named = new RegExp(`The reading "${step}" was`);
      await assert.rejects(assertReplays(withAnswer(report, step, from, to)), named);
    });

    it(`passes on ${protocol} if the driver asks in another order, and more often`, async () => {
      const report = await rig(protocol).check();
      const check = DEVICE_CHECKS[report.device];
      async function read(driver, take, settings) {
        const asked = [];
        const collect = async (name, ask) => (
          asked.push([name, ask]),
          readingOf(report, name).value
        );
        await check.read(driver, collect, settings);
        for (const [name, ask] of asked.reverse()) await take(name, () => ask().then(ask));
      }
      await assertReplays(report, { ...check, read });
    });
  }

  for (const [protocol, askMore] of [
    ["cu", (driver) => driver.control("beep")],
    ["tu", (driver) => driver.control("meter", "watts")],
    ["opto", (driver) => driver.readDtmfDigit()],
    ["tait", (driver) => driver.setSwitch("monitor", true).then(() => driver.raw("q5999"))],
    ["hal", (driver) => driver.raw(1, "C02")],
  ]) {
    it(`passes on ${protocol} if the driver asks something that the report lacks`, async () => {
      const report = await rig(protocol).check();
      const check = DEVICE_CHECKS[report.device];
      async function read(driver, take, settings) {
        await askMore(driver).catch(() => undefined);
        await check.read(driver, take, settings);
      }
      await assertReplays(report, { ...check, read });
      assert.notDeepEqual((await replay(report, { ...check, read })).at(-1).unrecorded, []);
    });
  }

  it("fails if the driver no longer connects, or gives up on an answer that took long", async () => {
    const report = await rig("tait").check();
    const late = structuredClone(report);
    for (const frame of framesOf(late)) if (frame.received) frame.ms += 600_000;
    await assert.rejects(assertReplays(late), /does not connect/);
  });

  it("lets a driver add to a value, but not drop from it", async () => {
    const report = await rig("tait").check();
    const { value } = readingOf(report, "model");
    delete value.code;
    await assertReplays(report);
    value.colour = "grey";
    await assert.rejects(assertReplays(report), /The reading "model"/);
  });
});

describe("the reader of reports", () => {
  let report, text;
  before(async () => (text = formatReport((report = await rig("tait").check()))));

  it("takes the file as Windows or a mail program may have saved it", () => {
    const windows = `\ufeff${text.replaceAll("\n", "\r\n")}`;
    const utf16 = Buffer.from(windows, "utf16le");
    for (const file of [
      windows,
      `\`\`\`json\n${text}\`\`\`\n`,
      utf16,
      Buffer.from(utf16).swap16(),
    ]) {
      assert.deepEqual(parseReport(Buffer.from(file)), report);
    }
  });

  for (const [name, change, message] of [
    ["that is cut short", (text) => text.slice(0, 900), /cut short, or is not JSON/],
    ["of another kind", () => "[]", /not a report of serial-radio-check/],
    ["of a later version", (text) => text.replace('"version": 1', '"version": 2'), /version 2/],
    ["of another device", (text) => text.replace('"tait"', '"icom"'), /device must be/],
    [
      "with a damaged frame",
      (text) => text.replace('"71 30', '"7 30'),
      /trace\[0\]\.steps\[0\]\.frames\[0\] must be a frame/,
    ],
  ]) {
    it(`refuses a file ${name}`, () => {
      assert.throws(() => parseReport(change(text)), { code: "INVALID_INPUT", message });
    });
  }

  it("either reads a damaged file or names the fault", () =>
    checkProperty(
      fc.property(fc.nat(), fc.nat(30), fc.string({ maxLength: 4 }), (at, length, added) => {
        const start = at % text.length;
        try {
          const read = parseReport(text.slice(0, start) + added + text.slice(start + length));
          assert.ok(
            framesOf(read).every(({ ms, sent, received }) => ms >= 0 && !sent !== !received),
          );
        } catch (error) {
          assert.equal(error.code, "INVALID_INPUT");
        }
      }),
    ));
});
