const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { PUBLISHED } = require("../support/dsc");
const { useFlows } = require("../support/flow");

const { alert, expansion, cancellation, relay } = PUBLISHED;
const node = (properties) => ({ id: "n", type: "dsc-parse", ...properties });
const kinds = (flow) => flow.sent("n").map(({ payload }) => payload.kind);

describe("dsc-parse", () => {
  const startFlow = useFlows();

  it("sends the call's message on, joined with the expansion of the next", async () => {
    const flow = await startFlow([node({ frequency: "8414.5 kHz" })]);
    flow.inject("n", { payload: `${alert}\r\n`, topic: "first" });
    await flow.send("n", { payload: `${expansion}\r\n`, topic: "second" });
    const { topic, payload } = await flow.nextSent("n");
    assert.deepEqual(
      [topic, payload.mmsi, payload.expanded, payload.voiceFrequency],
      ["first", "338040079", true, 8_291_000],
    );
    await flow.status("n", /^distress alert 338040079 adrift$/);
  });

  it("sends a call whose expansion never comes, before it is done with the message", async () => {
    const flow = await startFlow([node()]);
    await flow.send("n", { payload: alert });
    assert.deepEqual(kinds(flow), ["alert"]);
  });

  it("reads Buffers of a byte each, and is done with every one", async () => {
    const flow = await startFlow([node()]);
    const bytes = Buffer.from(
      `$GPGLL,,,,,,V*06\r\n${alert}\r\n${expansion}\r\n${cancellation}\r\n`,
    );
    for (const byte of bytes) flow.inject("n", { payload: Buffer.of(byte) });
    await flow.until("every message", () => flow.all("done", "n").length === bytes.length);
    assert.deepEqual(kinds(flow), ["alert", "cancellation"]);
    assert.ok(flow.all("done", "n").every(({ error }) => !error));
  });

  it("reports each bad checksum in a message, and sends its good calls", async () => {
    const flow = await startFlow([node(), { id: "catch", type: "catch" }]);
    const lines = [
      alert.replace("06", "05"),
      cancellation,
      relay.replace("16", "20"),
      cancellation,
    ];
    await assert.rejects(flow.send("n", { payload: lines.join("\n") }), {
      code: "INVALID_INPUT",
      message: /wrong checksum, and may be a DISTRESS call/,
    });
    await flow.until("both errors", () => flow.sent("catch").length === 2);
    assert.deepEqual(kinds(flow), ["cancellation", "cancellation"]);
  });

  it("takes the frequency from the message, and loses no call to a wrong one", async () => {
    const flow = await startFlow([node()]);
    await flow.send("n", { payload: { text: cancellation, frequency: 4_207_500 } });
    await assert.rejects(flow.send("n", { payload: { text: cancellation, frequency: "2187.5" } }), {
      code: "INVALID_INPUT",
      message: /with its unit/,
    });
    assert.deepEqual(
      flow.sent("n").map(({ payload }) => payload.voiceFrequency),
      [4_125_000, null],
    );
  });

  it("passes over a blank line, and refuses what is no text", async () => {
    const flow = await startFlow([node()]);
    await flow.send("n", { payload: "" });
    for (const payload of [Date.now(), 7, {}, [alert]]) {
      await assert.rejects(flow.send("n", { payload }), { code: "INVALID_INPUT" });
    }
    assert.deepEqual(kinds(flow), []);
  });

  it("logs a distress call that a deploy cuts off, and sends it again once", async () => {
    const nodes = [node({ wires: [["next"]] }), { id: "next", type: "helper" }];
    const flow = await startFlow(nodes);
    // The call is held for 0.9 s: the deploy must not wait for a poll.
    flow.inject("n", { payload: alert });
    await new Promise(setImmediate);
    await flow.deploy(nodes);
    const { payload } = await flow.nextReceived("next", ({ repeated }) => repeated);
    assert.equal(payload.nature, "adrift");
    assert.match(flow.complaints().join(), /flow stopped as this call came in.*338040079/);

    await flow.deploy(nodes);
    await flow.send("n", { payload: relay });
    assert.equal(flow.sent("n").filter(({ repeated }) => repeated).length, 1);
  });

  const ONE_OF_EACH = {
    alert: "$CDDSC,12,9991234560,,05,09,1501200430,1200,,,S,*2E",
    relay: "$CTDSC,16,0099900020,12,12,09,1501200430,1200,2626262626,10,S,*3F",
    acknowledgement: "$CTDSC,16,0099900020,12,10,09,1501200430,1200,9991234560,05,S,*33",
    cancellation,
    distress: "$CTDSC,16,0099900020,12,09,26,021820,,,,S,*37",
    urgency: "$CDDSC,16,0099900020,10,00,26,900067,,,,S,*2D",
    safety: "$CTDSC,02,1500101010,08,09,26,,,,,S,*3E",
    routine: "$CTDSC,20,0099900020,00,09,26,041010043930,,,,B,*20",
    "position-request": "$CDDSC,20,9991234560,08,21,26,,,,,R,*2E",
    "position-report": PUBLISHED.paddedReport,
    test: "$CTDSC,20,0099900020,08,18,26,,,,,R,*31",
  };

  it("passes on the ticked kinds, and all where the property is missing", async () => {
    const nodes = Object.keys(ONE_OF_EACH).map((id) => node({ id, kinds: [id] }));
    const flow = await startFlow([node(), ...nodes]);
    const all = Object.values(ONE_OF_EACH);
    const passedBy = async (id) => {
      await flow.send(id, { payload: all.join("\r\n") });
      return flow.sent(id).map(({ payload }) => payload.sentences[0]);
    };
    assert.deepEqual(await passedBy("n"), all);
    for (const { id } of nodes) assert.deepEqual(await passedBy(id), [ONE_OF_EACH[id]]);
  });

  it("reports a damaged call of a kind that is not ticked", async () => {
    const flow = await startFlow([node({ kinds: ["test"] })]);
    await assert.rejects(flow.send("n", { payload: alert.replace("06", "05") }), {
      message: /may be a DISTRESS call/,
    });
  });

  it("names a kind that does not exist", async () => {
    const flow = await startFlow([node({ kinds: ["mayday"] })]);
    await assert.rejects(flow.send("n", { payload: cancellation }), { message: /kinds.*"mayday"/ });
  });

  it("does what its help's example says", async () => {
    const help = readFileSync(join(__dirname, "../../nodes/tools/help/dsc-parse.md"), "utf8");
    const flow = await startFlow([node({ frequency: "2187.5 kHz" })]);
    await flow.send("n", { payload: /\$CDDSC[^`]+/.exec(help)[0] });
    const { mmsi, nature, voiceFrequency } = (await flow.nextSent("n")).payload;
    assert.deepEqual([mmsi, nature, voiceFrequency], ["999123456", "sinking", 2_182_000]);
  });
});
