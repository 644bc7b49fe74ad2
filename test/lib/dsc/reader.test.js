const assert = require("node:assert/strict");
const { MAY_BE_DISTRESS } = require("../../..");
const { PUBLISHED, sentence, startReader, readAll } = require("../../support/dsc");
const { fc, checkProperty, chunksOf } = require("../../support/properties");

const { alert, expansion, cancellation, relay } = PUBLISHED;
const GPS = sentence("GPGLL,5057.970,N,00146.110,E,142451,A");
const AIS = "!AIVDM,1,1,,A,13aEOK?P00PD2wVMdLDRhgvL289?,0*26";
const LINES = [GPS, ...Object.values(PUBLISHED), AIS];
const withoutChecksum = (text) => text.slice(0, -3);
const summary = (calls) => calls.map(({ kind, expanded, verified }) => [kind, expanded, verified]);

describe("DSC reader", () => {
  const log = LINES.join("\r\n");
  const expected = readAll([log]);

  it("finds the calls among other sentences, in their order", () => {
    assert.deepEqual(
      expected.calls.map(({ kind }) => kind),
      ["alert", "cancellation", "position-report", "alert", "relay", "relay", "relay"],
    );
    assert.deepEqual(expected.errors, []);
  });

  it("reads the same from any chunks", () => {
    const bytes = Buffer.from(`${log}\n${withoutChecksum(alert)}\n${alert.replace("6A", "00")}`);
    const whole = readAll([bytes]);
    checkProperty(
      fc.property(chunksOf(bytes), (chunks) => assert.deepEqual(readAll(chunks), whole)),
    );
    assert.deepEqual(readAll([...log]), expected);
  });

  for (const [form, chunks] of Object.entries({
    "lines without line ends": LINES,
    "a logger's time stamps": LINES.map((line) => `2026-01-01 12:00:00 ${line} \n`),
    "tag blocks": LINES.map((line) => `\\s:rx1,c:1767225600*5B\\${line}\r\n`),
    "lost start characters": LINES.map((line) => `${line.slice(1)}\r`),
    "UTF-16": [Buffer.from(`\ufeff${log}`, "utf16le")],
  })) {
    it(`reads ${form}`, () => assert.deepEqual(readAll(chunks), expected));
  }

  it("emits at once what announces no expansion, and then holds no timer", () => {
    const { reader, calls, clock } = startReader();
    reader.write(`${cancellation}\r\n$GPGLL,50`);
    assert.deepEqual([calls.length, clock.pendingTimers], [1, 0]);
  });

  it("waits less than a second for an expansion, whatever else arrives", async () => {
    const { reader, calls, clock } = startReader();
    reader.write(alert);
    for (let tenth = 0; tenth < 9; tenth++) {
      assert.equal(calls.length, 0);
      reader.write(GPS + sentence("CDDSE,1,1,A,2320012340,00,11112222"));
      await clock.advance(100);
    }
    reader.write(expansion);
    assert.deepEqual(summary(calls), [["alert", false, true]]);
  });

  it("joins an expansion of several sentences, and one that names the casualty of a relay", () => {
    const { calls } = readAll([
      relay,
      sentence("CDDSE,2,1,A,5031105200,02,0105"),
      sentence("CDDSE,2,2,,,03,1800,00,50002500"),
    ]);
    assert.deepEqual(calls[0].position, {
      latitude: -(38 + 8.5 / 60),
      longitude: 144 + 28.25 / 60,
    });
  });

  it("gives out the call that it holds when it closes", () => {
    const { reader, calls, clock } = startReader();
    reader.write(alert);
    reader.close();
    assert.deepEqual([calls.length, clock.pendingTimers], [1, 0]);
    assert.throws(() => reader.write(alert), { code: "CLOSED" });
  });

  it("reports a bad checksum, and reads on", () => {
    const damaged = alert.replace("06", "05");
    const { calls, errors } = readAll([
      damaged,
      GPS.replace("N", "S"),
      alert,
      `${expansion.slice(0, -1)}C`,
    ]);
    assert.deepEqual(summary(calls), [["alert", false, true]]);
    assert.deepEqual(
      errors.map(({ code, message }) => [code, message.split(":")[0]]),
      [
        ["INVALID_INPUT", "A DSC sentence has a wrong checksum, and may be a DISTRESS call"],
        ["INVALID_INPUT", "A DSE sentence has a wrong checksum"],
      ],
    );
    assert.ok(errors[0].message.includes(damaged));
  });

  it("never passes over a distress alert with one damaged bit, nor verifies a wrong one", () => {
    const [good] = readAll([alert]).calls;
    for (let bit = 0; bit < alert.length * 8; bit++) {
      const bytes = Buffer.from(`${alert}\r\n`);
      bytes[bit >> 3] ^= 1 << (bit & 7);
      const { calls, errors } = readAll([bytes]);
      assert.ok(calls.length + errors.length > 0, `silent on ${bytes}`);
      for (const call of calls.filter(({ verified }) => verified)) {
        assert.deepEqual({ ...call, sentences: [] }, { ...good, sentences: [] });
      }
    }
  });

  for (const [name, text] of Object.entries({ alert, relay })) {
    it(`gives distress or warns of it, whichever bit of the ${name} is damaged`, () => {
      for (let bit = 0; bit < text.length * 8; bit++) {
        const bytes = Buffer.from(`${text}\r\n`);
        bytes[bit >> 3] ^= 1 << (bit & 7);
        const { calls, errors } = readAll([bytes]);
        const isWarned = errors.some(({ message }) => message.includes(MAY_BE_DISTRESS));
        assert.ok(isWarned || calls.some(({ category }) => category === "distress"), `${bytes}`);
      }
    });
  }

  it("does not warn of distress when a damaged call is plainly none", () => {
    const { errors } = readAll(["$CDDSC,20,9991234560,08,18,26,,,,,R,*00"]);
    assert.match(errors[0].message, /^A DSC sentence has a wrong checksum: /);
  });

  it("gives both the call and a warning for an unknown format without a checksum", () => {
    const { calls, errors } = readAll(["$CDDSC,13,9991234560,,05,09,1501200430,1200,,,S,\r\n"]);
    assert.deepEqual(summary(calls), [["call", false, false]]);
    assert.match(errors[0].message, /is garbled, and may be a DISTRESS call/);
  });

  it("marks a call without a checksum, and refuses a short one unless it is distress", () => {
    const { calls, errors } = readAll([
      withoutChecksum(PUBLISHED.paddedReport),
      "$CDDSC,20,3380400790,00,21",
      "$CDDSC,12,3380400790,12,06,00,14231",
      GPS,
    ]);
    assert.deepEqual(summary(calls), [
      ["position-report", false, false],
      ["alert", false, false],
    ]);
    assert.equal(calls[1].position, null);
    assert.match(errors[0].message, /cut short/);
  });

  it("emits, once, lines that have neither a checksum nor a line end", async () => {
    const { reader, calls, clock } = startReader();
    reader.write(withoutChecksum(alert));
    await clock.advance(100);
    reader.write(withoutChecksum(expansion));
    await clock.advance(800);
    reader.write(withoutChecksum(cancellation));
    await clock.advance(900);
    assert.equal(calls.length, 2);
    reader.write("\r\n");
    reader.close();
    assert.deepEqual(summary(calls), [
      ["alert", true, false],
      ["cancellation", false, false],
    ]);
  });

  it("emits an alert that stalls, and again when the rest of it comes", async () => {
    const { reader, calls, clock } = startReader();
    reader.write(alert.slice(0, 30));
    await clock.advance(5000);
    reader.write(alert.slice(30) + expansion);
    assert.deepEqual(summary(calls), [
      ["alert", false, false],
      ["alert", true, true],
    ]);
  });

  it("gives each call the origin of the chunk that completed its sentence", () => {
    const { reader } = startReader();
    const origins = [];
    reader.on("call", ({ origin }) => origins.push(origin));
    const finished = [];
    reader.on("finished", (origin) => finished.push(origin));
    reader.write(alert.slice(0, 20), { origin: "first" });
    reader.write(alert.slice(20), { origin: "second" });
    assert.deepEqual(finished, ["first"]);
    reader.write(expansion + cancellation, { origin: "third" });
    assert.deepEqual(origins, ["second", "third"]);
    assert.deepEqual(finished, ["first", "second", "third"]);
  });

  it("keeps little of an endless line, or of endless expansions", () => {
    const { reader, calls } = startReader();
    reader.write("$CDDSC,12,3380400790,");
    for (let chunk = 0; chunk < 100; chunk++) reader.write("7".repeat(1000));
    reader.write(alert + sentence("CDDSE,2,1,A,3380400790,02,0105").repeat(100));
    assert.deepEqual([calls[0].sentences[0].length, calls[1].sentences.length], [257, 10]);
  });

  it("finds a call after any noise", () =>
    checkProperty(
      fc.property(fc.uint8Array({ maxLength: 600, size: "max" }), (noise) => {
        const { calls } = readAll([noise, cancellation, noise]);
        assert.deepEqual(summary(calls), [["cancellation", false, true]]);
      }),
    ));

  it("refuses what is neither text nor bytes", () => {
    assert.throws(() => readAll([{}]), { code: "INVALID_INPUT", message: /not an object/ });
  });
});
