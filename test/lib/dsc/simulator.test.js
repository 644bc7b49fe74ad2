const assert = require("node:assert/strict");
const { simulateDscCall, VirtualClock } = require("../../..");
const { assertHas, callOf } = require("../../support/dsc");
const { fc, checkProperty } = require("../../support/properties");

const simulate = (request) => simulateDscCall(request, { clock: new VirtualClock() });

describe("a simulated DSC call", () => {
  for (const [request, ...lines] of [
    [undefined, "$CDDSC,12,9991234560,12,05,09,1501200430,0000,,,S,*2E"],
    ["relay", "$CDDSC,16,9990000010,12,12,09,1501200430,0000,9991234560,05,S,*21"],
    ["acknowledgement", "$CDDSC,16,9990000010,12,10,09,1501200430,0000,9991234560,05,S,*23"],
    ["cancellation", "$CDDSC,16,9991234560,12,10,09,1501200430,0000,9991234560,05,S,*25"],
    ["position-request", "$CDDSC,20,9991234560,08,21,26,,,,,R,*2E"],
    ["position-report", "$CDDSC,20,9991234560,08,21,26,1501200430,0000,,,B,*3E"],
    ["test", "$CDDSC,20,9991234560,08,18,26,,,,,R,*24"],
    ["distress", "$CDDSC,16,9991234560,12,09,26,,,,,S,*2B"],
    [{ kind: "urgency", channel: 67 }, "$CDDSC,16,9991234560,10,00,26,900067,,,,S,*28"],
    [
      { kind: "safety", workingFrequency: "4146 kHz" },
      "$CDDSC,16,9991234560,08,09,26,041460041460,,,,S,*20",
    ],
    [
      { kind: "routine", workingFrequency: "4146.25 kHz" },
      "$CDDSC,20,9991234560,00,09,26,4041462540414625,,,,R,*2C",
    ],
    [
      { kind: "routine", latitude: -33.5, longitude: 151.25 },
      "$CDDSC,20,9991234560,00,09,26,552333015115,,,,R,*2C",
    ],
    [
      { kind: "relay", casualty: "unknown", position: "unknown", nature: "man-overboard" },
      "$CDDSC,16,9990000010,12,12,09,9999999999,8888,2626262626,10,S,*2F",
    ],
    [
      {
        mmsi: 999654321,
        latitude: 50.205,
        longitude: -4.51,
        time: "14:05",
        speedKnots: 12.5,
        course: 90,
        name: "Sea 2",
        personsOnBoard: 4,
      },
      "$CDDSC,12,9996543210,12,05,09,1501200430,1405,,,S,E*6B",
      "$CDDSE,2,1,A,9996543210,00,30006000,02,0125,03,0900*12",
      "$CDDSE,2,2,A,9996543210,04,2915114102,06,0004*14",
    ],
  ]) {
    it(`writes ${JSON.stringify(request) ?? "an alert by default"}`, () => {
      assert.equal(simulate(request).text, `${lines.join("\r\n")}\r\n`);
    });
  }

  it("is heard on 2187.5 kHz, on channel 70 if it proposes a channel, or where it is told", () => {
    const requests = [{}, { kind: "safety", channel: 10 }, { frequency: "8414.5 kHz" }];
    assert.deepEqual(
      requests.map((each) => simulate(each).frequency),
      [2_187_500, 156_525_000, 8_414_500],
    );
  });

  for (const [request, message] of [
    ["mayday", /kind must be .*alert/],
    [{ mmsi: "232001234" }, /mmsi .* begin with 999/],
    [{ mmsi: "999999999" }, /all nines/],
    [{ kind: "relay", casualty: "232001234" }, /casualty .* begin with 999/],
    [{ kind: "acknowledgement", mmsi: "999123456" }, /is a cancellation/],
    [{ kind: "test", nature: "fire" }, /kind test has no nature/],
    [{ lat: 50 }, /has no "lat"/],
    [{ latitude: 50 }, /longitude/],
    [{ latitude: 91, longitude: 0 }, /latitude/],
    [{ latitude: 1, longitude: 1, position: "unknown" }, /not both/],
    [{ time: "24:00" }, /HH:MM/],
    [{ name: "A,B*00" }, /letters, digits and spaces/],
    [{ frequency: "145 MHz" }, /must be in a maritime band/],
    [{ kind: "safety", channel: 30 }, /marine VHF channel/],
    [{ kind: "safety", channel: 16, workingFrequency: "2182 kHz" }, /only one of/],
    [{ kind: "safety", channel: 16, frequency: "2187.5 kHz" }, /on VHF proposes a channel/],
  ]) {
    it(`refuses ${JSON.stringify(request)}`, () => {
      assert.throws(() => simulate(request), { code: "INVALID_INPUT", message });
    });
  }

  it("is read back as it was asked for, from sentences of at most 82 characters", () => {
    const angle = (degrees) => fc.integer({ min: -degrees * 600_000, max: degrees * 600_000 });
    // These four digits mean "no information".
    const upTo = (max) => fc.nat(max).filter((value) => value !== 2626);
    const details = fc.record({
      kind: fc.constantFrom("alert", "relay", "acknowledgement", "cancellation"),
      nature: fc.constantFrom("fire", "adrift", "man-overboard", "epirb"),
      name: fc.stringMatching(/^[A-O0-9][A-Z0-9 ]{0,8}[A-Z0-9]$/),
      speedKnots: upTo(2000).map((tenths) => tenths / 10),
      course: upTo(3599).map((tenths) => tenths / 10),
      personsOnBoard: upTo(9999),
    });
    checkProperty(
      fc.property(details, angle(90), angle(180), (request, north, east) => {
        fc.pre(north !== 0 || east !== 0);
        const { text } = simulate({
          ...request,
          latitude: north / 600_000,
          longitude: east / 600_000,
        });
        const call = callOf(text);
        assertHas(call, { ...request, vesselInDistress: "999123456", verified: true });
        const steps = Object.values(call.position).map((degrees) => Math.round(degrees * 600_000));
        assert.deepEqual(steps, [north, east]);
        assert.ok(text.split(/(?<=\n)/).every((line) => line.length <= 82));
      }),
    );
  });
});
