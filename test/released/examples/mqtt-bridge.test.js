const assert = require("node:assert/strict");
const { useReleasedExamples } = require("../../support/released");

describe("the released MQTT bridge examples", function () {
  this.timeout(120_000);
  const runExample = useReleasedExamples();

  /** Runs an example until each of these nodes, on a radio or a broker, is connected. */
  async function start(name, ...nodes) {
    const { nodeRed, client, published } = await runExample(`mqtt-bridge/${name}`);
    for (const id of nodes) await nodeRed.status(id, /(^|\.)connected/);
    const on = (topic) =>
      published.filter((each) => each.topic === topic).map(({ payload }) => JSON.parse(payload));
    const first = (topic, matches = () => true) =>
      nodeRed.until(`a message on ${topic}`, () => on(topic).find(matches));
    const publish = (topic, value, retain = false) =>
      client.publishAsync(topic, JSON.stringify(value), { qos: 1, retain });
    return { nodeRed, client, on, first, publish };
  }

  async function startBridge() {
    const bridge = await start("sdm-bridge", "bridge-sdm-in", "bridge-truck-in", "bridge-ask");
    await bridge.first("radio/base/connection", ({ status }) => status === "connected");
    const report = (id) => bridge.first("radio/base/sdm/report", (each) => each.requestId === id);
    return { ...bridge, report };
  }

  it("sdm-bridge publishes an SDM with its id, and its retained state", async () => {
    const { nodeRed, client, first, on } = await startBridge();
    nodeRed.inject("bridge-from-truck");
    const { id, from, text } = await first("radio/base/sdm/received");
    assert.deepEqual([from, text], ["TRUCK001", "Loaded, leaving now"]);
    assert.equal(id, nodeRed.sent("bridge-sdm-in")[0].sdm.id);

    const retained = {};
    client.on("message", (topic, payload, { retain }) => {
      if (retain) retained[topic] = JSON.parse(payload);
    });
    await client.subscribeAsync("radio/base/+");
    await nodeRed.until("the retained state", () => Object.keys(retained).length === 2);
    assert.equal(retained["radio/base/online"], true);
    assert.equal(retained["radio/base/connection"].status, "connected");
    assert.deepEqual([nodeRed.complaints(), nodeRed.received("bridge-errors")], [[], []]);
    await nodeRed.deploy([]);
    await nodeRed.until("the offline state", () => on("radio/base/online").at(-1) === false);
  });

  it("sdm-bridge transmits requests in order, and reports each, past bad ones", async () => {
    const { nodeRed, publish, report, on } = await startBridge();
    await publish("radio/base/sdm/send", {
      requestId: "long",
      to: "TRUCK001",
      text: "x".repeat(200),
    });
    await publish("radio/base/sdm/send", "no request");
    nodeRed.inject("bridge-to-truck");
    await report("job-1");
    await publish("radio/base/sdm/send", { requestId: "away", to: "NOBODY00", text: "Hello?" });
    await report("away");
    const reports = on("radio/base/sdm/report");
    assert.deepEqual(
      reports.map(({ delivery }) => delivery),
      ["failed", "failed", "acknowledged", "unacknowledged"],
    );
    assert.match(reports[0].reason, /200 bytes/);
    assert.equal(new Set(reports.map(({ id }) => id)).size, 4);
    assert.deepEqual(
      nodeRed.received("bridge-truck-display").map(({ payload }) => payload),
      ["Go to dock 4"],
    );
    await nodeRed.status("bridge-to-radio", /^empty$/);
  });

  it("sdm-bridge transmits nothing on a deploy: no SDM in doubt, and no retained request", async () => {
    const { nodeRed, publish, first, on } = await startBridge();
    await publish("radio/base/sdm/send", { requestId: "r", to: "NOBODY00", text: "Once" }, true);
    await nodeRed.nextReceived("bridge-send");
    const flows = await (await fetch(`${nodeRed.url}flows`)).json();
    await nodeRed.deploy(flows);
    await first("radio/base/sdm/report", ({ delivery }) => delivery === "unknown");
    await first("radio/base/sdm/report", ({ reason }) => /must not be retained/.test(reason));
    await nodeRed.status("bridge-to-radio", /^empty$/);
    assert.equal(nodeRed.received("bridge-send").length, 1);
    assert.ok(on("radio/base/sdm/report").every(({ text }) => text === "Once"));
  });

  it("two-sites carries an SDM each way, and drops a repeat", async () => {
    const radios = ["north", "south"].flatMap((site) => [
      `sites-${site}-sdm-in`,
      `sites-${site}-van-in`,
    ]);
    const { nodeRed, first, publish } = await start("two-sites", ...radios);
    for (const site of ["north", "south"]) await first(`sites/${site}/online`);
    nodeRed.inject("sites-north-button");
    assert.equal(
      (await nodeRed.nextReceived("sites-south-display")).payload,
      "Hello from the north",
    );
    await publish("sites/north/sdm", await first("sites/north/sdm"));
    nodeRed.inject("sites-south-button");
    assert.equal(
      (await nodeRed.nextReceived("sites-north-display")).payload,
      "Hello from the south",
    );
    await nodeRed.until("the repeat", () => nodeRed.sent("sites-south-once", 1).length > 0);
    assert.equal(nodeRed.received("sites-south-send").length, 1);
    for (const site of ["north", "south"])
      await nodeRed.status(`sites-${site}-to-radio`, /^empty$/);
    assert.deepEqual([nodeRed.complaints(), nodeRed.received("sites-errors")], [[], []]);
  });

  it("emergency-alarm raises an alarm for emergencies only", async () => {
    const { nodeRed, first, on } = await start(
      "emergency-alarm",
      "emergency-in",
      "emergency-publish",
    );
    for (const button of ["ordinary", "call", "on", "off"]) nodeRed.inject(`emergency-${button}`);
    await first("radio/depot/alarm", ({ active }) => !active);
    const alarms = [...new Map(on("radio/depot/alarm").map((each) => [each.id, each])).values()];
    assert.deepEqual(
      alarms.map(({ source, active, from }) => [source, active, from]),
      [
        ["call", true, "40404"],
        ["mode", true, null],
        ["mode", false, null],
      ],
    );
    assert.equal(nodeRed.received("emergency-siren").length, 3);
  });
});
