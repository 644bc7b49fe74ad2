const assert = require("node:assert/strict");
const { once } = require("node:events");
const { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { MqttPublisher, systemClock, TaitBridge, TaitDriver, testBroker } = require("../../..");
const { breakFolder } = require("../../support/disk");
const { eventually, useBridges } = require("./rig");

/** Unit 8001 at 58.0337, -20.2565, from the notes on real radios. */
const REPORT = "8080018483d8a5882022a2095390a60010";
const RECEIVED = "radio/base/sdm/received";

describe("the bridge, from the radio to the broker", () => {
  const rig = useBridges();

  async function receive(text, options) {
    const count = rig.broker.on(RECEIVED).length;
    await eventually("the radio", () => rig.driver.state.status === "connected");
    await rig.driver.readSdms();
    rig.radio.receiveSdm(text, options);
    return eventually("the SDM", () => rig.broker.on(RECEIVED)[count]);
  }

  it("publishes an SDM as the first release's example did, and its state", async () => {
    const bridge = await rig.open();
    const { id, receivedAt, ...rest } = await receive("Hello", { caller: "TRUCK001" });
    assert.deepEqual(rest, { from: "TRUCK001", text: "Hello", emergency: false, group: false });
    assert.match(`${id} ${receivedAt}`, /^[\da-f-]{36} \d{4}-.*Z$/);
    assert.equal((await receive(Buffer.from("Bl\xe5", "latin1"))).hex, "426ce5");
    await bridge.close();
    assert.deepEqual(rig.broker.on("radio/base/online"), [true, false]);
    assert.deepEqual(rig.broker.on("radio/base/connection").at(-1), { status: "connected" });
    assert.deepEqual(
      bridge.heard.warning.map((text) => /only MQTT 3\.1\.1/.test(text)),
      [true],
    );
  });

  it("retains a unit's last place, which a report without a fix leaves alone", async () => {
    await rig.open();
    const { hex, position } = await receive(Buffer.from(REPORT, "hex"), { announce: "position" });
    assert.deepEqual([hex, position.unit, position.speedKnots], [REPORT, "8001", 1]);
    await receive(Buffer.from("828001", "hex"), { announce: "position" });
    await receive("The last");
    const kept = rig.broker.published.filter(({ topic }) => topic.includes("/position/"));
    assert.deepEqual(
      kept.map(({ topic, retain }) => [topic, retain]),
      [["radio/base/position/8001", true]],
    );
    assert.equal(JSON.parse(kept[0].payload).latitude, position.latitude);
  });

  it("publishes each kind of emergency once", async () => {
    await rig.open();
    await receive("Help", { caller: "TRUCK001", emergency: true });
    await receive(Buffer.from(`84${REPORT.slice(2)}`, "hex"), { announce: "position" });
    rig.radio.receiveCall({ caller: "12345" });
    rig.radio.receiveCall({ caller: "40404", emergency: true });
    rig.radio.setEmergency(true);
    await rig.broker.first("radio/base/emergency", ({ source }) => source === "mode");
    assert.deepEqual(
      rig.broker.on("radio/base/emergency").map(({ source, from, text }) => [source, from, text]),
      [
        ["sdm", "TRUCK001", "Help"],
        ["position", "8001", undefined],
        ["call", "40404", undefined],
        ["mode", null, undefined],
      ],
    );
  });

  it("leaves what comes between two bridges to the second, also beside another listener", async () => {
    const first = await rig.open();
    await receive("Before");
    const endHold = rig.driver.holdSdms();
    await first.close({ handOver: true });
    const heard = [];
    rig.driver.on("sdm", ({ text }) => heard.push(text));
    rig.radio.receiveCall({ caller: "40404", emergency: true });
    await once(rig.driver, "emergency");
    rig.radio.receiveSdm("Between");
    await rig.driver.readSdms();
    endHold();
    const opening = rig.open();
    // The driver's timer is due before the second bridge has its folder.
    systemClock.block(5);
    await opening;
    await rig.broker.first(RECEIVED, ({ text }) => text === "Between");
    assert.deepEqual(
      [heard, rig.broker.on("radio/base/emergency")[0].from],
      [["Between"], "40404"],
    );
  });

  it("leaves an SDM in the driver's state file until it has stored that itself", async () => {
    const stateFile = join(rig.disk, "radio.json");
    const waiting = [{ id: "kept", text: "Held", from: null, receivedAt: "2026-01-01T00:00:00Z" }];
    writeFileSync(stateFile, JSON.stringify({ version: 1, waiting }));
    const driver = rig.cleanUp(new TaitDriver({ port: "sim", stateFile }));
    const opening = rig.open({ driver });
    await once(driver, "sdm");
    assert.match(readFileSync(stateFile, "utf8"), /Held/);
    await opening;
    assert.equal((await rig.broker.first(RECEIVED)).id, "kept");
    assert.ok(!existsSync(stateFile));
  });

  it("announces itself to Home Assistant, again at its birth, and withdraws", async () => {
    const bridge = await rig.open({ homeAssistant: true });
    await receive(Buffer.from(REPORT, "hex"), { announce: "position" });
    const trackers = () =>
      rig.broker.published.filter(({ topic }) => /device_tracker.*8001/.test(topic));
    await eventually("the tracker", () => trackers().length === 1);
    await rig.broker.publish("homeassistant/status", "online");
    await eventually("the tracker again", () => trackers().length === 2);
    await bridge.close();
    await rig.open();
    await eventually("its removal", () => trackers()[2]?.payload === "");
  });

  it("publishes from memory and tells of it while the disk fails", async () => {
    const bridge = await rig.open();
    const mend = breakFolder(rig.disk);
    assert.equal((await receive("From memory")).text, "From memory");
    assert.equal((await rig.broker.first("radio/base/fault")).code, "STORAGE");
    assert.match(bridge.status.problem, /disk fails/);
    mend();
    await eventually("the disk", () => bridge.status.problem === undefined);
  });

  it("tells when the last bridge on its folder was not closed in order", async () => {
    const bridge = await rig.open();
    cpSync(bridge.directory, join(rig.disk, "as-if-killed"), { recursive: true });
    await bridge.close();
    const orderly = await rig.open();
    await orderly.close();
    assert.deepEqual(orderly.heard.fault, []);
    await rig.open({ directory: join(rig.disk, "as-if-killed") });
    assert.match((await rig.broker.first("radio/base/fault")).message, /may have been lost/);
  });

  it("refuses a second bridge on its radio or its prefix, and names the first", async () => {
    const first = await rig.open({ name: "Harbour" });
    await rig.broker.first("radio/base/online");
    const { driver, broker, disk } = rig;
    assert.throws(() => new TaitBridge({ driver, broker, directory: disk }), /bridge Harbour/);
    const other = rig.cleanUp(new TaitDriver({ port: "sim" }));
    const second = await rig.open({ driver: other, directory: join(disk, "second") });
    assert.match(second.status.broker.reason, /^The prefix is used by Harbour on /);
    await second.close();
    assert.equal(first.status.broker.status, "connected");
    assert.deepEqual(broker.on("radio/base/online"), [true]);
  });
});

describe("a publisher", () => {
  const rig = useBridges();
  const open = (broker = rig.broker) =>
    rig.cleanUp(new MqttPublisher({ broker, directory: join(rig.disk, "out") }));

  it("publishes text and Buffers as they are, and all else as JSON", async () => {
    const publisher = open();
    for (const payload of ["a", Buffer.from("b"), { c: 1 }, 0, false])
      await publisher.publish("t", payload);
    const circular = {};
    circular.self = circular;
    for (const payload of [circular, () => 1, "x".repeat(2e6)]) {
      await assert.rejects(publisher.publish("t", payload), { code: "INVALID_INPUT" });
    }
    await eventually("all", () => publisher.status.waiting === 0);
    assert.deepEqual(
      rig.broker.published.map(({ payload }) => payload),
      ["a", "b", '{"c":1}', "0", "false"],
    );
  });

  it("gets past a topic for which the broker closes the connection, and keeps its messages", async () => {
    rig.broker.denied.add("secret");
    const publisher = open();
    for (const number of [1, 2, 3]) {
      for (const topic of ["secret", "open"]) await publisher.publish(topic, number);
    }
    await eventually("the denial", () => /denied.*secret/.test(publisher.status.problem));
    await eventually("the others", () => publisher.status.waiting === 3);
    assert.deepEqual([...new Set(rig.broker.on("open"))], [1, 2, 3]);
    await publisher.close();
    rig.broker.denied.clear();
    await open().publish("secret", 4);
    await eventually("the denied ones", () => rig.broker.on("secret").length === 4);
    assert.deepEqual(rig.broker.on("secret"), [1, 2, 3, 4]);
  });

  it("gives the text of what is lost with both the disk and the broker away", async () => {
    rig.broker.aedes.authenticate = (_client, _user, _password, callback) => callback(null, false);
    mkdirSync(join(rig.disk, "out"));
    breakFolder(rig.disk);
    const publisher = open();
    const lost = [];
    publisher.on("lost", (text) => lost.push(text));
    await publisher.publish("t", "line 1\nline 2");
    await publisher.close();
    assert.deepEqual(lost, [
      "A message for t is lost. The disk never took it. It read: line 1%0Aline 2",
    ]);
  });

  it("says what to check when its login is refused, without the password", async () => {
    rig.broker.aedes.authenticate = (_client, _user, password, callback) =>
      callback(null, String(password) === "right");
    const login = (password) => testBroker({ url: rig.broker.url, user: "base", password });
    assert.match(await login("right"), /answered\. It speaks only MQTT 3\.1\.1/);
    await assert.rejects(login("wr0ng"), {
      code: "NOT_CONNECTED",
      message: /^(?!.*wr0ng).*Check the user/,
    });
  });
});
