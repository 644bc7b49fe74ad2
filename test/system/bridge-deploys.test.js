const assert = require("node:assert/strict");
const { setTimeout: delay } = require("node:timers/promises");
const { useRig } = require("../support/bridge-rig");
const { numbered } = require("../support/bridge-site");

/** Set BRIDGE_DEPLOYS for a longer run. */
const DEPLOYS = Number(process.env.BRIDGE_DEPLOYS ?? 15);
const KINDS = ["full", "flows", "nodes"];
/** A deploy begins this long after the radio got an SDM: on the air, or awaiting the receipt. */
const DELAYS_MS = [0, 50, 150, 300, 450];
const READ_SDM = "q1";

describe("Deploys of tait-mqtt", function () {
  this.timeout(60_000 + DEPLOYS * 10_000);
  const rig = useRig();

  it(`let the SDM on the air finish, ${DEPLOYS} times and of all three kinds`, async () => {
    await rig.useBroker();
    const [waiting, hasty, hearing] = [
      await rig.addSite(),
      await rig.addSite(),
      await rig.addSite(),
    ];
    waiting.addTruck({ acknowledgeDelayMs: 200 });
    // A changed name restarts a node, and every other time its connection is restarted too.
    const flowOf = (round) =>
      [...waiting.nodes({ waitForAck: true }), ...hasty.nodes(), ...hearing.nodes()].map(
        (node) => ({
          ...node,
          name: `${node.id} ${node.type === "tait-mqtt" ? round : Math.floor(round / 2)}`,
        }),
      );
    await rig.deploy(flowOf(0));
    for (const site of [waiting, hasty, hearing]) await site.untilIdle();

    const heard = [];
    let isOver = false;
    async function keepReceiving() {
      while (!isOver) {
        heard.push(`Report ${heard.length + 1}`);
        await hearing.receive(heard.at(-1));
        await delay(30);
      }
    }
    const jobs = numbered("Job", DEPLOYS * 2);
    async function keepDeploying() {
      for (let round = 1; round <= DEPLOYS; round++) {
        const pair = jobs.slice(round * 2 - 2, round * 2);
        await hasty.request(...pair);
        await waiting.request(pair[0]);
        await rig.until(`${pair[0]} on the air`, () => waiting.transmitted.includes(pair[0]));
        await delay(DELAYS_MS[round % DELAYS_MS.length]);
        await rig.deploy(flowOf(round), KINDS[round % KINDS.length]);
      }
    }
    await Promise.all([keepReceiving(), keepDeploying().finally(() => (isOver = true))]);

    for (const job of jobs) await hasty.reportOf(job);
    await Promise.all([waiting.sendLast(), hasty.sendLast(), hearing.untilReceived(heard.at(-1))]);
    for (const [site, texts, delivery] of [
      [waiting, [...jobs.filter((_, index) => index % 2 === 0), "Last"], "acknowledged"],
      [hasty, [...jobs, "Last"], "sent"],
    ]) {
      assert.deepEqual(site.transmitted, texts);
      assert.deepEqual(
        site.outcomes,
        texts.map((text) => `${text}: ${delivery}`),
      );
    }
    assert.deepEqual(hearing.received, heard);
    assert.deepEqual([...waiting.faults, ...hasty.faults, ...hearing.faults], []);
  });

  it("lose no SDM in silence when Node-RED is killed in the middle of one", async () => {
    await rig.useBroker();
    const [site, slow] = [await rig.addSite(), await rig.addSite()];
    const flowOf = (name) => [...site.nodes({ name }), ...slow.nodes({ name, waitForAck: true })];
    await rig.deploy(flowOf("Before"));
    await Promise.all([site.untilIdle(), slow.untilIdle()]);

    // The deploy waits for one bridge's receipt, while the other has closed and its radio runs on.
    await slow.request("Unanswered");
    await rig.until("the SDM on the air", () => slow.transmitted.length > 0);
    const deployed = rig.deploy(flowOf("After"), "nodes").catch(() => undefined);
    await rig.until("the bridge to close", () => site.published("online").at(-1) === false);
    // The radio empties its buffer as it answers, so nothing but a fault can tell of this SDM.
    const killed = new Promise((resolve) =>
      site.radio.duringNext(() => resolve(rig.kill()), READ_SDM),
    );
    await site.receive("During the deploy");
    await Promise.all([killed, deployed]);

    await rig.start();
    await site.sendLast();
    assert.ok(
      site.received.includes("During the deploy") ||
        site.faults.some(({ message }) => /may have been lost/.test(message)),
      "The SDM was read from the radio, and neither published nor reported",
    );
  });
});
