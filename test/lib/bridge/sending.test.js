const assert = require("node:assert/strict");
const { cpSync } = require("node:fs");
const { join } = require("node:path");
const { breakFolder } = require("../../support/disk");
const { eventually, useBridges } = require("./rig");

const REPORT = "radio/base/sdm/report";
const request = (requestId, text = requestId) => ({ requestId, to: "TRUCK001", text });

describe("the bridge, from the broker to the radio", () => {
  const rig = useBridges();
  const subscribed = () => rig.broker.first("radio/base/online");

  it("transmits JSON and plain text, and reports each, also the bad ones", async () => {
    await rig.open();
    await subscribed();
    await rig.broker.publish("radio/base/sdm/send", { requestId: "bad", to: "?", text: "x" });
    await rig.broker.publish("radio/base/sdm/send/TRUCK002", "Plain");
    await rig.broker.publish("radio/base/sdm/send", request("a"));
    const { id, ...report } = await rig.report("a");
    assert.deepEqual(report, { requestId: "a", to: "TRUCK001", text: "a", delivery: "sent" });
    assert.match(id, /^[\da-f-]{36}$/);
    assert.match((await rig.report("bad")).reason, /data identity/);
    assert.deepEqual([rig.transmitted(), rig.broker.on(REPORT).length], [["Plain", "a"], 3]);
  });

  it("transmits a requestId once, and repeats its report for whoever asks later", async () => {
    const first = await rig.open();
    await Promise.all([
      first.send(request("a")),
      first.send(request("a")),
      first.send(request("b")),
    ]);
    await rig.report("b");
    assert.equal(rig.broker.on(REPORT).length, 2);
    await first.close();
    const second = await rig.open();
    await second.send(request("a"));
    await second.send(request("a", "Other text"));
    await eventually("the reports", () => rig.broker.on(REPORT).length === 4);
    const [a, , again, other] = rig.broker.on(REPORT);
    assert.deepEqual(again, a);
    assert.match(`${other.delivery} ${other.reason}`, /^failed .*used before/);
    assert.deepEqual(rig.transmitted(), ["a", "b"]);
  });

  it("gives up at the age limit with the cause, and takes that requestId again", async () => {
    rig.radio.conditions.txInhibited = true;
    const bridge = await rig.open({ maxAgeSeconds: 2 });
    await bridge.send(request("a"));
    assert.match((await rig.report("a")).reason, /age limit of 2 s.*Tx inhibited/);
    await bridge.close();
    rig.radio.conditions.txInhibited = false;
    await (await rig.open()).send(request("a"));
    await rig.broker.first(REPORT, ({ delivery }) => delivery === "sent");
  });

  for (const [way, skewMs] of Object.entries({ forward: 901_000, back: -961_000 })) {
    it(`does not transmit a stored request once the time has gone ${way} by its limit`, async () => {
      const first = await rig.open();
      await first.finishSending();
      await first.send(request("a"));
      await first.close();
      rig.skewMs = skewMs;
      await rig.open();
      assert.match((await rig.report("a")).reason, /expired/);
      assert.deepEqual(rig.transmitted(), []);
    });
  }

  it("holds requests over its limit back, also across a restart, until a minute is over", async () => {
    const first = await rig.open({ maxPerMinute: 2 });
    for (const id of "abc") await first.send(request(id));
    await eventually("the limit", () => /maxPerMinute/.test(first.status.obstacle));
    await first.close();
    const second = await rig.open({ maxPerMinute: 2 });
    await eventually("the limit again", () => /maxPerMinute/.test(second.status.obstacle));
    assert.deepEqual(rig.transmitted(), ["a", "b"]);
    await second.close();
    rig.skewMs = 59_000;
    await rig.open({ maxPerMinute: 2 });
    assert.equal((await rig.report("c")).delivery, "sent");
  });

  it("fails stored and new requests while it may not transmit", async () => {
    const first = await rig.open();
    await first.finishSending();
    await first.send(request("old"));
    await first.close();
    await (await rig.open({ allowSend: false })).send(request("new"));
    for (const id of ["old", "new"]) assert.match((await rig.report(id)).reason, /allowSend/);
    assert.deepEqual(rig.transmitted(), []);
  });

  it("fails at once what the radio will never take, and goes on", async () => {
    const bridge = await rig.open();
    await eventually("the radio", () => rig.driver.state.status === "connected");
    rig.radio.refuseNext("command", "a");
    for (const id of "ab") await bridge.send(request(id));
    assert.match((await rig.report("a")).reason, /command error/);
    await rig.report("b");
    assert.deepEqual(rig.transmitted(), ["b"]);
  });

  it("lets the SDM on the air finish when it closes, and leaves the next", async () => {
    const first = await rig.open({ leadInMs: 1000 });
    for (const id of "ab") await first.send(request(id));
    await eventually("the transmission", () => rig.transmitted().length === 1);
    cpSync(first.directory, join(rig.disk, "as-if-killed"), { recursive: true });
    await first.close();
    assert.deepEqual([(await rig.report("a")).delivery, rig.transmitted()], ["sent", ["a"]]);

    rig.broker.published = [];
    await rig.open({ directory: join(rig.disk, "as-if-killed") });
    await rig.report("b");
    assert.deepEqual(
      [(await rig.report("a")).delivery, rig.transmitted()],
      ["unknown", ["a", "b"]],
    );
  });

  it("transmits from memory, but holds a stored request that it cannot mark", async () => {
    rig.radio.powerOff();
    const bridge = await rig.open();
    await bridge.send(request("stored"));
    await bridge.send(request("stored too"));
    const mend = breakFolder(rig.disk);
    rig.radio.powerOn();
    await eventually("the obstacle", () => /could not mark/.test(bridge.status.obstacle));
    assert.deepEqual(rig.transmitted(), []);
    mend();
    await rig.report("stored too");
    breakFolder(rig.disk);
    await bridge.send(request("in memory"));
    await rig.report("in memory");
    await bridge.close({ handOver: true });
    await (await rig.open()).send(request("in memory"));
    await eventually("the repeat", () => rig.broker.on(REPORT).length === 4);
    assert.deepEqual(rig.transmitted(), ["stored", "stored too", "in memory"]);
  });

  it("opens the first version of its folder", async () => {
    cpSync(join(__dirname, "fixtures/version-1"), join(rig.disk, "base"), { recursive: true });
    rig.skewMs = Date.parse("2026-01-01T00:01:00Z") - Date.now();
    await (await rig.open()).send(request("ended"));
    await eventually("the reports", () => rig.broker.on(REPORT).length === 4);
    assert.deepEqual(
      rig.broker.on(REPORT).map(({ requestId, delivery }) => `${requestId}: ${delivery}`),
      ["ended: sent", "on the air: unknown", "waiting: sent", "ended: sent"],
    );
    assert.deepEqual(rig.transmitted(), ["waiting"]);
    await rig.broker.first("radio/base/fault", ({ code }) => code === "CLOSED");
  });

  it("refuses a retained request, and gives none a second outcome at the next connection", async () => {
    await rig.broker.publish("radio/base/sdm/send", request("a"), true);
    const first = await rig.open();
    assert.match((await rig.report("a")).reason, /must not be retained/);
    // MQTT 3.1.1 does not show that this one is retained.
    await rig.broker.publish("radio/base/sdm/send/TRUCK001", "b", true);
    await rig.broker.first(REPORT, ({ text }) => text === "b");
    await first.close();
    const { heard } = await rig.open();
    await eventually("both", () => heard.warning.filter((text) => /is ignored/.test(text))[1]);
    assert.deepEqual([rig.broker.on(REPORT).length, rig.transmitted()], [2, ["b"]]);
  });
});
