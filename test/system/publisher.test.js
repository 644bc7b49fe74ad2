const assert = require("node:assert/strict");
const { mkdtempSync, rmSync, writeFileSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const mqtt = require("mqtt");
const { startMosquitto } = require("../../dist/dev/harness/mosquitto");
const { eventually } = require("../../dist/dev/harness/watched-flow");
const { Backlog } = require("../../dist/lib/outbox/backlog");
const { MqttPublisher, systemClock, TaitBridge, TaitDriver } = require("../..");
const { useCleanUp } = require("../support/protocols");

describe("a publisher at Mosquitto's limits", () => {
  const cleanUp = useCleanUp();
  let directory;
  beforeEach(() => {
    directory = mkdtempSync(join(tmpdir(), "publisher-"));
    cleanUp({ close: () => rmSync(directory, { recursive: true, force: true }) });
  });

  for (const limit of ["max_packet_size", "message_size_limit"]) {
    it(`keeps a message over ${limit} aside, and goes on with its topic`, async () => {
      const broker = cleanUp(await startMosquitto([`${limit} 1000`]));
      const client = await mqtt.connectAsync(broker.url);
      cleanUp({ close: () => client.endAsync(true) });
      const arrived = [];
      await client
        .on("message", (_topic, payload) => arrived.push(String(payload)))
        .subscribeAsync("t");
      const publisher = cleanUp(new MqttPublisher({ broker, directory }));
      for (const payload of ["a", "x".repeat(2000), "b"]) await publisher.publish("t", payload);
      await eventually("the denial", () => /Too large/.test(publisher.status.problem));
      await publisher.publish("t", "c");
      await eventually("the last", () => arrived.includes("c") && publisher.status.waiting === 1);
      assert.deepEqual([...new Set(arrived)], ["a", "b", "c"]);
    });
  }

  it("does not answer a lost fault with another when all is denied and no room is left", async () => {
    const reports = { changed() {}, fault: assert.fail, lost: assert.fail };
    const full = new Backlog(join(directory, "denied", "full"), systemClock, reports);
    while (full.bytes < 50e6) {
      full.add({ topic: "old", payload: "x".repeat(900_000) });
      await full.settled();
    }
    await full.close(false);
    writeFileSync(join(directory, "acl"), "topic readwrite radio/base/online\n");
    const broker = cleanUp(await startMosquitto([`acl_file ${join(directory, "acl")}`]));
    const driver = cleanUp(new TaitDriver({ port: "sim" }));
    const bridge = cleanUp(new TaitBridge({ driver, broker, directory }));
    const lost = [];
    bridge.on("lost", (text) => lost.push(text));
    for (const text of ["one", "two", "three"]) {
      await driver.readSdms();
      driver.simulator.receiveSdm(text);
      await eventually(`the loss of ${text}`, () =>
        lost.some((each) => each.includes(`"${text}"`)),
      );
    }
    await bridge.close();
    assert.ok(lost.filter((text) => /want of room/.test(text)).length <= 1, lost.join("\n"));
  });
});
