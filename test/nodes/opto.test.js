const assert = require("node:assert/strict");
const { useFlows } = require("../support/flow");

describe("the OptoScan nodes", () => {
  const startFlow = useFlows();
  const bus = { id: "bus", type: "opto-connection", port: "sim", baud: 38400 };
  const node = (type, fields) => ({ id: type, type, connection: "bus", ...fields });

  /** A flow with these nodes and `radio-sim`. `ask` gives a node a payload and returns its own. */
  async function start(nodes, connection = {}) {
    const all = [{ ...bus, ...connection }, node("radio-sim"), ...nodes];
    const flow = await startFlow(all);
    const { id } = nodes[0];
    const ask = async (payload, to = id) => (await flow.send(to, { payload })).payload;
    const simulate = (command, value) => ask({ command, value }, "radio-sim");
    const next = async (topic) => (await flow.nextSent(id, (sent) => sent.topic === topic)).payload;
    return { flow, all, ask, simulate, next, receiver: flow.simulator("bus").receiver() };
  }

  it("hold an OptoScan456 to its own coverage, and name an unknown receiver", async () => {
    const { ask, simulate } = await start([node("opto-tune"), node("opto-control")], {
      model: "456",
    });
    assert.equal((await ask("830 MHz")).frequency, 830e6);
    await assert.rejects(ask("600 MHz"), { code: "INVALID_INPUT", message: /the OptoScan456 \(/ });
    await simulate("name", "545");
    assert.equal((await ask({ command: "identify" }, "opto-control")).model, "545");
  });

  describe("opto-scan", () => {
    it("waits for the message that its template needs, and obeys a stop without it", async () => {
      const channels = { channels: "{{payload.mhz}} MHz", channelsType: "template" };
      const hang = { hangMs: "{{payload.hang}}", hangMsType: "template" };
      const { flow, ask } = await start([node("opto-scan", { ...channels, ...hang })]);
      assert.equal((await ask({ mhz: 156.8, hang: 0 })).channels[0].frequency, 156_800_000);
      assert.equal((await ask("stop")).command, "stop");
      assert.deepEqual(flow.complaints(), []);
    });

    const LIST = ["156.8 MHz", { frequency: 145_500_000, name: "Calling" }, "7 MHz"];

    it("scans an array, and reports a hit from its start to its end", async () => {
      const { flow, simulate, next } = await start([node("opto-scan", { hangMs: "0" })]);
      const loaded = await flow.send("opto-scan", { payload: LIST, mine: 1 });
      assert.deepEqual([loaded.topic, loaded.mine], ["loaded", 1]);
      assert.deepEqual([loaded.payload.channels.length, loaded.payload.skipped[0].row], [2, 3]);
      assert.equal((await next("stats")).method, "pipelined");
      await flow.status("opto-scan", /\d+ ch\/s, pipelined/);
      await simulate("signal", { frequency: "145.5M", signalDbm: -55, dcs: "023", dtmf: "7#" });
      const hit = {
        frequency: 145_500_000,
        mode: "nfm",
        name: "Calling",
        signalDbm: -55,
        bank: "",
      };
      const { time: began, ...heard } = await next("hit");
      assert.deepEqual(heard, hit);
      await flow.status("opto-scan", /145.5 MHz Calling, -55 dBm/);
      assert.equal((await next("tone")).dcs, "023");
      assert.deepEqual([(await next("dtmf")).dtmf, (await next("dtmf")).dtmf], ["7", "#"]);
      await simulate("end-signal");
      const { durationMs, time, startedAt, ...end } = await next("end");
      assert.deepEqual(end, { ...hit, ctcss: null, dcs: "023", dtmf: "7#", reason: "quiet" });
      assert.ok(durationMs > 0);
      assert.deepEqual([startedAt, Date.parse(time) - durationMs], [began, Date.parse(began)]);
    });

    it("takes a range, a file, and settings beside the channels", async () => {
      const { ask, simulate, next } = await start([node("opto-scan")]);
      const range = await ask({ from: "144 MHz", to: "144.1 MHz", step: "25 kHz" });
      assert.equal(range.channels.length, 5);
      const file = await ask(Buffer.from("Frequency;Name\r\n156,8;Distress\r\n"));
      assert.equal(file.channels[0].name, "Distress");
      await ask({ channels: ["150M", "151M"], maxDwellMs: 50 });
      await simulate("signal", "151M");
      assert.equal((await next("end")).reason, "max-dwell");
    });

    it("starts on deploy, and obeys commands although its list is filled in", async () => {
      const fields = { channels: JSON.stringify(LIST), channelsType: "json" };
      const { flow, ask, simulate, next, receiver } = await start([node("opto-scan", fields)]);
      assert.equal((await next("loaded")).channels.length, 2);
      await simulate("signal", "156.8M");
      await next("hit");
      const held = { command: "hold", state: "holding", frequency: 156_800_000, lockouts: [] };
      assert.deepEqual(await ask("hold"), held);
      assert.equal((await ask("RESUME")).state, "scanning");
      await ask({ command: "skip" });
      assert.equal((await next("end")).reason, "skip");
      await next("hit");
      assert.deepEqual((await ask("lockout")).lockouts, [156_800_000]);
      assert.deepEqual((await ask({ command: "unlock", frequency: "156.8M" })).lockouts, []);
      assert.equal((await ask("stop")).state, "stopped");
      await flow.status("opto-scan", /stopped/);
      await assert.rejects(ask("skip"), { code: "INVALID_INPUT", message: /no scan to skip/ });
      assert.equal((await ask(Date.now())).channels.length, 2);
      await flow.deploy([]);
      assert.equal(receiver.state.remote, false);
      assert.deepEqual(
        flow.complaints().filter((text) => !/no scan to skip/.test(text)),
        [],
      );
    });

    it("repeats the last list on start, and has a command wait for the list before it", async () => {
      const { ask } = await start([node("opto-scan")]);
      await assert.rejects(ask("start"), { code: "INVALID_INPUT", message: /channels is missing/ });
      const [, held] = await Promise.all([ask(LIST), ask("hold")]);
      assert.equal(held.state, "holding");
      await assert.rejects(ask(["7 MHz"]), { code: "INVALID_INPUT", message: /Row 1/ });
      await assert.rejects(ask({ command: "pause" }), /command must be start, stop/);
      await ask("stop");
      assert.equal((await ask("start")).channels.length, 2);
    });

    it("keeps its lockouts through a deploy", async () => {
      const { flow, all, ask } = await start([node("opto-scan")]);
      await ask({ command: "lockout", frequency: "156.8 MHz" });
      await flow.deploy(all);
      assert.deepEqual((await ask("stop")).lockouts, [156_800_000]);
    });

    it("starts when a receiver that was off at the deploy is switched on", async () => {
      const { flow, all, simulate, next } = await start([node("opto-scan")], { deadlineMs: 200 });
      await simulate("power-off");
      await flow.deploy(all.with(-1, node("opto-scan", { channels: "156.8\n121.5" })), "nodes");
      await flow.until("the failure", () => flow.complaints().length > 0);
      await simulate("power-on");
      assert.equal((await next("loaded")).channels.length, 2);
    });

    it("waits for a message if it is not to start on deploy", async () => {
      const fields = { channels: "156.8\n121.5", startOnDeploy: false };
      const { flow, ask } = await start([node("opto-scan", fields), node("opto-status")]);
      await flow.status("opto-scan", /connected/);
      assert.equal((await ask("", "opto-status")).remote, false);
      assert.equal((await ask("start")).channels.length, 2);
    });
  });

  describe("opto-tune and opto-status", () => {
    it("tune a bare frequency or an object, and read it back", async () => {
      const { flow, ask, receiver } = await start([node("opto-tune"), node("opto-status")]);
      assert.equal((await ask("", "opto-status")).frequency, null);
      assert.deepEqual(await ask("156,8 mhz"), { frequency: 156_800_000, mode: "nfm" });
      await ask({ frequency: 121_500_000, mode: "AM", address: "broadcast" });
      const { frequency, mode, remote } = await ask(Date.now(), "opto-status");
      assert.deepEqual([frequency, mode, remote], [121_500_000, "am", true]);
      assert.equal(receiver.state.frequency, 121_500_000);
      await flow.status("opto-status", /121.5 MHz AM, quiet/);
    });

    it("fail with a code and the cause, and send nothing on", async () => {
      const { flow, ask } = await start([node("opto-tune")]);
      await assert.rejects(ask(156.8), { code: "INVALID_INPUT", message: /"156.8 MHz"/ });
      const absent = { frequency: "150M", address: "85" };
      await assert.rejects(ask(absent), { code: "TIMEOUT", message: /receiver at 85/ });
      assert.deepEqual(flow.sent("opto-tune"), []);
    });
  });

  it("opto-control reaches every command", async () => {
    const { ask, simulate, receiver } = await start([node("opto-control")]);
    const run = (command, value) => ask({ command, value });
    for (const [command, value, key, expected = value] of [
      ["remote", undefined, "remote", true],
      ["speaker", false, "speaker"],
      ["tape", true, "tape"],
      ["search-mode", true, "searchMode"],
      ["search-window", true, "searchWindow"],
      ["mode", "wfm", "mode"],
      ["transfer-mode", "nfm", "mode"],
      ["transfer-frequency", 150e6, "frequency"],
      ["transfer-next", "121.5M", "next", { frequency: 121.5e6, mode: "am" }],
    ]) {
      assert.equal((await run(command, value)).command, command);
      assert.deepEqual(receiver.state[key], expected, command);
    }
    await simulate("signal", { frequency: 150e6, signalDbm: -42, ctcss: 67 });
    while ((await run("read-ctcss")).ctcss !== 67);
    receiver.fillDtmfBuffer("D");
    for (const [command, result] of Object.entries({
      "read-frequency": { frequency: 150e6 },
      "read-mode": { mode: "nfm" },
      "read-squelch": { squelchOpen: true },
      "read-signal": { signalDbm: -42 },
      "read-dcs": { dcs: null },
      "read-dtmf": { dtmf: "D" },
      "read-edges": { lower: 25e6, upper: 1300e6 },
      identify: { model: "535", softwareVersion: "1.0", interfaceVersion: "1.0" },
      local: { command: "local" },
    })) {
      assert.deepEqual(await ask(command), result);
    }
    assert.equal(receiver.state.remote, false);
  });

  it("opto-in gives every node its chosen events, under LOCAL control", async () => {
    const digitsOnly = { ...node("opto-in", { events: ["dtmf"] }), id: "digits" };
    const { flow, simulate, next, receiver } = await start([node("opto-in"), digitsOnly]);
    await simulate("signal", { frequency: "162.55M", ctcss: 103.5 });
    assert.equal((await next("squelch")).open, true);
    assert.deepEqual(await next("ctcss"), { address: "80", frequency: null, ctcss: 103.5 });
    await simulate("dtmf", "*");
    assert.equal((await next("dtmf")).dtmf, "*");
    await flow.nextSent("digits");
    assert.deepEqual(
      flow.sent("digits").map(({ topic }) => topic),
      ["dtmf"],
    );
    assert.equal(receiver.state.remote, false);
  });

  it("radio-sim takes a wire from the cable, and makes collisions", async () => {
    const { ask, simulate, next } = await start([node("opto-scan")]);
    await simulate("cable", "no-rts");
    await simulate("collision", 2);
    await ask(["150M", "151M"]);
    const { method, reason } = await next("stats");
    assert.deepEqual([method, reason], ["commands", "RTS does not reach the receiver"]);
  });
});
