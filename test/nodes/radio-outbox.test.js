const assert = require("node:assert/strict");
const { appendFileSync, readdirSync } = require("node:fs");
const { join } = require("node:path");
const { useFlows } = require("../support/flow");

/** The last node of a delivery. It fails as `failWith` says, or stays silent while `away`. */
const link = {};
function sinkNode(RED) {
  RED.nodes.registerType("sink", function (config) {
    RED.nodes.createNode(this, config);
    this.on("input", (message, _send, done) => {
      if (link.away) return;
      const code = link.failWith?.(message);
      message.payload = "changed on the way";
      done(code && Object.assign(new Error("It failed"), { code }));
    });
  });
}

const outbox = (more) => ({
  id: "outbox",
  type: "radio-outbox",
  wires: [["sink"], ["aside"]],
  ...more,
});
const delivery = [
  { id: "sink", type: "sink" },
  { id: "complete", type: "complete", scope: ["sink"], wires: [["outbox"]] },
  { id: "catch", type: "catch", scope: ["sink"], wires: [["outbox"]] },
];
const payloads = (messages) => messages.map(({ payload }) => payload);

describe("radio-outbox", () => {
  const startFlow = useFlows(sinkNode);
  beforeEach(() => Object.assign(link, { away: false, failWith: undefined }));

  async function startWithBacklog(more, others = delivery) {
    link.away = true;
    const flow = await startFlow([outbox(more), ...others]);
    for (const payload of [1, 2, 3]) await flow.send("outbox", { payload });
    await flow.status("outbox", /^3 waiting/);
    await flow.nextReceived("sink");
    return flow;
  }

  const drained = (flow, last, id = "outbox") =>
    flow.nextSent(id, ({ payload }) => payload === last).then(() => flow.status(id, /^empty$/));

  it("passes a message on whole, with an id, and is empty once that comes back", async () => {
    const flow = await startFlow([outbox(), ...delivery]);
    const message = { topic: "sdm", payload: Buffer.from([0, 255]), sdm: { from: null } };
    const left = await flow.send("outbox", message);
    const { outboxId, outbox: facts, ...sent } = await flow.nextSent("outbox");
    assert.deepEqual(sent, left);
    assert.match(outboxId, /^[0-9a-f-]{33}$/);
    assert.deepEqual([facts.attempt, facts.maybeDelivered], [1, false]);
    await flow.status("outbox", /^empty$/);
    assert.deepEqual(flow.complaints(), []);
  });

  it("sends the oldest again until it comes back", async () => {
    const flow = await startWithBacklog({ retrySeconds: 0.1 });
    await flow.status("outbox", /^3 waiting, attempt \d+$/);
    assert.deepEqual(new Set(payloads(flow.sent("outbox"))), new Set([1]));
    link.away = false;
    await drained(flow, 3);
    assert.deepEqual([...new Set(payloads(flow.sent("outbox")))], [1, 2, 3]);
  });

  it("takes the commands skip and retry", async () => {
    const flow = await startWithBacklog({ retrySeconds: 600 });
    await assert.rejects(flow.send("outbox", { outboxCommand: "clear" }), /retry or skip/);
    await flow.send("outbox", { outboxCommand: "skip" });
    await flow.nextReceived("sink", ({ payload }) => payload === 2);
    link.away = false;
    await flow.send("outbox", { outboxCommand: "retry" });
    await drained(flow, 3);
    assert.deepEqual(payloads(flow.sent("outbox")), [1, 2, 2, 3]);
    assert.deepEqual(payloads(flow.sent("outbox", 1)), [1]);
  });

  it("sets aside what can never be delivered, and resends after other failures", async () => {
    const codes = ["INVALID_INPUT", "NOT_CONNECTED", "TIMEOUT"];
    link.failWith = () => codes.shift();
    const flow = await startFlow([outbox({ retrySeconds: 600 }), ...delivery]);
    for (const payload of ["bad", "good"]) await flow.send("outbox", { payload });
    for (const code of ["NOT_CONNECTED", "TIMEOUT"]) {
      await flow.nextReceived("outbox", ({ error }) => error?.code === code);
      await flow.send("outbox", { outboxCommand: "retry" });
    }
    await flow.status("outbox", /^empty$/);
    const good = flow.sent("outbox").filter(({ payload }) => payload === "good");
    assert.deepEqual(
      good.map(({ outbox }) => outbox.maybeDelivered),
      [false, false, true],
    );
    const [aside] = flow.sent("outbox", 1);
    assert.deepEqual([aside.payload, aside.outbox.reason], ["bad", "It failed"]);
    assert.equal(aside.outbox.maybeDelivered, false);
    assert.match(flow.complaints().join(), /is set aside in .*undeliverable.jsonl/);
  });

  it("carries a Catch node's report like any other message", async () => {
    const flow = await startFlow([outbox(), ...delivery]);
    const error = { message: "no", code: "INVALID_INPUT", source: { id: "other", count: 1 } };
    await flow.send("outbox", { payload: 1, error });
    await drained(flow, 1);
    assert.deepEqual([flow.sent("outbox").length, flow.sent("outbox", 1)], [1, []]);
  });

  it("refuses what it cannot store, also when a Catch node brings that back", async () => {
    const catchAll = { id: "all", type: "catch", wires: [["outbox"]] };
    const flow = await startFlow([outbox({ maxMegabytes: 0.001 }), catchAll]);
    await assert.rejects(flow.send("outbox", { res: new Map() }), { code: "INVALID_INPUT" });
    await assert.rejects(flow.send("outbox", { payload: "x".repeat(1000) }), {
      code: "QUEUE_FULL",
    });
    await flow.until("two warnings", () => flow.complaints().length === 2);
    assert.deepEqual(flow.sent("outbox"), []);
  });

  it("works in a chain, and refuses an answer that is meant for another", async () => {
    const flow = await startFlow([
      { id: "first", type: "radio-outbox", wires: [["outbox"], []] },
      { id: "stored", type: "complete", scope: ["outbox"], wires: [["first"]] },
      outbox(),
      ...delivery,
    ]);
    for (const payload of [1, 2]) await flow.send("first", { payload });
    await drained(flow, 2);
    await flow.status("first", /^empty$/);
    assert.deepEqual(payloads([...flow.sent("first"), ...flow.sent("outbox")]), [1, 2, 1, 2]);
    await assert.rejects(flow.send("first", flow.sent("complete")[0]), /another outbox/);
  });

  for (const kind of ["full", "flows", "nodes"]) {
    it(`keeps its backlog and ids when a "${kind}" deploy renames it`, async () => {
      const flow = await startWithBacklog({ retrySeconds: 600 });
      link.away = false;
      await flow.deploy([outbox({ name: "renamed", retrySeconds: 600 }), ...delivery], kind);
      await drained(flow, 3);
      const sent = flow.sent("outbox");
      assert.deepEqual(payloads(sent), [1, 1, 2, 3]);
      assert.deepEqual([sent[1].outboxId, sent[1].outbox.maybeDelivered], [sent[0].outboxId, true]);
      assert.deepEqual(flow.complaints(), []);
    });
  }

  it("stores a message that is on the wire as a deploy stops the flow", async () => {
    const nodes = [{ id: "source", type: "sink", wires: [["outbox"]] }, outbox(), ...delivery];
    const flow = await startFlow(nodes);
    const source = flow.node("source");
    source.on("close", () => source.send({ payload: "last" }));
    await flow.deploy(nodes);
    await drained(flow, "last");
    assert.equal(flow.sent("outbox")[0].outbox.maybeDelivered, false);
  });

  it("warns when it is deleted with a backlog, which another can take over", async () => {
    const flow = await startWithBacklog();
    await flow.deploy([delivery[0]], "nodes");
    assert.match(
      flow.complaints().join(),
      /\(3\)\. To deliver them, set an outbox's Folder to outbox\./,
    );
    link.away = false;
    const complete = { ...delivery[1], wires: [["heir"]] };
    await flow.deploy([outbox({ id: "heir", folder: "outbox" }), delivery[0], complete]);
    await drained(flow, 3, "heir");
    assert.deepEqual(payloads(flow.sent("heir")), [1, 2, 3]);
  });

  it("says once that a Complete node is missing, but not while only the receiver is away", async () => {
    const warnings = (flow) =>
      flow.complaints().filter((text) => /Complete node is missing/.test(text));
    const flow = await startWithBacklog({ retrySeconds: 0.1 });
    await flow.status("outbox", /^3 waiting, attempt \d+$/);
    assert.deepEqual(warnings(flow), []);
    const [sink, complete, caught] = delivery;
    await flow.deploy([outbox({ retrySeconds: 0.1 }), sink, { ...complete, scope: [] }, caught]);
    await flow.status("outbox", /^3 waiting, attempt ([5-9]|\d\d+): a Complete node is missing$/);
    assert.equal(warnings(flow).length, 1);
  });

  it("keeps its folder from a copy that starts first, even while it is disabled", async () => {
    const original = outbox({ folder: "shared" });
    const copy = { ...original, id: "copy" };
    const flow = await startWithBacklog({ folder: "shared" });
    for (const d of [false, true]) {
      flow.events = [];
      await flow.deploy([copy, { ...original, d }, ...delivery]);
      await flow.status("copy", /^The folder is used by radio-outbox \(outbox\)$/);
      await assert.rejects(flow.send("copy", { payload: 4 }), { code: "STORAGE" });
      if (!d) await flow.status("outbox", /^3 waiting/);
      assert.deepEqual(flow.sent("copy"), []);
    }
    await flow.deploy([copy, ...delivery]);
    await flow.status("copy", /^3 waiting/);
  });

  it("warns of the backlog that a change of folder leaves", async () => {
    const flow = await startWithBacklog({ folder: "old" });
    await flow.deploy([outbox({ folder: "new" }), ...delivery]);
    await flow.until("a warning", () => /Folder to old\./.test(flow.complaints().join()));
  });

  it("reports a half-written entry to a Catch node, and delivers the rest", async () => {
    const flow = await startWithBacklog();
    const folder = join(flow.userDir, "serial-radio/outbox/outbox");
    appendFileSync(join(folder, readdirSync(folder)[0]), 'W 12345678 90 {"id":');
    link.away = false;
    await flow.deploy([outbox(), ...delivery, { id: "errors", type: "catch", scope: ["outbox"] }]);
    await drained(flow, 3);
    assert.equal((await flow.nextSent("errors")).error.code, "STORAGE");
  });

  it("stays inside its own folder, and shares it with no other", async () => {
    const flow = await startFlow([
      outbox({ id: "../up" }),
      outbox({ id: "escaping", folder: "../up" }),
      outbox({ id: "one", folder: "same" }),
      outbox({ id: "two", folder: "same" }),
    ]);
    await flow.send("../up", { payload: 1 });
    await assert.rejects(flow.send("escaping"), { code: "INVALID_INPUT" });
    await assert.rejects(flow.send("two"), /Another outbox already uses/);
    assert.deepEqual(readdirSync(join(flow.userDir, "serial-radio/outbox")), ["_2e_2e_2fup"]);
  });
});
