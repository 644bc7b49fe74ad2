const assert = require("node:assert/strict");
const { join } = require("node:path");
const { useRig } = require("../support/bridge-rig");
const { numbered } = require("../support/bridge-site");
const { readExample } = require("../support/examples");
const { FIRST_RELEASE } = require("../support/released");

const OUTBOXES = ["bridge-to-broker", "bridge-to-radio"];

describe("Moving a backlog from the released sdm-bridge example to tait-mqtt", () => {
  const rig = useRig();
  let site, example;

  beforeEach(async () => {
    await rig.useBroker();
    site = Object.assign(await rig.addSite(), { prefix: "radio/base" });
    const { port, baud } = site.connection;
    const folder = join(FIRST_RELEASE, "examples");
    example = readExample("mqtt-bridge/sdm-bridge", rig.broker.port, folder).map((node) =>
      node.id === "bridge-radio" ? { ...node, port, baud } : node,
    );
    await rig.deploy(example);
    await rig.nodeRed.status("bridge-sdm-in", /^connected/);
    await rig.until("the example to be online", () => site.published("connection").length > 0);
  });

  const kept = (id, changes) => ({ ...example.find((node) => node.id === id), ...changes });
  const added = (node) => ({ z: "bridge-tab", x: 100, y: 100, wires: [], ...node });

  function finalFlow(settings) {
    const bridge = { id: site.id, type: "tait-mqtt", connection: "bridge-radio", broker: "broker" };
    return [kept("bridge-tab"), kept("bridge-radio"), added({ ...bridge, ...settings })];
  }

  function movingFlow(settings) {
    return [
      ...finalFlow(settings),
      kept("bridge-to-broker"),
      kept("bridge-address", { wires: [["publish"]] }),
      added({ id: "publish", type: "radio-publish", broker: "broker" }),
      added({ id: "stored", type: "complete", scope: ["publish"], wires: [["bridge-to-broker"]] }),
      kept("bridge-to-radio", { wires: [[site.id], []] }),
      added({ id: "taken", type: "complete", scope: [site.id], wires: [["bridge-to-radio"]] }),
    ];
  }

  /**
   * The old backlog holds earlier states of the radio, and may be published after the present one.
   * So the last deploy is a full one, after which the bridge publishes the state again.
   */
  async function finishMoving(settings) {
    for (const id of OUTBOXES) await rig.nodeRed.status(id, /^empty$/);
    await rig.nodeRed.status("publish", /^online$/);
    await rig.deploy(finalFlow(settings));
    await site.untilIdle();
    await site.sendLast();
    assert.equal((await rig.retained("radio/base/connection")).status, "connected");
    assert.equal(await rig.retained("radio/base/online"), true);
    assert.doesNotMatch(rig.log, /Messages that no/);
  }

  it("publishes old SDMs and reports, and transmits each old request at most once", async () => {
    // The first request waits for its receipt, and holds up the others, until the broker is gone.
    await site.request("Unanswered", "In doubt", "Waiting 1", "Waiting 2");
    await rig.nodeRed.status("bridge-to-radio", /^4 waiting/);
    await rig.broker.stop();
    await site.receive("Old 1", "Old 2");
    await rig.until("the second request on the air", () => site.transmitted.includes("In doubt"));

    await rig.deploy(movingFlow({ waitForAck: false }));
    await rig.broker.start();
    await site.receive("New");
    await finishMoving({ waitForAck: false });
    assert.deepEqual(site.received.toSorted(), ["New", "Old 1", "Old 2"]);
    assert.deepEqual(site.transmitted, [
      "Unanswered",
      "In doubt",
      "Waiting 1",
      "Waiting 2",
      "Last",
    ]);
    assert.deepEqual(site.outcomes.toSorted(), [
      "In doubt: unknown",
      "Last: sent",
      "Unanswered: unacknowledged",
      "Waiting 1: sent",
      "Waiting 2: sent",
    ]);
  });

  it("fails old requests that are past their age, and ends with the radio's true state", async () => {
    site.radio.unplug();
    await rig.nodeRed.status("bridge-sdm-in", /^disconnected/);
    await site.request("Offered", "Too old");
    await rig.nodeRed.status("bridge-to-radio", /^2 waiting/);
    await rig.broker.stop();
    await rig.nodeRed.status("bridge-publish", /disconnected|connecting/);
    // These take so long to drain that the last follows the new bridge's own state.
    const outages = numbered("Outage", 100).map((reason) => ({ status: "disconnected", reason }));
    const store = (payload) =>
      rig.nodeRed.send("bridge-to-broker", { topic: "connection", payload });
    await Promise.all(outages.map(store));
    await rig.stop();

    site.radio.plugIn();
    await rig.broker.start();
    await rig.start([rig.brokerNode, ...movingFlow({ maxAgeSeconds: "0.1" })]);
    await finishMoving({ waitForAck: false });
    assert.deepEqual(site.transmitted, ["Last"]);
    // The old outbox cannot know that the request which it had offered never reached the radio.
    assert.deepEqual(site.outcomes, ["Offered: unknown", "Too old: failed", "Last: sent"]);
    assert.match((await site.reportOf("Too old")).reason, /expired/);
  });
});
