const assert = require("node:assert/strict");
const { assertHas, callOf, readAll, sentence } = require("../../support/dsc");
const { fc, checkProperty } = require("../../support/properties");

const PLYMOUTH = { latitude: 50.2, longitude: -4.5 };
const area = (latitude, longitude, degreesSouth, degreesEast) => ({
  latitude,
  longitude,
  degreesSouth,
  degreesEast,
});

function readsEach(rows) {
  for (const [what, text, expected] of rows) {
    it(what, () => assertHas(callOf(text), { verified: true, ...expected }));
  }
}

describe("the fields of a DSC call", () => {
  describe("an area", () => {
    readsEach([
      [
        "stands where the sender would",
        "$CTDSC,02,1500101010,12,12,09,1474712219,1234,9991212120,00,S,*34",
        {
          kind: "relay",
          mmsi: null,
          area: area(50, -10, 10, 10),
          vesselInDistress: "999121212",
          nature: "fire",
        },
      ],
      [
        "may lie south and east",
        "$CTDSC,02,2101500520,08,09,26,,,,,S,*3B",
        { mmsi: null, area: area(-10, 150, 5, 20) },
      ],
      [
        "is unknown if it is off the globe",
        "$CTDSC,02,0950101010,08,09,26,,,,,S,*36",
        { mmsi: null, area: null },
      ],
      [
        "is unknown if it is all zeros",
        "$CTDSC,02,0000000000,08,09,26,,,,,S,*3B",
        { mmsi: null, area: null },
      ],
      [
        "belongs to no other format",
        "$CTDSC,16,1500101010,08,09,26,,,,,S,*3B",
        { mmsi: "150010101", area: null },
      ],
    ]);
  });

  describe("the position telecommand", () => {
    readsEach([
      [
        "asks for a position",
        "$CDDSC,20,9991234560,08,21,26,,,,,R,*2E",
        { kind: "position-request", position: null },
      ],
      [
        "asks with a field of no information",
        "$CDDSC,20,9991234560,00,21,26,262626262626,,,,R,*26",
        { kind: "position-request", workingChannel: null },
      ],
      [
        "answers, with a filler after the position",
        "$CDDSC,20,9991234560,08,21,26,150120043026,1200,,,B,*39",
        { kind: "position-report", position: PLYMOUTH, time: "12:00", workingChannel: null },
      ],
      [
        "answers that there is no position",
        "$CDDSC,20,9991234560,08,21,26,9999999999,8888,,,B,*3E",
        { kind: "position-report", position: null },
      ],
      [
        "reports unasked, and wants that acknowledged",
        "$CDDSC,20,9991234560,00,21,26,1501200430,1200,,,R,*25",
        { kind: "position-report", position: PLYMOUTH },
      ],
    ]);
  });

  describe("a position", () => {
    readsEach([
      [
        "is unknown if it is all zeros",
        "$CDDSC,12,9991234560,,05,09,0000000000,1200,,,S,*2E",
        { kind: "alert", position: null },
      ],
      [
        "is unknown with zeros after its quadrant",
        "$CDDSC,12,9991234560,,05,09,3000000000,1200,,,S,*2D",
        { position: null },
      ],
      [
        "is unknown with nines after its quadrant",
        "$CDDSC,12,9991234560,,05,09,0999999999,8888,,,S,*24",
        { position: null, time: null },
      ],
      [
        "is not made of zeros by an expansion of zeros",
        "$CDDSC,12,9991234560,,05,09,0000000000,1200,,,S,E*6B$CDDSE,1,1,A,9991234560,00,00000000*1A",
        { position: null, expanded: false },
      ],
      [
        "may follow 55 in place of the frequencies",
        "$CDDSC,20,9991234560,00,09,26,551501200430,,,,R,*2C",
        { kind: "call", position: PLYMOUTH, workingChannel: null },
      ],
      [
        "may be unknown after 55",
        "$CDDSC,20,9991234560,00,09,26,559999999999,,,,R,*2C",
        { position: null, workingChannel: null },
      ],
    ]);
  });

  describe('"no information"', () => {
    readsEach([
      [
        "leaves a relay without a casualty",
        "$CTDSC,16,0099900020,12,12,09,1501200430,1200,2626262626,10,S,*3F",
        { kind: "relay", vesselInDistress: null, nature: "man-overboard", position: PLYMOUTH },
      ],
      [
        "does so in three digits too",
        "$CTDSC,16,0099900020,12,112,09,,,126126126126126,10,S,*3C",
        { kind: "relay", vesselInDistress: null },
      ],
      [
        "does not make a relay's sender the casualty",
        "$CTDSC,12,0099900020,12,05,09,,,2626262626,05,S,*3A",
        { kind: "relay", mmsi: "009990002", vesselInDistress: null },
      ],
      [
        "may fill the spare fields of an alert",
        "$CDDSC,12,9991234560,12,05,26,2626262626,2626,26,26,S,*27",
        {
          kind: "alert",
          vesselInDistress: "999123456",
          nature: "sinking",
          position: null,
          time: null,
        },
      ],
      [
        "is no frequency",
        "$CTDSC,20,0099900020,00,09,26,262626262626,,,,R,*39",
        { workingChannel: null, voiceFrequency: null },
      ],
      ["is no sender", "$CTDSC,16,2626262626,08,09,26,,,,,S,*3A", { mmsi: null }],
    ]);
  });

  describe("an expansion", () => {
    const alert = "$CDDSC,12,9991234560,,05,09,1501200430,1200,,,S,E*6B";
    readsEach([
      [
        "gives the source and the datum",
        `${alert}$CDDSE,1,1,A,9991234560,01,021500*1D`,
        { positionSource: "gps", hdop: 1.5, datum: "wgs-84", expanded: false },
      ],
      [
        "gives speed, course and persons",
        `${alert}$CDDSE,1,1,A,9991234560,02,0125,03,2705,06,0004*1F`,
        { speedKnots: 12.5, course: 270.5, personsOnBoard: 4 },
      ],
      [
        "keeps a zero",
        `${alert}$CDDSE,1,1,A,9991234560,02,0000,03,0000,06,0000*1D`,
        { speedKnots: 0, course: 0, personsOnBoard: 0 },
      ],
      [
        "gives a name in symbols",
        `${alert}$CDDSE,1,1,A,9991234560,04,2915114102*16`,
        { name: "SEA 2" },
      ],
      [
        "gives a name in plain text",
        `${alert}$CDDSE,1,1,A,9991234560,04,SEA 2*5B`,
        { name: "SEA 2" },
      ],
      [
        "may take several sentences",
        `${alert}$CDDSE,2,1,A,9991234560,00,30006000*1C$CDDSE,2,2,,,106,0012*61`,
        { position: { latitude: 50 + 12.3 / 60, longitude: -(4 + 30.6 / 60) }, personsOnBoard: 12 },
      ],
      [
        "may have no data",
        `${alert}$CDDSE,1,1,A,9991234560,00,99999999,02,2626,04,C26,06,*5D`,
        { position: PLYMOUTH, expanded: false, speedKnots: null, name: null, personsOnBoard: null },
      ],
      [
        "may be out of range",
        `${alert}$CDDSE,1,1,A,9991234560,01,770077,03,3601,06,12*19`,
        { positionSource: null, hdop: null, datum: null, course: null, personsOnBoard: null },
      ],
      [
        "of another station adds nothing",
        `${alert}$CDDSE,1,1,A,9996543210,06,0004*18`,
        { personsOnBoard: null },
      ],
      [
        "refines an area",
        "$CTDSC,02,1500101010,08,09,26,,,,,S,E*7B$CTDSE,1,1,A,1500101010,05,300015000000450001000900*0A",
        { area: area(50.5, -10.25, 10, 10.75), speedKnots: 10, course: 90 },
      ],
      [
        "finds a relay whose casualty is unknown",
        "$CTDSC,16,0099900020,12,12,09,1501200430,1200,2626262626,10,S,E*7A$CTDSE,1,1,A,2626262626,00,30006000*05",
        { expanded: true },
      ],
    ]);
  });

  it("gives only values that are in range, whatever the fields hold", () => {
    const digits = (length) => fc.stringMatching(new RegExp(`^[0-35926]{${length}}$`));
    const any = fc.constantFrom(0, 2, 4, 6, 8, 10, 12, 16, 24).chain(digits);
    const format = fc.constantFrom("02", "12", "14", "16", "20", "23");
    const symbol = fc.constantFrom("", "00", "08", "09", "10", "12", "13", "18", "21", "26");
    const head = fc.tuple(format, digits(10), symbol, symbol, symbol, any, any, any, symbol);
    const items = fc.array(
      fc.tuple(
        fc.nat(7).map((code) => `0${code}`),
        any,
      ),
      { maxLength: 5 },
    );
    const isWithin = (value, min, max) => (value ?? min) >= min && (value ?? min) <= max;
    checkProperty(
      fc.property(head, fc.constantFrom(..."RBS"), items, (fields, end, expansion) => {
        const { calls } = readAll([
          sentence(["CDDSC", ...fields, end, "E"].join()),
          sentence(["CDDSE,1,1,A", fields[1], ...expansion.flat()].join()),
        ]);
        const [call] = calls;
        assert.deepEqual(JSON.parse(JSON.stringify(calls)), [call]);
        assert.equal(call.format === "area" ? call.mmsi : call.area, null);
        for (const place of [call.position, call.area]) {
          assert.ok(isWithin(place?.latitude, -90, 90) && isWithin(place?.longitude, -180, 180));
        }
        assert.ok(isWithin(call.course, 0, 360) && isWithin(call.voiceFrequency, 1, 163e6));
        assert.ok(call.position === null || call.workingChannel === null);
      }),
    );
  });
});
