const assert = require("node:assert/strict");
const { setTimeout: delay } = require("node:timers/promises");
const fc = require("fast-check");
const { useRig } = require("../support/bridge-rig");
const { numbered } = require("../support/bridge-site");

const SEED = Number(process.env.FUZZ_SEED ?? 1);
const SITES = 25;
/** Each site has this many SDMs in each direction in each round. */
const BATCH = 10;
const ROUNDS = [
  ["brokerDown", "full", "brokerUp", "kill"],
  ["nodes", "kill", "flows"],
  ["brokerDown", "kill", "brokerUp"],
  ["kill", "brokerDown", "brokerUp"],
];

describe("tait-mqtt on a bad day", function () {
  this.timeout(600_000);
  const rig = useRig();

  it(`carries 1,000 SDMs each way through outages, deploys and kills (seed ${SEED})`, async () => {
    const draws = fc.sample(fc.noBias(fc.nat(999)), { seed: SEED, numRuns: 5000 });
    const upTo = (most) => (draws.pop() * most) / 1000;

    await rig.useBroker();
    const sites = [];
    while (sites.length < SITES) sites.push(await rig.addSite());
    let deploys = 0;
    const deploy = (kind) => {
      const name = `Deploy ${deploys++}`;
      return rig.deploy(
        sites.flatMap((site) => site.nodes({ name })),
        kind,
      );
    };
    await deploy("full");
    for (const site of sites) await site.untilIdle();

    let kills = 0;
    /** For each site, its SDMs in order, with the number of kills that came before each. */
    const heard = new Map(sites.map((site) => [site, []]));
    const blows = {
      brokerDown: () => rig.broker.stop(),
      brokerUp: () => rig.broker.start(),
      full: () => deploy("full"),
      flows: () => deploy("flows"),
      nodes: () => deploy("nodes"),
      async kill() {
        await rig.kill();
        kills++;
        await rig.start();
      },
    };

    const jobs = numbered("Job", ROUNDS.length * BATCH);
    const texts = numbered("Report", ROUNDS.length * BATCH);
    const batchOf = (list, round) => list.slice(round * BATCH, (round + 1) * BATCH);
    const transmissions = () => sites.reduce((sum, { radio }) => sum + radio.sentSdms.length, 0);

    // A radio does not transmit for 2 s after a reception. The sites receive at different times,
    // so that at every moment some are receiving and some are transmitting.
    async function hear(site, round) {
      const pausesMs = batchOf(texts, round).map((_, index) => upTo(index === 0 ? 2500 : 150));
      for (const text of batchOf(texts, round)) {
        await delay(pausesMs.shift());
        heard.get(site).push({ text, kills });
        await site.receive(text);
      }
    }
    async function strike(round) {
      const before = transmissions();
      const pausesMs = ROUNDS[round].map(() => upTo(600));
      await rig.until("the round to be under way", () => transmissions() > before + SITES / 2);
      for (const name of ROUNDS[round]) {
        await delay(pausesMs.shift());
        await blows[name]();
      }
    }
    for (const round of ROUNDS.keys()) {
      await Promise.all([
        strike(round),
        ...sites.map((site) => site.request(...batchOf(jobs, round))),
        ...sites.map((site) => hear(site, round)),
      ]);
      // Two kills would share one fault if the second came before that was stored.
      await rig.until("a fault for each kill", () =>
        sites.every(({ faults }) => faults.length >= kills),
      );
      // The next round finds some requests still waiting.
      for (const site of sites) await site.reportOf(batchOf(jobs, round)[BATCH / 2]);
    }
    for (const site of sites) await site.reportOf(jobs.at(-1));
    for (const site of sites) await site.untilIdle();
    // Messages keep their order, so nothing that was stored can follow this one.
    await Promise.all(sites.map((site) => site.receive("Last")));
    for (const site of sites) await site.untilReceived("Last");

    const counts = { lost: 0, unknown: 0, transmitted: 0 };
    for (const site of sites) {
      const { id, reports, transmitted, received, faults } = site;
      const unknown = reports.filter(({ delivery }) => delivery !== "sent");
      const isUnsent = (job) =>
        !transmitted.includes(job) && unknown.some(({ text }) => text === job);
      assert.deepEqual(
        reports.map(({ requestId }) => requestId),
        jobs,
        `${id} must give each request one outcome`,
      );
      assert.deepEqual(
        transmitted,
        jobs.filter((job) => !isUnsent(job)),
      );
      assert.ok(
        unknown.length <= kills && unknown.every(({ delivery }) => delivery === "unknown"),
        `Only a kill may leave a request of ${id} in doubt: ${JSON.stringify(unknown)}`,
      );

      assert.deepEqual(received, [...texts.filter((text) => received.includes(text)), "Last"]);
      const lost = heard.get(site).filter(({ text }) => !received.includes(text));
      for (const sdm of lost) {
        // Of the SDMs between a lost one and its kill, only the one in the radio can have survived.
        const sameRun = heard.get(site).filter((each) => each.kills === sdm.kills);
        const later = sameRun.slice(sameRun.indexOf(sdm)).filter((each) => !lost.includes(each));
        assert.ok(sdm.kills < kills && later.length <= 1, `${id} lost ${sdm.text} to no kill`);
      }
      assert.deepEqual(
        faults.map(({ message }) => /killed.*may have been lost/.test(message) || message),
        Array(kills).fill(true),
      );
      counts.lost += lost.length;
      counts.unknown += unknown.length;
      counts.transmitted += transmitted.length;
    }
    assert.equal(SITES * jobs.length, 1000);
    console.log(
      `\n  After ${kills} kills: ${counts.lost} of 1,000 received SDMs were lost with a fault. ` +
        `Of 1,000 requests, ${counts.transmitted} were transmitted and ${counts.unknown} unknown.`,
    );
  });
});
