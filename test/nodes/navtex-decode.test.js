const assert = require("node:assert/strict");
const {
  bitsOfNavtex,
  soundOfNavtex,
  soundOfNavtexBits,
} = require("../../dist/lib/navtex/simulator");
const { toPcm } = require("../../dist/lib/simulation/fsk");
const { useFlows } = require("../support/flow");

const sampleRate = 8000;
const PAUSE = Buffer.alloc(2 * sampleRate * 5);
const node = (properties) => ({ id: "n", type: "navtex-decode", ...properties });
const soundOf = (request) => toPcm(soundOfNavtex(request, { sampleRate }));
const soundOfText = (text, options) =>
  toPcm(soundOfNavtexBits(bitsOfNavtex(text, options), { sampleRate }));
const audio = (...sounds) => ({ payload: Buffer.concat([...sounds, PAUSE]), sampleRate });

describe("navtex-decode", () => {
  const startFlow = useFlows();

  it("sends the message with its header and a printout", async () => {
    const flow = await startFlow([node()]);
    const sound = soundOf({ station: "S", subject: "B", number: 12, text: "GALE 8\nSOON" });
    await flow.send("n", { ...audio(sound), filename: "518.raw" });
    const { topic, payload, printout, filename } = await flow.nextSent("n");
    assert.deepEqual(
      [topic, payload.text, payload.complete, printout, filename],
      ["SB12", "GALE 8\nSOON", true, "ZCZC SB12\nGALE 8\nSOON\nNNNN\n", "518.raw"],
    );
    await flow.status("n", /^SB12$/);
  });

  it("filters by station and subject, but not subject D or what has no readable header", async () => {
    const flow = await startFlow([node({ stations: "e, k", subjects: "A" })]);
    const messages = ["EA01", "SA02", "KB03", "SD04", "KA05"].map(
      (id) => `\nZCZC ${id}\nTEXT\nNNNN\n`,
    );
    const faded = bitsOfNavtex("\nZCZC SB06\nTEXT\nNNNN\n");
    const subject = bitsOfNavtex("\nZCZC S", { ending: 0 }).length;
    faded.fill(1, subject, subject + 7).fill(1, subject + 35, subject + 42);
    await flow.send(
      "n",
      audio(
        soundOfText(`THE LAST WORDS\nNNNN\n${messages.join("")}`),
        toPcm(soundOfNavtexBits(faded, { sampleRate })),
      ),
    );
    await flow.nextSent("n", ({ topic }) => topic.endsWith("06"));
    assert.deepEqual(
      flow.sent("n").map(({ topic }) => topic),
      ["****", "EA01", "SD04", "KA05", "S*06"],
    );
    assert.equal(
      flow.sent("n")[0].printout,
      "(start not received)\nTHE LAST WORDS\n(incomplete)\n",
    );
  });

  it("raises radio-alarm for subject D, with the position in the text", async () => {
    const flow = await startFlow([
      node({ wires: [["alarm"]] }),
      { id: "alarm", type: "radio-alarm" },
    ]);
    const rescue = { station: "S", subject: "D", number: 7, text: "RAFT ADRIFT 50-12N 004-30W" };
    await flow.send("n", audio(soundOf({ subject: "A" }), soundOf(rescue)));
    await flow.nextSent("alarm", ({ topic }) => topic === "raised");
    assert.deepEqual(
      flow.sent("alarm", 0).map(({ payload }) => [payload.id, payload.position]),
      [["navtex-SD07", { latitude: 50.2, longitude: -4.5 }]],
    );
  });

  it("logs a message that a deploy cuts off, and sends it again", async () => {
    const nodes = [node({ wires: [["next"]] }), { id: "next", type: "helper" }];
    const flow = await startFlow(nodes);
    await flow.send("n", {
      payload: soundOfText("\nZCZC SA12\nBUOY ADRIFT\n", { ending: 0 }),
      sampleRate,
    });
    await flow.deploy(nodes);
    const { printout } = await flow.nextReceived("next", ({ repeated }) => repeated);
    assert.equal(printout, "ZCZC SA12\nBUOY ADRIFT\n(incomplete)\n");
    assert.match(flow.complaints().join(), /flow stopped.*SA12.*BUOY ADRIFT/);
  });

  it("names a wrong filter, and refuses what is no audio", async () => {
    const flow = await startFlow([node(), node({ id: "wrong", subjects: "1" })]);
    await flow.status("wrong", /subjects must be letters/i);
    await assert.rejects(flow.send("n", { payload: "ZCZC" }), /must be a Buffer/);
  });
});
