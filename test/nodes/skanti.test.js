const assert = require("node:assert/strict");
const { useFlows } = require("../support/flow");

describe("the Skanti nodes", function () {
  this.timeout(60_000);
  const startFlow = useFlows();

  async function station(nodes, settings = {}) {
    const radio = { id: "radio", type: "skanti-connection", port: "sim", baud: 2400, ...settings };
    const all = [radio, ...nodes.map((node) => ({ connection: "radio", ...node }))];
    const flow = await startFlow(all);
    const send = async (id, payload) => (await flow.send(id, { payload })).payload;
    return { flow, send, sim: flow.simulator("radio"), all };
  }
  const node = (id, more) => ({ id, type: `skanti-${id}`, ...more });

  for (const protocol of ["cu", "tu"]) {
    it(`tunes, reads the status and warns of SWR on ${protocol}`, async () => {
      const nodes = [node("tune", { mode: "lsb" }), node("status"), node("in")];
      const { flow, send, sim } = await station([...nodes, { id: "sim", type: "radio-sim" }], {
        protocol,
      });
      assert.deepEqual(await send("tune", { frequency: "3,7MHz", mode: "am", power: "low" }), {
        frequency: 3_700_000,
        txFrequency: 3_700_000,
        mode: "lsb",
        power: "low",
        readBack: protocol === "tu",
      });
      assert.deepEqual([sim.txFrequency, sim.mode, sim.power], [3_700_000, "lsb", "low"]);
      await flow.status("tune", /3700 kHz LSB/);

      await send("sim", "high-swr");
      const status = await send("status", Date.now());
      assert.equal(status.highSwr, true);
      assert.equal(status.readBack.frequency, 3_700_000);
      assert.equal(status.commanded.power, "low");
      const warning = await flow.nextSent("in", ({ topic }) => topic === "swr");
      assert.deepEqual(warning.payload, { highSwr: true });
    });
  }

  it("keeps transmitter off and a doubt over a deploy", async () => {
    const { flow, send, all } = await station([node("tune"), node("control"), node("ptt")]);
    await send("control", { command: "transmitter", value: "off" });
    await send("tune", "198 kHz");
    await flow.deploy(all);
    await assert.rejects(send("ptt", true), { code: "REJECTED", message: /receiver only/ });
    await send("tune", "8291 kHz");
    await flow.deploy(all);
    await assert.rejects(send("ptt", true), { code: "REJECTED", message: /switched off/ });
    await send("control", { command: "transmitter", value: "on" });
    await send("ptt", true);
  });

  it("reads a tuning back by option, with parity in software and on a busy radio", async () => {
    const nodes = [node("tune"), { id: "sim", type: "radio-sim" }];
    const { send, sim } = await station(nodes, { readBack: true, parity: "software" });
    await send("tune", "4125 kHz");
    await send("sim", "drop-tuning");
    await send("sim", { command: "busy", value: 300 });
    assert.equal((await send("tune", "8291 kHz")).readBack, true);
    assert.deepEqual([sim.txFrequency, sim.resets], [8_291_000, 1]);
  });

  it("takes 60 kHz with its unit, and refuses a bare 8291", async () => {
    const { send, sim } = await station([node("tune")]);
    assert.deepEqual(await send("tune", "60 kHz"), {
      frequency: 60_000,
      txFrequency: null,
      readBack: false,
    });
    await assert.rejects(send("tune", 8291), { code: "INVALID_INPUT", message: /"8291 kHz"/ });
    await assert.rejects(send("tune", Date.now()), { code: "INVALID_INPUT", message: /nothing/ });
    assert.equal(sim.rxFrequency, 60_000);
  });

  it("keys, and releases on request, at the time limit and when the node is deleted", async () => {
    const { flow, send, sim, all } = await station([node("ptt"), node("in")]);
    assert.deepEqual(await send("ptt", true), { key: true });
    assert.equal(sim.keyed, true);
    assert.deepEqual(await send("ptt", "off"), { key: false });
    assert.equal(sim.keyed, false);

    await send("ptt", { key: true, maxSeconds: 0.2 });
    await flow.nextSent("in", ({ payload }) => payload.reason === "time-limit");
    await flow.status("ptt", /released \(time-limit\)/);

    await send("ptt", true);
    await flow.deploy(
      all.filter(({ id }) => id !== "ptt"),
      "nodes",
    );
    await flow.nextSent("in", ({ payload }) => payload.reason === "closed");
    assert.equal(sim.keyRequested, false);
  });

  it("ends an alarm test for a tuning, and shows that", async () => {
    const { flow, send, sim } = await station([node("alarm", { action: "test" }), node("tune")]);
    // Without the siren setting any payload is a mere trigger.
    await Promise.all([send("alarm", false), send("tune", "8291 kHz")]);
    assert.deepEqual([sim.alarm, sim.txFrequency], ["off", 8_291_000]);
    await flow.status("alarm", /stopped$/);
    assert.deepEqual(flow.complaints(), []);
  });

  for (const action of ["", "test"]) {
    it(`is a siren for true and false, with the action "${action}"`, async () => {
      const nodes = [node("alarm", { action, siren: true }), node("tune")];
      const { flow, send, sim } = await station(nodes);
      const [result] = await Promise.all([send("alarm", true), send("tune", "8291 kHz")]);
      assert.deepEqual([result, sim.txFrequency], [{ action: "test", siren: true }, 8_291_000]);
      await flow.until("the siren to come back", () => sim.alarm === "test");
      await flow.status("alarm", /testing$/);
      assert.deepEqual(await send("alarm", false), { action: "stop", siren: true });
      await flow.status("alarm", /siren off$/);
      assert.deepEqual([sim.alarm, sim.transmissions, flow.complaints()], ["off", [], []]);
    });
  }

  it("neither sends nor stops a real alarm for true or false", async () => {
    const { send, sim } = await station([
      node("alarm", { siren: true, armed: true }),
      node("alarm", { id: "sender", action: "send", siren: true, armed: true }),
      node("alarm", { id: "old", armed: true }),
    ]);
    for (const payload of [true, false]) {
      await assert.rejects(send("sender", payload), { code: "INVALID_INPUT", message: /Siren/ });
      assert.equal((await send("old", payload)).siren, true);
    }
    assert.deepEqual(sim.transmissions, []);
    await send("sender", Date.now());
    await send("alarm", false);
    await assert.rejects(send("alarm", true), { code: "REJECTED" });
    assert.equal(sim.alarm, "send");
  });

  it("sends an alarm only from a node that is armed in the editor", async () => {
    const armed = { id: "armed", type: "skanti-alarm", armed: true };
    const { flow, send, sim } = await station([node("alarm"), armed]);
    const message = { armed: true, payload: { action: "send", armed: true } };
    await assert.rejects(flow.send("alarm", message), { code: "NOT_ARMED" });
    assert.deepEqual(await send("alarm", "test"), { action: "test" });
    assert.equal(sim.alarm, "test");
    await send("alarm", "stop");
    assert.deepEqual(sim.transmissions, []);

    await send("armed", "send");
    assert.equal(sim.keyed, true);
    await send("alarm", "stop");
    assert.equal(sim.alarm, "off");
  });

  it("opens and closes a DSC window", async () => {
    const { send, sim } = await station([node("dsc")]);
    assert.deepEqual(await send("dsc", { action: "begin", frequency: "8414,5k" }), {
      action: "begin",
      frequency: 8_414_500,
    });
    assert.deepEqual([sim.txFrequency, sim.mode, sim.priority], [8_414_500, "telex", "local"]);
    assert.deepEqual(await send("dsc", "end"), { action: "end", frequency: 2_182_000 });
  });

  it("scans the list in its form, and stops on a message", async () => {
    const scan = node("scan", { channels: "2182 kHz, 60 kHz", dwellMs: "100" });
    const { flow, send, sim } = await station([scan]);
    assert.equal((await send("scan", Date.now())).channels.length, 2);
    await flow.nextSent("scan", ({ payload }) => payload.frequency === 60_000);
    assert.deepEqual(
      flow
        .sent("scan")
        .slice(0, 3)
        .map(({ topic }) => topic),
      ["loaded", "step", "step"],
    );
    const { channel } = await send("scan", "stop");
    assert.deepEqual([sim.rxFrequency, sim.priority], [channel.frequency, "local"]);
  });

  it("runs control commands, and streams the meters to skanti-in", async () => {
    const volume = { id: "volume", type: "skanti-control", command: "volume" };
    const { flow, send, sim } = await station([node("control"), volume, node("in")]);
    assert.deepEqual(await send("volume", 90), { command: "volume", value: 90, readBack: false });
    assert.equal(sim.settings.volumeAttenuation, 9);
    assert.equal((await send("control", "bfo-down")).bfo, 700);
    assert.equal((await send("control", "read-configuration")).powerWatts, 250);
    await send("control", { command: "rx-frequency", value: "8291.05 kHz" });
    assert.deepEqual([sim.rxFrequency, sim.txFrequency], [8_291_050, 2_182_000]);
    await assert.rejects(send("control", "read-version"), {
      code: "UNSUPPORTED",
      message: /secondFunctionKeys/,
    });

    await send("control", { command: "monitor", value: true });
    sim.setSignal(17);
    await flow.nextSent("in", ({ payload }) => payload.rxSignal === 17);
    await send("control", { command: "monitor", value: "off" });
    assert.equal(sim.priority, "local");
  });

  it("takes the second function keys from the connection", async () => {
    const { send } = await station([node("control")], { secondFunctionKeys: "fd" });
    assert.deepEqual(await send("control", { command: "read-version", value: "tu" }), {
      date: "1983-12-09",
      version: "2.0",
    });
  });

  it("answers UNSUPPORTED for what tu lacks", async () => {
    const nodes = [node("ptt"), node("alarm"), node("control")];
    const { send } = await station(nodes, { protocol: "tu" });
    await assert.rejects(send("ptt", true), { code: "UNSUPPORTED" });
    await assert.rejects(send("alarm", "test"), { code: "UNSUPPORTED" });
    await assert.rejects(send("control", "beep"), { code: "UNSUPPORTED" });
  });
});
