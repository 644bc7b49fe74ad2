const assert = require("node:assert/strict");
const { assertHas, PUBLISHED } = require("../../support/dsc");
const { checkProperty, fc } = require("../../support/properties");
const { MINUTE, alert, relay, useAlarms } = require("./rig");

const PLACE = { latitude: -43.53, longitude: 172.63, time: "2026-01-01T10:20:30Z", unit: "5678" };
const emergency = (from, more) => ({ payload: { source: "call", active: true, from, ...more } });
const call = (from, emergency = true) => ({
  payload: { type: "voice", category: "selcall", emergency, from },
});
const sdm = (text, more) => ({ topic: "sdm", payload: text, sdm: { from: null, ...more } });

describe("alarms for a Tait's emergencies", () => {
  const rig = useAlarms();

  it("makes one alarm of the event, the call and the SDM", async () => {
    for (const from of ["50505", null]) {
      await rig.take(emergency(from), call(from), sdm("Man down", { from, emergency: true }));
      assertHas(rig.alarm, { source: "tait", casualty: from, message: "Man down", count: 1 });
      await rig.take({ payload: "clear" });
    }
    assert.deepEqual(
      rig.heard.change.slice(0, 2).map(({ change, alarm }) => [change, alarm.text]),
      [
        ["raised", "EMERGENCY 50505"],
        ["updated", "EMERGENCY 50505 Man down"],
      ],
    );
  });

  it("makes two of two units, also when neither is named", async () => {
    await rig.take(emergency("11111"), emergency("22222"));
    await rig.take(emergency(null), call(null), emergency(null), call(null));
    assert.deepEqual(rig.ids, ["tait-11111", "tait-22222", "tait-unnamed", "tait-unnamed-2"]);
  });

  it("knows a unit by its four digits, and follows its ordinary reports", async () => {
    await rig.take(emergency(null, { source: "position", position: PLACE }));
    await rig.clock.advance(MINUTE);
    await rig.take(emergency("12345678"));
    await rig.take(sdm("0…", { emergency: false, position: { ...PLACE, latitude: -43.6 } }));
    await rig.take(sdm("0…", { emergency: false, position: { ...PLACE, unit: "0001" } }));
    assertHas(rig.alarm, { text: "EMERG 12345678 43-36S 172-37E", positionTime: "10:20" });
  });

  it("marks the end of the own radio's emergency mode, and goes on sounding", async () => {
    const mode = (active) => emergency(null, { source: "mode", active });
    await rig.take(mode(true), emergency(null, { source: "call" }), mode(false));
    assert.deepEqual(rig.changes, [
      "raised tait-own-radio",
      "raised tait-unnamed",
      "cancelled tait-own-radio",
    ]);
    assert.deepEqual(rig.heard.siren, [true]);
  });

  it("gives as much of a long text as fits", async () => {
    await rig.take(sdm("Fire in the engine room now", { from: "50505", emergency: true }));
    assert.equal(rig.alarm.text, "EMERGENCY 50505 Fire in the engi");
  });

  it("raises for an emergency SDM that was lost", async () => {
    const error = { message: "The SDM was overwritten", source: { id: "in" } };
    await rig.take({ topic: "sdm-lost", sdm: { from: "50505", emergency: true }, error });
    assert.deepEqual(rig.ids, ["tait-50505"]);
  });

  it("takes no command from the air", async () => {
    await rig.take(alert(), sdm("clear", { emergency: false }), sdm("acknowledge", {}));
    await rig.take(sdm({ command: "clear" }, { emergency: false }));
    assert.deepEqual(rig.changes, ["raised dsc-999123456"]);
  });
});

describe("alarms for NAVTEX", () => {
  const rig = useAlarms();
  const TEXT = "FV EXAMPLE OVERDUE\r\nLAST SEEN 43-12.5N 013-45.2E\r\nSHIPS KEEP SHARP LOOKOUT";
  const navtex = (more) => ({
    payload: { station: "U", subject: "D", number: 12, text: TEXT, complete: true, ...more },
  });

  it("raises for subject D alone, with the position that the text has", async () => {
    await rig.take(navtex({ subject: "A" }), navtex({ subject: "B" }), navtex());
    assertHas(rig.alarm, { id: "navtex-UD12", text: "NAVTEX SAR UD12 43-12N 013-45E" });
    assert.match(rig.alarm.summary, /OVERDUE LAST SEEN/);
  });

  it("takes no position from an area, or from damaged digits", async () => {
    const texts = ["43-12N 013-45E TO 43-20N 013-50E", "*3-12N 013-45E", "43-12N 013-4*E"];
    for (const [number, text] of texts.entries()) await rig.take(navtex({ number, text }));
    assert.deepEqual(
      rig.alarms.open.map(({ position }) => position),
      [null, null, null],
    );
  });

  it("keeps the best of the copies, and stays silent for them", async () => {
    await rig.take(navtex({ text: "FV EXA**LE OVERDUE LAST SE" }), { payload: "acknowledge" });
    await rig.clock.advance(24 * 60 * MINUTE);
    await rig.take(navtex({ number: "12" }), navtex({ text: TEXT.replace("SHARP", "S*ARP") }));
    assert.deepEqual(
      [rig.alarm.message, rig.heard.siren],
      [TEXT.replaceAll("\r\n", " "), [true, false]],
    );
  });

  it("sounds for a number that has come round, another place, or the whole of a fragment", async () => {
    await rig.take(navtex(), navtex({ text: TEXT.replace("43-12", "41-50") }));
    await rig.take(navtex({ number: 0, text: "FV EXA" }), navtex({ number: 0 }));
    await rig.clock.advance(73 * 60 * MINUTE);
    await rig.take(navtex());
    assert.equal(rig.heard.alarm.length, 5);
  });

  it("does not take an area's first corner from a copy that breaks off", async () => {
    const text = "SEARCH IN 43-12N 013-45E";
    await rig.take(navtex({ text: `${text} TO 43-20N 013-50E` }), navtex({ text }));
    assertHas(rig.alarm, { position: null, count: 2 });
  });

  it("tells apart two messages under one number", async () => {
    const other = TEXT.replace("EXAMPLE", "SAMPLE");
    await rig.take(
      navtex({ number: 0 }),
      navtex({ number: 0, text: other }),
      navtex({ number: 0 }),
    );
    await rig.take(navtex(), navtex({ text: "MAN OVERBOARD FROM A FERRY OFF THE CAPE" }));
    assert.deepEqual(rig.ids, ["navtex-UD00", "navtex-UD00-2", "navtex-UD12", "navtex-UD12-2"]);
  });
});

describe("alarms for a deaf watch", () => {
  const rig = useAlarms();
  const status = (fill, shape, text, id = "rx") => ({
    status: { fill, shape, text, source: { id, type: "serial in", name: "DSC receiver" } },
  });
  const down = status("red", "ring", "node-red:common.status.not-connected");
  const up = status("green", "dot", "connected");

  it("raises after ten seconds, through the attempts to reconnect, and marks the return", async () => {
    await rig.take(down, up);
    await rig.clock.advance(MINUTE);
    await rig.take(
      down,
      status("yellow", "ring", "connecting"),
      down,
      status("green", "dot", "", "x"),
    );
    assert.deepEqual(rig.ids, []);
    await rig.clock.advance(10_000);
    assertHas(rig.alarm, {
      text: "DEAF WATCH DSC receiver",
      summary: "Deaf watch: DSC receiver. not-connected.",
    });
    await rig.take(up, up);
    assert.deepEqual(rig.changes, ["raised deaf-rx", "cancelled deaf-rx"]);
    assert.deepEqual(rig.heard.siren, [true]);
  });

  it("sounds once for each outage", async () => {
    for (const message of [down, { payload: "acknowledge" }, down, down, up, down]) {
      await rig.take(message);
      await rig.clock.advance(20 * MINUTE);
    }
    assert.deepEqual(
      rig.heard.change.map(({ change }) => change),
      ["raised", "acknowledged", "cancelled", "raised"],
    );
  });

  it("tells two connections apart", async () => {
    const event = (id, status) => ({
      topic: "connection",
      payload: { status, reason: "The port is gone" },
      connection: { id, name: id },
    });
    await rig.take(event("base", "disconnected"), event("spare", "connected"));
    await rig.clock.advance(10_000);
    assert.equal(rig.alarm.summary, "Deaf watch: base. The port is gone.");
  });
});

describe("a flow's own alarms, and other input", () => {
  const rig = useAlarms();

  it("raises one for each id", async () => {
    const bilge = { id: "bilge", text: "Bilge high", position: "50.5, -4", frequency: "2182 kHz" };
    await rig.take({ payload: bilge }, { payload: { id: "bilge", text: "Bilge full" } });
    assertHas(rig.alarm, { id: "bilge", source: "flow", text: "Bilge full", frequency: 2_182_000 });
    await rig.take({ payload: { id: 7, text: "Door" } }, { payload: { text: "Smoke" } });
    assert.deepEqual(rig.ids, ["bilge", "7", "Smoke"]);
  });

  it("leaves alone another source's alarm that has the same id", async () => {
    const own = { payload: { id: "dsc-999123456", text: "１ note", position: "1, 1" } };
    await rig.take(alert(), own, own);
    assert.deepEqual(
      rig.alarms.open.map(({ text, count }) => [text, count]),
      [
        ["MAYDAY sinking 50-12N 004-30W", 1],
        [">1 note", 2],
      ],
    );
  });

  it("raises without what it cannot read, and says so", async () => {
    await rig.take({ payload: { id: "a", text: "Fire", position: "the shed" } });
    assert.equal(rig.alarm.position, null);
    assert.match(rig.heard.warning.join(), /without its position.*"the shed"/);
  });

  it("makes a text that a Tait can send, and takes for no command", async () => {
    await rig.take({ payload: { id: "a", text: `1st Łódź\r\n火 pump ${"x".repeat(5000)}` } });
    assert.equal(rig.alarm.text, ">1st ?ódz ? pump xxxxxxxxxxxxxxx");
    assert.equal(rig.alarm.message.length, 1000);
  });

  it("ignores what is no alarm, and what comes back from its own outputs", async () => {
    await rig.take(alert());
    const { alarm } = rig;
    const payloads = [
      ...[undefined, null, Date.now(), true, "hello", Buffer.from("x"), [], {}, alarm],
      { to: "CREW0001", text: "MAYDAY", delivery: "sent", id: "1" },
      { id: "1", from: "50505", text: "Lunch", emergency: false },
      { type: "voice", category: "selcall", emergency: false, from: "1" },
      { to: "CREW0001", text: "Lunch" },
    ];
    await rig.take(...payloads.map((payload) => ({ payload })));
    await rig.take({ payload: { ...alarm, id: "old" }, alarms: [] });
    await rig.take({ payload: "clear", error: { message: "Failed", source: { id: "x" } } });
    assert.deepEqual(rig.changes, ["raised dsc-999123456"]);
  });

  it("refuses a wrong command, and silences nothing", async () => {
    await rig.take(alert());
    for (const [payload, message] of [
      [{ command: "ack" }, /command must be acknowledge or clear/],
      [{ command: "clear", id: "dsc-1" }, /No open alarm has the id "dsc-1"/],
      [{ command: "acknowledge", id: "" }, /id must have/],
      [{ command: "acknowledge", id: null }, /id must be text/],
      [PUBLISHED.alert, /Wire dsc-parse in front/],
    ]) {
      assert.throws(() => rig.alarms.take({ payload }), { code: "INVALID_INPUT", message });
    }
    assert.equal(rig.alarms.isSounding, true);
  });

  it("takes any value in any property, and keeps every alarm fit to send and to store", async () => {
    const shapes = [
      alert().payload,
      relay(null).payload,
      emergency("1", { position: PLACE, text: "" }).payload,
      { station: "U", subject: "D", number: 1, text: "" },
      { id: "a", text: "a", position: null, frequency: null, mode: null },
    ];
    const value = fc.oneof(fc.anything(), fc.string({ unit: "binary" }), fc.double());
    const payloads = fc
      .constantFrom(...shapes)
      .chain((shape) =>
        fc
          .dictionary(fc.constantFrom(...Object.keys(shape)), value, { maxKeys: 4 })
          .map((changes) => ({ ...shape, ...changes })),
      );
    checkProperty(
      fc.property(payloads, (payload) => rig.alarms.take({ payload })),
      1000,
    );
    const { open } = rig.alarms;
    assert.ok(open.length > 50);
    for (const { text, summary } of open) {
      assert.match(text, /^(?![01pq])[ -~\xa0-\xff]{1,32}$/);
      assert.doesNotMatch(summary, /\p{Cc}/u);
    }
    await rig.alarms.close();
    assert.equal(JSON.stringify(rig.open().open), JSON.stringify(open));
  });
});
