const assert = require("node:assert/strict");
const { freePort } = require("../../dist/dev/harness/free-port");
const { EXAMPLES, useExamples } = require("../support/examples");

const payloads = (messages) => messages.map(({ payload }) => payload);

describe("The MQTT bridge examples", function () {
  this.timeout(120_000);
  const runExample = useExamples(EXAMPLES, { worldmap: true });

  /** Runs an example until the bridge under each prefix has its broker and its radio. */
  async function start(name, prefixes, change) {
    const { nodeRed, client, published } = await runExample(`mqtt-bridge/${name}`, change);
    const on = (topic) =>
      published.filter((each) => each.topic === topic).map(({ payload }) => JSON.parse(payload));
    const first = (topic, matches = () => true) =>
      nodeRed.until(`a message on ${topic}`, () => on(topic).find(matches));
    const publish = (topic, value, retain = false) =>
      client.publishAsync(topic, JSON.stringify(value), { qos: 1, retain });
    for (const prefix of prefixes) {
      await first(`${prefix}/connection`, ({ status }) => status === "connected");
    }
    // The embedded broker has only MQTT 3.1.1, of which each node warns.
    const complaints = () => nodeRed.complaints().filter((text) => !/MQTT 3\.1\.1/.test(text));
    return { nodeRed, client, on, first, publish, complaints };
  }

  async function startBridge() {
    const bridge = await start("sdm-bridge", ["radio/base"]);
    await bridge.nodeRed.status("bridge-truck-in", /^connected/);
    return bridge;
  }

  it("sdm-bridge publishes an SDM, and its retained state", async () => {
    const { nodeRed, client, first, on, complaints } = await startBridge();
    nodeRed.inject("bridge-from-truck");
    const sdm = await first("radio/base/sdm/received");
    assert.deepEqual([sdm.from, sdm.text], ["TRUCK001", "Loaded, leaving now"]);
    await nodeRed.nextReceived("bridge-published", ({ payload }) => payload.id === sdm.id);

    const retained = {};
    client.on("message", (topic, payload, { retain }) => {
      if (retain) retained[topic] = JSON.parse(payload);
    });
    await client.subscribeAsync("radio/base/+");
    await nodeRed.until("the retained state", () => Object.keys(retained).length === 2);
    assert.equal(retained["radio/base/online"], true);
    assert.equal(retained["radio/base/connection"].status, "connected");
    assert.deepEqual(complaints(), []);
    await nodeRed.deploy([]);
    await nodeRed.until("the offline state", () => on("radio/base/online").at(-1) === false);
  });

  it("sdm-bridge transmits at each press of its button, and reports each request", async () => {
    const { nodeRed, publish, on } = await startBridge();
    const reports = (count) =>
      nodeRed.until(`${count} reports`, () => on("radio/base/sdm/report").length >= count);
    nodeRed.inject("bridge-to-truck");
    nodeRed.inject("bridge-to-truck");
    await reports(2);
    await publish("radio/base/sdm/send", "no request");
    await publish("radio/base/sdm/send", { requestId: "job-1", to: "TRUCK001", text: "Thanks" });
    await reports(4);
    assert.deepEqual(
      on("radio/base/sdm/report").map(({ delivery }) => delivery),
      ["acknowledged", "acknowledged", "failed", "acknowledged"],
    );
    await nodeRed.nextReceived("bridge-truck-display", ({ payload }) => payload === "Thanks");
    assert.deepEqual(payloads(nodeRed.received("bridge-truck-display")), [
      "Go to dock 4",
      "Go to dock 4",
      "Thanks",
    ]);
  });

  async function startSites(change) {
    const sites = await start("two-sites", ["sites/north", "sites/south"], change);
    const { nodeRed } = sites;
    for (const site of ["north", "south"]) await nodeRed.status(`sites-${site}-van-in`, /^conn/);
    const shown = async (site) => (await nodeRed.nextReceived(`sites-${site}-display`)).payload;
    return { ...sites, shown };
  }

  it("two-sites carries an SDM each way, and drops a repeat", async () => {
    const { nodeRed, first, publish, shown, complaints } = await startSites();
    nodeRed.inject("sites-north-button");
    assert.equal(await shown("south"), "Hello from the north");
    const request = await first("sites/south/sdm/send");
    assert.equal(request.requestId, (await first("sites/north/sdm/received")).id);
    await publish("sites/south/sdm/send", request);

    nodeRed.inject("sites-south-button");
    assert.equal(await shown("north"), "Hello from the south");
    await nodeRed.send("sites-north-van-send", { payload: "Over" });
    assert.equal(await shown("south"), "Over");
    assert.deepEqual([complaints(), nodeRed.received("sites-errors")], [[], []]);
  });

  it("two-sites keeps positions, polls and a modem's commands off the air", async () => {
    // The van's button becomes a radio-sim on the base, which needs no air time for each SDM.
    const { nodeRed, on, shown } = await startSites((node) =>
      node.id === "sites-north-button"
        ? { ...node, type: "radio-sim", connection: "sites-north-base", wires: [[]] }
        : node,
    );
    const heard = () => on("sites/north/sdm/received");
    async function hear(command, value) {
      const { length } = heard();
      await nodeRed.send("sites-north-button", { payload: { command, value } });
      return nodeRed.until(`${command} to be published`, () => heard()[length]);
    }
    for (const form of ["avl", "nmea", "text"]) {
      const report = { from: "NVAN0001", latitude: -43.5, longitude: 172.5, form };
      const { position, text } = await hear("position-report", report);
      assert.equal(position.latitude, -43.5);
      const damaged = await hear("sdm", text.slice(0, 14));
      assert.equal(damaged.position, undefined);
    }
    for (const poll of ["\0", "GPRMC"]) await hear("sdm", poll);
    const texts = ["please call", "10 minutes", "Café at 3", "NO GO"];
    for (const text of texts) await hear("sdm", text);

    const relayed = [">please call", ">10 minutes", "Café at 3", "NO GO"];
    for (const text of relayed) assert.equal(await shown("south"), text);
    assert.deepEqual(
      on("sites/south/sdm/send").map(({ text }) => text),
      relayed,
    );

    await hear("sdm", "p".repeat(128));
    const { payload } = await nodeRed.nextReceived("sites-south-not-sent");
    assert.match(payload.reason, /129 bytes/);
  });

  it("two-sites does not loop when each base hears what the other transmits", async () => {
    const toEveryone = (node) => JSON.parse(JSON.stringify(node).replace(/.VAN\*{4}/, "********"));
    const { nodeRed, first, on } = await startSites(toEveryone);
    nodeRed.inject("sites-north-button");
    const echo = await first("sites/north/sdm/received", ({ from }) => from === "SOUTH001");
    assert.equal(echo.text, "Hello from the north");
    // Requests keep their order, so one for the echo would come before this one.
    await nodeRed.send("sites-north-van-send", { payload: "Over" });
    await first("sites/south/sdm/report", ({ text }) => text === "Over");
    assert.deepEqual(
      [on("sites/south/sdm/send").map(({ text }) => text), on("sites/north/sdm/send")],
      [["Hello from the north", "Over"], []],
    );
  });

  it("emergency-alarm raises an alarm for each kind of emergency, and nothing else", async () => {
    const { nodeRed, first, on } = await start("emergency-alarm", ["radio/depot"]);
    nodeRed.inject("emergency-ordinary");
    await nodeRed.send("emergency-sim", { payload: { command: "sdm", value: "All well" } });
    await first("radio/depot/sdm/received");
    for (const button of ["call", "sdm", "position", "on", "off"]) {
      nodeRed.inject(`emergency-${button}`);
      await nodeRed.nextReceived("emergency-siren");
    }
    await first("radio/depot/emergency", ({ active }) => !active);
    const alarms = on("radio/depot/emergency");
    assert.deepEqual(
      alarms.map(({ source, active, from }) => [source, active, from]),
      [
        ["call", true, "40404"],
        ["sdm", true, "50505"],
        ["position", true, "00060606"],
        ["mode", true, null],
        ["mode", false, null],
      ],
    );
    assert.deepEqual([alarms[1].text, alarms[2].position.latitude], ["Man down", -43.53]);
    assert.deepEqual(payloads(nodeRed.received("emergency-siren")), alarms);
  });

  it("emergency-alarm sounds its siren while the broker is away", async () => {
    const url = `mqtt://127.0.0.1:${await freePort()}`;
    const { nodeRed } = await start("emergency-alarm", [], (node) =>
      node.type === "radio-broker" ? { ...node, url } : node,
    );
    await nodeRed.status("emergency-mqtt", /No broker/);
    await nodeRed.status("emergency-sim", /^connected/);
    nodeRed.inject("emergency-call");
    assert.equal((await nodeRed.nextReceived("emergency-siren")).payload.from, "40404");
  });

  it("fleet-map moves a marker for each car, and marks an emergency", async () => {
    const { nodeRed, first, complaints } = await start("fleet-map", ["radio/fleet"]);
    const marker = async (name) =>
      (await nodeRed.nextReceived("fleet-map", ({ payload }) => payload.name === name)).payload;
    const before = await marker("CARS8001");
    assert.deepEqual([before.lat.toFixed(2), before.lon.toFixed(2)], ["-43.49", "172.55"]);

    nodeRed.inject("fleet-where");
    const { payload: answer } = await nodeRed.nextReceived("fleet-answer");
    const located = await marker("CARS8003");
    assert.deepEqual([located.lat, located.lon], [answer.latitude, answer.longitude]);

    nodeRed.inject("fleet-emergency");
    const alarm = await marker("EMERGENCY CARS8002");
    assert.deepEqual([alarm.iconColor, alarm.lat.toFixed(2)], ["red", "-43.55"]);
    assert.equal((await marker("CARS8002")).iconColor, "blue");

    const after = await marker("CARS8001");
    assert.ok(after.lat < before.lat && after.lon > before.lon, "It drives to the south-east");
    await first("radio/fleet/position/CARS8001", ({ latitude }) => latitude === after.lat);
    assert.deepEqual([complaints(), nodeRed.received("fleet-errors")], [[], []]);
  });
});
