const assert = require("node:assert/strict");
const { PUBLISHED, assertHas, callOf, sentence, readAll } = require("../../support/dsc");
const { fc, checkProperty } = require("../../support/properties");

describe("DSC calls", () => {
  it("reads a distress alert with its expansion", () => {
    assert.deepEqual(callOf(PUBLISHED.alert + PUBLISHED.expansion, { frequency: "2187.5 kHz" }), {
      kind: "alert",
      format: "distress",
      category: "distress",
      mmsi: "338040079",
      area: null,
      vesselInDistress: "338040079",
      nature: "adrift",
      position: { latitude: 42 + 31.4589 / 60, longitude: -(83 + 12.4494 / 60) },
      time: "20:19",
      telecommand: null,
      secondTelecommand: null,
      communication: "fm-telephony",
      acknowledgement: "none",
      workingChannel: null,
      dscFrequency: 2_187_500,
      voiceFrequency: 2_182_000,
      speedKnots: null,
      course: null,
      name: null,
      personsOnBoard: null,
      positionSource: null,
      hdop: null,
      datum: null,
      expanded: true,
      verified: true,
      receivedAt: "2026-01-01T00:00:00.000Z",
      sentences: [PUBLISHED.alert, PUBLISHED.expansion],
    });
  });

  for (const [name, expected] of Object.entries({
    cancellation: { kind: "cancellation", vesselInDistress: "338158137", nature: "adrift" },
    paddedReport: {
      kind: "position-report",
      category: "routine",
      nature: null,
      vesselInDistress: null,
      position: { latitude: 42 + 31 / 60, longitude: -83.2 },
      acknowledgement: "given",
    },
    alertWithoutCategory: {
      category: "distress",
      nature: "sinking",
      position: { latitude: -(38 + 8 / 60), longitude: 144 + 28 / 60 },
    },
    relay: { kind: "relay", mmsi: "235076393", vesselInDistress: "503110520", nature: "sinking" },
    threeDigitRelay: { kind: "relay", format: "all-ships", mmsi: "003160001", nature: "epirb" },
    tenFieldRelay: { kind: "relay", nature: "fire", communication: "ssb-telephony" },
  })) {
    it(`reads the published ${name}`, () => {
      assertHas(callOf(PUBLISHED[name]), { ...expected, verified: true });
    });
  }

  for (const [fields, expected] of [
    ["16,0023200010,12,10,09,,,2320012340,01,S,", { kind: "acknowledgement", nature: "flooding" }],
    ["16,2320012340,12,10,09,,,2320012340,01,S,", { kind: "cancellation" }],
    ["16,0023200010,,12,09,,,9999999999,10,S,", { category: "distress", vesselInDistress: null }],
    ["16,0023200010,12,12,09,,,2320012340,,S,", { kind: "relay", nature: null }],
    ["112,232001234,112,110,109,,,,,S,", { mmsi: "232001234", nature: "man-overboard" }],
    ["12,2320012340,12,11,09,9999999999,8888,,,S,", { nature: null, position: null, time: null }],
    ["12,,,,,,,,,,", { kind: "alert", category: "distress", mmsi: null }],
    ["12", { kind: "alert", nature: null }],
    ["12,23200,,constructor,,0916000000,2460", { mmsi: null, position: null, time: null }],
    ["12,2320012340,,07,09,3000000100,0000", { position: { latitude: 0, longitude: -1 } }],
    ["02,1500051015,08,09,26,,,,,S,", { format: "area", category: "safety", mmsi: null }],
    ["20,0023200010,08,18,26,,,,,R,", { kind: "test", acknowledgement: "requested" }],
    [
      "20,2320012340,00,04,02,,,,,B,",
      { telecommand: "unable-to-comply", secondTelecommand: "busy" },
    ],
    ["14,2320012340,10,09,26,0829100000,1200,,,S,", { category: "urgency", position: null }],
  ]) {
    it(`reads ${fields}`, () => assertHas(callOf(sentence(`CDDSC,${fields}`)), expected));
  }

  it("gives the voice frequency of the channel that the receiver watches", () => {
    const watched = ["2187.5k", "4207.5k", "6312k", "8414.5k", "12577k", "16804.5k", "156.525M"];
    assert.deepEqual(
      [...watched, "2177k", undefined].map(
        (frequency) => callOf(PUBLISHED.alert, { frequency }).voiceFrequency / 1000,
      ),
      [2182, 4125, 6215, 8291, 12290, 16420, 156800, 0, 0],
    );
    assert.throws(() => readAll([""], { frequency: 2187.5 }), /Give it with its unit/);
  });

  for (const [telecommand, field, band, channel, rxFrequency, txFrequency, voiceFrequency] of [
    ["09", "087190081950", "mf-hf", null, 8_719_000, 8_195_000, 8_719_000],
    ["09", "084145", "mf-hf", null, 8_414_500, null, 8_291_000],
    ["13", "021745", "mf-hf", null, 2_174_500, null, null],
    ["09", "300801", "mf-hf", 801, null, null, null],
    ["00", "900072", "vhf", 72, null, null, 156_625_000],
    ["00", "900016", "vhf", 16, null, null, 156_800_000],
  ]) {
    it(`reads the working channel ${field}`, () => {
      const text = sentence(`CTDSC,20,0023200010,08,${telecommand},26,${field},,,,R,`);
      assertHas(callOf(text, { frequency: 2_187_500 }), {
        workingChannel: { band, channel, rxFrequency, txFrequency },
        voiceFrequency,
        position: null,
      });
    });
  }

  it("gives back any position to a ten-thousandth of a minute", () => {
    const angle = (degrees) => fc.integer({ min: 1, max: degrees * 600_000 });
    const pad = (value, length) => String(Math.floor(value)).padStart(length, "0");
    const whole = (units, length) => pad(units / 600_000, length) + pad((units / 10_000) % 60, 2);
    checkProperty(
      fc.property(fc.nat(3), angle(90), angle(180), (quadrant, north, east) => {
        const { position } = callOf(
          sentence(
            `CDDSC,12,0023200010,,05,09,${quadrant}${whole(north, 2)}${whole(east, 3)},,,,S,E`,
          ) +
            sentence(`CDDSE,1,1,A,0023200010,00,${pad(north % 10_000, 4)}${pad(east % 10_000, 4)}`),
        );
        assert.equal(Math.round(position.latitude * 600_000), north * [1, 1, -1, -1][quadrant]);
        assert.equal(Math.round(position.longitude * 600_000), east * [1, -1, 1, -1][quadrant]);
      }),
    );
  });

  it("emits a distress alert whatever its other fields hold", () => {
    const field = fc.string({ unit: fc.constantFrom(..."0123456789 ESR.-x"), maxLength: 12 });
    checkProperty(
      fc.property(fc.array(field, { maxLength: 12 }), (fields) => {
        const call = callOf(sentence(["CDDSC,12", ...fields].join(",")));
        assert.equal(call.category, "distress");
        assert.deepEqual(JSON.parse(JSON.stringify(call)), call);
      }),
    );
  });
});
