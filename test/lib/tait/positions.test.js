const assert = require("node:assert/strict");
const { writeFileSync } = require("node:fs");
const { TaitSimulator } = require("../../../dist/lib");
const { BINARY, changed, EMERGENCY, RMC, TEXT } = require("./reports");
const { closeRigs, connect, connectScripted, flip, stateFile } = require("./rig");

const UNIT = "CARS8001";
const POSITION = {
  latitude: 58.0337,
  longitude: -20.2565,
  speedKnots: 1,
  time: "2025-12-26T04:03:58.000Z",
  fresh: true,
  unit: "8001",
};

async function listening(radio, options) {
  const rig = await connect(radio, options);
  rig.listen();
  await rig.wait(500);
  return rig;
}

async function arrive(rig, text, options, ms = 1500) {
  rig.radio.receiveSdm(Buffer.from(text, "latin1"), options);
  await rig.wait(ms);
}

function addUnit(rig, identity, latitude, programming) {
  const unit = new TaitSimulator({ clock: rig.clock, identity, ...programming });
  unit.setPosition({ latitude, longitude: 2 });
  return unit;
}

/** Starts a locate, and waits until its poll has gone out. `outcome` is its position or error. */
async function poll(rig, to, options) {
  const locating = {};
  const settle = (outcome) => (locating.outcome = outcome);
  const before = rig.radio.sentSdms.length;
  rig.driver.locate(to, options).then(settle, settle);
  while (rig.radio.sentSdms.length === before && !locating.outcome) await rig.wait(500);
  return locating;
}

const sources = (rig) => rig.events.emergency.map(({ source }) => source);

describe("Tait: receiving positions", () => {
  afterEach(closeRigs);

  for (const ccdi of [2, 3]) {
    it(`gives a report its position, and leaves its text, on CCDI ${ccdi}`, async () => {
      const rig = await connectScripted({ ccdi });
      rig.listen();
      for (const text of [BINARY, TEXT, RMC, "Hi"]) {
        rig.radio.receiveSdm(text);
        await rig.wait(1000);
      }
      assert.deepEqual(rig.texts, [BINARY, TEXT, RMC, "Hi"]);
      const [report, text, rmc, plain] = rig.sdms;
      assert.deepEqual([report.position, report.data], [POSITION, Buffer.from(BINARY, "latin1")]);
      assert.deepEqual([text.position.longitude, rmc.position.speedKnots], [-4.5, 22.4]);
      assert.deepEqual(["position" in plain, report.emergency, sources(rig)], [false, false, []]);
    });
  }

  for (const [announce, emergency, source] of [
    ["position", false, "position"],
    ["position-and-ring", false, "position"],
    ["none", false, "position"],
    ["position-and-ring", true, "call"],
    ["ring", true, "call"],
  ]) {
    it(`raises one emergency for each report (${announce}, source ${source})`, async () => {
      const rig = await listening();
      await arrive(rig, EMERGENCY, { announce, emergency, caller: UNIT }, 5500);
      await arrive(rig, "\x86\x80\x01", { announce, emergency, caller: UNIT }, 5500);
      assert.deepEqual(sources(rig), [source, source]);
      assert.deepEqual(
        rig.sdms.map((sdm) => [sdm.emergency, sdm.position.latitude]),
        [
          [true, 58.0337],
          [true, null],
        ],
      );
    });
  }

  it("raises one when the emergency RING comes after the report was read", async () => {
    const rig = await listening();
    await arrive(rig, EMERGENCY, { announce: "position" }, 400);
    rig.radio.sendMessage("r", `54100FF${UNIT}`);
    await rig.wait(2000);
    const emergency = { source: "position", active: true, from: null, position: POSITION };
    assert.deepEqual(rig.events.emergency, [emergency]);
  });

  it("raises one when the RING cannot be tied to the text", async () => {
    const rig = await listening({}, { sdmOverwrite: false });
    rig.radio.receiveSdm("first", { caller: "1" });
    await arrive(rig, EMERGENCY, { emergency: true, caller: UNIT });
    assert.deepEqual([rig.sdms[0].from, rig.sdms[0].emergency], [null, true]);
    assert.deepEqual(sources(rig), ["call"]);
  });

  it("keeps another unit's emergency apart, before the report and after it", async () => {
    const rig = await listening();
    rig.radio.receiveSdm("help", { emergency: true, caller: "CARS8002" });
    await arrive(rig, EMERGENCY, { announce: "position-and-ring", caller: UNIT });
    await arrive(rig, EMERGENCY, { announce: "position" }, 200);
    await arrive(rig, "help", { emergency: true });
    await arrive(rig, EMERGENCY, { announce: "position" }, 200);
    rig.radio.sendMessage("r", "54100FFCARS8002");
    await rig.wait(500);
    assert.deepEqual(sources(rig), ["call", "position", "position", "call", "position", "call"]);
  });

  it("holds the emergency back with the SDM during a deploy", async () => {
    const rig = await listening();
    const release = rig.driver.holdSdms();
    await arrive(rig, EMERGENCY);
    assert.deepEqual(sources(rig), []);
    release();
    await rig.wait(100);
    assert.deepEqual([sources(rig), rig.texts], [["position"], [EMERGENCY]]);
  });

  it("reads the reports in a state file of version 1, as of their reception", async () => {
    const file = stateFile();
    const stored = { from: null, group: false, receivedAt: "2024-02-26T04:04:00.000Z" };
    const waiting = [false, true].map((emergency) => ({
      id: `rang ${emergency}`,
      text: EMERGENCY,
      emergency,
      ...stored,
    }));
    writeFileSync(file, JSON.stringify({ version: 1, waiting }));
    const rig = await connect({}, { stateFile: file });
    await rig.run(rig.driver.close());
    rig.startDriver();
    rig.listen();
    await rig.wait(1000);
    const expected = [true, { ...POSITION, time: "2024-02-26T04:03:58.000Z" }];
    const got = rig.sdms.map(({ emergency, position }) => [emergency, position]);
    assert.deepEqual([got, sources(rig)], [[expected, expected], ["position"]]);
  });

  it("leaves a report in the radio without a listener, and warns once of that", async () => {
    const rig = await connect();
    await arrive(rig, EMERGENCY, { announce: "position" });
    await arrive(rig, EMERGENCY, { announce: "position" });
    assert.equal(rig.events.warning.length, 1);
    assert.match(rig.events.warning[0], /an emergency in it is not seen/);
    assert.doesNotMatch(rig.written, /q011/);
  });
});

describe("Tait: locating a unit", () => {
  afterEach(closeRigs);

  for (const [ccdi, method, bytes] of [
    [2, "avl", "s0B0512345678\x0012\r"],
    [3, undefined, "s0B0512345678\x0012\r"],
    [3, "nmea", "a120520612345678GPRMC22\r"],
  ]) {
    it(`writes one poll on CCDI ${ccdi} (${method}), and times out`, async () => {
      const rig = await connect({ ccdi, identity: "BASE0001" });
      const locating = await poll(rig, "12345678", { method, timeoutMs: 3000 });
      await rig.wait(2500);
      assert.equal(locating.outcome, undefined);
      await rig.wait(1000);
      assert.equal(locating.outcome.code, "TIMEOUT");
      assert.match(locating.outcome.message, /12345678 gave no position within 3 s/);
      await rig.wait(60_000);
      assert.deepEqual(rig.written.match(/[sa][^\r]*\r/g), [bytes]);
      rig.written = "";
      await arrive(rig, "later", {}, 6000);
      assert.doesNotMatch(rig.written, /q011/);
    });

    it(`gets answers with no listener on CCDI ${ccdi} (${method}), and keeps none`, async () => {
      const rig = await connect({ ccdi });
      addUnit(rig, UNIT, 51, { ccdi });
      for (let count = 0; count < 3; count++) {
        assert.equal((await rig.run(rig.driver.locate(UNIT, { method }))).latitude, 51);
      }
      assert.deepEqual([await rig.run(rig.driver.readSdms()), rig.events.warning], [[], []]);
    });
  }

  it("takes the literal report from a scripted radio", async () => {
    const rig = await connectScripted({});
    rig.radio.onCommand = (command) => {
      if (command !== `s0A${UNIT}\0`) return;
      rig.radio.buffer = BINARY;
      rig.clock.after(1000, () => rig.radio.tell("p1E1"));
    };
    assert.deepEqual(await rig.run(rig.driver.locate(UNIT, { leadInMs: 200 })), POSITION);
  });

  it("refuses what it cannot ask, before any byte", async () => {
    const rig = await connect({ ccdi: 2 });
    for (const [to, options, code, message] of [
      ["CARS800*", {}, "INVALID_INPUT", /wildcard/],
      ["CARS1", {}, "INVALID_INPUT", /identity/],
      [UNIT, { method: "gps" }, "INVALID_INPUT", /method/],
      [UNIT, { timeoutMs: 0 }, "INVALID_INPUT", /timeoutMs/],
      [UNIT, { method: "nmea" }, "UNSUPPORTED", /CCDI 3/],
    ]) {
      await assert.rejects(rig.run(rig.driver.locate(to, options)), { code, message });
    }
    await rig.wait(2000);
    assert.equal(rig.written, "");
  });

  for (const [to, method, wrong, right] of [
    [UNIT, "avl", [[BINARY, "VANS8001"], [changed(1, "8002")], [changed(1, "FFFF")]], [BINARY]],
    ["8001", "avl", [[RMC], ["Hi", "8001"]], [changed(1, "8002"), "08001"]],
    [UNIT, "avl", [[TEXT, "CARS8002"]], [TEXT]],
    ["TRUCKONE", "avl", [[BINARY]], [changed(1, "FFFF")]],
    [UNIT, "nmea", [[TEXT], [RMC, "CARS8002"]], [RMC]],
    [UNIT, "nmea", [[changed(1, "FFFF")]], ["\x82\x80\x01"]],
  ]) {
    it(`knows the answer of ${to} to ${method}: ${JSON.stringify(right)}`, async () => {
      const rig = await listening();
      const locating = await poll(rig, to, { method });
      for (const [text, caller] of wrong) await arrive(rig, text, { caller });
      assert.equal(locating.outcome, undefined);
      await arrive(rig, right[0], { caller: right[1] });
      assert.deepEqual(locating.outcome, rig.sdms.at(-1).position);
      assert.deepEqual(rig.texts, [...wrong.map(([text]) => text), right[0]]);
    });
  }

  for (const ccdi of [2, 3]) {
    it(`keeps what else it reads on CCDI ${ccdi}, and takes no old report`, async () => {
      const rig = await connect({ ccdi }, { stateFile: stateFile() });
      await arrive(rig, BINARY);
      const locating = await poll(rig, UNIT);
      await arrive(rig, "meanwhile", { caller: "7" });
      assert.equal(locating.outcome, undefined);
      await arrive(rig, "\x86\x80\x01");
      assert.deepEqual([locating.outcome.latitude, sources(rig)], [null, ["position"]]);
      assert.equal(rig.events.warning.length, 1);
      assert.match(rig.events.warning[0], /are kept until/);
      await rig.run(rig.driver.close());
      rig.startDriver();
      rig.listen();
      await rig.wait(2000);
      assert.deepEqual(rig.texts, [BINARY, "meanwhile", "\x86\x80\x01"]);
      assert.deepEqual([rig.sdms[1].from, sources(rig)], ["7", ["position"]]);
    });
  }

  it("still works when 1,000 SDMs wait, and reports the next with its text", async () => {
    const file = stateFile();
    const waiting = Array.from({ length: 1000 }, (_, id) => ({ id: String(id), text: "old" }));
    writeFileSync(file, JSON.stringify({ version: 1, waiting }));
    const rig = await connect({}, { stateFile: file });
    const locating = await poll(rig, UNIT);
    await arrive(rig, "one too many");
    await arrive(rig, EMERGENCY);
    assert.deepEqual([locating.outcome, sources(rig)], [POSITION, ["position"]]);
    const [text, report] = rig.events["sdm-lost"];
    assert.match(text.reason, /1000 others.*"one too many"/);
    assert.equal(report.emergency, true);
  });

  it("gives each of several locates its own unit, though no answer names one", async () => {
    const rig = await connect();
    const units = [1, 2, 3].map((latitude) => addUnit(rig, `CARS800${latitude}`, latitude));
    const asked = ["CARS8003", "NOBODY00", "CARS8001", "CARS8002", "CARS8003"];
    const outcomes = await rig.run(
      Promise.allSettled(asked.map((to) => rig.driver.locate(to, { method: "nmea" }))),
    );
    assert.deepEqual(
      outcomes.map(({ value, reason }) => value?.latitude ?? reason.code),
      [3, "TIMEOUT", 1, 2, 3],
    );
    assert.deepEqual(
      units.map(({ sentSdms }) => sentSdms.length),
      [1, 1, 2],
    );
  });

  it("waits for the answer to an unconfirmed poll, and keeps it from the next", async () => {
    const rig = await connect();
    for (const latitude of [1, 2]) addUnit(rig, `CARS800${latitude}`, latitude);
    rig.radio.duringNext(() => rig.damage("to-host", "m0813", flip), "a");
    const locating = ["CARS8001", "CARS8002"].map((to) =>
      rig.driver.locate(to, { method: "nmea" }),
    );
    const [first, second] = await rig.run(Promise.all(locating));
    assert.deepEqual([first.latitude, second.latitude], [1, 2]);
  });

  it("does not give the next locate the answer to a cancelled one", async () => {
    const rig = await connect();
    for (const latitude of [1, 2]) addUnit(rig, `CARS800${latitude}`, latitude);
    const stop = new AbortController();
    await poll(rig, "CARS8001", { method: "nmea", signal: stop.signal });
    stop.abort();
    assert.equal((await rig.run(rig.driver.locate("CARS8002", { method: "nmea" }))).latitude, 2);
  });

  it("lets SDMs go while it waits, and gives them their own receipts", async () => {
    const rig = await connect();
    addUnit(rig, UNIT, 1);
    const locating = await poll(rig, "NOBODY00", { timeoutMs: 60_000 });
    const sent = await rig.run(rig.driver.sendSdm({ to: UNIT, text: "Hi", waitForAck: true }));
    assert.deepEqual([sent.delivery, locating.outcome], ["acknowledged", undefined]);
  });

  it("ends at its signal and on closing, and sends no poll that still waits", async () => {
    const rig = await connect();
    const stop = new AbortController();
    const first = await poll(rig, UNIT, { signal: stop.signal });
    const second = rig.driver.locate("CARS8002", { signal: stop.signal });
    stop.abort();
    await assert.rejects(rig.run(second), { code: "CLOSED", message: /Nothing was sent/ });
    const third = await poll(rig, "CARS8003");
    await rig.run(rig.driver.close());
    for (const { outcome } of [first, third]) {
      assert.deepEqual([outcome.code, /poll was sent/.test(outcome.message)], ["CLOSED", true]);
    }
    assert.deepEqual(
      rig.radio.sentSdms.map(({ to }) => to),
      [UNIT, "CARS8003"],
    );
    rig.radio.close();
    assert.equal(rig.clock.pendingTimers, 0);
  });

  it("does not repeat a poll that is refused, inhibited or unconfirmed", async () => {
    const rig = await connect();
    rig.radio.refuseNext("command", "s");
    await assert.rejects(rig.run(rig.driver.locate(UNIT)), { code: "REJECTED" });
    rig.radio.conditions.txInhibited = true;
    await assert.rejects(rig.run(rig.driver.locate(UNIT)), { code: "REJECTED" });
    rig.radio.conditions.txInhibited = false;
    rig.radio.duringNext(() => rig.damage("to-host", "m0813", flip), "s");
    await assert.rejects(rig.run(rig.driver.locate(UNIT)), { code: "TIMEOUT" });
    await rig.wait(30_000);
    assert.equal(rig.radio.commands.filter((each) => each.startsWith("s")).length, 3);
  });
});
