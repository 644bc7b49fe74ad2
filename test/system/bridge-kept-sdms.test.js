const assert = require("node:assert/strict");
const { useRig } = require("../support/bridge-rig");
const { TRUCK } = require("../support/bridge-site");

describe("tait-sdm-send with keepSeconds", () => {
  const rig = useRig();
  let site;
  beforeEach(async () => void (site = await rig.addSite()));

  /** Without `keepSeconds`, an SDM would fail at the connection's short deadline. */
  const deploy = (keepSeconds) =>
    rig.nodeRed.deploy([
      { ...site.connection, deadlineMs: "1000" },
      {
        id: site.id,
        type: "tait-sdm-send",
        connection: site.connection.id,
        to: TRUCK,
        keepSeconds,
      },
      { id: "plain", type: "tait-sdm-send", connection: site.connection.id, to: TRUCK },
      { id: "catch", type: "catch", scope: [site.id] },
    ]);

  async function store(text) {
    rig.nodeRed.inject(site.id, { payload: text, topic: `Topic of ${text}` });
    await site.untilStored(text);
  }

  const results = () => rig.nodeRed.sent(site.id).map(({ topic, payload }) => ({ topic, payload }));
  const resultOf = (text) => ({
    topic: `Topic of ${text}`,
    payload: { to: TRUCK, text, delivery: "sent" },
  });

  it("sends when the radio is back, long after the connection's deadline", async () => {
    site.radio.unplug();
    await deploy("900");
    await store("Kept");
    await assert.rejects(rig.nodeRed.send("plain", { payload: "Not kept" }), {
      code: "NOT_CONNECTED",
    });
    site.radio.plugIn();
    await rig.nodeRed.nextSent(site.id);
    assert.deepEqual([site.transmitted, results()], [["Kept"], [resultOf("Kept")]]);
  });

  it("keeps SDMs through a deploy, a restart and a kill, and sends each once", async () => {
    const texts = ["Before the deploy", "Before the restart", "Before the kill"];
    site.radio.unplug();
    await deploy("900");
    await store(texts[0]);
    await deploy("900");
    await store(texts[1]);
    await rig.stop();
    await rig.start();
    await store(texts[2]);
    await rig.kill();
    site.radio.plugIn();
    await rig.start();
    await rig.until("the results", () => results().length === texts.length);
    assert.deepEqual([site.transmitted, results()], [texts, texts.map(resultOf)]);
  });

  it("fails the SDM that was on the air at a kill with TIMEOUT, and sends the next", async () => {
    site.radio.unplug();
    await deploy("900");
    await store("In doubt");
    await store("Next one");
    const killed = site.duringNextSdm(() => rig.kill());
    site.radio.plugIn();
    await killed;
    await rig.start();
    await rig.nodeRed.nextSent(site.id);
    assert.deepEqual(
      rig.nodeRed.sent("catch").map(({ payload, error }) => [payload, error.code]),
      [["In doubt", "TIMEOUT"]],
    );
    assert.deepEqual(site.transmitted, ["In doubt", "Next one"]);
    assert.deepEqual(results(), [resultOf("Next one")]);
  });

  it("fails an SDM that expires, and never sends it", async () => {
    site.radio.unplug();
    await deploy("1");
    await assert.rejects(rig.nodeRed.send(site.id, { payload: "Too old" }), /expired/);
    site.radio.plugIn();
    await deploy("900");
    await rig.nodeRed.send(site.id, { payload: "Last" });
    assert.deepEqual(site.transmitted, ["Last"]);
  });
});
