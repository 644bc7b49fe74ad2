const assert = require("node:assert/strict");
const { join } = require("node:path");
const { keyedFolder, serveSimulator } = require("../../dist/lib");
const { openConnections } = require("../../dist/nodes/framework/runtime/connection-node");
const { useFlows } = require("../support/flow");
const { ToySimulator } = require("../support/toy-device");
const toyNodes = require("../support/toy-nodes");

const CONNECTION = { id: "c", type: "toy-connection", port: "sim" };
const node = (type, properties) => ({ id: "n", type, connection: "c", ...properties });

describe("the shared node code", () => {
  const startFlow = useFlows(toyNodes);
  const start = (type, properties, connection) =>
    startFlow([{ ...CONNECTION, ...connection }, node(type, properties)]);

  describe("fields", () => {
    it("reads blank fields from the payload, and sends the same message on", async () => {
      const flow = await start("toy-ask");
      await flow.send("n", { payload: { line: "a", times: "3" }, topic: "kept" });
      const { payload, topic } = await flow.nextSent("n");
      assert.deepEqual({ payload, topic }, { payload: { line: "a", times: 3 }, topic: "kept" });
      await flow.status("n", /^connected: a$/);
    });

    it("takes a bare payload for the main field, and defaults for the rest", async () => {
      const flow = await start("toy-ask");
      assert.deepEqual((await flow.send("n", { payload: "b" })).payload, { line: "b", times: 1 });
    });

    it("lets the editor win over the message", async () => {
      const flow = await start("toy-ask", { line: "mine", times: "2", timesType: "num" });
      const { payload } = await flow.send("n", { payload: { line: "theirs", times: 5 } });
      assert.deepEqual(payload, { line: "mine", times: 2 });
    });

    it("takes a timestamp for a mere trigger", async () => {
      const flow = await start("toy-ask");
      await assert.rejects(flow.send("n", { payload: Date.now() }), {
        code: "INVALID_INPUT",
        message: /line is missing.*msg\.payload or msg\.payload\.line/,
      });
    });

    for (const [lineType, line] of Object.entries({
      msg: "topic",
      flow: "word",
      global: "word",
      env: "TOY_WORD",
      jsonata: "$lowercase('FOUND')",
    })) {
      it(`reads a field of type ${lineType}`, async () => {
        process.env.TOY_WORD = "found";
        const flow = await start("toy-ask", { line, lineType });
        flow.node("n").context().flow.set("word", "found");
        flow.node("n").context().global.set("word", "found");
        const { payload } = await flow.send("n", { topic: "found" });
        delete process.env.TOY_WORD;
        assert.equal(payload.line, "found");
      });
    }

    it("names a source that is not set, and an expression that is wrong", async () => {
      const flow = await startFlow([
        CONNECTION,
        node("toy-ask", { line: "nothing.here", lineType: "msg" }),
        node("toy-ask", { id: "j", line: "1 +", lineType: "jsonata" }),
      ]);
      await assert.rejects(flow.send("n"), { code: "INVALID_INPUT", message: /nothing\.here/ });
      await assert.rejects(flow.send("j"), { code: "INVALID_INPUT", message: /from jsonata/ });
    });

    it("keeps the messages' order past a refused one", async () => {
      const flow = await start("toy-ask", { line: "payload", lineType: "jsonata" });
      const sends = ["a", [], "b", "c"].map((payload) => flow.send("n", { payload }));
      await Promise.allSettled(sends);
      assert.deepEqual(flow.simulator("c").heard, ["hello", "a", "b", "c"]);
    });
  });

  describe("failures", () => {
    it("gives a Catch node the code, and sends nothing on", async () => {
      const flow = await startFlow([CONNECTION, node("toy-ask"), { id: "catch", type: "catch" }]);
      flow.inject("n", { payload: "refuse" });
      const { error, payload } = await flow.nextSent("catch");
      assert.equal(error.code, "REJECTED");
      assert.equal(payload, "refuse");
      assert.deepEqual(flow.sent("n"), []);
      assert.equal((await flow.status("n", /said no/)).fill, "red");
    });

    for (const [name, nodes, code, message] of [
      ["none is chosen", [node("toy-ask", { connection: "" })], "NOT_CONNECTED", /choose one/],
      ["it is missing", [node("toy-ask")], "NOT_CONNECTED", /missing or disabled/],
      ["it is disabled", [{ ...CONNECTION, d: true }, node("toy-ask")], "NOT_CONNECTED", /Enable/],
      ["its rate is wrong", [{ ...CONNECTION, baud: 7 }, node("toy-ask")], "INVALID_INPUT", /1200/],
      [
        "its port is wrong",
        [{ ...CONNECTION, port: "x" }, node("toy-ask")],
        "INVALID_INPUT",
        /COM3/,
      ],
    ]) {
      it(`says what to do about the connection when ${name}`, async () => {
        const flow = await startFlow(nodes);
        await assert.rejects(flow.send("n", { payload: "a" }), { code, message });
        assert.equal((await flow.status("n", /connection/)).fill, "red");
      });
    }

    it("logs the error of a message that Node-RED cannot give to a Catch node", async () => {
      const flow = await start("toy-ask");
      flow.inject("n", Object.assign(Object.create(null), { payload: "refuse" }));
      await flow.until(
        "the error",
        () => flow.complaints().some((text) => /said no/.test(text)),
        20_000,
      );
    });

    it("tells the second connection on a port to share the first", async () => {
      const flow = await startFlow([
        { ...CONNECTION, id: "first", port: "sim:one" },
        { ...CONNECTION, port: "sim:one", deadlineMs: 100 },
        node("toy-ask"),
      ]);
      await assert.rejects(flow.send("n", { payload: "a" }), /in use by another connection/);
    });

    it("shows an outage, logs it once, and shows its end", async () => {
      const flow = await start("toy-ask", {}, { deadlineMs: 1000 });
      await flow.status("n", /^connected$/);
      flow.simulator("c").unplug();
      await flow.status("n", /^disconnected: The simulator is unplugged/);
      await assert.rejects(flow.send("n", { payload: "a" }), { code: "NOT_CONNECTED" });
      flow.simulator("c").plugIn();
      await flow.status("n", /^connected$/);
      assert.equal(flow.all("log", "c").filter(({ level }) => level === "warn").length, 1);
    });

    it("logs each of two warnings once, though they alternate", async () => {
      const flow = await start("toy-ask");
      for (const text of "ababab") flow.driver("c").emit("warning", text);
      assert.deepEqual(flow.complaints(), ["a", "b"]);
    });

    it("fails waiting messages with CLOSED when only their node is deployed again", async () => {
      const flow = await start("toy-ask");
      const simulator = flow.simulator("c");
      simulator.unplug();
      const refused = assert.rejects(flow.send("n", { payload: "stale" }), { code: "CLOSED" });
      await flow.deploy([CONNECTION, node("toy-ask", { times: "2" })], "nodes");
      await refused;
      simulator.plugIn();
      await flow.send("n", { payload: "fresh" });
      assert.deepEqual(simulator.heard.slice(-2), ["hello", "fresh"]);
    });

    it("shows far fewer statuses than results, and the last one", async () => {
      const flow = await start("toy-ask");
      await flow.status("n", /^connected$/);
      for (let times = 100; times < 600; times++)
        flow.inject("n", { payload: { line: "a", times } });
      await flow.status("n", /not 599/);
      assert.ok(flow.all("status", "n").length < 10);
    });
  });

  it("runs a simulator without a node, and opens a server's port only for one", async () => {
    const toy = new ToySimulator();
    const server = await serveSimulator(toy);
    const connections = [
      { ...CONNECTION, port: server.url },
      { ...CONNECTION, id: "peer" },
    ];
    const openIds = () => openConnections().map(({ id }) => id);
    try {
      const flow = await startFlow(connections);
      assert.deepEqual(openIds(), ["peer"]);
      await flow.deploy([...connections, node("toy-ask")], "nodes");
      await flow.send("n", { payload: "a" });
      await flow.deploy(connections, "nodes");
      await flow.until("the farewell", () => toy.heard.includes("bye"));
      assert.deepEqual([openIds(), toy.heard], [["peer"], ["hello", "a", "bye"]]);
    } finally {
      await server.close();
      toy.close();
    }
  });

  describe("a transmitter", () => {
    it("is released by a connection without nodes, which then says farewell", async () => {
      const toy = new ToySimulator();
      const server = await serveSimulator(toy);
      try {
        const flow = await startFlow([]);
        const marks = keyedFolder(join(flow.userDir, "serial-radio/keyed/toy-connection-c"));
        marks.add("ptt");
        await flow.deploy([{ ...CONNECTION, port: server.url }]);
        await flow.until("the farewell", () => toy.heard.includes("bye"));
        assert.deepEqual(toy.heard, ["unkey", "hello", "bye"]);
        assert.deepEqual([marks.list(), openConnections()], [[], []]);
      } finally {
        await server.close();
        toy.close();
      }
    });

    it("is released by its connection when the port has got another name", async () => {
      const toy = new ToySimulator();
      const [before, after] = [await serveSimulator(toy), await serveSimulator(toy)];
      const flowOn = ({ url }) => [{ ...CONNECTION, port: url }, node("toy-ptt")];
      try {
        const flow = await startFlow(flowOn(before));
        await flow.send("n", { payload: true });
        await before.close();
        await flow.deploy(flowOn(after));
        await flow.until("the connection", () => flow.driver("c").state.status === "connected");
        assert.equal(toy.keyed, false);
      } finally {
        await after.close();
        toy.close();
      }
    });

    it("is released whatever the time limit says, and not keyed with a wrong one", async () => {
      const flow = await start("toy-ptt");
      const send = (key, maxSeconds) => flow.send("n", { payload: { key, maxSeconds } });
      await assert.rejects(send(true, 0), { code: "INVALID_INPUT" });
      await send(true, 60);
      await send(false, 0);
      assert.equal(flow.simulator("c").keyed, false);
    });

    it("is reported once to Catch, by the node that keys, when its release fails", async () => {
      const flow = await startFlow([
        CONNECTION,
        node("toy-ask", { id: "other" }),
        node("toy-ptt"),
        { id: "catch", type: "catch" },
      ]);
      await flow.send("n", { payload: true });
      flow.simulator("c").unplug();
      const { error } = await flow.nextSent("catch");
      assert.match(error.message, /may still be transmitting \(ptt\)/);
      assert.deepEqual([error.code, error.source.id], ["TIMEOUT", "n"]);
      flow.simulator("c").plugIn();
      await flow.status("n", /released/);
      assert.equal(flow.sent("catch").length, 1);
    });

    it("is reported by another node once the node that keyed it is deleted", async () => {
      const rest = [CONNECTION, node("toy-ask", { id: "other" }), { id: "catch", type: "catch" }];
      const flow = await startFlow([node("toy-ptt"), ...rest]);
      await flow.send("n", { payload: true });
      flow.simulator("c").ignores = (line) => line === "unkey";
      await flow.deploy(rest, "nodes");
      assert.equal((await flow.nextSent("catch")).error.source.id, "other");
      flow.simulator("c").ignores = () => false;
    });
  });

  describe("a control node", () => {
    it("finds a command in any spelling, and reads its value", async () => {
      const flow = await start("toy-control");
      const { payload } = await flow.send("n", { payload: { command: "setVolume", value: "4" } });
      assert.deepEqual(payload, { command: "set-volume", value: 4 });
      assert.deepEqual((await flow.send("n", { payload: "BEEP" })).payload, { command: "beep" });
      await assert.rejects(flow.send("n", { payload: "constructor" }), /beep or set-volume/);
      await assert.rejects(
        flow.send("n", { payload: "set-volume" }),
        /value of set-volume is missing/,
      );
    });

    it("takes a bare payload for the value of the command in the editor", async () => {
      const flow = await start("toy-control", { command: "set-volume" });
      await flow.send("n", { payload: 0 });
      assert.equal(flow.simulator("c").heard.at(-1), "volume 0");
    });
  });

  describe("a status node", () => {
    const readings = (flow) => flow.simulator("c").heard.filter((line) => line === "status").length;

    it("repeats, sends only changes, and always answers an input", async () => {
      const flow = await start("toy-status", { intervalSeconds: "0.1", onlyChanges: true });
      await flow.until("three readings", () => readings(flow) >= 3);
      await flow.send("n", { topic: "asked" });
      flow.simulator("c").keyed = true;
      await flow.nextSent("n", ({ payload }) => payload.keyed);
      const sent = flow.sent("n").map(({ topic, payload }) => `${topic} ${payload.keyed}`);
      assert.deepEqual(sent, ["status false", "asked false", "status true"]);
    });

    it("reports a run of failed readings once", async () => {
      const flow = await start("toy-status", { intervalSeconds: "0.1" });
      let ignored = 0;
      flow.simulator("c").ignores = (line) => line === "status" && ++ignored <= 2;
      await flow.nextSent("n");
      assert.equal(flow.all("log", "n").length, 1);
    });
  });

  describe("an event node", () => {
    it("gives each node its own copy of an event", async () => {
      const flow = await startFlow([CONNECTION, node("toy-in"), node("toy-in", { id: "other" })]);
      await flow.status("n", /^connected$/);
      const payloads = [];
      for (const id of ["n", "other"]) flow.node(id).send = ({ payload }) => payloads.push(payload);
      flow.simulator("c").say("!fire");
      await flow.until("both events", () => payloads.length === 2);
      assert.deepEqual(payloads, [{ text: "!fire" }, { text: "!fire" }]);
      assert.notEqual(payloads[0], payloads[1]);
    });

    it("sends only the chosen events, the connection's state among them", async () => {
      const flow = await start("toy-in", { events: ["connection"] });
      await flow.nextSent("n", ({ payload }) => payload.status === "connected");
      flow.simulator("c").say("!fire");
      await flow.driver("c").ask("after the news");
      flow.simulator("c").unplug();
      const { payload } = await flow.nextSent("n", ({ payload }) => payload.reason);
      assert.equal(payload.status, "disconnected");
      assert.ok(flow.sent("n").every(({ topic }) => topic === "connection"));
    });
  });
});
