const assert = require("node:assert/strict");
const { createCuParser } = require("../../../dist/lib/skanti/cu/codec/frames");
const {
  parseBfo,
  parseSelfTest,
  parseState,
} = require("../../../dist/lib/skanti/cu/codec/replies");
const { parseConfiguration, parseVersion } = require("../../../dist/lib/skanti/codec/replies");
const { TuParser } = require("../../../dist/lib/skanti/tu/codec/frames");
const tu = require("../../../dist/lib/skanti/tu/codec/replies");
const { parseChannels } = require("../../../dist/lib/skanti/values");
const { checkProperty, chunksOf, fc } = require("../../support/properties");

const RX_REPORT = [
  "RXFRQ = 23496.50 KHZ",
  "MODE = SMPLX, J3E",
  "BANDW = INTERM",
  "STATUS= AGC SLOW, RFAMP OFF, ATT OFF",
];
const TX_REPORT = ["TXFRQ = 23493.00 KHZ", "MODE = SMPLX, J3E", "POWER = MAX", "STATUS= ON"];

describe("the Skanti's replies", () => {
  it("reads the manual's tu examples", () => {
    assert.deepEqual(parseConfiguration("*X1A234X5SCM"), {
      filters: ["X1A", "X2", "X3", "X4", "X5"],
      duplex: false,
      standard: "cept",
      mfFilter: true,
      powerWatts: 250,
    });
    assert.deepEqual(parseVersion("*VERSION 831209-2.0"), { date: "1983-12-09", version: "2.0" });
    assert.deepEqual(tu.parseBfoReport(["BFOFRQ= +1.6 KHZ"]), { bfo: 1600 });
    assert.deepEqual(tu.parseTxReport(TX_REPORT), {
      txFrequency: 23_493_000,
      txMode: "usb",
      power: "full",
      transmitter: true,
      duplex: false,
    });
    assert.deepEqual(tu.parseRxReport(RX_REPORT), {
      frequency: 23_496_500,
      mode: "usb",
      filter: "intermediate",
      agc: "slow",
      rfAmplifier: false,
      attenuator: false,
      duplex: false,
    });
  });

  it("leaves out a setting whose word it does not know", () => {
    assert.equal("power" in tu.parseTxReport(TX_REPORT.with(2, "POWER = HALF")), false);
  });

  it("reads the formats of 4.5 and 4.6", () => {
    assert.equal(parseConfiguration("*X1B3DFP>").powerWatts, 750);
    assert.deepEqual(parseVersion("*V850709-800>"), { date: "1985-07-09", version: "80.0" });
    assert.deepEqual(["+07", "-30", "-00", "07"].map(parseBfo), [700, -3000, 0, undefined]);
    assert.equal(parseSelfTest("*01*02*0300>").passed, true);
    assert.equal(parseSelfTest("*01*02>").passed, false);
    assert.deepEqual(parseState("**088150082910500200031312>"), {
      frequency: 8_815_000,
      txFrequency: 8_291_000,
      mode: "telex",
      tuneRate: 1000,
      filter: "very-narrow",
      agc: "fast",
      rfAmplifier: true,
      attenuator: true,
      power: "medium",
      duplex: false,
      squelch: true,
    });
  });

  it("finds a warning in the middle of a line", () => {
    const frames = new TuParser().push(Buffer.from("POWER = SWR?MAX\x13\r\n?>"));
    assert.deepEqual(
      frames.map(({ kind, text }) => `${kind} ${text}`),
      ["warning SWR?", "xoff \x13", "line POWER = MAX", "line ?", "prompt >"],
    );
  });

  it("tells a decimal comma from one between channels", () => {
    const frequencies = parseChannels("2187,5k, 4125k,6215 kHz\n8291000;").map(
      (each) => each.frequency,
    );
    assert.deepEqual(frequencies, [2_187_500, 4_125_000, 6_215_000, 8_291_000]);
  });

  it("gives the same bounded frames for any bytes in any chunks", () => {
    const piece = fc.oneof(
      fc.uint8Array({ maxLength: 300, size: "max" }).map((bytes) => Buffer.from(bytes)),
      fc
        .constantFrom("SWR?", "PWR", "!", ">", "\r\n", "\x06", "A".repeat(200))
        .map((text) => Buffer.from(text)),
    );
    const streams = fc.array(piece).chain((pieces) => chunksOf(Buffer.concat(pieces)));
    for (const create of [createCuParser, () => new TuParser()]) {
      checkProperty(
        fc.property(streams, (chunks) => {
          const parser = create();
          const frames = chunks.flatMap((chunk) => parser.push(chunk));
          assert.deepEqual(frames, create().push(Buffer.concat(chunks)));
          assert.ok(
            [...frames, ...(parser.flush?.() ?? [])].every(({ bytes }) => bytes.length <= 120),
          );
        }),
        100,
      );
    }
  });

  it("makes of a damaged reply nothing, or values that are whole", () => {
    const byLines = (parse) => (text) => parse(text.split("\n"));
    const samples = [
      [parseConfiguration, "*X1A2345DCMP>"],
      [parseVersion, "*V850709-800>"],
      [parseBfo, "+07"],
      [parseSelfTest, "*0100*0203>"],
      [parseState, "00088150082910500200031312>"],
      [byLines(tu.parseRxReport), RX_REPORT.join("\n")],
      [byLines(tu.parseTxReport), TX_REPORT.join("\n")],
      [byLines(tu.parseBfoReport), "BFOFRQ= +1.6 KHZ"],
    ];
    const damage = [fc.nat(100), fc.nat(3), fc.string({ maxLength: 3 })];
    checkProperty(
      fc.property(fc.constantFrom(...samples), ...damage, ([parse, text], at, cut, added) => {
        const from = at % text.length;
        const value = parse(text.slice(0, from) + added + text.slice(from + cut));
        // JSON has neither NaN nor undefined.
        if (value !== undefined) assert.deepEqual(JSON.parse(JSON.stringify(value)), value);
      }),
      2000,
    );
  });
});
