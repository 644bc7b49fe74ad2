const assert = require("node:assert/strict");
const { NavtexDecoder, VirtualClock } = require("../../../dist/lib");
const { Repeats } = require("../../../dist/lib/navtex/repeats");
const { soundOfNavtex } = require("../../../dist/lib/navtex/simulator");
const { parseLetters } = require("../../../dist/lib/navtex/values");
const { toPcm } = require("../../../dist/lib/simulation/fsk");
const { checkProperty, chunksOf, fc } = require("../../support/properties");
const { TEXT } = require("./rig");

const sampleRate = 8000;
const GALE = { station: "S", subject: "B", number: "07", text: "GALE 8 SOON" };
const audioOf = (request, options) => toPcm(soundOfNavtex(request, { sampleRate, ...options }));

function open() {
  const clock = new VirtualClock();
  const decoder = new NavtexDecoder({ sampleRate, clock });
  const messages = [];
  decoder.on("message", ({ message }) => messages.push(message));
  return { clock, decoder, messages };
}

describe("NavtexDecoder", () => {
  it("reads a message in any chunks, at any centre, on either sideband and with the clock off", () => {
    const sounds = fc.record({
      centre: fc.integer({ min: 500, max: 2500 }),
      inverted: fc.boolean(),
      clockError: fc.constantFrom(-0.01, 0, 0.01),
    });
    checkProperty(
      fc.property(
        sounds.chain((sound) => chunksOf(audioOf(GALE, sound))),
        (chunks) => {
          const { clock, decoder, messages } = open();
          for (const chunk of chunks) decoder.write(chunk);
          decoder.close();
          const receivedAt = clock.date().toISOString();
          assert.deepEqual(messages, [{ ...GALE, complete: true, errorRate: 0, receivedAt }]);
        },
      ),
      8,
    );
  });

  it("gives a message that breaks off when it is closed, or when the audio stops", async () => {
    for (const stop of [({ decoder }) => decoder.close(), ({ clock }) => clock.advance(5000)]) {
      const rig = open();
      rig.decoder.write(audioOf({ ...GALE, text: TEXT }).subarray(0, 2 * sampleRate * 9));
      assert.deepEqual(rig.messages, []);
      await stop(rig);
      assert.deepEqual(
        rig.messages.map(({ number, complete }) => [number, complete]),
        [["07", false]],
      );
      assert.ok(rig.messages[0].text.length > 20 && TEXT.startsWith(rig.messages[0].text));
    }
  });

  it("drops a repeat, but never of number 00", () => {
    const { decoder, messages } = open();
    for (const number of [7, 0, 7, 0]) decoder.write(audioOf({ ...GALE, number }));
    decoder.close();
    assert.deepEqual(
      messages.map(({ number }) => number),
      ["07", "00", "00"],
    );
  });
});

describe("repeats of NAVTEX messages", () => {
  const first = { ...GALE, text: TEXT, complete: true, errorRate: 0 };
  const damaged = {
    text: TEXT.replace("ADRIFT", "AD*IFT").replace("SHARP", "SHARK"),
    errorRate: 0.01,
  };
  const admitted = (...changes) => {
    const repeats = new Repeats(new VirtualClock());
    return changes.map((change) => repeats.admit({ ...first, ...change }));
  };

  it("are dropped only after a complete copy with at most 4% bad characters", () => {
    assert.deepEqual(admitted({ errorRate: 0.041 }, { complete: false }, { errorRate: 0.04 }, {}), [
      true,
      true,
      true,
      false,
    ]);
    assert.deepEqual(admitted({ number: "*7" }, { number: "*7" }), [true, true]);
  });

  it("are known although one copy is damaged or cut short", () => {
    assert.deepEqual(admitted({}, damaged, { text: TEXT.slice(0, 20), complete: false }), [
      true,
      false,
      false,
    ]);
    assert.deepEqual(admitted(damaged, {}), [true, false]);
  });

  it("do not swallow another text under the same header", () => {
    assert.deepEqual(admitted({}, { text: TEXT.replace("50-12", "51-12") }), [true, true]);
    assert.deepEqual(admitted(damaged, { text: "LIGHT BUOY *NLIT OFF THE P*ER HEAD" }), [
      true,
      true,
    ]);
  });

  it("are forgotten after 66 hours, and after 500 others", async () => {
    const clock = new VirtualClock();
    const repeats = new Repeats(clock);
    repeats.admit(first);
    await clock.advance(65 * 3_600_000);
    assert.equal(repeats.admit(first), false);
    await clock.advance(3_600_000);
    assert.deepEqual([repeats.admit(first), repeats.admit(first)], [true, false]);
    for (const subject of "CDEFGHIJKL") {
      for (let number = 10; number < 60; number++)
        repeats.admit({ ...first, subject, number: `${number}` });
    }
    assert.equal(repeats.admit(first), true);
  });
});

describe("the letters of a NAVTEX filter", () => {
  it("may be written in several ways", () => {
    for (const value of ["ABE", "a, b, e", " A;B E A", ["A", "b", "E"]]) {
      assert.deepEqual(parseLetters(value, "subjects"), ["A", "B", "E"]);
    }
    assert.throws(() => parseLetters("A-E", "subjects"), /subjects must be letters.*"A-E"/);
    assert.throws(() => parseLetters("Niton", "stations"), /stations must be letters/);
  });

  it("are letters, or are refused", () => {
    checkProperty(
      fc.property(fc.jsonValue(), (value) => {
        let letters;
        try {
          letters = parseLetters(value, "stations");
        } catch (error) {
          return assert.equal(error.code, "INVALID_INPUT");
        }
        assert.match(letters.join(""), /^[A-Z]*$/);
      }),
    );
  });
});
