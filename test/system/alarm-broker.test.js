const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { failingDisks } = require("../support/bridge-disk");
const { useRig } = require("../support/bridge-rig");

describe("radio-alarm with Mosquitto", function () {
  this.timeout(120_000);
  const rig = useRig();
  let id,
    count = 0;

  beforeEach(async () => {
    id = `alarm${++count}`;
    await rig.useBroker();
  });

  async function deploy(settings, ...others) {
    await rig.deploy([{ id, type: "radio-alarm", broker: "broker", ...settings }, ...others]);
    await rig.nodeRed.status(id, /online|SOUNDING|acknowledged/);
  }

  async function raise(name) {
    await rig.nodeRed.send(id, { payload: { id: name, text: `${name} is high` } });
    await rig.nodeRed.nextSent(
      id,
      ({ topic, payload }) => topic === "raised" && payload.id === name,
    );
  }

  const json = (topic) => [...new Set(rig.published(topic))].map((text) => JSON.parse(text));
  const latest = (topic) => rig.published(topic).at(-1);
  const changes = () => json("radio/alarm/change").map((each) => `${each.change} ${each.alarm.id}`);
  const untilChange = (text) => rig.until(`${text} on the broker`, () => changes().includes(text));
  const command = (payload, options) =>
    rig.client.publishAsync("radio/alarm/command", payload, { qos: 1, ...options });
  const discovery = () => [...rig.messages.keys()].filter((topic) => topic.endsWith("/config"));

  it("publishes its state and changes, and takes commands", async () => {
    await deploy();
    const quiet = { sounding: false, open: 0, summary: "No alarm", alarms: [] };
    assert.deepEqual(await rig.retained("radio/alarm/state"), quiet);
    await raise("bilge");
    await raise("tide");
    await command("silence");
    await command('{"command":"acknowledge","id":"bilge"}');
    await untilChange("acknowledged bilge");
    const { sounding, open, summary } = await rig.retained("radio/alarm/state");
    assert.deepEqual([sounding, open, summary], [true, 2, "tide is high."]);
    await command("clear");
    await untilChange("cleared tide");
    assert.deepEqual(
      json("radio/alarm/change").map(({ change, by }) => `${change} ${by}`),
      ["raised null", "raised null", "acknowledged mqtt", "cleared mqtt", "cleared mqtt"],
    );
    assert.deepEqual(await rig.retained("radio/alarm/state"), quiet);
    assert.match(
      rig.nodeRed.complaints().join(),
      /command must be acknowledge or clear, not "silence"/,
    );
  });

  it("is a device in Home Assistant, whose button acknowledges, until that is unticked", async () => {
    await deploy({ name: "Harbour watch" });
    await rig.until("five entities", () => discovery().length === 5);
    const entities = discovery().map((topic) => JSON.parse(latest(topic)));
    assert.deepEqual(
      entities.map(({ name, device }) => `${device.name}: ${name}`),
      ["Sounding", "Open alarms", "Summary", "Acknowledge", "Clear"].map(
        (n) => `Harbour watch: ${n}`,
      ),
    );
    await raise("bilge");
    for (const { state_topic, value_template, availability_topic } of entities.slice(0, 3)) {
      assert.ok(/value_json\.(\w+)/.exec(value_template)[1] in (await rig.retained(state_topic)));
      assert.equal(await rig.retained(availability_topic), true);
    }
    await rig.client.publishAsync(entities[3].command_topic, entities[3].payload_press);
    await rig.nodeRed.nextSent(id, ({ payload }) => payload === false);

    await deploy({ homeAssistant: false });
    await rig.until("their removal", () => discovery().every((topic) => latest(topic) === ""));
  });

  it("keeps the changes through an outage and a kill, and no command from that time", async () => {
    await deploy();
    await rig.broker.stop();
    await raise("bilge");
    await rig.until("the change to be stored", () => rig.hasStored("bilge", `${id}/messages`));
    await rig.kill();
    await rig.broker.start();
    await rig.until("the consumer", () => rig.client.connected);
    await command("acknowledge");
    await command("clear", { retain: true });
    await rig.start();
    await untilChange("restored bilge");
    await rig.until("the warning", () => /It is retained/.test(rig.log));
    assert.deepEqual(changes(), ["raised bilge", "restored bilge"]);
    assert.equal((await rig.retained("radio/alarm/state")).sounding, true);
    await rig.kill();
    await rig.until("the will", () => latest("radio/alarm/online") === "false");
    await rig.start([]);
  });

  it("leaves the prefix to the first of two nodes, and the second still sounds", async () => {
    await deploy({}, { id: "second", type: "radio-alarm", broker: "broker" });
    await rig.nodeRed.status("second", /^Alarms are not published/);
    await rig.nodeRed.send("second", { payload: { text: "Smoke" } });
    await rig.nodeRed.nextSent("second", ({ payload }) => payload === true);
  });

  it("keeps its alarm in a subflow that is changed, and ends the siren when that is deleted", async () => {
    const at = { x: 0, y: 0 };
    const flows = (name, instances) => [
      { id: "tab", type: "tab" },
      {
        id: "sub",
        type: "subflow",
        in: [{ ...at, wires: [{ id: "inner" }] }],
        out: [{ ...at, wires: [{ id: "inner", port: 1 }] }],
      },
      { id: "inner", type: "radio-alarm", z: "sub", name, ...at, wires: [[], [], []] },
      { id: "relay", type: "debug", z: "tab", ...at, wires: [] },
      ...instances.map((id) => ({ id, type: "subflow:sub", z: "tab", ...at, wires: [["relay"]] })),
    ];
    const { nodeRed } = rig;
    const siren = async () => (await nodeRed.nextReceived("relay")).payload;
    await nodeRed.deploy(flows("First", ["watch"]));
    nodeRed.inject("watch", { payload: { text: "Smoke" } });
    assert.equal(await siren(), true);
    await nodeRed.deploy(flows("Second", ["watch"]), "nodes");
    assert.equal(await siren(), true);
    await nodeRed.deploy(flows("Second", []), "nodes");
    assert.equal(await siren(), false);
  });

  for (const { title, open } of failingDisks()) {
    it(`sounds and publishes with ${title}, also after a deploy`, async () => {
      const folder = join(rig.dataFolder, "alarm", id);
      const disk = open(folder);
      rig.closeLater(disk);
      await deploy();
      await disk.fail();
      await raise("bilge");
      await untilChange("raised bilge");
      await rig.until("the error", () => /The alarms cannot be stored/.test(rig.log));
      await deploy();
      await untilChange("restored bilge");
      await disk.recover();
      const stored = () => readFileSync(join(folder, "alarms.json"), "utf8");
      await rig.until("the alarm to be stored", () => stored().includes("bilge"));
      assert.equal(rig.nodeRed.sent(id).length, 1);
    });
  }
});
