const assert = require("node:assert/strict");
const { ALERT, DECIMALS, TEST_CALL, audioOf, bitsOf } = require("../support/dsc-audio");
const { useFlows } = require("../support/flow");
const { wavOf } = require("../support/wav");

const node = (properties) => ({ id: "n", type: "dsc-decode", ...properties });
const raw = (bits, options) => ({ payload: audioOf(bits, options), sampleRate: 8000 });
const kinds = (flow) => flow.sent("n").map(({ payload }) => payload.kind);

describe("dsc-decode", () => {
  const startFlow = useFlows();

  it("watches channel 70 by default, and keeps the message's other properties", async () => {
    const flow = await startFlow([node()]);
    await flow.send("n", { payload: wavOf(audioOf(bitsOf(ALERT))), filename: "a.wav" });
    const { payload, ...rest } = await flow.nextSent("n");
    assert.deepEqual([payload.symbols, payload.voiceFrequency], [ALERT, 156_800_000]);
    assert.deepEqual([rest.filename, "repeated" in rest], ["a.wav", false]);
    await flow.status("n", /^distress alert 999123456 sinking \(100%\)$/);
  });

  it("takes the modem from the frequency, and the rate from the message before the form", async () => {
    const flow = await startFlow([node({ frequency: "8414.5 kHz", sampleRate: "48000" })]);
    await flow.send("n", raw(bitsOf(ALERT), { band: "mf-hf", centre: 1000 }));
    assert.equal((await flow.nextSent("n")).payload.voiceFrequency, 8_291_000);
    await flow.status("n", /-700 Hz/);
    await flow.send("n", {
      payload: audioOf(bitsOf(TEST_CALL), { band: "mf-hf", sampleRate: 48_000 }),
    });
    assert.deepEqual(kinds(flow), ["alert", "test"]);
  });

  it("marks the copy that adds the expansion, and passes on only the ticked kinds", async () => {
    const flow = await startFlow([node({ kinds: ["alert"] })]);
    const bits = [bitsOf(TEST_CALL), bitsOf(ALERT), bitsOf(ALERT, { expansion: DECIMALS })];
    await flow.send("n", raw(bits.flat()));
    assert.deepEqual(
      flow.sent("n").map(({ payload, repeated }) => [payload.expanded, repeated]),
      [
        [false, undefined],
        [true, true],
      ],
    );
  });

  it("raises an alarm for a damaged alert, through a Catch node", async () => {
    const flow = await startFlow([
      node(),
      { id: "catch", type: "catch", wires: [["alarm"]] },
      { id: "alarm", type: "radio-alarm", wires: [["next"]] },
      { id: "next", type: "helper" },
    ]);
    await flow.send("n", raw(bitsOf(ALERT, { ecc: 0 })));
    const { payload } = await flow.nextReceived("next");
    assert.deepEqual([payload.cause, kinds(flow)], ["damaged", []]);
    assert.match(payload.message, /from 999123456/);
  });

  it("names what is wrong with its input, and goes on", async () => {
    const flow = await startFlow([node()]);
    for (const [message, reason] of [
      [{ payload: Date.now() }, /Wire radio-audio/],
      [{ payload: "RIFF" }, /single Buffer/],
      [{ payload: Buffer.alloc(2000) }, /sample rate is unknown/],
      [{ payload: Buffer.alloc(2000), sampleRate: 4000 }, /sampleRate.*8000/],
      [{ payload: wavOf(Buffer.alloc(2000), { tag: 7, bits: 8 }) }, /law/],
    ]) {
      await assert.rejects(flow.send("n", message), { code: "INVALID_INPUT", message: reason });
    }
    await flow.send("n", { payload: wavOf(audioOf(bitsOf(ALERT))) });
    assert.deepEqual(kinds(flow), ["alert"]);
  });

  it("gives one error for a stream that stays wrong", async () => {
    const flow = await startFlow([node({ frequency: "2187.5" })]);
    for (let count = 0; count < 20; count++) flow.inject("n", { payload: Buffer.alloc(2000) });
    await flow.until("every message", () => flow.all("done", "n").length === 20);
    assert.equal(flow.all("done", "n").filter(({ error }) => error).length, 1);
    assert.equal((await flow.status("n", /^frequency/)).fill, "red");
    await flow.until("the ring", () => flow.all("status", "n").at(-1).status.shape === "ring");
  });

  it("takes the dial's frequency for the distress frequency above it", async () => {
    const flow = await startFlow([node({ frequency: "8412.8 kHz" })]);
    await flow.send("n", raw(bitsOf(ALERT), { band: "mf-hf" }));
    assert.equal((await flow.nextSent("n")).payload.voiceFrequency, 8_291_000);
  });

  it("keeps the pieces of two receivers and of two files apart", async () => {
    const flow = await startFlow([node()]);
    const streams = [
      [ALERT, { audioSource: "a" }],
      [TEST_CALL, { audioSource: "b" }],
      [ALERT, { filename: "c", parts: {} }],
      [TEST_CALL, { filename: "d", parts: {} }],
    ].map(([symbols, properties]) => ({ ...raw(bitsOf(symbols)), ...properties }));
    for (let at = 0; at < 24_000; at += 2000) {
      for (const { payload, ...rest } of streams) {
        flow.inject("n", { ...rest, payload: payload.subarray(at, at + 2000) });
      }
    }
    await flow.until("four calls", () => kinds(flow).length === 4);
    const heard = flow.sent("n").map((m) => `${m.audioSource ?? m.filename} ${m.payload.kind}`);
    assert.deepEqual(heard.sort(), ["a alert", "b test", "c alert", "d test"]);
  });

  it("names each file that a deploy leaves undecoded", async () => {
    const flow = await startFlow([node()]);
    const payload = wavOf(Buffer.alloc(16_000 * 3600));
    for (const filename of ["long.wav", "next.wav"]) flow.inject("n", { payload, filename });
    await new Promise(setImmediate);
    await flow.deploy([node()]);
    const errors = () => flow.all("done", "n").map(({ error }) => error?.message);
    await flow.until("both files", () => errors().length === 2);
    assert.match(errors().join(), /before long.wav was decoded.*before next.wav was decoded/);
  });

  it("lets a Status node that starts later see an audio node that cannot start", async () => {
    const flow = await startFlow([
      { id: "audio", type: "radio-audio", source: "sim", sampleRate: 96_000 },
      { id: "status", type: "status", wires: [["next"]] },
      { id: "next", type: "helper" },
    ]);
    const { status } = await flow.nextReceived("next");
    assert.deepEqual([status.fill, status.shape], ["red", "ring"]);
  });

  it("logs a distress call that a deploy cuts off, and sends it again", async () => {
    const nodes = [node({ wires: [["next"]] }), { id: "next", type: "helper" }];
    const flow = await startFlow(nodes);
    // The call is held for 0.6 s: the deploy must not wait for a poll.
    const { decoded } = await new Promise((resolve) => {
      flow.inject("n", raw(bitsOf(ALERT), { before: 0, after: 0 }));
      const look = () =>
        flow.all("done", "n").length ? resolve({ decoded: kinds(flow) }) : setImmediate(look);
      look();
    });
    await flow.deploy(nodes);
    const { payload } = await flow.nextReceived("next", ({ repeated }) => repeated);
    assert.deepEqual([decoded, payload.symbols], [[], ALERT]);
    assert.match(flow.complaints().join(), /flow stopped as this came in.*999123456/);
  });

  it("hears one call after another from radio-sim, with no form filled in but the source", async () => {
    const flow = await startFlow([
      { id: "audio", type: "radio-audio", source: "sim", wires: [["n"]] },
      node(),
      { id: "sim", type: "radio-sim", command: "dsc-call" },
    ]);
    for (const payload of ["alert", "cancellation"]) await flow.send("sim", { payload });
    await flow.until("both calls", () => kinds(flow).length === 2);
    assert.deepEqual(kinds(flow), ["alert", "cancellation"]);
  });
});
