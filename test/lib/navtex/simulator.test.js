const assert = require("node:assert/strict");
const simulator = require("../../../dist/lib/navtex/simulator");
const { checkProperty, fc } = require("../../support/properties");
const { frequencyOf } = require("../../support/tones");

const { bitsOfNavtex, parseNavtexRequest, soundOfNavtex, soundOfNavtexBits } = simulator;

/** The codes in the DX slots and in the RX slots. */
function slotsOf(text, options) {
  const words = bitsOfNavtex(text, options).join("").match(/.{7}/g);
  const codes = words.map((word) => parseInt([...word].reverse().join(""), 2));
  return [0, 1].map((parity) =>
    Buffer.from(codes.filter((_, slot) => slot % 2 === parity)).toString("hex"),
  );
}

describe("a simulated NAVTEX message", () => {
  it("begins with RQ and alpha, the least significant bit first", () => {
    assert.equal(bitsOfNavtex("A").slice(0, 14).join(""), "0110011" + "1111000");
  });

  it("repeats each character five slots later, and ends with alphas", () => {
    assert.deepEqual(slotsOf("A 1\nB", { phasing: 2, ending: 3 }), [
      "66665a475c362e786c5a720f0f0f",
      "0f0f0f0f5a475c362e786c5a720f",
    ]);
  });

  it("has the codes of all letters and figures", () => {
    const dx = (text) => slotsOf(text, { phasing: 0, ending: 0 })[0];
    assert.equal(
      dx("ABCDEFGHIJKLMNOPQRSTUVWXYZ"),
      "5a47721d53561b35694d171e653959712d2e554b744e3c273a2b63",
    );
    assert.equal(dx("0123456789-?:().,'=/+"), "5a362d2e275655742b4e4d7147721d1e6539594b3c3a63");
  });

  it("sends 1 as the higher tone, at 100 Bd", () => {
    const sound = (bit) =>
      soundOfNavtexBits(Array(100).fill(bit), { sampleRate: 8000, centre: 1000 });
    assert.deepEqual([frequencyOf(sound(1), 8000), frequencyOf(sound(0), 8000)], [1085, 915]);
    assert.equal(sound(1).length, 8000);
  });

  it("puts the header before the text, and NNNN after it", () => {
    const options = { sampleRate: 8000 };
    assert.deepEqual(
      soundOfNavtex({ station: "e", subject: "d", number: "7", text: "Gale 8" }, options),
      soundOfNavtexBits(bitsOfNavtex("\nZCZC ED07\nGALE 8\nNNNN\n"), options),
    );
  });

  it("has defaults for all of a request, and takes plain text", () => {
    const usual = { station: "S", subject: "A", number: 0, text: "TEST MESSAGE" };
    assert.deepEqual(parseNavtexRequest(undefined), usual);
    assert.deepEqual(parseNavtexRequest(" one\r\ntwo\n"), { ...usual, text: "ONE\nTWO" });
  });

  for (const [request, message] of [
    ["Straße", /cannot carry "ß"/],
    ["50%", /cannot carry "%"/],
    ["A".repeat(1001), /up to 1000 characters, not 1001/],
    ["end nnnn", /cannot hold NNNN/],
    [{ station: "AB" }, /station must be one letter/],
    [{ subject: 4 }, /subject must be one letter/],
    [{ number: 100 }, /number must be a whole number from 0 to 99/],
    [{ txt: "A" }, /has no "txt"/],
    [true, /text must be text/],
  ]) {
    it(`refuses with ${message}`, () => {
      assert.throws(() => parseNavtexRequest(request), { code: "INVALID_INPUT", message });
    });
  }

  it("either refuses a request, or sends only codes with four ones", () => {
    const text = fc.oneof(fc.anything(), fc.stringMatching(/^[a-zA-Z0-9 .,\n]*$/));
    checkProperty(
      fc.property(fc.oneof(text, fc.record({ text })), (request) => {
        let checked;
        try {
          checked = parseNavtexRequest(request);
        } catch (error) {
          return assert.equal(error.code, "INVALID_INPUT");
        }
        const words = bitsOfNavtex(checked.text).join("").match(/.{7}/g);
        assert.ok(words.every((word) => word.replaceAll("0", "") === "1111"));
      }),
    );
  });
});
