const assert = require("node:assert/strict");
const { NodeRed } = require("../../dist/dev/harness/node-red");
const { useFakeRecorder } = require("../support/audio-sources");
const { useCleanUp } = require("../support/protocols");

const audio = (properties) => ({ id: "audio", type: "radio-audio", ...properties });
const looksOf = ({ fill, shape }) => `${fill} ${shape}`;

describe("an audio watch in a real Node-RED", () => {
  const closeLater = useCleanUp();
  const recorder = useFakeRecorder();
  const startNodeRed = async (flows) => closeLater(await NodeRed.start({ flows }));

  it("raises one deaf alarm through a Status node while its recorder keeps ending, and ends it", async () => {
    recorder.install(`
      process.stdout.write(sound);
      console.error("arecord: pcm_read:2221: read error: Input/output error");
      process.exitCode = 1;`);
    const flow = await startNodeRed([
      audio({ name: "HF watch" }),
      { id: "catch", type: "catch" },
      { id: "status", type: "status", scope: ["audio"], wires: [["alarm"]] },
      { id: "alarm", type: "radio-alarm" },
    ]);
    await flow.until("four starts", () => recorder.starts().length >= 4);
    const { payload } = await flow.nextSent("alarm", ({ topic }) => topic === "raised");
    assert.match(payload.summary, /HF watch.*arecord has ended with code 1/);
    const looks = flow.all("status", "audio").map(({ status }) => looksOf(status));
    assert.deepEqual(looks.slice(looks.indexOf("red ring")), ["red ring"]);

    recorder.install("record()");
    await flow.nextSent("alarm", ({ topic }) => topic === "cancelled");
    assert.equal(looksOf(await flow.status("audio", /^-23 dBFS$/)), "green dot");
    const errors = flow.sent("catch").map(({ error }) => error.message);
    assert.equal(errors.length, 1);
    assert.match(errors[0], /arecord said: .*Input\/output error/);
  });
});
