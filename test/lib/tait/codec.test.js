const assert = require("node:assert/strict");
const { describeReceived, describeSent } = require("../../../dist/lib/tait/codec/describe");
const { decodeFrame, encodeFrame, TaitParser } = require("../../../dist/lib/tait/codec/frames");
const { checkProperty, chunksOf, fc } = require("../../support/properties");

const bytesOf = (text) => Buffer.from(text, "latin1");

function parse(...chunks) {
  const parser = new TaitParser();
  return [
    ...chunks.flatMap((chunk) => parser.push(Buffer.from(chunk, "latin1"))),
    ...parser.flush(),
  ];
}

function decode(text) {
  const [{ bytes, ...message }, ...rest] = parse(`${text}\r`);
  assert.deepEqual([bytes, rest], [bytesOf(`${text}\r`), []]);
  return message;
}

const messagesIn = (frames) =>
  frames.filter(({ kind }) => kind !== "noise" && kind !== "prompt").map(({ bytes }) => bytes);

describe("Tait codec", () => {
  describe("the manual's example commands", () => {
    const examples = [
      ["s0D050800TESTHi!DA", "s050800TESTHi!", 'send SDM "Hi!" to 0800TEST'],
      ["d0601234507", "d012345", "dial Selcall 12345"],
      ["d0611234506", "d112345", "dial DTMF 12345"],
      ["g0223D2", "g23", "go to channel 23"],
      ["g0299C5", "g99", "go to channel 99"],
      ["c0100C", "c0", "cancel call"],
      ["c003D", "c", 'command "c"'],
      ["c0110B", "c1", "delete sdm"],
      ["f0241D3", "f41", "user controls, level 1"],
      ["f0250D3", "f50", "mute off"],
      ["f0271D0", "f71", "subaudible-validation on"],
      ["f0281CF", "f81", "monitor on"],
      ["f0291CE", "f91", "key"],
      ["f0290CF", "f90", "unkey"],
      ["q010FE", "q0", 'command "q0"'],
      ["q002F", "q", "query model"],
      ["q011FD", "q1", "query sdm"],
      ["t01zB1", "tz", 'enter Transparent mode, escape character "z"'],
      ["s0A051234567813", "s0512345678", 'send SDM "" to 12345678'],
      ["s0CFF12345678Hi39", "sFF12345678Hi", 'send SDM "Hi" to 12345678'],
    ];
    for (const [frame, command, meaning] of examples) {
      it(frame, () => {
        assert.equal(encodeFrame(command), `${frame}\r`);
        assert.equal(decodeFrame(`${frame}\r`), command);
        assert.equal(describeSent(bytesOf(`${frame}\r`)), meaning);
      });
    }
  });

  describe("the manual's example messages, and captures of real radios", () => {
    const call = { type: "sdm", emergency: false, group: false, status: null };
    const model = { model: "TM8100", type: "conventional" };
    const examples = {
      e03003A5: { kind: "error", error: { type: "parameter-error", code: "003" } },
      "m0813102.03A3": {
        kind: "model",
        model: { ...model, tier: "small display", ccdiVersion: "02.03", code: "131" },
      },
      r0714000FFA6: {
        kind: "ring",
        call: { ...call, category: "undefined", from: null, code: "14000" },
      },
      p0202CC: { kind: "progress", progress: { type: "tx-inhibited", code: "02", parameters: "" } },
      s002D: { kind: "sdm", text: "" },
      s02Hi7A: { kind: "sdm", text: "Hi" },
      e03006A2: { kind: "error", error: { type: "command-error", code: "006" } },
      "m0813203.02A2": {
        kind: "model",
        model: { ...model, tier: "large display", ccdiVersion: "03.02", code: "132" },
      },
      r0E54000FF300002936: {
        kind: "ring",
        call: { ...call, category: "dmr", from: "3000029", code: "54000" },
      },
      "j07064-456C9": { kind: "reading", item: "064", value: -456 },
    };
    for (const [frame, message] of Object.entries(examples)) {
      it(frame, () => assert.deepEqual(decode(frame), message));
    }
  });

  it("passes on what it does not know", () => {
    const [progress, other] = parse(encodeFrame("p7Fxy"), encodeFrame("zabc"));
    assert.deepEqual(progress.progress, { type: "unknown", code: "7F", parameters: "xy" });
    assert.deepEqual(other.message, { identifier: "z", parameters: "abc" });
  });

  it("frames an SDM by its size, though it holds prompts, line ends and a whole frame", () => {
    const text = ".\r\n\xff.p0202CC\r.";
    const frames = parse(`.${encodeFrame(`s${text}`)}.`);
    assert.deepEqual(
      frames.map((frame) => frame.text ?? frame.kind),
      ["prompt", text, "prompt"],
    );
  });

  it("finds the frames behind a damaged size", () => {
    assert.deepEqual(messagesIn(parse("s72Hi7A\r.p0202CC\r.")), [bytesOf("p0202CC\r")]);
    const atOnce = new TaitParser().push(bytesOf("p7202CC\r.s002D\r"));
    assert.deepEqual(messagesIn(atOnce), [bytesOf("s002D\r")]);
  });

  const latin1 = fc
    .uint8Array({ maxLength: 128 })
    .map((bytes) => Buffer.from(bytes).toString("latin1"));
  const sound = fc.oneof(
    latin1.map((text) => encodeFrame(`s${text}`)),
    fc.stringMatching(/^[a-z][!-~]{0,20}$/).map(encodeFrame),
  );

  it("reads any sound frames, however they are cut into chunks", () => {
    const cases = fc
      .array(sound, { maxLength: 6 })
      .chain((frames) => fc.tuple(fc.constant(frames), chunksOf(bytesOf(frames.join("..")))));
    checkProperty(
      fc.property(cases, ([frames, chunks]) => {
        assert.deepEqual(messagesIn(parse(...chunks)), frames.map(bytesOf));
      }),
    );
  });

  it("accounts for every byte, describes every frame, and holds back less than a frame", () => {
    const piece = fc.oneof(latin1, sound, fc.constantFrom("s", "sFF", ".", "\r", "p0"));
    checkProperty(
      fc.property(fc.array(piece, { maxLength: 12 }), (pieces) => {
        const parser = new TaitParser();
        const frames = pieces.flatMap((text) => parser.push(bytesOf(text)));
        const rest = parser.flush();
        assert.ok(Buffer.concat(rest.map(({ bytes }) => bytes)).length < 3 + 255 + 3);
        frames.push(...rest);
        assert.deepEqual(Buffer.concat(frames.map(({ bytes }) => bytes)), bytesOf(pieces.join("")));
        for (const frame of frames) assert.match(describeReceived(frame), /\w/);
      }),
    );
  });

  it("never takes a frame with one changed byte for sound, nor loses the next one", () => {
    const text = fc.stringMatching(/^[A-Z ]{1,32}$/);
    checkProperty(
      fc.property(text, fc.nat(), fc.integer({ min: 1, max: 255 }), (body, at, mask) => {
        const damaged = bytesOf(encodeFrame(`s${body}`));
        damaged[at % damaged.length] ^= mask;
        // The next two tests have the exceptions.
        const inChecksum = at % damaged.length >= damaged.length - 3;
        fc.pre(
          !(inChecksum && mask === 0x20 && /[a-f]/.test(damaged.toString("latin1").slice(-3))),
        );
        const joined = [...damaged, ...bytesOf(".p0202")];
        const isSizeFitting = parseInt(damaged.toString("latin1", 1, 3), 16) === joined.length - 3;
        fc.pre(!(isSizeFitting && joined.reduce((sum, byte) => sum + byte, 0xcc) % 256 === 0));
        assert.deepEqual(messagesIn(parse(damaged, ".p0202CC\r")), [bytesOf("p0202CC\r")]);
      }),
    );
  });

  it("reads the same SDM when only the case of a checksum letter has changed", () => {
    assert.deepEqual([decode("s03  AA9").text, decode("s03  Aa9").text], ["  A", "  A"]);
  });

  it("cannot tell an SDM that holds a frame from one whose SIZE grew over that frame", () => {
    // Also "s01CE9" with its SIZE changed. Splitting it would let any sender forge the radio's messages.
    assert.equal(decode("s0aCE9\r.p0202CC").text, "CE9\r.p0202");
  });
});
