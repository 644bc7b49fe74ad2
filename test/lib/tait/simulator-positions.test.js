const assert = require("node:assert/strict");
const { binary, BINARY, EMERGENCY, TEXT } = require("./reports");
const { prompted, taitBench } = require("./simulator-rig");

const PLACE = { latitude: 58.0337, longitude: -20.2565, speedKnots: 1 };
/** The virtual clock starts with the year 2026. */
const TIME_OF_THE_REPORT = Date.UTC(2026, 0, 26, 4, 3, 58) - Date.UTC(2026, 0, 1);

function pair(base = {}, unit = {}) {
  const a = taitBench({ identity: "BASE0001", progress: true, ...base });
  return { a, b: taitBench({ identity: "12345678", ...unit, clock: a.clock }) };
}

const buffered = ({ radio }) => radio.sdmBuffer?.toString("latin1");

function assertNear(place, expected) {
  for (const [name, value] of Object.entries(expected)) {
    assert.ok(Math.abs(place[name] - value) < 1e-6, `${name} is ${place[name]}`);
  }
}

describe("Tait simulator: positions", () => {
  it("sends the known binary report, announced by 1E1 alone", async () => {
    const { a, b } = pair({}, { identity: "CARS8001", progress: true });
    await a.clock.advance(TIME_OF_THE_REPORT);
    b.radio.setPosition(PLACE);
    assert.equal(b.radio.reportPosition("BASE0001"), true);
    assert.equal(await a.listen(450), prompted("p05", "p19", "p1E1", "p06"));
    assert.equal(await a.send("q1"), prompted(`s${BINARY}`));
    assert.doesNotMatch(await b.listen(10_000), /p031D/);
  });

  it("lets another unit's report arrive in each form", async () => {
    const bench = taitBench({ progress: true });
    await bench.clock.advance(TIME_OF_THE_REPORT);
    const arrive = (more) => {
      bench.radio.receivePositionReport({ from: "8001", ...PLACE, ...more });
      return buffered(bench);
    };
    assert.equal(arrive({ emergency: true }), EMERGENCY);
    assert.equal(await bench.listen(), prompted("p19", "p1E1", "r54000FF00008001"));
    const inText = { form: "text", latitude: 50 + 12.5 / 60, longitude: -4.5, emergency: true };
    assert.equal(arrive(inText), TEXT);
    assert.equal(await bench.listen(), prompted("p19", "r54100FF00008001"));
    assert.match(
      arrive({ form: "nmea" }),
      /^\$GPRMC,040358,A,5802\.022,N,02015\.390,W,1\.0,0\.0,260126,,\*[\dA-F]{2}\r\n$/,
    );
    assert.equal(arrive({ from: "TRUCK01A" }).slice(1, 3), "\xf0\x1f");
    assert.match(arrive({ form: "text", latitude: 9.9999999 }), /^N {2}10°00'00\.0"/);
  });

  it("answers both polls with no set-up, and keeps them from its host", async () => {
    const { a, b } = pair();
    await a.write("s0B0512345678\x0012\r", 3000);
    assert.equal(buffered(a), binary("80 56 78 80 80 80 94 3B 00 00 B7 2B 60 00 81 00 00"));
    await a.write("a120520612345678GPRMC22\r", 3000);
    assert.match(buffered(a), /^\$GPRMC,000003,A,4330\.000,S,17236\.000,E,0\.0,0\.0,010126,,\*/);
    assert.deepEqual([await b.listen(), buffered(b)], ["", undefined]);
  });

  it("sends another sentence to another address, and none that it lacks", async () => {
    const { a, b } = pair();
    const other = taitBench({ identity: "87654321", clock: a.clock });
    await a.send("a0520612345678GPGGA,87654321", 3000);
    await a.send("a0520612345678GPXYZ", 3000);
    assert.match(buffered(other), /^\$GPGGA,/);
    assert.deepEqual([buffered(a), b.radio.sentSdms.length], [undefined, 1]);
  });

  it("answers a CCDI 2 radio with a RING, and gives its 00h to the host too", async () => {
    const { a, b } = pair({ ccdi: 2 }, { ccdi: 2 });
    const heard = await a.send("s0512345678\0", 3000);
    assert.ok(heard.includes(prompted("r14000FF")) && !heard.includes("1E1"));
    assert.deepEqual([buffered(a).length, buffered(b)], [17, "\0"]);
    assert.throws(() => b.radio.reportPosition("BASE0001", { form: "nmea" }), {
      code: "UNSUPPORTED",
    });
  });

  it("takes all else for ordinary SDMs, and never reports unasked", async () => {
    const { a, b } = pair();
    b.radio.setPosition({ ...PLACE, speedKnots: 50 });
    for (const [head, text] of [
      ["a05100", "\0"],
      ["a05200", "GPRMC"],
      ["s05", "\0\0"],
      ["s05", "please call"],
    ]) {
      await a.send(`${head}12345678${text}`, 600_000);
      assert.equal(buffered(b), text);
    }
    await a.send("s05SOMEBODY\0", 3000);
    assert.deepEqual(b.radio.sentSdms, []);
  });

  it("moves, also while it is off, and across the date line and a pole", async () => {
    const { radio, clock } = taitBench();
    radio.powerOff();
    assert.equal(radio.reportPosition("BASE0001"), false);
    for (const [start, end] of [
      [
        { latitude: 10, longitude: 20, course: 180 },
        { latitude: 9, longitude: 20, course: 180 },
      ],
      [
        { latitude: 0, longitude: 179.5, course: 90 },
        { latitude: 0, longitude: -179.5, course: 90 },
      ],
      [
        { latitude: 89.5, longitude: 20, course: 0 },
        { latitude: 89.5, longitude: -160, course: 180 },
      ],
    ]) {
      radio.setPosition({ ...start, speedKnots: 60 });
      await clock.advance(3_600_000);
      assertNear(radio.position, end);
    }
  });

  it("names what is wrong with a place or a report", () => {
    const { radio } = taitBench();
    const refused = (call, message) => assert.throws(call, { code: "INVALID_INPUT", message });
    refused(() => radio.setPosition({ ...PLACE, latitude: 91 }), /latitude/);
    refused(() => radio.setPosition({ latitude: 1 }), /longitude/);
    refused(() => radio.setPosition({ ...PLACE, speedKnots: 1000 }), /speedKnots/);
    refused(() => radio.reportPosition("BASE"), /to must be/);
    refused(() => radio.reportPosition("BASE0001", { form: "gpx" }), /form/);
    refused(() => radio.receivePositionReport(PLACE), /from/);
  });
});
