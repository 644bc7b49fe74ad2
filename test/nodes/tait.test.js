const assert = require("node:assert/strict");
const { useFlows } = require("../support/flow");

const radio = (id, more) => ({ id, type: "tait-connection", port: `sim:${id}`, ...more });
const node = (id, type, more) => ({ id, type, connection: "TAITONE1", ...more });
const ONE = radio("TAITONE1");
const TWO = radio("TAITTWO2");

describe("Tait nodes", () => {
  const startFlow = useFlows();

  async function start(nodes) {
    const flow = await startFlow(nodes);
    for (const { id, type } of nodes.filter(({ type }) => type === "tait-connection")) {
      await flow.until(`${type} ${id}`, () => flow.driver(id).state.status === "connected");
    }
    return flow;
  }

  it("sends an SDM to another radio with its receipt, and gives it to every tait-sdm-in", async () => {
    const flow = await start([
      ...[ONE, TWO],
      node("send", "tait-sdm-send", { to: "TAITTWO2", waitForAck: "true" }),
      node("text", "tait-sdm-in", { connection: "TAITTWO2" }),
      node("bytes", "tait-sdm-in", { connection: "TAITTWO2", output: "buffer" }),
    ]);
    const result = await flow.send("send", { payload: "Grüß", topic: "kept" });
    assert.deepEqual(result.payload, { to: "TAITTWO2", text: "Grüß", delivery: "acknowledged" });
    assert.equal(result.topic, "kept");
    const [text, bytes] = [await flow.nextSent("text"), await flow.nextSent("bytes")];
    assert.deepEqual([text.payload, bytes.payload], ["Grüß", Buffer.from("Grüß", "latin1")]);
    const { id, receivedAt } = text.sdm;
    assert.deepEqual(bytes.sdm, {
      id,
      receivedAt,
      from: "TAITONE1",
      emergency: false,
      group: false,
    });
    await flow.status("text", /"Grüß" from TAITONE1/);
  });

  it("answers a from as it is, with the caller ID of a real radio", async () => {
    const flow = await start([
      radio("00000042", { sdmCallerId: "on" }),
      { ...ONE, sdmCallerId: "receive-only" },
      node("in", "tait-sdm-in"),
      node("reply", "tait-sdm-send", { to: "sdm.from", toType: "msg" }),
      node("far", "tait-sdm-in", { connection: "00000042" }),
    ]);
    flow.simulator("TAITONE1").sendMessage("r", "14020FF1-42");
    flow.simulator("TAITONE1").sendMessage("s", "Anybody?");
    const message = await flow.nextSent("in");
    assert.deepEqual([message.sdm.from, message.sdm.to, message.sdm.superGroup], ["42", "1", true]);
    assert.equal((await flow.send("reply", message)).payload.to, "00000042");
    assert.equal((await flow.nextSent("far")).sdm.from, null);
    const mistyped = flow.send("reply", { payload: "x", sdm: { from: "TAITON1" } });
    await assert.rejects(mistyped, { code: "INVALID_INPUT" });
  });

  it("names CCR mode, and leaves it while disconnected", async () => {
    const flow = await start([ONE, node("sim", "radio-sim"), node("control", "tait-control")]);
    await flow.send("sim", { payload: { command: "ccr-mode" } });
    await assert.rejects(flow.send("control", { payload: { command: "read-model" } }), /CCR mode/);
    await flow.until("the reason", () => /CCR mode/.test(flow.driver("TAITONE1").state.reason));
    await flow.send("control", { payload: { command: "leave-ccr" } });
    assert.equal(flow.driver("TAITONE1").state.status, "connected");
  });

  it("fails a wrong or refused SDM with its code, and sends nothing on", async () => {
    const flow = await start([{ ...ONE, simulatedCcdi: "2" }, node("send", "tait-sdm-send")]);
    const send = (payload) => flow.send("send", { payload });
    await assert.rejects(send("no receiver"), { code: "INVALID_INPUT", message: /to is missing/ });
    await assert.rejects(send({ to: "12345678", text: "a\nb" }), { code: "INVALID_INPUT" });
    await assert.rejects(send({ to: "12345678", text: "x".repeat(33) }), { code: "UNSUPPORTED" });
    flow.simulator("TAITONE1").refuseNext("command", "s");
    await assert.rejects(send({ to: "12345678", text: "x" }), { code: "REJECTED" });
    assert.deepEqual(flow.sent("send"), []);
    const { payload } = await send({ to: "12345678", text: Buffer.from([1, 255]) });
    assert.deepEqual(payload.text, Buffer.from([1, 255]));
  });

  it("gives a lost SDM to a Catch node", async () => {
    const flow = await start([ONE, node("in", "tait-sdm-in"), { id: "catch", type: "catch" }]);
    const simulator = flow.simulator("TAITONE1");
    simulator.receiveSdm("first", { caller: "1" });
    simulator.receiveSdm("second");
    const { error, sdm } = await flow.nextSent("catch");
    assert.deepEqual([error.code, sdm.from], ["PROTOCOL", "1"]);
    assert.equal((await flow.nextSent("in")).payload, "second");
  });

  for (const simulatedCcdi of [2, 3]) {
    for (const kind of ["nodes", "full"]) {
      it(`keeps an SDM that CCDI ${simulatedCcdi} hands over during a "${kind}" deploy`, async () => {
        const nodes = (name) => [
          { ...ONE, simulatedCcdi },
          node("changed", "tait-sdm-in", { name }),
          node("unchanged", "tait-sdm-in"),
        ];
        const flow = await start(nodes("before"));
        const simulator = flow.simulator("TAITONE1");
        await flow.until("the first look", () => simulator.commands.includes("q1"));
        await new Promise((resolve) => {
          const deploy = () => {
            if (simulator.sdmBuffer) resolve(flow.deploy(nodes("after"), kind));
            else simulator.duringNext(deploy, "q1");
          };
          simulator.duringNext(deploy, "q1");
          simulator.receiveSdm("in between");
        });
        await flow.nextSent("changed");
        const next = flow.simulator("TAITONE1");
        await flow.until("a free buffer", () => !next.sdmBuffer);
        next.receiveSdm("next");
        for (const id of ["changed", "unchanged"]) {
          await flow.nextSent(id, ({ payload }) => payload === "next");
          assert.deepEqual(
            flow.sent(id).map(({ payload }) => payload),
            ["in between", "next"],
          );
        }
      });
    }
  }

  it("sets the channel, dials and reads the status", async () => {
    const flow = await start([
      ONE,
      node("channel", "tait-set-channel"),
      node("dial", "tait-dial"),
      node("status", "tait-status"),
    ]);
    assert.deepEqual((await flow.send("channel", { payload: "23" })).payload, { channel: 23 });
    await assert.rejects(flow.send("channel", { payload: 500 }), { code: "REJECTED" });
    await assert.rejects(flow.send("channel", { payload: { channel: 12, zone: 1 } }), /no zones/);
    assert.ok(flow.simulator("TAITONE1").commands.includes("g010012"));
    const call = await flow.send("dial", { payload: { number: "*1a#", system: "DTMF" } });
    assert.deepEqual(call.payload, { number: "*1A#", system: "dtmf" });
    await assert.rejects(flow.send("dial", { payload: "*1" }), { code: "INVALID_INPUT" });
    const { payload } = await flow.send("status", { payload: Date.now() });
    assert.deepEqual([payload.channel, payload.rssiDbm, payload.mode], [23, -125, "command"]);
  });

  it("keys, and releases at the time limit and when the node is deleted", async () => {
    const flow = await start([ONE, node("ptt", "tait-ptt"), node("in", "tait-in")]);
    const simulator = flow.simulator("TAITONE1");
    await flow.send("ptt", { payload: { key: true, maxSeconds: 0.2 } });
    const { payload } = await flow.nextSent("in", ({ topic }) => topic === "released");
    assert.deepEqual([payload.reason, simulator.keyed], ["time-limit", false]);
    assert.deepEqual((await flow.send("ptt", { payload: true })).payload, { key: true });
    assert.equal(simulator.keyed, true);
    await flow.deploy([ONE, node("in", "tait-in")], "nodes");
    await flow.until("the release", () => !simulator.keyed);
  });

  it("runs each control command", async () => {
    const flow = await start([ONE, node("control", "tait-control")]);
    const simulator = flow.simulator("TAITONE1");
    const run = async (command, value) =>
      (await flow.send("control", { payload: { command, value } })).payload;
    for (const [command, value, sent] of [
      ["cancel-call", undefined, "c0"],
      ["delete-sdm", undefined, "c1"],
      ["reset-menu", undefined, "c2"],
      ["user-controls", "disabled", "f40"],
      ["mute", true, "f51"],
      ["subaudible-validation", true, "f71"],
      ["monitor", false, "f80"],
      ["volume", 25, "f0225"],
      ["volume-control", false, "f010"],
      ["progress-reports", false, "f040"],
      ["selcall-reports", false, "f030"],
      ["channel-reports", false, "f050"],
    ]) {
      assert.equal((await run(command, value)).command, command);
      assert.ok(simulator.commands.includes(sent), command);
    }
    simulator.receiveSdm("waiting");
    assert.equal((await run("read-sdm")).sdms[0].text, "waiting");
    assert.deepEqual(await run("sdm-push", true), { command: "sdm-push", value: true });
    assert.equal((await run("read-model")).ccdiVersion, "03.02");
    assert.deepEqual(await run("read-channel"), { channel: 1 });
    assert.deepEqual(await run("read-serial-number"), { serialNumber: "19000001" });
    assert.match((await run("read-versions")).versions["00"], /^TMAB/);
    assert.deepEqual(await run("read-rssi"), { rssiDbm: -125 });
    assert.deepEqual(await run("read-raw-rssi"), { rssiDbm: -125 });
    assert.equal((await run("read-pa-temperature")).temperatureC, 28);
    assert.deepEqual(await run("read-detectors"), { forwardMv: 0, reverseMv: 0 });
    assert.deepEqual(await run("raw", "q4"), { messages: ["n19000001"] });
    await assert.rejects(run("raw", "f91"), { code: "INVALID_INPUT" });
    await run("enter-transparent");
    await assert.rejects(run("mute", true), { code: "UNSUPPORTED" });
    await run("leave-transparent");
    assert.equal(simulator.mode, "command");
  });

  it("sends the chosen events of what radio-sim makes happen", async () => {
    const flow = await start([
      ONE,
      node("sim", "radio-sim"),
      node("all", "tait-in"),
      node("alarm", "tait-in", { events: ["emergency", "connection"] }),
      node("sdm", "tait-sdm-in"),
    ]);
    const simulate = (command, value) => flow.send("sim", { payload: { command, value } });
    const next = async (id, name) =>
      (await flow.nextSent(id, ({ topic }) => topic === name)).payload;
    await simulate("call", { from: "555", status: 7 });
    assert.equal((await next("all", "call")).status, "07");
    await simulate("signal", -60);
    assert.deepEqual(await next("all", "busy"), { busy: true });
    await simulate("operator-channel", 4);
    assert.deepEqual(await next("all", "channel"), { channel: 4 });
    await simulate("emergency-call", "999");
    assert.deepEqual(await next("alarm", "emergency"), {
      source: "call",
      active: true,
      from: "999",
    });
    await simulate("emergency-mode");
    assert.equal((await next("alarm", "emergency")).source, "mode");
    await simulate("sdm", { text: "Help", from: "42", emergency: true });
    assert.equal((await flow.nextSent("sdm")).sdm.emergency, true);
    await simulate("unplug");
    await flow.nextSent("alarm", ({ payload }) => payload.status === "disconnected");
    assert.deepEqual(new Set(flow.sent("alarm").map(({ topic }) => topic)).size, 2);
  });

  it("carries Transparent data, and gives Command mode back when its node is deleted", async () => {
    const far = [
      { ...TWO, powerUpMode: "transparent" },
      node("far", "tait-data", { connection: "TAITTWO2", output: "text" }),
    ];
    const flow = await start([ONE, node("near", "tait-data"), ...far]);
    await flow.status("near", /Transparent mode/);
    await assert.rejects(flow.send("near", { payload: Date.now() }), { code: "INVALID_INPUT" });
    await flow.send("near", { payload: "over" });
    assert.equal((await flow.nextSent("far")).payload, "over");
    await flow.send("far", { payload: Buffer.from([0, 200]) });
    assert.deepEqual((await flow.nextSent("near")).payload, Buffer.from([0, 200]));
    await flow.deploy([ONE, ...far], "nodes");
    await flow.until("Command mode", () => flow.driver("TAITONE1").mode === "command");
    assert.equal(String(flow.simulator("TAITONE1").airBytes), "over");
  });
});
