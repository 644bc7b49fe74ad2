const assert = require("node:assert/strict");
const { simulateDscCall } = require("../../../dist/lib/dsc");
const { soundOfDscCall } = require("../../../dist/lib/dsc/simulator/audio");
const { composeCall } = require("../../../dist/lib/dsc/simulator/compose");
const { parseCallRequest, SIMULATED_KINDS } = require("../../../dist/lib/dsc/simulator/request");
const { toPcm } = require("../../../dist/lib/simulation/fsk");
const { assertHas, callOf } = require("../../support/dsc");
const { ALERT, COAST, DECIMALS, DETAILS, NONE, SHIP } = require("../../support/dsc-audio");
const { bitsOf, decode, hear } = require("../../support/dsc-audio");

const POSITION = { latitude: 50.2, longitude: -4.5 };
const AREA = [15, 10, 6, 2, 3];

function only(symbols, options) {
  const { calls, errors } = hear(bitsOf(symbols, options));
  assert.deepEqual([calls.length, errors], [1, []]);
  assert.deepEqual(calls[0].symbols, symbols);
  return calls[0];
}

describe("the calls that DscDecoder reads", () => {
  it("reads an alert that is written out bit by bit, on both bands", () => {
    // Each line is a DX and an RX slot. 1 is 1000000110 and 125 is 1011111001 in ITU-R M.493.
    const bits = `10101010101010101010
      1011111001 1111011001  1011111001 0111011010  1011111001 1011011010  1011111001 0011011011
      1011111001 1101011010  1011111001 0101011011  0000111100 1001011011  0000111100 0001011100
      1100011011 0000111100  1101101010 0000111100  1110100011 1100011011  1011010011 1101101010
      0011110011 1110100011  1001011011 1011010011  1111000011 0011110011  1000000110 1001011011
      0010100101 1111000011  0010000110 1000000110  0111100011 0010100101  0011000101 0010000110
      0000000111 0111100011  1011011010 0011000101  1111111000 0000000111  1001110011 1011011010
      1111111000 1111111000  1111111000 1001110011`.replace(/\s/g, "");
    for (const [band, baud, tones] of [
      ["vhf", 1200, [2100, 1300]],
      ["mf-hf", 100, [1785, 1615]],
    ]) {
      const perBit = 12_000 / baud;
      let phase = 0;
      const samples = Float32Array.from({ length: bits.length * perBit }, (_, index) => {
        phase += (2 * Math.PI * tones[bits[Math.floor(index / perBit)]]) / 12_000;
        return 0.3 * Math.sin(phase);
      });
      const { calls } = decode([toPcm(samples)], { band, sampleRate: 12_000 });
      assert.equal(calls.length, 1);
      assertHas(calls[0], { symbols: ALERT, kind: "alert", mmsi: "999123456", nature: "sinking" });
      assertHas(calls[0], { position: POSITION, time: "12:00", inverted: false, verified: true });
    }
  });

  const casualty = [...SHIP, ...DETAILS, 100];
  const head = (format, address, category) => [format, ...address, category, ...COAST];
  const CALLS = {
    "an alert without a position": [
      [112, ...SHIP, 107, 99, 99, 99, 99, 99, 88, 88, 100, 127],
      { kind: "alert", nature: "undesignated", position: null, time: null },
    ],
    "an alert with nines after a quadrant": [
      [112, ...SHIP, 110, 9, 99, 99, 99, 99, 88, 88, 100, 127],
      { kind: "alert", position: null },
    ],
    "an alert with zeros after a quadrant": [
      [112, ...SHIP, 110, 10, 0, 0, 0, 0, 0, 0, 126, 127],
      { kind: "alert", position: null, voiceFrequency: 156_800_000 },
    ],
    "an acknowledgement": [
      [...head(116, [], 112), 110, ...casualty, 127],
      { kind: "acknowledgement", mmsi: "999000001", vesselInDistress: "999123456" },
    ],
    "a cancellation": [[116, 112, ...SHIP, 110, ...casualty, 127], { kind: "cancellation" }],
    "a relay of an unknown casualty": [
      [...head(116, [], 112), 112, ...NONE(5), ...DETAILS, 100, 127],
      { kind: "relay", vesselInDistress: null, position: POSITION },
    ],
    "a relay's acknowledgement": [
      [...head(120, SHIP, 112), 112, ...casualty, 122],
      { kind: "relay", acknowledgement: "given", calledMmsi: "999123456" },
    ],
    "a relay to a group": [
      [...head(114, SHIP, 112), 112, ...casualty, 127],
      { kind: "relay", format: "group" },
    ],
    "a relay to an area": [
      [...head(102, AREA, 112), 112, ...casualty, 127],
      { kind: "relay", format: "area", mmsi: "999000001", calledMmsi: null },
    ],
    "an urgency call on channel 16": [
      [...head(116, [], 110), 100, 126, 90, 0, 16, ...NONE(3), 127],
      { kind: "call", category: "urgency", voiceFrequency: 156_800_000 },
    ],
    "an area call": [
      [...head(102, AREA, 108), 109, 126, 2, 18, 20, 2, 18, 20, 127],
      { area: { latitude: 51, longitude: -6, degreesSouth: 2, degreesEast: 3 } },
    ],
    "an acknowledgement on two frequencies": [
      [...head(120, SHIP, 100), 109, 126, 4, 10, 10, 4, 39, 30, 122],
      { acknowledgement: "given", voiceFrequency: 4_393_000 },
    ],
    "frequencies in steps of 10 Hz": [
      [...head(120, SHIP, 100), 109, 126, 40, 82, 91, 5, 40, 82, 91, 5, 117],
      { voiceFrequency: 8_291_050 },
    ],
    "one such frequency": [
      [...head(120, SHIP, 100), 109, 126, 40, 82, 91, 5, ...NONE(3), 117],
      { voiceFrequency: 8_291_050 },
    ],
    "a position in place of frequencies": [
      [...head(120, SHIP, 108), 109, 126, 55, 15, 1, 20, 4, 30, 117],
      { position: POSITION, workingChannel: null },
    ],
    "a poll": [[...head(120, SHIP, 100), 103, 126, ...NONE(6), 117], { telecommand: "polling" }],
    "a position request": [
      [...head(120, SHIP, 108), 121, 126, ...NONE(6), 117],
      { kind: "position-request" },
    ],
    "a position reply": [
      [...head(120, SHIP, 108), 121, 126, 15, 1, 20, 4, 30, 126, 23, 59, 122],
      { kind: "position-report", position: POSITION, time: "23:59" },
    ],
    "an automatic call": [
      [...head(123, SHIP, 100), 101, 122, 90, 0, 26, 106, 0, 12, 34, 56, 117],
      { format: "automatic", communication: "fm-duplex-telephony", voiceFrequency: 157_300_000 },
    ],
  };
  for (const [name, [symbols, expected]] of Object.entries(CALLS)) {
    it(`reads ${name}`, () => assertHas(only(symbols), expected));
  }

  it("reads a call whose ECC is itself an end of sequence", () => {
    const xor = (symbols) => symbols.reduce((sum, symbol) => sum ^ symbol);
    for (const ecc of [117, 122, 127]) {
      only(
        ALERT.with(4, ALERT[4] ^ xor(ALERT) ^ ecc)
          .with(4, ALERT[4] ^ xor(ALERT) ^ ecc ^ 64)
          .with(3, 23 ^ 64),
      );
    }
  });

  it("reads every item of an expansion", () => {
    const name = [104, 29, 25, 29, 2, 126];
    const expansion = [...DECIMALS, 101, 2, 12, 0, 102, 0, 65, 103, 27, 0, ...name, 106, 0, 4];
    assertHas(only(ALERT, { expansion }), {
      position: { latitude: 50 + 12.1234 / 60, longitude: -(4 + 30.5678 / 60) },
      expanded: true,
      positionSource: "gps",
      hdop: 1.2,
      speedKnots: 6.5,
      course: 270,
      name: "SOS2",
      personsOnBoard: 4,
    });
  });

  it("gives the call in whole minutes if its expansion is empty, malformed or cut off", () => {
    for (const expansion of [
      [100, 99, 99, 99, 99],
      [100, 126],
      [100, 12, 34],
    ]) {
      assertHas(only(ALERT, { expansion }), { position: POSITION, expanded: false });
    }
    const { calls, errors } = hear(bitsOf(ALERT, { expansion: DECIMALS }).slice(0, -120));
    assert.deepEqual([calls.map(({ position }) => position), errors], [[POSITION], []]);
  });

  for (const kind of SIMULATED_KINDS) {
    it(`gives the same ${kind} as a sentence does`, () => {
      const now = new Date(0);
      const request = { kind, frequency: "156.525 MHz", name: "Tern", speedKnots: 4.2 };
      const { text, frequency } = simulateDscCall(request, { clock: { date: () => now } });
      const { sentences, receivedAt, ...content } = callOf(text, { frequency });
      const call = composeCall(parseCallRequest(request), now);
      const { calls } = decode([toPcm(soundOfDscCall(call, { sampleRate: 8000 }))]);
      assertHas(calls.at(-1), content);
      assert.ok(sentences.length > 0 && receivedAt);
    });
  }
});
