const assert = require("node:assert/strict");
const { assertHas, callOf, PUBLISHED, readAll } = require("../../support/dsc");
const { MINUTE, alert, answer, cancellation, dsc, relay, useAlarms } = require("./rig");

const ID = "dsc-999123456";
const URGENCY = "CDDSC,16,9991234560,10,00,26,900067,,,,S,";
const SAFETY = "CDDSC,16,0099900020,08,00,26,900067,,,,S,";

describe("alarms for DSC calls", () => {
  const rig = useAlarms();

  it("raises one for a published alert, with its expansion", async () => {
    rig.open({ position: "42 00N 083 12W" });
    await rig.take({ payload: callOf(`${PUBLISHED.alert}\r\n${PUBLISHED.expansion}\r\n`) });
    assert.deepEqual([rig.heard.alarm, rig.heard.siren], [[rig.alarm], [true]]);
    assertHas(rig.alarm, {
      id: "dsc-338040079",
      source: "dsc",
      mmsi: "338040079",
      text: "MAYDAY adrift 42-31.4N 083-12.4W",
      summary:
        "Distress: 338040079, adrift, 42-31.458N 083-12.449W at 20:19 UTC, 31.5 NM on bearing " +
        "359°. Listen on 156.8 MHz (assumed).",
      frequency: 156_800_000,
      mode: "fm",
      range: { nauticalMiles: 31.5, bearing: 359 },
      acknowledgedAt: null,
    });
  });

  it("gives every nature with the position, in 32 bytes", async () => {
    const natures = ["00", "01", "02", "03", "04", "05", "06", "07", "08", "09", "10", "12"];
    for (const nature of natures) await rig.take(alert(`9991234${nature}`, { nature }));
    const words = rig.heard.alarm.map(({ text }) => /^MAYDAY (\S+) 50-12N 004-30W$/.exec(text)[1]);
    assert.equal(
      words.join(" "),
      "fire flooding collision grounding listing sinking adrift 999123407 abandoning piracy overboard epirb",
    );
    assert.ok(rig.heard.alarm.every(({ text }) => text.length <= 32));
  });

  it("names the vessel where there is no position", async () => {
    await rig.take(alert("999123456", { place: "9999999999", time: "8888" }));
    assertHas(rig.alarm, { text: "MAYDAY 999123456 sinking", position: null, range: null });
    assert.match(rig.alarm.summary, /position unknown/);
  });

  it("takes the frequency from the watch, and else assumes that of the band", async () => {
    await rig.take(alert());
    assertHas(rig.alarm, { frequency: 2_182_000, mode: "usb", frequencyAssumed: true });
    await rig.take(
      dsc("CDDSC,12,9991234560,12,05,09,1501200430,1200,,,S,", { frequency: 8414500 }),
    );
    await rig.take(alert());
    assertHas(rig.alarm, { frequency: 8_291_000, mode: "usb", frequencyAssumed: false });
    await rig.take(dsc("CDDSC,12,9990000010,12,05,13,1501200430,1200,,,S,"));
    assertHas(rig.heard.alarm[1], { frequency: null, mode: null });
  });

  it("updates it for a repeat, a relay, an answer and a finer position", async () => {
    const finer = dsc(
      "CDDSC,12,9991234560,12,05,09,1501200430,1200,,,S,E",
      "CDDSE,1,1,A,9991234560,00,30006000",
    );
    await rig.take(alert(), alert(), finer, relay("999123456"), answer(), alert());
    assert.deepEqual(rig.changes, [`raised ${ID}`, ...Array(5).fill(`updated ${ID}`)]);
    assert.deepEqual([rig.heard.alarm.length, rig.heard.siren], [1, [true]]);
    assertHas(rig.alarm, { count: 6, relayedBy: "009990001", answeredBy: "009990001" });
    assert.match(rig.alarm.summary, /50-12.300N 004-30.600W/);
  });

  it("follows the casualty, and not a relay that is out of date", async () => {
    await rig.take(
      alert(),
      alert("999123456", { place: "1501500430", time: "0010", nature: "07" }),
    );
    await rig.take(relay("999123456", { time: "2350" }));
    assert.equal(rig.alarm.text, "MAYDAY sinking 50-15N 004-30W");
    await rig.take(relay("999123456", { place: "1502000430", time: "0030" }));
    await rig.take(alert("999123456", { place: "9999999999", time: "8888", nature: "08" }));
    assertHas(rig.alarm, { text: "MAYDAY abandoning 50-20N 004-30W", positionTime: "00:30" });
    await rig.take(dsc("CDDSC,20,9991234560,08,21,26,1502100430,0040,,,B,"));
    assert.equal(rig.alarm.text, "MAYDAY abandoning 50-21N 004-30W");
  });

  it("raises two for two casualties, also when one station relays both unnamed", async () => {
    const elsewhere = { place: "1494500610" };
    await rig.take(alert(), alert("999654321"), relay(null), relay(null, elsewhere));
    await rig.take(relay(null, { by: "009990002" }), relay(null, elsewhere));
    assert.deepEqual(rig.ids, [ID, "dsc-999654321", "dsc-unnamed", "dsc-unnamed-2"]);
    assert.equal(rig.heard.alarm.length, 4);
  });

  it("keeps apart unnamed casualties without a position, unless the relay is the same", async () => {
    const lost = { place: "9999999999", time: "8888" };
    await rig.take(relay(null, lost), relay(null, lost), relay(null, { ...lost, by: "009990002" }));
    assert.deepEqual(
      rig.alarms.open.map(({ count }) => count),
      [2, 1],
    );
  });

  it("goes on sounding after a cancellation, and takes the mark off for a new alert", async () => {
    await rig.take(alert(), cancellation(), cancellation(), relay("999123456"));
    assert.deepEqual(rig.changes, [`raised ${ID}`, `cancelled ${ID}`, `updated ${ID}`]);
    assert.match(rig.alarm.summary, /^CANCELLED/);
    await rig.take(alert());
    assert.deepEqual([rig.alarm.cancelledAt, rig.heard.siren], [null, [true]]);
  });

  it("repeats the siren until all are acknowledged", async () => {
    await rig.take(alert(), alert("999654321"), { payload: { command: "acknowledge", id: ID } });
    await rig.clock.advance(MINUTE);
    await rig.take({ payload: " Acknowledge" });
    await rig.clock.advance(MINUTE);
    assert.deepEqual(rig.heard.siren, [true, true, true, false]);
  });

  it("stays silent for the repeats of an acknowledged alert", async () => {
    await rig.take(alert(), { payload: "acknowledge" });
    for (let repeat = 0; repeat < 10; repeat++) {
      await rig.clock.advance(4.5 * MINUTE);
      await rig.take(alert());
    }
    await rig.clock.advance(60 * MINUTE);
    await rig.take(relay("999123456"));
    assert.deepEqual([rig.heard.alarm.length, rig.heard.siren], [1, [true, false]]);
  });

  for (const [when, between] of Object.entries({
    "it was cleared": () => rig.take({ payload: "clear" }),
    "it had cancelled": () => rig.take(cancellation()),
    "a quarter of an hour's silence": () => rig.clock.advance(15 * MINUTE),
  })) {
    it(`sounds again for a casualty that calls after ${when}`, async () => {
      await rig.take(alert(), { payload: "acknowledge" });
      await between();
      await rig.take(alert());
      assert.deepEqual([rig.heard.alarm.length, rig.heard.siren], [2, [true, false, true]]);
      assertHas(rig.alarm, { id: ID, acknowledgedAt: null, cancelledAt: null });
    });
  }

  it("calls the crew out for new trouble, though nobody has acknowledged the old", async () => {
    const vague = alert("999123456", { nature: "07", place: "9999999999", time: "8888" });
    await rig.take(alert(), cancellation(), vague);
    await rig.clock.advance(12 * 60 * MINUTE);
    await rig.take(alert("999123456", { nature: "00" }));
    assert.deepEqual(
      rig.heard.alarm.slice(1).map(({ text }) => text),
      ["MAYDAY 999123456", "MAYDAY fire 50-12N 004-30W"],
    );
  });

  it("is not kept silent by relays, before or after a cancellation", async () => {
    await rig.take(alert(), { payload: "acknowledge" });
    await rig.clock.advance(60 * MINUTE);
    await rig.take(relay("999123456"), alert(), cancellation(), { payload: "acknowledge" });
    await rig.take(relay("999123456"));
    assert.equal(rig.heard.alarm.length, 2);
    await rig.clock.advance(60 * MINUTE);
    await rig.take(relay("999123456"));
    assert.deepEqual([rig.heard.alarm.length, rig.alarm.cancelledAt], [3, null]);
  });

  it("takes a man-overboard device's relay for its own call", async () => {
    const call = dsc("CDDSC,20,9991234560,12,12,00,1501200430,0900,9991234560,10,R,");
    await rig.take(call, { payload: "acknowledge" });
    await rig.clock.advance(20 * MINUTE);
    await rig.take(call);
    assert.deepEqual([rig.heard.alarm.length, rig.alarm.relayedBy], [2, null]);
  });

  it("never joins two area calls that name nobody and no place", async () => {
    const to = (area) => dsc(`CTDSC,02,${area},12,12,09,9999999999,8888,2626262626,07,S,`);
    await rig.take(to("1500101010"), to("0600020505"));
    assert.equal(rig.heard.alarm.length, 2);
  });

  it("raises for any call with the category distress", async () => {
    await rig.take(dsc("CDDSC,20,9991234560,12,21,26,1501200430,1200,,,S,"));
    assert.equal(rig.alarm.text, "MAYDAY 999123456 50-12N 004-30W");
  });

  it("only logs the answer to an unheard alert, and its cancellation, unless asked", async () => {
    await rig.take(answer(), cancellation());
    const changes = (await rig.alarms.log()).map(({ change }) => change);
    assert.deepEqual([rig.changes, changes], [[], ["noted", "noted"]]);
    rig.open({ raiseOn: ["acknowledgement"] });
    await rig.take(answer());
    assert.deepEqual(rig.ids, [ID]);
  });

  it("raises for urgency and safety only when they are chosen, and never for a test", async () => {
    const test = "CDDSC,20,9991234560,08,18,26,,,,,R,";
    const request = "CDDSC,20,9991234560,08,21,26,,,,,R,";
    const routine = "CDDSC,20,9991234560,00,00,26,900072,,,,R,";
    const calls = [URGENCY, SAFETY, test, request, routine].map((body) => dsc(body));
    await rig.take(...calls);
    assert.deepEqual(rig.ids, []);
    rig.open({ raiseOn: ["distress", "urgency", "safety"] });
    await rig.take(...calls, { payload: "acknowledge" }, alert());
    assert.deepEqual(
      rig.heard.alarm.map(({ text, frequency }) => [text, frequency]),
      [
        ["PAN PAN 999123456", 156_375_000],
        ["SECURITE 009990002", 156_375_000],
        ["MAYDAY sinking 50-12N 004-30W", 2_182_000],
      ],
    );
  });

  it("raises one fault alarm for damaged sentences that may be distress", async () => {
    const damaged = [PUBLISHED.alert, PUBLISHED.relay, PUBLISHED.paddedReport];
    const { errors } = readAll(damaged.map((text) => `${text.slice(0, -2)}00\r\n`));
    assert.equal(errors.length, 3);
    const caught = ({ message }) => ({ error: { message: `RadioError: ${message}`, source: {} } });
    await rig.take(...errors.map(caught));
    assertHas(rig.alarm, { id: "damaged", source: "fault", count: 2 });
    assert.match(rig.alarm.summary, /^Possible distress\..*2350763930/);
  });
});
