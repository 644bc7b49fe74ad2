const assert = require("node:assert/strict");
const { freeUdpPort, isAlive, openUdp, strengthAt, tone } = require("../support/audio-sources");
const { useFakeRecorder } = require("../support/audio-sources");
const { useFlows } = require("../support/flow");

const audio = (properties) => ({ id: "audio", type: "radio-audio", ...properties });
const looksOf = ({ fill, shape }) => `${fill} ${shape}`;

describe("radio-audio", () => {
  const startFlow = useFlows();
  const recorder = useFakeRecorder();

  it("plays noise in tenths of a second with the source sim, and shows its level", async () => {
    const flow = await startFlow([audio({ source: "sim" })]);
    const { payload, sampleRate } = await flow.nextSent("audio");
    assert.ok(Buffer.isBuffer(payload));
    assert.deepEqual([sampleRate, payload.length % 2400], [12_000, 0]);
    assert.equal(looksOf(await flow.status("audio", /^-45 dBFS$/)), "green dot");
  });

  it("takes UDP at 48 kHz, and shows clipping only after it has been green", async () => {
    const [listenPort, sender] = [await freeUdpPort(), await openUdp()];
    const flow = await startFlow([audio({ source: "udp", listenPort: String(listenPort) })]);
    const loud = tone({ peak: 2 });
    const timer = setInterval(() => sender.send(loud, listenPort), 25);
    try {
      const { payload, sampleRate } = await flow.nextSent("audio");
      assert.deepEqual([sampleRate, payload.subarray(0, loud.length)], [48_000, loud]);
      const looks = () => [...new Set(flow.all("status").map(({ status }) => looksOf(status)))];
      await flow.until("a red dot", () => looks().includes("red dot"));
      assert.deepEqual(looks(), ["yellow ring", "green dot", "red dot"]);
      await flow.status("audio", /^clipping, -1 dBFS: turn it down$/);
    } finally {
      clearInterval(timer);
      await sender.close();
    }
  });

  it("refuses a card's name that is an option, and starts nothing", async () => {
    recorder.install("record()");
    const flow = await startFlow([audio({ device: "--dump-hw-params" })]);
    assert.equal(looksOf(await flow.status("audio", /device must be/)), "red ring");
    assert.deepEqual(recorder.starts(), []);
  });

  it("names a missing recorder to a Catch node and in the status", async () => {
    const flow = await startFlow([audio(), { id: "catch", type: "catch" }]);
    const { error } = await flow.nextSent("catch");
    assert.equal(error.code, "NOT_CONNECTED");
    assert.match(error.message, /sudo apt-get install alsa-utils/);
    assert.equal(looksOf(await flow.status("audio", /arecord.*alsa-utils$/)), "red ring");
  });

  it("has ended a recorder that ignores SIGTERM before a redeploy starts the next", async () => {
    recorder.install(`
      process.on("SIGTERM", () => undefined);
      process.stdout.on("error", () => undefined);
      record();`);
    const flow = await startFlow([audio()]);
    await flow.nextSent("audio");
    recorder.install("record()");
    await flow.deploy([audio({ sampleRate: 8000 })]);
    assert.equal(isAlive(recorder.starts()[0].pid), false);
    await flow.nextSent("audio", ({ sampleRate }) => sampleRate === 8000);
    assert.deepEqual(flow.complaints(), []);
  });
});

describe("radio-sim beside radio-audio", () => {
  const startFlow = useFlows();
  const TABS = ["a", "b", "c"].map((id) => ({ id, type: "tab" }));
  const on = (z, id, type, more) => ({ z, id, type, x: 0, y: 0, wires: [["nowhere"]], ...more });
  const source = (z, id) => on(z, id, "radio-audio", { source: "sim" });
  const isLoud = ({ payload }) => payload.some((byte, at) => at % 2 && byte > 32 && byte < 128);

  /** The names of those sources that sound, once each has had the time to. */
  async function sounding(flow, ids) {
    const before = ids.map((id) => flow.sent(id).length);
    await flow.until("audio", () => ids.every((id, at) => flow.sent(id).length > before[at] + 2));
    return ids.filter((id) => flow.sent(id).some(isLoud));
  }

  it("sounds a call without a band on VHF first, and still gives the sentence for MF", async () => {
    const flow = await startFlow([
      audio({ source: "sim" }),
      { id: "sim", type: "radio-sim", command: "dsc-call", value: "test" },
    ]);
    const { payload } = await flow.send("sim", { payload: Date.now() });
    assert.deepEqual(Object.keys(payload), ["command", "value", "text", "frequency"]);
    assert.equal(payload.frequency, 2_187_500);
    const tenthOf = (message) => message.payload.subarray(0, 2400);
    const hasMfTones = (message) =>
      [1600, 1650, 1700, 1750, 1800].some((hz) => strengthAt(hz, tenthOf(message), 12_000) > 0.2);
    const first = await flow.nextSent("audio", isLoud);
    await flow.nextSent("audio", hasMfTones);
    assert.ok(!hasMfTones(first));
  });

  it("takes a NAVTEX message from the form, the payload or both", async () => {
    const flow = await startFlow([
      audio({ source: "sim" }),
      { id: "blank", type: "radio-sim" },
      { id: "chosen", type: "radio-sim", command: "navtex-message" },
      { id: "filled", type: "radio-sim", command: "navtex-message", value: "Gale" },
    ]);
    const usual = { station: "S", subject: "A", number: 0, text: "TEST MESSAGE" };
    for (const [id, payload, value] of [
      ["blank", "navtex-message", {}],
      ["blank", { command: "navtex-message", value: { number: 7 } }, { number: 7 }],
      ["chosen", Date.now(), {}],
      ["chosen", "Buoy adrift", { text: "BUOY ADRIFT" }],
      ["filled", { subject: "b" }, { subject: "B", text: "GALE" }],
    ]) {
      assert.deepEqual((await flow.send(id, { payload })).payload, {
        command: "navtex-message",
        value: { ...usual, ...value },
      });
    }
    assert.deepEqual(await sounding(flow, ["audio"]), ["audio"]);
    await assert.rejects(flow.send("chosen", { payload: "5 €" }), { code: "INVALID_INPUT" });
  });

  it("sounds in each source of its tab, also inside a subflow, and in no other", async () => {
    const flow = await startFlow([
      ...TABS,
      { id: "sub", type: "subflow", name: "", in: [], out: [{ wires: [{ id: "in", port: 0 }] }] },
      source("sub", "in"),
      on("a", "instance", "subflow:sub"),
      source("a", "near"),
      source("b", "far"),
      on("a", "sim", "radio-sim"),
      on("c", "alone", "radio-sim"),
    ]);
    await assert.rejects(flow.send("alone", { payload: "navtex-message" }), {
      code: "NOT_CONNECTED",
      message: /No radio-audio with the source sim runs on this tab/,
    });
    await flow.send("sim", { payload: "navtex-message" });
    assert.deepEqual(await sounding(flow, ["instance-in", "near", "far"]), ["instance-in", "near"]);
  });

  it("reaches the only source from another tab, unless its sentences go to dsc-parse", async () => {
    const flow = await startFlow([
      ...TABS,
      source("a", "only"),
      on("b", "wired", "radio-sim", { wires: [["parse"]] }),
      on("b", "parse", "dsc-parse"),
      on("b", "unwired", "radio-sim", { wires: [[]] }),
    ]);
    await flow.send("wired", { payload: "dsc-call" });
    await flow.nextSent("parse");
    assert.deepEqual(await sounding(flow, ["only"]), []);
    await flow.send("unwired", { payload: "dsc-call" });
    assert.deepEqual(await sounding(flow, ["only"]), ["only"]);
  });

  it("does not find a source that a deploy has removed", async () => {
    const sim = { id: "sim", type: "radio-sim", command: "navtex-message" };
    const flow = await startFlow([sim, audio({ source: "sim" })]);
    await flow.deploy([sim], "nodes");
    await assert.rejects(flow.send("sim"), /No radio-audio/);
  });
});
