const assert = require("node:assert/strict");
const audio = require("../../../dist/lib/dsc/simulator/audio");
const { composeCall } = require("../../../dist/lib/dsc/simulator/compose");
const { parseCallRequest } = require("../../../dist/lib/dsc/simulator/request");
const symbols = require("../../../dist/lib/dsc/simulator/symbols");
const { frequencyOf } = require("../../support/tones");

const compose = (request) => composeCall(parseCallRequest(request), new Date("2020-01-01T14:05Z"));
const VESSEL = "99 91 23 45 60";
const STATION = "99 90 0 0 10";
const ADDRESS = "99 90 0 0 20";
const DISTRESS = "105 15 1 20 4 30 14 5";
const NOTHING = "126 126 126 126 126 126";

/** The symbols in the DX slots and in the RX slots. */
function slotsOf(bits) {
  const words = bits.join("").match(/.{10}/g);
  const values = words.map((word) => parseInt([...word.slice(0, 7)].reverse().join(""), 2));
  return [0, 1].map((parity) => values.filter((_, slot) => slot % 2 === parity).join(" "));
}

describe("a simulated DSC call on the air", () => {
  for (const [request, expected] of [
    ["alert", `112 ${VESSEL} ${DISTRESS} 109 127`],
    [
      { position: "unknown", frequency: "156.525 MHz" },
      `112 ${VESSEL} 105 99 99 99 99 99 88 88 100 127`,
    ],
    ["acknowledgement", `116 112 ${STATION} 110 ${VESSEL} ${DISTRESS} 109 127`],
    ["cancellation", `116 112 ${VESSEL} 110 ${VESSEL} ${DISTRESS} 109 127`],
    [
      { kind: "relay", casualty: "unknown" },
      `116 112 ${STATION} 112 126 126 126 126 126 ${DISTRESS} 109 127`,
    ],
    [
      { kind: "relay", casualty: 999026262 },
      `116 112 ${STATION} 112 99 90 26 26 20 ${DISTRESS} 109 127`,
    ],
    ["test", `120 ${ADDRESS} 108 ${VESSEL} 118 126 ${NOTHING} 117`],
    ["position-request", `120 ${ADDRESS} 108 ${VESSEL} 121 126 ${NOTHING} 117`],
    ["position-report", `120 ${ADDRESS} 108 ${VESSEL} 121 126 15 1 20 4 30 126 14 5 122`],
    [{ kind: "urgency", channel: 67 }, `116 110 ${VESSEL} 100 126 90 0 67 126 126 126 127`],
    [
      { kind: "safety", workingFrequency: "4146 kHz" },
      `116 108 ${VESSEL} 109 126 4 14 60 4 14 60 127`,
    ],
    [
      { kind: "safety", workingFrequency: 4146050 },
      `116 108 ${VESSEL} 109 126 40 41 46 5 40 41 46 5 127`,
    ],
    [
      { kind: "routine", latitude: 50.2, longitude: -4.5 },
      `120 ${ADDRESS} 100 ${VESSEL} 109 126 55 15 1 20 4 30 117`,
    ],
  ]) {
    it(`has the symbols of ${JSON.stringify(request)}`, () => {
      assert.equal(symbols.symbolsOfDscCall(compose(request)).join(" "), expected);
    });
  }

  it("has the symbols of the expansion", () => {
    const call = compose({ latitude: 50.2051, longitude: -4.5, name: "AZ", personsOnBoard: 3 });
    assert.equal(symbols.symbolsOfDscExpansion(call).join(" "), "100 30 60 0 0 104 11 36 106 0 3");
  });

  it("sends dots, then each symbol as seven bits and the count of their zeros", () => {
    const bits = audio.bitsOfDscCall([112, 1, 127]).join("");
    assert.equal(bits.slice(0, 30), "10".repeat(10) + "1011111001");
    assert.equal(bits.slice(20 + 160, 20 + 170), "1000000110");
    assert.equal(bits.slice(20 + 210, 20 + 220), "1000000110");
  });

  it("fills the DX and RX slots, with the expansion at once after the call", () => {
    const bits = audio.bitsOfDscCall([112, 1, 127], { dots: 0, expansion: [100, 1, 2, 4, 8] });
    assert.deepEqual(slotsOf(bits), [
      "125 125 125 125 125 125 112 112 1 127 14 127 127 100 1 2 4 8 127 20 127 127",
      "111 110 109 108 107 106 105 104 112 112 1 127 14 126 126 100 1 2 4 8 127 20",
    ]);
  });

  it("sends a wrong error-check character when asked", () => {
    const [dx, rx] = slotsOf(audio.bitsOfDscCall([120, 117], { dots: 0, ecc: 0 }));
    assert.ok(dx.endsWith("117 0 117 117") && rx.endsWith("117 0"));
  });

  for (const [options, one, zero, seconds] of [
    [{ band: "vhf" }, 1300, 2100, 1],
    [{ band: "mf-hf" }, 1615, 1785, 12],
    [{ band: "mf-hf", centre: 975, inverted: true }, 1060, 890, 12],
  ]) {
    it(`has the tones and the rate of ${JSON.stringify(options)}`, () => {
      const sounds = [1, 0].map((bit) =>
        audio.soundOfDscBits(Array(1200).fill(bit), { ...options, sampleRate: 8000 }),
      );
      assert.deepEqual(
        sounds.map((sound) => frequencyOf(sound, 8000)),
        [one, zero],
      );
      assert.equal(sounds[0].length, 8000 * seconds);
    });
  }

  it("sends an alert five times with one expansion, and any other call once", () => {
    const bitsIn = (request, baud) =>
      (audio.soundOfDscCall(compose(request), { sampleRate: 12000 }).length * baud) / 12000;
    assert.equal(bitsIn({ frequency: "156.525 MHz", personsOnBoard: 3 }, 1200), 5 * 540 + 140);
    assert.equal(bitsIn("test", 100), 200 + 620);
  });
});
