const assert = require("node:assert/strict");
const mqtt = require("mqtt");
const { startBroker } = require("../../dist/dev/harness/broker");
const { useFlows } = require("../support/flow");

const RADIO = { id: "radio", type: "tait-connection", port: "sim", deadlineMs: 200 };

describe("the MQTT nodes", () => {
  const startFlow = useFlows();
  let server, client, broker, published;
  before(async () => {
    server = await startBroker();
    broker = { id: "broker", type: "radio-broker", url: `mqtt://127.0.0.1:${server.port}` };
    client = await mqtt.connectAsync(broker.url);
    client.on("message", (topic, payload) => published.push([topic, String(payload)]));
    await client.subscribeAsync("#");
  });
  beforeEach(() => (published = []));
  after(() => client.endAsync(true).then(() => server.close()));

  const bridge = (id, more) => {
    return {
      id,
      type: "tait-mqtt",
      connection: "radio",
      broker: "broker",
      waitForAck: false,
      ...more,
    };
  };
  const isReport = ({ topic }) => topic === "radio/base/sdm/report";

  it("tait-mqtt takes a request at its input, and shows what it publishes", async () => {
    const flow = await startFlow([RADIO, broker, bridge("b")]);
    await flow.send("b", { payload: '{"requestId": 1, "to": "TRUCK001", "text": "Hi"}' });
    const report = await flow.nextSent("b", isReport);
    assert.equal(report.payload.delivery, "sent");
    await flow.until("the broker", () =>
      published.some(([, text]) => text === JSON.stringify(report.payload)),
    );
    await flow.status("b", /^connected: online, but MQTT 3\.1\.1/);

    await assert.rejects(flow.send("b", report), { code: "INVALID_INPUT", message: /is a report/ });
    await assert.rejects(flow.send("b", { payload: Date.now() }), { code: "INVALID_INPUT" });
    assert.equal((await flow.nextSent("b", isReport)).payload.delivery, "failed");
    assert.equal(flow.simulator("radio").sentSdms.length, 1);
  });

  it("tait-mqtt refuses a copy, though that starts first, until the original is gone", async () => {
    const original = bridge("b", { name: "Harbour" });
    const flow = await startFlow([RADIO, broker, original]);
    const others = [RADIO, { ...RADIO, id: "other" }, broker];
    const copy = bridge("copy", { connection: "other" });
    await flow.deploy([...others, bridge("same", { prefix: "x" }), copy, original]);
    await flow.status("same", /^The radio is used by "Harbour" \(b\)$/);
    await flow.status("copy", /^The prefix is used by "Harbour" \(b\)$/);
    await flow.status("b", /online/);
    await flow.deploy([...others, copy], "nodes");
    await flow.status("copy", /online/);
  });

  it("say what to do about a missing or wrong broker", async () => {
    const flow = await startFlow([
      RADIO,
      { ...broker, url: "mqtt://base:secret@127.0.0.1" },
      bridge("none", { broker: "" }),
      bridge("gone", { broker: "deleted" }),
      { id: "wrong", type: "radio-publish", broker: "broker" },
    ]);
    await flow.status("none", /No broker is chosen/);
    await flow.status("gone", /broker is missing or disabled/);
    await flow.status("wrong", /must not hold a user or a password/);
    assert.doesNotMatch(JSON.stringify(flow.events), /secret/);
  });

  it("radio-publish takes its topic from the form, or else from the message", async () => {
    const node = { type: "radio-publish", broker: "broker" };
    const flow = await startFlow([
      broker,
      { ...node, id: "a", topic: "own" },
      { ...node, id: "b" },
    ]);
    await flow.send("a", { topic: "ignored", payload: { a: 1 } });
    await flow.send("b", { topic: "theirs", payload: "b" });
    await assert.rejects(flow.send("b", { payload: 1 }), { message: /topic is missing/ });
    await assert.rejects(flow.send("b", { topic: "a/#", payload: 1 }), { code: "INVALID_INPUT" });
    const ours = () => published.filter(([topic]) => !topic.includes("/"));
    await flow.until("both", () => ours().length === 2);
    assert.deepEqual(ours().sort(), [
      ["own", '{"a":1}'],
      ["theirs", "b"],
    ]);
  });

  it("radio-publish fills in a topic that is a template, and no other", async () => {
    const node = { type: "radio-publish", broker: "broker", topic: "unit/{{payload.id}}" };
    const flow = await startFlow([
      broker,
      { ...node, id: "plain" },
      { ...node, id: "filled", topicType: "template" },
    ]);
    for (const id of ["plain", "filled"]) await flow.send(id, { payload: { id: 7 } });
    await assert.rejects(flow.send("filled", { payload: { id: "#" } }), { code: "INVALID_INPUT" });
    const topics = () => published.map(([topic]) => topic).filter((topic) => /^unit/.test(topic));
    await flow.until("both", () => topics().length === 2);
    assert.deepEqual(topics().sort(), ["unit/7", "unit/{{payload.id}}"]);
  });

  it("radio-publish warns of what it leaves when deleted, and another takes that over", async () => {
    const away = await startBroker();
    await away.close();
    const node = { id: "old", type: "radio-publish", broker: "broker", topic: "late" };
    const flow = await startFlow([{ ...broker, url: `mqtt://127.0.0.1:${away.port}` }, node]);
    await flow.send("old", { payload: "kept" });
    await flow.status("old", /^1 waiting, No broker: .*ECONNREFUSED/);
    await flow.deploy([broker]);
    assert.match(flow.complaints().at(-1), /\(1\)\. To deliver them, set the Folder .* to old\./);
    await flow.deploy([broker, { ...node, id: "new", folder: "old" }]);
    await flow.until("the message", () => published.some(([, text]) => text === "kept"));
  });
});

describe("tait-sdm-send with keepSeconds", () => {
  const startFlow = useFlows();
  const send = (keepSeconds) => {
    return { id: "send", type: "tait-sdm-send", connection: "radio", to: "TRUCK001", keepSeconds };
  };

  async function startWithoutRadio(...nodes) {
    const flow = await startFlow([RADIO, ...nodes]);
    await flow.status("send", /^connected/);
    flow.simulator("radio").unplug();
    await flow.status("send", /^disconnected/);
    return flow;
  }

  it("fails as released without it", async () => {
    const flow = await startWithoutRadio(send(undefined));
    await assert.rejects(flow.send("send", { payload: "a" }), { code: "NOT_CONNECTED" });
  });

  it("sends the same message on when the radio is back, and fails one that is too old", async () => {
    const flow = await startWithoutRadio(send(3));
    await assert.rejects(flow.send("send", { payload: "old" }), {
      code: "NOT_CONNECTED",
      message: /expired/,
    });
    const sending = flow.send("send", { payload: Buffer.from("new"), res: new Map([[1, 2]]) });
    flow.simulator("radio").plugIn();
    const { payload, res } = await sending;
    assert.deepEqual(payload, { to: "TRUCK001", text: Buffer.from("new"), delivery: "sent" });
    assert.deepEqual([res.get(1), flow.simulator("radio").sentSdms.length], [2, 1]);
  });

  it("gives the result after a deploy, with what could be stored of the message", async () => {
    const flow = await startWithoutRadio(send(60));
    flow.inject("send", { payload: "a", topic: "kept", callback() {} });
    await flow.deploy([RADIO, send(60)]);
    const { payload, topic, callback } = await flow.nextSent("send");
    assert.deepEqual([payload.delivery, topic, callback], ["sent", "kept", undefined]);
  });

  it("transmits once what an outbox before it repeats", async () => {
    const flow = await startWithoutRadio(
      send(60),
      { id: "outbox", type: "radio-outbox", retrySeconds: 0.1, wires: [["send"]] },
      { id: "complete", type: "complete", scope: ["send"], wires: [["outbox"]] },
    );
    await flow.send("outbox", { payload: "a" });
    await flow.until("repeats", () => flow.received("send").length > 3);
    flow.simulator("radio").plugIn();
    await flow.status("outbox", /^empty$/);
    await flow.until("all", () => flow.all("done", "send").length === flow.received("send").length);
    assert.equal(flow.simulator("radio").sentSdms.length, 1);
  });
});
