const assert = require("node:assert/strict");
const { useRig } = require("../support/bridge-rig");
const { numbered, TRUCK } = require("../support/bridge-site");

const sent = (texts) => texts.map((text) => `${text}: sent`);

describe("The requests of tait-mqtt", () => {
  const rig = useRig();
  beforeEach(() => rig.useBroker());

  async function loseRadio(site) {
    site.radio.unplug();
    await site.status(/^disconnected/);
  }

  it("are transmitted as JSON or as plain text, and reported with their receipt", async () => {
    const site = await rig.startSite({ waitForAck: "", maxPerMinute: "" });
    site.addTruck();
    await site.request("Go to dock 4");
    await site.publish(`sdm/send/${TRUCK}`, "Go to dock 5");
    await rig.until("both reports", () => site.reports.length === 2);
    const [first, second] = site.reports;
    const common = { to: TRUCK, delivery: "acknowledged" };
    assert.deepEqual(site.reports, [
      { ...common, id: first.id, requestId: "Go to dock 4", text: "Go to dock 4" },
      { ...common, id: second.id, text: "Go to dock 5" },
    ]);
    assert.notEqual(first.id, second.id);
    assert.deepEqual(site.transmitted, ["Go to dock 4", "Go to dock 5"]);
  });

  it("wait while Node-RED is down, and a requestId is transmitted once", async () => {
    const site = await rig.startSite();
    await site.request("One", "One", "Two");
    await site.reportOf("Two");
    await site.request("One");

    await rig.stop();
    assert.equal(await rig.retained(`${site.prefix}/online`), false);
    await site.request("One", "While stopped", "While stopped");
    await rig.start();
    await site.reportOf("While stopped");
    await site.untilIdle();

    await rig.kill();
    await rig.until("the last will", () => site.published("online").at(-1) === false);
    await site.request("Two", "While stopped", "While killed");
    await rig.start();
    await site.sendLast();
    const texts = ["One", "Two", "While stopped", "While killed", "Last"];
    assert.deepEqual([site.transmitted, site.outcomes], [texts, sent(texts)]);
    assert.deepEqual(
      site.faults.map(({ message }) => /killed.*may have been lost/.test(message)),
      [true],
    );
  });

  it("are refused if retained, whether before the bridge came or after", async () => {
    const site = await rig.addSite();
    const json = JSON.stringify({ requestId: "Retained", to: TRUCK, text: "After" });
    await site.publish(`sdm/send/${TRUCK}`, "Before", { retain: true });
    await rig.deploy(site.nodes());
    await site.untilIdle();
    await site.publish("sdm/send", json, { retain: true });
    await site.reportOf("Retained");
    await rig.deploy(site.nodes());
    await site.sendLast();
    assert.deepEqual(site.transmitted, ["Last"]);
    assert.deepEqual(
      site.reports.map(({ text, delivery, reason = "" }) => [
        text,
        delivery,
        /retain/.test(reason),
      ]),
      [
        ["Before", "failed", true],
        ["After", "failed", true],
        ["Last", "sent", false],
      ],
    );
  });

  it("each get a report with the cause if malformed or too large", async () => {
    const site = await rig.startSite();
    const json = (more) => JSON.stringify({ to: TRUCK, text: "Hello", ...more });
    const cases = [
      ["sdm/send", "Go to dock 4", /JSON/],
      ["sdm/send", "", /JSON/],
      ["sdm/send", Buffer.from([0xff, 0x00, 0xfe]), /JSON/],
      ["sdm/send", "null", /object/],
      ["sdm/send", "[1]", /object/],
      ["sdm/send", json({ to: undefined }), /^to is missing/],
      ["sdm/send", json({ text: undefined }), /^text is missing/],
      ["sdm/send", json({ to: "NO SUCH RADIO" }), /^to /],
      ["sdm/send", json({ text: "Two\r\nlines" }), /carriage return/],
      ["sdm/send", json({ text: "5 €" }), /Latin-1/],
      ["sdm/send", json({ text: "x".repeat(129) }), /128/],
      ["sdm/send", json({ requestId: { job: 1 } }), /^requestId/],
      ["sdm/send", json({ requestId: "Large", padding: "x".repeat(1e6) }), /too large/],
      [`sdm/send/${TRUCK}`, "x".repeat(5e6), /too large/],
      ["sdm/send/NO SUCH RADIO", "Hello", /^to /],
    ];
    for (const [index, [topic, payload, cause]] of cases.entries()) {
      await site.publish(topic, payload);
      const report = await rig.until(`the report for ${cause}`, () => site.reports[index]);
      assert.equal(report.delivery, "failed");
      assert.match(report.reason, cause);
    }
    await site.reportOf("Large");
    await site.sendLast();
    assert.deepEqual([site.transmitted, site.reports.length], [["Last"], cases.length + 1]);
  });

  it("expire while the radio is away, and are not transmitted when it is back", async () => {
    const site = await rig.startSite({ maxAgeSeconds: "1" });
    await loseRadio(site);
    await site.request("Old 1", "Old 2");
    assert.match((await site.reportOf("Old 2")).reason, /expired/);

    await rig.deploy(site.nodes());
    site.radio.plugIn();
    await site.sendLast();
    assert.deepEqual(site.transmitted, ["Last"]);
    assert.deepEqual(site.outcomes, ["Old 1: failed", "Old 2: failed", "Last: sent"]);
  });

  it("wait beyond maxPerMinute, also after a deploy, and fail at their age limit", async () => {
    const jobs = numbered("Job", 5);
    const site = await rig.startSite({ maxPerMinute: "2" });
    await site.request(...jobs);
    await site.status(/3 to send, Only 2 a minute/);
    assert.deepEqual(site.transmitted, jobs.slice(0, 2));

    await rig.deploy(site.nodes({ maxPerMinute: "3" }));
    await site.status(/2 to send, Only 3 a minute/);
    await rig.deploy(site.nodes({ maxPerMinute: "3", maxAgeSeconds: "10" }));
    await site.reportOf("Job 5");
    assert.deepEqual(site.transmitted, jobs.slice(0, 3));
    assert.deepEqual(site.outcomes, [...sent(jobs.slice(0, 3)), "Job 4: failed", "Job 5: failed"]);
    assert.match(site.reports.at(-1).reason, /age limit of 10 s/);
  });

  it("are unknown after a kill on the air, and never sent again", async () => {
    const site = await rig.startSite();
    const killed = site.duringNextSdm(() => rig.kill());
    await site.request("In doubt", "Next");
    await killed;
    await rig.start();
    await site.request("In doubt");
    await site.sendLast();
    assert.deepEqual(site.transmitted, ["In doubt", "Next", "Last"]);
    assert.deepEqual(site.outcomes, ["In doubt: unknown", "Next: sent", "Last: sent"]);
  });

  it("are unknown after a port that is lost on the air, and never sent again", async () => {
    const site = await rig.startSite();
    void site.duringNextSdm(() => site.radio.unplug());
    await site.request("In doubt", "Next");
    await site.reportOf("In doubt");
    await rig.until("the outage", () => site.published("connection").at(-1).reason);
    assert.equal((await rig.retained(`${site.prefix}/connection`)).status, "disconnected");

    site.radio.plugIn();
    await site.request("In doubt");
    await site.sendLast();
    assert.deepEqual(site.transmitted, ["In doubt", "Next", "Last"]);
    assert.deepEqual(site.outcomes, ["In doubt: unknown", "Next: sent", "Last: sent"]);
    assert.equal((await rig.retained(`${site.prefix}/connection`)).status, "connected");
  });
});
