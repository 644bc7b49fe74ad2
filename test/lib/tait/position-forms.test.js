const assert = require("node:assert/strict");
const { decodeReport } = require("../../../dist/lib/tait/positions/report");
const simulated = require("../../../dist/lib/tait/simulator/position-forms");
const { checkProperty, fc } = require("../../support/properties");
const { binary, BINARY, changed, EMERGENCY, RMC, TEXT } = require("./reports");

const NOW = "2026-03-26T04:04:00Z";
const NOTHING = { latitude: null, longitude: null, speedKnots: null, time: null, unit: null };
const decode = (text, at = NOW) => decodeReport(text, new Date(at));
const positionIn = (text, at) => decode(text, at).position;

function assertPlain(texts) {
  for (const text of texts) assert.equal(decode(text), undefined, JSON.stringify(text));
}

describe("Tait position reports", () => {
  describe("in binary", () => {
    const KNOWN = {
      latitude: 58.0337,
      longitude: -20.2565,
      speedKnots: 1,
      time: "2026-03-26T04:03:58.000Z",
      fresh: true,
      unit: "8001",
    };

    it("reads the known report, and its flags", () => {
      assert.deepEqual(decode(BINARY), { form: "avl", position: KNOWN, emergency: false });
      assert.deepEqual(decode(EMERGENCY), { form: "avl", position: KNOWN, emergency: true });
      assert.deepEqual(decode(changed(0, "88")), decode(BINARY));
      assert.deepEqual(positionIn(changed(0, "81")), { ...KNOWN, fresh: false });
    });

    it("reads the south, the east, hundreds of degrees and leading zeros", () => {
      const report = binary("80 00 42 A3 D9 D9 94 3B 00 00 B7 2B 60 00 A5 12 34");
      assert.deepEqual(positionIn(report), {
        latitude: -43.5,
        longitude: 172.6,
        speedKnots: 123.4,
        time: "2026-03-25T23:59:59.000Z",
        fresh: true,
        unit: "0042",
      });
      const { latitude, longitude } = positionIn(changed(6, "B0 08 00 00 A0 08 00 00"));
      assert.deepEqual([latitude, longitude], [0, 0]);
    });

    it("reads the short reports of no GPS and bad data, with their emergency bit", () => {
      for (const [flags, emergency] of Object.entries({
        82: false,
        83: false,
        86: true,
        87: true,
      })) {
        const position = { ...NOTHING, fresh: false, unit: "8001" };
        assert.deepEqual(decode(binary(`${flags} 80 01`)), { form: "avl", position, emergency });
      }
    });

    it("gives null for each field that has an F", () => {
      const nowhere = { latitude: null, longitude: null, fresh: false };
      for (const [index, hex, unknown] of [
        [1, "F0", { unit: null }],
        [3, "FF FF FF", { time: null }],
        [5, "F8", { time: null }],
        [6, "AF FF FF FF", nowhere],
        [10, "BF FF FF FF", nowhere],
        [13, "9F", nowhere],
        [14, "BF", { time: null }],
        [15, "FF FF", { speedKnots: null }],
      ]) {
        assert.deepEqual(positionIn(changed(index, hex)), { ...KNOWN, ...unknown }, hex);
      }
    });

    it("finds the month and the year from the time of reception", () => {
      for (const [day, receivedAt, date] of [
        ["B1", "2027-01-01T00:00:05Z", "2026-12-31"],
        ["81", "2026-12-31T23:59:00Z", "2027-01-01"],
        ["B1", "2026-03-01T00:00:05Z", "2026-01-31"],
        ["A9", "2028-03-01T00:00:05Z", "2028-02-29"],
        ["A9", "2026-03-01T00:00:05Z", "2026-01-29"],
        ["A8", "2026-03-26T04:04:00Z", "2026-02-28"],
        ["82", "2026-03-26T04:04:00Z", "2026-03-02"],
      ]) {
        assert.equal(positionIn(changed(14, day), receivedAt).time, `${date}T04:03:58.000Z`);
      }
      assert.deepEqual(positionIn(BINARY, "no date"), { ...KNOWN, time: null });
    });

    it("leaves plain what has a wrong length, fixed bit, digit or range", () => {
      assertPlain([BINARY.slice(0, -1), `${BINARY}\0`, BINARY.slice(0, 3), changed(0, "82"), ""]);
      assertPlain(["\x82\x80", "\x82\x8a\x01", "\x92\x80\x01"]);
      const bits = [
        "0 00",
        "0 90",
        "3 04",
        "4 03",
        "5 58",
        "6 25",
        "7 80",
        "10 E2",
        "11 01",
        "14 E6",
      ];
      const digits = ["2 0A", "8 2B", "16 1E"];
      const ranges = ["3 A4", "4 E0", "5 E0", "6 A9", "7 8E", "10 B9", "14 80", "14 B2", "6 A908"];
      const cases = [...bits, ...digits, ...ranges].map((each) => each.split(" "));
      assertPlain(cases.map(([index, hex]) => changed(Number(index), hex)));
    });
  });

  describe("in NMEA", () => {
    const PLACE = { latitude: 48.1173, longitude: 11.516667, fresh: true, unit: null };
    const BARE = RMC.slice(1, RMC.indexOf("*"));

    it("reads RMC from any talker, with or without its framing", () => {
      const position = { ...PLACE, speedKnots: 22.4, time: "1994-03-23T12:35:19.000Z" };
      const forms = [RMC, RMC.trim(), RMC.slice(1), RMC.replace("6A", "6a"), BARE, `$${BARE}\r`];
      for (const text of [...forms, BARE.replace("GP", "GN"), `${BARE},A,S`]) {
        assert.deepEqual(decode(text), { form: "nmea", position, emergency: false }, text);
      }
    });

    it("reads GGA and GLL, and dates them by their reception", () => {
      const gga = "$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47";
      assert.deepEqual(positionIn(gga, "2026-03-26T12:35:00Z"), {
        ...PLACE,
        speedKnots: null,
        time: "2026-03-26T12:35:19.000Z",
      });
      const gll = (time) => `GPGLL,4916.45,S,12311.12,W,${time},A`;
      const late = positionIn(gll("235959.50"), "2027-01-01T00:00:01Z");
      assert.deepEqual(
        [late.latitude, late.longitude, late.time],
        [-49.274167, -123.185333, "2026-12-31T23:59:59.500Z"],
      );
      const early = positionIn(gll("000001"), "2026-12-31T23:59:59Z");
      assert.equal(early.time, "2027-01-01T00:00:01.000Z");
      const old = positionIn("LCGLL,4916.45,N,12311.12,W");
      assert.deepEqual([old.latitude, old.time, old.fresh], [49.274167, null, null]);
    });

    it("tells an old fix, and none", () => {
      const estimated = "GPGGA,123519,4807.038,N,01131.000,E,6";
      for (const text of [BARE.replace(",A,", ",V,"), `${BARE},E`, estimated]) {
        assert.deepEqual([positionIn(text).latitude, positionIn(text).fresh], [48.1173, false]);
      }
      const zeros = "GPRMC,000012,V,0000.0000,N,00000.0000,E,,,000000,,";
      for (const text of ["$GPRMC,,V,,,,,,,,,,N*53", "$GPGGA,,,,,,0,00,99.99,,,,,,*48", zeros]) {
        assert.deepEqual(positionIn(text), { ...NOTHING, fresh: false });
      }
    });

    it("leaves plain what has a wrong checksum or field, or is cut short", () => {
      assertPlain([RMC.replace("6A", "6B"), `${BARE}*6`, `${BARE}*`, RMC.slice(0, 32), "GPRMC"]);
      assertPlain([
        `see ${RMC}`,
        `${RMC}more`,
        BARE.replace("GP", "PG"),
        BARE.replace("RMC", "VTG"),
      ]);
      const fields = [
        "4807 4860",
        "4807 9107",
        "01131 18131",
        ",N, ,E,",
        ",N, ,,",
        "123519 243519",
      ];
      const more = ["230394 310494", "230394 231394", "022.4 -22.4", ",A, ,yes,"];
      assertPlain([...fields, ...more].map((each) => BARE.replace(...each.split(" "))));
    });
  });

  describe("in text", () => {
    it("reads the two lines", () => {
      const position = { ...NOTHING, latitude: 50.208333, longitude: -4.5, fresh: null };
      assert.deepEqual(decode(TEXT), { form: "text", position, emergency: false });
      const other = positionIn("S   5\xb002'03\"\r\nE 172\xb036'00.0\"\r\n");
      assert.deepEqual([other.latitude, other.longitude], [-5.034167, 172.6]);
    });

    it("leaves plain what is typed, out of range or in UTF-8", () => {
      const changes = ["\r| ", "50|91", "12|60", "30.0|60.0", "N|E", "  4|181", "N|At N"];
      assertPlain(changes.map((each) => TEXT.replace(...each.split("|"))));
      assertPlain([Buffer.from(TEXT, "utf8").toString("latin1"), TEXT.split("\r")[0]]);
    });
  });

  describe("of any content", () => {
    const dates = fc.date({ min: new Date("2000"), max: new Date("2079"), noInvalidDate: true });
    const between = (min, max) => fc.double({ min, max, noNaN: true });

    it("never takes UTF-8 or printable Latin-1 for one", () => {
      const lengths = fc.constantFrom(3, 17, 29);
      const utf8 = fc.string({ unit: "binary", minLength: 29 }).map((text) => Buffer.from(text));
      const byte = fc.integer({ min: 0x20, max: 0xff }).filter((each) => each >> 5 !== 4);
      const latin1 = fc.array(byte, { minLength: 29 }).map((bytes) => Buffer.from(bytes));
      checkProperty(
        fc.property(fc.oneof(utf8, latin1), lengths, (bytes, length) => {
          const text = bytes.toString("latin1", 0, length);
          assertPlain([text, text[0] + BINARY.slice(1), text[0] + BINARY.slice(1, 3)]);
        }),
      );
    });

    it("gives a damaged report values in range, or leaves it plain", () => {
      const reports = fc.constantFrom(BINARY, "\x86\x80\x01", TEXT, RMC.split("*")[0]);
      const byte = fc.oneof(fc.nat(255), fc.integer({ min: 0x2c, max: 0x39 }));
      const edits = fc.array(fc.tuple(fc.nat(), byte), { maxLength: 3 });
      let decoded = 0;
      checkProperty(
        fc.property(reports, edits, dates, (report, changes, at) => {
          const bytes = Buffer.from(report, "latin1");
          for (const [index, value] of changes) bytes[index % bytes.length] = value;
          const position = decodeReport(bytes.toString("latin1"), at)?.position;
          if (!position) return;
          decoded++;
          assert.deepEqual(JSON.parse(JSON.stringify(position)), position);
          assert.equal(position.latitude === null, position.longitude === null);
          assert.ok(Math.abs(position.latitude) <= 90 && Math.abs(position.longitude) <= 180);
          assert.ok(position.speedKnots >= 0);
          assert.match(position.unit ?? "0000", /^\d{4}$/);
        }),
        2000,
      );
      assert.ok(decoded > 0);
    });

    it("reads what the simulator writes, anywhere and at any time", () => {
      const fixes = fc.record({
        latitude: between(-90, 90),
        longitude: between(-180, 180),
        speedKnots: between(0, 999.9),
        course: between(0, 360),
        time: dates,
      });
      checkProperty(
        fc.property(fixes, fc.nat(20 * 3_600_000), (fix, ageMs) => {
          const sdms = [
            ...["avl", "text"].map((form) => simulated.report(fix, "CARS8001", { form })),
            ...simulated.SENTENCES.map((name) => simulated.sentence(fix, name)),
          ];
          for (const sdm of sdms) {
            const { form, position } = decode(sdm.toString("latin1"), fix.time.getTime() + ageMs);
            assert.ok(Math.abs(position.latitude - fix.latitude) < 2e-5);
            assert.ok(Math.abs(position.longitude - fix.longitude) < 2e-5);
            assert.ok(Math.abs((position.speedKnots ?? fix.speedKnots) - fix.speedKnots) < 0.051);
            const time = `${fix.time.toISOString().slice(0, 19)}.000Z`;
            assert.equal(position.time, form === "text" ? null : time);
          }
        }),
      );
    });
  });
});
