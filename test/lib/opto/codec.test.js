const assert = require("node:assert/strict");
const { toHex } = require("../../../dist/lib/core/line");
const commands = require("../../../dist/lib/opto/codec/commands");
const data = {
  ...require("../../../dist/lib/opto/codec/fields"),
  ...require("../../../dist/lib/opto/codec/replies"),
};
const { describeReceived, describeSent } = require("../../../dist/lib/opto/codec/describe");
const { CivParser } = require("../../../dist/lib/opto/codec/frames");
const { parseAddress } = require("../../../dist/lib/opto/values");
const { checkProperty, chunksOf, fc } = require("../../support/properties");
const { hex } = require("../../support/simulator-host");

const { COMMANDS, QUERIES, READ, READ_STATUS, TRANSFER, WRITE } = commands;
const parse = (text) => new CivParser().push(hex(text));
const answer = (query, text) => commands.decodeAnswer(query, parse(text)[0].body);
const busBytes = fc
  .array(fc.oneof(fc.nat(255), fc.constantFrom(0xfe, 0xfd, 0xe0, 0x80, 0x7f)), { maxLength: 200 })
  .map((bytes) => Buffer.from(bytes));

describe("OptoScan codec", () => {
  it("has the manual's 25 commands, each with a code of its own", () => {
    const codes = COMMANDS.map(({ code }) => toHex(code)).sort();
    const special = Array.from({ length: 16 }, (_, index) => toHex([0x7f, index + 1]));
    const standard = ["00", "01", "02", "03", "04", "05", "06", "15 01", "15 02"];
    assert.deepEqual(codes, [...standard, ...special]);
  });

  it("encodes the manual's example commands", () => {
    const next = (hz, mode) => [...data.encodeFrequency(hz), ...data.encodeMode(mode)];
    for (const [command, bytes, frame] of [
      [TRANSFER.frequency, data.encodeFrequency(437_162_500), "00 00 25 16 37 04"],
      [TRANSFER.mode, data.encodeMode("nfm"), "01 05"],
      [WRITE.mode, data.encodeMode("wfm"), "06 06"],
      [TRANSFER.next, next(435_162_500, "nfm"), "7F 0E 00 25 16 35 04 05"],
      [TRANSFER.next, next(99_500_000, "wfm"), "7F 0E 00 00 50 99 00 06"],
    ]) {
      assert.equal(toHex(commands.encodeCommand(0x80, command, bytes)), `FE FE 80 E0 ${frame} FD`);
    }
  });

  it("decodes the manual's example responses", () => {
    for (const [query, body, value] of [
      [READ.edges, "02 00 00 00 25 00 2D 00 00 00 00 13", { lower: 25e6, upper: 1300e6 }],
      [READ.frequency, "03 00 00 55 62 01", 162_550_000],
      [READ.mode, "04 02", "am"],
      [READ.squelch, "15 01 00", false],
      [READ.squelch, "15 01 01", true],
      [READ.signal, "15 02 00 20", -20],
      [READ.signal, "15 02 01 37", -137],
      [READ.ctcss, "7F 06 08 25", 82.5],
      [READ.ctcss, "7F 06 10 35", 103.5],
      [READ.dcs, "7F 07 00 23", "023"],
      [READ.dcs, "7F 07 07 32", "732"],
      [READ.dtmf, "7F 08 03", "3"],
      [READ.dtmf, "7F 08 10", "A"],
      [READ.dtmf, "7F 08 15", "#"],
      [READ.dtmf, "7F 08 99", null],
      [
        READ.identity,
        "7F 09 35 33 35 10 10",
        { model: "535", softwareVersion: "1.0", interfaceVersion: "1.0" },
      ],
    ]) {
      const frame = `FE FE E0 80 ${body} FD`;
      assert.deepEqual(answer(query, frame), value);
      assert.equal(query.answerLength, hex(frame).length);
    }
  });

  it("decodes the manual's example status, and each bit alone", () => {
    const bitsOf = (text) =>
      Object.entries(data.decodeStatus(hex(text), "535"))
        .filter(([, on]) => on)
        .map(([name]) => name)
        .join(" ");
    const example = "remote dtmfPending squelchOpen dcsActive speaker audioPresent";
    assert.equal(bitsOf("53 12 00"), example);
    assert.deepEqual(
      ["01", "02", "04", "10", "20", "40"].map((byte) => bitsOf(`${byte} 00 00`)),
      ["remote", "dtmfPending", "dtmfOverrun", "squelchOpen", "ctcssActive", "dcsActive"],
    );
    assert.deepEqual(
      ["01", "02", "04", "10", "20", "40"].map((byte) => bitsOf(`00 ${byte} 00`)),
      ["tape", "speaker", "searchWindow", "audioPresent", "searchMode", ""],
    );
    assert.deepEqual(
      ["01", "02", "04", "70"].map((byte) => bitsOf(`00 00 ${byte}`)),
      ["frequencyReceived", "modeReceived", "nextReceived", ""],
    );
  });

  it("takes two status bytes only from an OptoScan456", () => {
    assert.equal(answer(READ_STATUS[456], "FE FE E0 80 7F 05 11 02 FD").modeReceived, null);
    assert.equal(answer(READ_STATUS[535], "FE FE E0 80 7F 05 11 02 FD"), undefined);
  });

  it("refuses what no receiver can have sent", () => {
    for (const [query, body] of [
      [READ.frequency, "03 00 00 5A 62 01"],
      [READ.frequency, "03 00 01 55 62 01"],
      [READ.frequency, "03 00 55 62 01"],
      [READ.mode, "04 03"],
      [READ.squelch, "15 01 02"],
      [READ.squelch, "15 02 01"],
      [READ.signal, "15 02 01 38"],
      [READ.ctcss, "7F 06 08 26"],
      [READ.dcs, "7F 07 00 24"],
      [READ.dtmf, "7F 08 0A"],
      [READ.dtmf, "7F 08 16"],
      [READ_STATUS[535], "7F 05 08 00 00"],
    ]) {
      assert.equal(answer(query, `FE FE E0 80 ${body} FD`), undefined, body);
    }
  });

  it("finds the frames between noise, collisions and cut frames", () => {
    const frames = parse("00 FE FE 80 FE FE FE E0 80 FB FD FE FE 80 E0 FC FD FE E0 80 FB FD");
    const kinds = frames.map(({ kind }) => kind);
    assert.deepEqual(kinds, ["noise", "noise", "message", "noise", "noise"]);
    assert.deepEqual([frames[2].to, frames[2].from, toHex(frames[2].body)], [0xe0, 0x80, "FB"]);
  });

  it("tells the meaning of frames", () => {
    const meaning = (text) => describeReceived(parse(text)[0]);
    assert.equal(
      describeSent(hex("FE FE 80 E0 7F 0E 00 00 50 99 00 06 FD")),
      "to 80: transfer next frequency/mode: 99.5 MHz wfm",
    );
    assert.equal(meaning("FE FE 00 E0 7F 02 FD"), "echo, to all: select REMOTE control");
    assert.equal(meaning("FE FE E0 80 FA FD"), "from 80: refused");
    assert.equal(meaning("FE FE E0 80 7F 05 01 02 00 FD"), "from 80: read status: remote, speaker");
    assert.equal(meaning("FE FE 58 E1 1A 00 FD"), "from E1 to 58: unknown command 1A 00");
  });

  it("reads addresses in each usual spelling", () => {
    for (const value of ["85", 85, "0x85", "85h", 0x85, " 133 "]) {
      assert.equal(parseAddress(value), 0x85);
    }
    assert.deepEqual(["8a", "broadcast", 0, "00"].map(parseAddress), [0x8a, 0, 0, 0]);
    for (const value of ["90", 127, 144, "E0", "", null, {}, 128.5]) {
      assert.throws(() => parseAddress(value), { code: "INVALID_INPUT" });
    }
  });

  it("parses any bytes alike in any chunks, and loses none", () => {
    const cases = busBytes.chain((bytes) => fc.tuple(fc.constant(bytes), chunksOf(bytes)));
    const all = (chunks) => {
      const parser = new CivParser();
      return [...chunks.flatMap((chunk) => parser.push(chunk)), ...parser.flush()];
    };
    checkProperty(
      fc.property(cases, ([bytes, chunks]) => {
        const frames = all(chunks);
        assert.deepEqual(frames, all([bytes]));
        assert.deepEqual(Buffer.concat(frames.map((frame) => frame.bytes)), bytes);
        for (const frame of frames) assert.ok(frame.bytes.length <= 64 && describeReceived(frame));
      }),
    );
  });

  it("finds a whole frame after any noise", () => {
    checkProperty(
      fc.property(busBytes, (noise) => {
        const frames = new CivParser().push(Buffer.concat([noise, hex("FE FE E0 80 FB FD")]));
        assert.equal(toHex(frames.at(-1).body), "FB");
      }),
    );
  });

  it("decodes any data without throwing, and each frequency as it was encoded", () => {
    checkProperty(
      fc.property(fc.uint8Array({ maxLength: 12 }), fc.nat(39_600), (bytes, step) => {
        for (const query of QUERIES) {
          const [value, odd] = [query.decode(bytes), query.decodeOdd(bytes)];
          if (value !== undefined) assert.deepEqual(odd, value);
        }
        const hz = 25e6 + step * 12_500;
        assert.equal(data.decodeFrequency(Uint8Array.from(data.encodeFrequency(hz))), hz);
      }),
    );
  });
});
