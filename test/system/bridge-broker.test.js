const assert = require("node:assert/strict");
const { writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { startBroker } = require("../../dist/dev/harness/broker");
const { useRig } = require("../support/bridge-rig");
const { numbered } = require("../support/bridge-site");
const { startMosquitto } = require("../support/mosquitto");

const PUBLISH = { id: "publish", type: "radio-publish", broker: "broker" };

describe("What tait-mqtt and radio-publish tell the broker", () => {
  const rig = useRig();

  /** Returns the function that sets which topics the ACL denies to all but the test's client. */
  async function useBrokerWithAcl() {
    const file = join(rig.userDir, "acl");
    const write = (topics) => {
      const rules = topics.map((topic) => `topic deny ${topic}\n`).join("");
      writeFileSync(file, `${rules}topic readwrite #\nuser consumer\ntopic readwrite #\n`);
    };
    write([]);
    await rig.useBroker(await startMosquitto([`acl_file ${file}`]));
    return (...topics) => (write(topics), rig.broker.reload());
  }

  it("keeps what the ACL denies through a restart and a kill, and blocks no other topic", async () => {
    const deny = await useBrokerWithAcl();
    const site = await rig.addSite();
    await deny(`${site.prefix}/sdm/received`, "log/denied");
    await rig.deploy([...site.nodes(), PUBLISH]);
    await site.untilIdle();

    const texts = numbered("Report", 9);
    const restarts = [() => undefined, () => rig.stop(), () => rig.kill()];
    for (const [round, end] of restarts.entries()) {
      await end();
      if (!rig.nodeRed.isRunning) await rig.start();
      await site.request(`Job ${round}`);
      await site.reportOf(`Job ${round}`);
      const count = 3 * (round + 1);
      for (const payload of texts.slice(count - 3, count)) {
        await site.receive(payload);
        await rig.nodeRed.send("publish", { topic: "log/denied", payload });
        await rig.nodeRed.send("publish", { topic: "log/allowed", payload });
      }
      for (const id of [site.id, "publish"]) {
        const why = new RegExp(`^${count} waiting, Broker denied \\(Not authorized\\)`);
        assert.equal((await rig.nodeRed.status(id, why)).fill, "red");
      }
    }
    await rig.until("the allowed topic", () => rig.published("log/allowed").includes(texts.at(-1)));
    assert.deepEqual([...new Set(rig.published("log/allowed"))], texts);
    assert.deepEqual([site.received, rig.published("log/denied")], [[], []]);
    assert.match((await site.fault("REJECTED")).message, /sdm\/received: Not authorized/);

    // A new message must not overtake those that wait for their next try.
    await deny();
    await site.receive("Newest");
    await rig.nodeRed.send("publish", { topic: "log/denied", payload: "Newest" });
    await site.untilReceived("Newest");
    await rig.until("the denied topic", () => rig.published("log/denied").includes("Newest"));
    assert.deepEqual(site.received, [...texts, "Newest"]);
    assert.deepEqual([...new Set(rig.published("log/denied"))], [...texts, "Newest"]);
    await site.untilIdle();
    await rig.nodeRed.status("publish", /^online$/);
  });

  it("falls back to MQTT 3.1.1, and says what that hides", async () => {
    await rig.useBroker(await startBroker(), { protocolVersion: 4, properties: undefined });
    const site = await rig.addSite();
    await rig.deploy([...site.nodes(), PUBLISH]);
    for (const id of [site.id, "publish"]) {
      await rig.nodeRed.status(id, /online, but MQTT 3\.1\.1 hides denials/);
      const warnings = rig.nodeRed.all("log", id).filter(({ level }) => level === "warn");
      const ofVersion = warnings.filter(({ text }) => /3\.1\.1.*acknowledge.*denies/.test(text));
      assert.equal(ofVersion.length, 1);
    }
    await site.untilIdle();
    await site.request("Job", "Job");
    await site.sendLast();
    await site.receive("Report");
    await rig.nodeRed.send("publish", { topic: "log", payload: { hits: 1 } });
    await site.untilReceived("Report");
    assert.equal(await rig.until("the message", () => rig.published("log")[0]), '{"hits":1}');
    assert.deepEqual(site.transmitted, ["Job", "Last"]);
    assert.deepEqual(site.outcomes, ["Job: sent", "Last: sent"]);
  });

  it("publishes a fault for an SDM that the radio has overwritten", async () => {
    await rig.useBroker();
    const site = await rig.startSite();
    site.radio.receiveSdm("Overwritten", { caller: "TRUCK001" });
    site.radio.receiveSdm("Kept", { caller: "TRUCK002" });
    await site.untilReceived("Kept");
    const fault = await rig.until("the fault", () => site.faults[0]);
    assert.deepEqual(Object.keys(fault), ["id", "code", "message"]);
    assert.match(fault.message, /SDM from TRUCK001 was lost/);
    assert.deepEqual([site.radio.lostSdms, site.faults.length, site.received], [1, 1, ["Kept"]]);
  });
});
