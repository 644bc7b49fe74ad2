const assert = require("node:assert/strict");
const { failingDisks } = require("../support/bridge-disk");
const { useRig } = require("../support/bridge-rig");
const { numbered } = require("../support/bridge-site");

/** A full disk still takes what fits into a file's last page, and these are more than that. */
const TEXTS = numbered("Report", 30).map((text) => `${text}.`);

describe("tait-mqtt on a failing disk", () => {
  const rig = useRig();

  async function startOn(kind) {
    const disk = rig.closeLater(kind.open(rig.dataFolder));
    await rig.useBroker();
    const site = await rig.startSite();
    await site.receive("Before");
    await site.untilReceived("Before");
    return { disk, site };
  }

  async function loseBroker(site) {
    await rig.broker.stop();
    await site.status(/No broker/);
  }

  const isLoggedAsLost = (text) =>
    rig.log.split("\n").some((line) => /\blost\b/.test(line) && line.includes(text));

  const disks = failingDisks();
  for (const kind of disks) {
    describe(`with ${kind.title}`, () => {
      it("carries on in both directions, publishes a fault, and recovers", async () => {
        const { disk, site } = await startOn(kind);
        await disk.fail();
        await site.request("Job");
        await site.reportOf("Job");
        await site.receive(...TEXTS);
        await site.untilReceived(TEXTS.at(-1));
        assert.deepEqual(site.received, ["Before", ...TEXTS]);
        assert.deepEqual([site.transmitted, site.outcomes], [["Job"], ["Job: sent"]]);
        assert.match((await site.fault("STORAGE")).message, /memory/);
        assert.equal((await site.status(/disk/)).fill, "red");

        await disk.recover();
        await site.untilIdle();
        await site.receive("Afterwards");
        await site.untilStored("Afterwards");
        assert.doesNotMatch(rig.log, /\blost\b/);
      });

      it("keeps SDMs through a deploy without a broker, and stores them when it can", async () => {
        const { disk, site } = await startOn(kind);
        await loseBroker(site);
        await disk.fail();
        await site.receive(...TEXTS.slice(0, -5));
        await rig.deploy(site.nodes());
        await site.receive(...TEXTS.slice(-5));
        await disk.recover();
        await site.untilStored(TEXTS.at(-1));

        await rig.kill();
        await Promise.all([rig.broker.start(), rig.start()]);
        await site.untilReceived(TEXTS.at(-1));
        assert.deepEqual(site.received, ["Before", ...TEXTS]);
        await site.fault("STORAGE");
      });

      it("logs the text of each SDM that is only in memory when Node-RED stops", async () => {
        const { disk, site } = await startOn(kind);
        await loseBroker(site);
        await site.receive("Stored in time");
        await site.untilStored("Stored in time");
        await disk.fail();
        await site.receive(...TEXTS);
        await rig.until("the last SDM to be queued", () =>
          rig.nodeRed.sent(site.id).some(({ payload }) => payload.text === TEXTS.at(-1)),
        );
        await rig.stop();
        await rig.until(
          () => `the last text in the log:\n${rig.log}`,
          () => isLoggedAsLost(TEXTS.at(-1)),
        );

        await disk.recover();
        await Promise.all([rig.broker.start(), rig.start()]);
        await site.receive("Afterwards");
        await site.untilReceived("Afterwards");
        const kept = TEXTS.filter((text) => !isLoggedAsLost(text));
        assert.deepEqual(site.received, ["Before", "Stored in time", ...kept, "Afterwards"]);
      });
    });
  }

  describe(`with ${disks.at(-1).title}, at its limits`, () => {
    it("logs the text of each SDM for which the memory is full, and publishes the rest", async () => {
      const { disk, site } = await startOn(disks.at(-1));
      await loseBroker(site);
      await disk.fail();
      // The reports of long, malformed requests fill the memory much sooner than SDMs would.
      const long = "\u0001".repeat(256);
      for (let count = 0; !isLoggedAsLost("sdm/report"); count++) {
        assert.ok(count < 100, "The memory must be bounded");
        const payload = { requestId: long, to: long, text: long };
        const refuse = () => assert.rejects(rig.nodeRed.send(site.id, { payload }));
        await Promise.all(Array.from({ length: 20 }, refuse));
      }
      await site.receive(...TEXTS);
      await rig.until("the last text in the log", () => isLoggedAsLost(TEXTS.at(-1)));

      await rig.broker.start();
      assert.match((await site.fault("QUEUE_FULL")).message, /lost/);
      const kept = TEXTS.filter((text) => !isLoggedAsLost(text));
      assert.deepEqual(site.received, ["Before", ...kept]);
    });

    it("leaves a request with the broker until it is stored or transmitted", async () => {
      const { disk, site } = await startOn(disks.at(-1));
      await disk.fail();
      await site.request("Sent from memory");
      await site.reportOf("Sent from memory");
      site.radio.unplug();
      await site.status(/^disconnected/);
      await site.request("Only in memory");
      // This one is refused at once, so its report shows that the bridge has both.
      await site.publish("sdm/send", JSON.stringify({ requestId: "Malformed" }));
      await site.reportOf("Malformed");
      await rig.kill();

      // The disk still fails when Node-RED starts, as a damaged SD card would.
      site.radio.plugIn();
      await rig.start();
      await site.sendLast();
      assert.deepEqual(site.transmitted, ["Sent from memory", "Only in memory", "Last"]);
      assert.equal((await site.reportOf("Only in memory")).delivery, "sent");
    });
  });
});
