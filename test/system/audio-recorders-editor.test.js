// The real recorders run on an ALSA configuration that has only files for cards, so they cannot
// reach this computer's own. Such a card is not paced.
const assert = require("node:assert/strict");
const { mkdtempSync, readFileSync, rmSync, writeFileSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { NodeRed } = require("../../dist/dev/harness/node-red");
const { eventually } = require("../../dist/dev/harness/watched-flow");
const { AudioSource, systemClock } = require("../../dist/lib");
const { recordFromCard } = require("../../dist/lib/audio/sources/card");
const { recorderFor } = require("../../dist/lib/audio/sources/recorders");
const { isAlive, samplesOf, strengthAt, tone } = require("../support/audio-sources");
const { openEditor } = require("../support/editor");
const { requireProgram } = require("../support/programs");
const { useCleanUp } = require("../support/protocols");

const MONO = tone({ seconds: 3, peak: 0.5 });
const LABEL = "<img src=x onerror=alert(1)> & co";

function inStereo(mono) {
  return Buffer.from(Int16Array.from(samplesOf(mono).flatMap((each) => [each, each])).buffer);
}

describe("the real recorders", function () {
  this.timeout(180_000);
  const closeLater = useCleanUp();
  let folder;

  before(() => {
    requireProgram("arecord", "alsa-utils");
    requireProgram("sox");
    folder = mkdtempSync(join(tmpdir(), "serial-radio-"));
    const card = (name, bytes) => {
      writeFileSync(join(folder, name), bytes);
      return `type file; slave.pcm { type null }; file "/dev/null"; infile "${join(folder, name)}"`;
    };
    const stereo = inStereo(tone({ seconds: 3, peak: 0.5, sampleRate: 48_000 }));
    process.env.ALSA_CONFIG_PATH = join(folder, "alsa.conf");
    writeFileSync(
      process.env.ALSA_CONFIG_PATH,
      `pcm.mono { ${card("mono.raw", MONO)}; hint { show on; description "${LABEL}" } }
       pcm.stereo {
         type plug
         slave { pcm { ${card("stereo.raw", stereo)} }; rate 48000; channels 2; format S16_LE }
       }`,
    );
  });

  after(() => {
    delete process.env.ALSA_CONFIG_PATH;
    if (folder) rmSync(folder, { recursive: true, force: true });
  });

  /** Records a second, or until the recorder fails. */
  async function record(platform, device) {
    const [pieces, enough] = [[], new AbortController()];
    let failure;
    await recordFromCard(recorderFor(platform, device, 12_000), {
      clock: systemClock,
      sampleRate: 12_000,
      signal: enough.signal,
      take: (samples) =>
        pieces.push(samples) && Buffer.concat(pieces).length >= 24_000 && enough.abort(),
      fail: (error) => (failure = error),
      warn: assert.fail,
    });
    return { audio: Buffer.concat(pieces).subarray(0, 24_000), failure };
  }

  // On a system without a driver of its own in the table, sox takes its default, which here is ALSA.
  for (const [program, platform] of [
    ["arecord", "linux"],
    ["sox", "freebsd"],
  ]) {
    it(`${program} makes 12 kHz mono of a card that has only 48 kHz stereo`, async () => {
      const { audio } = await record(platform, "stereo");
      assert.equal(audio.length, 24_000);
      assert.equal(strengthAt(1000, audio, 12_000).toFixed(1), "0.5");
    });

    it(`${program}'s words about an unknown card reach the error`, async () => {
      const { failure } = await record(platform, "no such; name");
      assert.match(failure.message, new RegExp(`not found.*${program} said: .*no such; name`));
    });
  }

  it("arecord's samples come unchanged, and at a bounded pace though it has none", async () => {
    const startedAt = performance.now();
    const source = closeLater(new AudioSource({ source: "card", device: "mono" }));
    const pieces = [];
    source.on("audio", ({ audio }) => pieces.push(audio));
    await eventually("five pieces", () => pieces.length >= 5);
    const audio = Buffer.concat(pieces);
    assert.ok(audio.subarray(0, MONO.length).equals(MONO));
    // The last piece that was read is ahead of its time, and can be all that the pipe holds.
    const allowed = 8 * 24 * (performance.now() - startedAt) + 2 ** 18;
    assert.ok(audio.length < allowed, `${audio.length} bytes`);
  });

  it("the form lists a card as text, whose recorder then ends with a killed Node-RED", async () => {
    const flows = [
      { id: "audio", type: "radio-audio", source: "sim", wires: [["debug"]] },
      { id: "debug", type: "debug", active: false, wires: [] },
    ];
    const nodeRed = closeLater(await NodeRed.start({ flows }));
    const editor = closeLater(await openEditor(nodeRed));
    const form = await editor.openForm("audio");
    await form.getByLabel("Source").selectOption("udp");
    assert.equal(await form.getByLabel("Sample rate").getAttribute("placeholder"), "48000");
    await form.getByLabel("Source").selectOption("card");
    await form.getByLabel("Card", { exact: true }).pressSequentially("-l");
    await form.getByText(/device must be the name of a sound card/).waitFor();
    await form.getByText(LABEL).click();
    await editor.saveForm();
    assert.deepEqual([await editor.invalidNodes(), editor.errors], [[], []]);

    await nodeRed.deploy(await editor.page.evaluate(() => RED.nodes.createCompleteNodeSet()));
    await nodeRed.nextSent("audio", ({ payload }) => payload.includes(MONO.subarray(0, 240)));
    const pid = await nodeRed.evaluate(() => process.pid);
    const recorder = Number(readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8"));
    assert.equal(readFileSync(`/proc/${recorder}/comm`, "utf8"), "arecord\n");
    await nodeRed.stop("SIGKILL");
    await eventually("the recorder's end", () => !isAlive(recorder));
  });
});
