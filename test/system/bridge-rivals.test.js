const assert = require("node:assert/strict");
const { NodeRed } = require("../../dist/dev/harness/node-red");
const { onTab, useRig } = require("../support/bridge-rig");
const { numbered, TRUCK } = require("../support/bridge-site");

const JOBS = numbered("Job", 3);

/** Gives every node a new id, as the editor does when a flow is imported as a copy. */
function copyOf(nodes) {
  const ids = new Set(nodes.map(({ id }) => id));
  const rename = (key, value) => (key !== "type" && ids.has(value) ? `${value}-copy` : value);
  return JSON.parse(JSON.stringify(nodes), rename);
}

describe("A second one", () => {
  const rig = useRig();
  beforeEach(() => rig.useBroker());

  describe("of tait-mqtt in the same Node-RED", () => {
    it("refuses when the flow is imported twice, also after a restart", async () => {
      const site = await rig.addSite();
      const original = onTab("original", site.nodes());
      await rig.deploy(original);
      await site.untilIdle();
      const both = [...copyOf([...original, rig.brokerNode]), ...original];
      const steps = {
        Imported: () => rig.deploy(both, "flows"),
        Deployed: () => rig.deploy(both),
        Restarted: () => rig.stop().then(() => rig.start()),
      };
      for (const [text, step] of Object.entries(steps)) {
        await step();
        const namesFirst = new RegExp(`is used by .*\\(${site.id}\\)`);
        assert.equal((await rig.nodeRed.status(`${site.id}-copy`, namesFirst)).fill, "red");
        await site.request(text);
        await site.reportOf(text);
      }
      await site.receive("Heard once");
      await site.untilReceived("Heard once");
      await site.untilIdle();
      assert.deepEqual([site.transmitted, site.received], [Object.keys(steps), ["Heard once"]]);
    });

    it("refuses the same prefix on another radio, and the same radio on another prefix", async () => {
      const [site, other] = [await rig.startSite({ name: "Harbour" }), await rig.addSite()];
      const [, onSameRadio] = site.nodes({ id: "same-radio", prefix: "radio/elsewhere" });
      const onSamePrefix = other.nodes({ prefix: site.prefix });
      await rig.deploy([onSameRadio, ...onSamePrefix, ...site.nodes({ name: "Harbour" })]);
      await rig.nodeRed.status("same-radio", /radio is used by "Harbour"/);
      await other.status(/prefix is used by "Harbour"/);
      await site.sendLast();
      assert.deepEqual([site.transmitted, other.transmitted], [["Last"], []]);
    });
  });

  describe("of Node-RED", () => {
    const startSecond = async (options) => rig.closeLater(await NodeRed.start(options));

    it("refuses a prefix that is in use on the broker, and leaves the first online", async () => {
      const [site, other] = [await rig.startSite({ name: "Harbour" }), await rig.addSite()];
      const flows = [rig.brokerNode, ...other.nodes({ prefix: site.prefix })];
      const second = await startSecond({ flows });
      assert.equal((await second.status(other.id, /prefix is used by Harbour/)).fill, "red");
      await site.sendLast();
      await second.stop();
      await site.request("Afterwards");
      await site.reportOf("Afterwards");
      assert.deepEqual([site.transmitted, other.transmitted], [["Last", "Afterwards"], []]);
      assert.deepEqual(site.published("online"), [true]);
    });

    /**
     * Stores the jobs while the first radio is away. A second Node-RED in the same user directory
     * has a radio that works, so it could transmit them at once.
     */
    async function takeOver(site, flowOn, store) {
      const other = await rig.addSite();
      await rig.deploy(flowOn(site.connection));
      await store();
      await site.untilStored(JOBS.at(-1));

      const watch = { id: "watch", type: "tait-in", connection: other.connection.id };
      const flows = [rig.brokerNode, watch, ...flowOn(other.connection)];
      const second = await startSecond({ flows, userDir: rig.userDir });
      const pid = await rig.nodeRed.evaluate(() => process.pid);
      await second.status("watch", /^connected/);
      await second.status(site.id, new RegExp(`Process ${pid} already uses`));
      const payload = { requestId: "Refused", to: TRUCK, text: "Refused" };
      await assert.rejects(second.send(site.id, { payload }), { code: "STORAGE" });
      assert.deepEqual(other.transmitted, []);

      await rig.kill();
      await second.until("the jobs on the air", () => other.transmitted.includes(JOBS.at(-1)));
      await second.status(site.id, /^(empty|connected: online)$/);
      assert.deepEqual([site.transmitted, other.transmitted], [[], JOBS]);
    }

    it("is refused an outbox's folder, and takes over when the first ends", async () => {
      const site = await rig.addSite();
      site.radio.unplug();
      const flowOn = (connection) => [
        connection,
        { id: site.id, type: "radio-outbox", wires: [["send"], []] },
        { id: "send", type: "tait-sdm-send", connection: connection.id, to: TRUCK },
        { id: "sent", type: "complete", scope: ["send"], wires: [[site.id]] },
      ];
      await takeOver(site, flowOn, async () => {
        for (const payload of JOBS) await rig.nodeRed.send(site.id, { payload });
      });
    });

    it("is refused a bridge's folder, and takes over when the first ends", async () => {
      const site = await rig.addSite();
      site.radio.unplug();
      const flowOn = (connection) => [connection, site.nodes({ connection: connection.id })[1]];
      await takeOver(site, flowOn, async () => {
        await rig.until("the bridge to be online", () => site.published("online").at(-1));
        await site.request(...JOBS);
      });
      await site.reportOf(JOBS.at(-1));
      assert.deepEqual(
        site.outcomes,
        JOBS.map((text) => `${text}: sent`),
      );
    });
  });
});
