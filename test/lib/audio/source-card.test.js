const assert = require("node:assert/strict");
const { eventually } = require("../../../dist/dev/harness/watched-flow");
const { AudioSource, findSoundCards } = require("../../../dist/lib");
const { readCards, readNamedInputs } = require("../../../dist/lib/audio/sources/find-cards");
const { explainEnd, recorderFor } = require("../../../dist/lib/audio/sources/recorders");
const { parseDevice } = require("../../../dist/lib/audio/sources/values");
const { isAlive, tone, useFakeRecorder } = require("../../support/audio-sources");
const { checkProperty, fc } = require("../../support/properties");
const { useSources } = require("./source-rig");

describe("audio from a card", () => {
  const open = useSources();
  const recorder = useFakeRecorder();

  it("asks arecord for raw mono through a converting device, and gives whole samples", async () => {
    recorder.install(`
      process.stdout.write(sound.subarray(0, 1001));
      setTimeout(() => process.stdout.write(sound.subarray(1001)), 100);
      setInterval(() => undefined, 1000);`);
    const rig = open({ source: "card", device: "hw:1,0" });
    await rig.until("all audio", () => rig.audio().equals(tone()));
    assert.ok(rig.pieces.every(({ length }) => length % 2 === 0));
    assert.equal(
      recorder.starts()[0].args.join(" "),
      "--device=plughw:1,0 -t raw -f S16_LE -c 1 -r 12000",
    );
  });

  it("refuses a name that is an option or a command, and passes any other as one value", () => {
    for (const device of ["-l", " --help", "tee:default,'|ls',raw", "file:\\174ls", "a\nb"]) {
      assert.throws(() => new AudioSource({ source: "card", device }), /device must be/);
    }
    checkProperty(
      fc.property(fc.stringMatching(/^[a-g][^\0-\x1f|\\]{0,30}$/), (name) => {
        const device = parseDevice(name);
        assert.equal(recorderFor("linux", device, 8000).args[0], `--device=${device}`);
        const { args, env } = recorderFor("win32", device, 8000);
        assert.deepEqual(args, recorderFor("win32", "default", 8000).args);
        assert.deepEqual([env.AUDIODRIVER, env.AUDIODEV], ["waveaudio", device]);
      }),
    );
  });

  for (const [words, advice] of [
    ["arecord: main:831: audio open error: Device or resource busy", /^The sound card is busy/],
    ["arecord: main:831: audio open error: Permission denied", /usermod -aG audio/],
    ["arecord: pcm_read:2221: read error: No such device", /not found.*group audio/],
    ["arecord: set_params:1349: Channels count non available", /plughw/],
    ["arecord: main:831: audio open error: Host is down", /sound server/],
    ["something new", /^It ended\./],
  ]) {
    it(`quotes and explains "${words}"`, () => {
      const printed = `Recording raw data 'stdin' : Mono\n${words}\n`;
      const { message } = explainEnd(recorderFor("linux", "mine", 8000), printed, "It ended.");
      assert.match(message, advice);
      assert.ok(message.endsWith(`The device is "mine". arecord said: ${words}`), message);
    });
  }

  it("tries a missing recorder ever more seldom, tells of it once, and finds it later", async () => {
    const rig = open({ source: "card" });
    const waits = [];
    const after = rig.clock.after.bind(rig.clock);
    rig.clock.after = (ms, action) => (waits.push(ms), after(ms, action));
    await rig.clock.advance(40_000);
    assert.deepEqual(waits.slice(0, 7), [500, 1000, 2000, 4000, 8000, 10_000, 10_000]);
    recorder.install("setInterval(() => process.stdout.write(sound), 20)");
    await rig.clock.advance(5500);
    await rig.until("sound", () => rig.source.state.status === "hearing");
    assert.equal(rig.faults.length, 1);
    assert.match(rig.faults[0].message, /arecord is missing: install alsa-utils/);
  });

  it("kills a recorder that hangs before it starts the next", async () => {
    recorder.install(`
      process.on("SIGTERM", () => undefined);
      console.error("overrun!!! (at least 812.204 ms long)");
      setInterval(() => undefined, 1000);`);
    const rig = open({ source: "card" });
    await eventually("its start", () => rig.warnings.length > 0);
    await rig.clock.advance(5900);
    assert.match(rig.faults[0].message, /^arecord has given no audio for 5 s/);
    assert.equal(recorder.starts().length, 1);
    await rig.until("a second start", () => recorder.starts().length === 2);
    assert.equal(isAlive(recorder.starts()[0].pid), false);
  });

  it("does not take audio at another rate than it asked for", async () => {
    recorder.install(`
      console.error("Warning: rate is not accurate (requested = 12000Hz, got = 48000Hz)");
      record();`);
    const rig = open({ source: "card", device: "dsnoop:1" });
    await rig.until("the fault", () => rig.faults.length > 0);
    assert.match(rig.faults[0].message, /plughw.*got = 48000Hz/);
  });

  it("tells of many overruns once, and goes on", async () => {
    recorder.install(`
      record();
      setInterval(() => console.error("overrun!!! (at least 12.204 ms long)"), 10);`);
    const rig = open({ source: "card" });
    await rig.until("audio", () => rig.pieces.length > 2);
    assert.match(rig.warnings.join("\n"), /^Audio was lost in an overrun of arecord.*busy\.$/);
    assert.deepEqual(rig.faults, []);
  });

  it("leaves no recorder, timer or listener when it is closed at once", async () => {
    recorder.install("record()");
    const listeners = process.listenerCount("exit");
    const rig = open({ source: "card" });
    assert.equal(process.listenerCount("exit"), listeners + 1);
    await rig.close();
    assert.deepEqual([process.listenerCount("exit"), rig.clock.pendingTimers], [listeners, 0]);
    assert.deepEqual([rig.states, rig.faults], [[{ status: "closed" }], []]);
  });

  describe("the list of cards", () => {
    const CARDS = `**** List of CAPTURE Hardware Devices ****
card 0: PCH [HDA Intel PCH], device 2: ALC892 Alt Analog [ALC892 Alt Analog]
  Subdevices: 1/1
  Subdevice #0: subdevice #0
card 3: Device_1 [Dongle [B], v2], device 0:  []
`;
    const NAMES = `null
    Discard all samples (playback) or generate zero samples (capture)
pulse
    PulseAudio Sound Server
left
hw:CARD=PCH,DEV=2
    HDA Intel PCH, ALC892 Alt Analog
    Direct hardware device without any conversions
`;

    it("names each card by its id, and adds the inputs that are no card", async () => {
      recorder.install(
        `console.log(process.argv[2] === "-l" ? ${JSON.stringify(CARDS)} : ${JSON.stringify(NAMES)})`,
      );
      assert.deepEqual(await findSoundCards(), [
        { device: "plughw:CARD=PCH,DEV=2", name: "HDA Intel PCH, ALC892 Alt Analog" },
        { device: "plughw:CARD=Device_1,DEV=0", name: "Dongle [B], v2" },
        { device: "pulse", name: "PulseAudio Sound Server" },
        { device: "left", name: "left" },
      ]);
    });

    it("finds a card whatever it calls itself", () => {
      checkProperty(
        fc.property(fc.string(), (name) => {
          const list = `card 1: Id [${name}], device 0: USB Audio [USB Audio]\n`;
          assert.deepEqual(readCards(list)[0].device, "plughw:CARD=Id,DEV=0");
          assert.equal(readNamedInputs(`mine\n    ${name}\n`)[0].device, "mine");
        }),
      );
    });

    it("says why it cannot be had", async () => {
      await assert.rejects(findSoundCards(), /install alsa-utils/);
      recorder.install('console.error("no luck"); process.exitCode = 1');
      await assert.rejects(findSoundCards(), /could not list the cards. no luck/);
    });
  });
});
