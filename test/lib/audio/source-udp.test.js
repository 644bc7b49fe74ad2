const assert = require("node:assert/strict");
const { eventually } = require("../../../dist/dev/harness/watched-flow");
const { VirtualClock } = require("../../../dist/lib");
const { DatagramJoiner } = require("../../../dist/lib/audio/sources/datagrams");
const { UdpPace } = require("../../../dist/lib/audio/sources/udp-pace");
const { parseHost } = require("../../../dist/lib/audio/sources/values");
const { freeUdpPort, openUdp, tone } = require("../../support/audio-sources");
const { checkProperty, chunksOf, fc } = require("../../support/properties");
const { useSources } = require("./source-rig");

describe("audio from UDP", () => {
  const open = useSources();
  let sender;
  beforeEach(async () => (sender = await openUdp()));
  afterEach(() => sender.close());

  it("joins many small datagrams of odd lengths into a few pieces", async () => {
    const listenPort = await freeUdpPort();
    const rig = open({ source: "udp", listenPort });
    await rig.clock.advance(0);
    const sound = tone({ seconds: 0.5 });
    for (let at = 0; at < sound.length; at += 201) {
      await sender.send(sound.subarray(at, at + 201), listenPort);
    }
    await rig.until("all audio", () => rig.audio().equals(sound));
    assert.ok(rig.pieces.length <= 3 && rig.pieces.every(({ length }) => length % 2 === 0));
    assert.equal(rig.source.sampleRate, 48_000);
  });

  it("says that its port is in use, and takes it when it is free", async () => {
    const rival = await openUdp();
    const rig = open({ source: "udp", listenPort: rival.port });
    await eventually("the fault", () => rig.faults.length > 0);
    assert.match(rig.source.state.reason, new RegExp(`^UDP port ${rival.port} is in use`));
    await rival.close();
    await rig.until("sound", async () => {
      await sender.send(tone(), rival.port);
      await rig.clock.advance(100);
      return rig.source.state.status === "hearing";
    });
    assert.equal(rig.faults.length, 1);
  });

  it("is deaf after 5 s without audio, and frees its port when it closes", async () => {
    const listenPort = await freeUdpPort();
    const rig = open({ source: "udp", listenPort });
    await rig.clock.advance(4900);
    assert.equal(rig.source.state.status, "starting");
    await rig.clock.advance(60_000);
    assert.deepEqual(
      rig.faults.map(({ code }) => code),
      ["TIMEOUT"],
    );
    await rig.close();
    assert.equal(rig.clock.pendingTimers, 0);
    const next = open({ source: "udp", listenPort });
    await next.until("audio", () => sender.send(tone(), listenPort).then(() => next.pieces[0]));
    assert.deepEqual(next.faults, []);
  });

  it("takes only an address for its host", () => {
    assert.deepEqual(
      ["localhost", " 0.0.0.0 ", "::1"].map((host) => parseHost(host)),
      ["127.0.0.1", "0.0.0.0", "::1"],
    );
    for (const host of ["127.0.0.1:7355", "256.1.1.1", "1.2.3", "1.2.3.4.", "shack", ""]) {
      assert.throws(() => parseHost(host), /host must be an address of this computer/);
    }
  });

  describe("half samples", () => {
    const join = (datagrams, senderOf = () => "sdr") => {
      const joiner = new DatagramJoiner();
      return Buffer.concat(datagrams.map((each, at) => joiner.take(each, senderOf(at))));
    };

    it("are put together however the stream is cut", () => {
      const sounds = fc
        .record({ hz: fc.integer({ min: 300, max: 3000 }), peak: fc.constantFrom(0, 0.001, 0.9) })
        .map(tone);
      checkProperty(
        fc.property(
          sounds.chain((sound) => fc.tuple(fc.constant(sound), chunksOf(sound))),
          ([sound, chunks]) => join(chunks).equals(sound),
        ),
      );
    });

    it("shift nothing after a stray or a lost datagram", () => {
      const [sound, stray] = [tone(), Buffer.from("X")];
      assert.deepEqual(join([stray, sound]), sound);
      assert.deepEqual(join([stray, sound.subarray(0, 8)], String), sound.subarray(0, 8));
      const [first, third] = [sound.subarray(0, 500), sound.subarray(1001, 1502)];
      assert.deepEqual(join([first, third]), Buffer.concat([first, third.subarray(1)]));
    });
  });

  describe("its pace", () => {
    /** Sends twice a second for half a minute. */
    async function send(samplesPerSecond) {
      const [clock, warnings, failures] = [new VirtualClock(), new Set(), []];
      const pace = new UdpPace({
        clock,
        sampleRate: 48_000,
        warn: (text) => warnings.add(text),
        fail: ({ message }) => failures.push(message),
      });
      let seconds = 0;
      for (let count = 0; count < 60; count++) {
        if (pace.admits(samplesPerSecond)) seconds += samplesPerSecond / 2 / 48_000;
        await clock.advance(500);
      }
      return { seconds, warnings: [...warnings].join("\n"), failures };
    }

    it("keeps failing at a wrong rate or in stereo", async () => {
      assert.deepEqual(await send(48_000), { seconds: 30, warnings: "", failures: [] });
      const { failures } = await send(96_000);
      assert.equal(failures.length, 20);
      assert.match(failures[0], /^About 96000 samples .* not 48000.*mono\.$/);
      assert.match((await send(44_100)).failures[0], /^About 44100 samples/);
    });

    it("is limited in a flood", async () => {
      const { seconds, warnings } = await send(100 * 48_000);
      assert.equal(seconds, 350);
      assert.match(warnings, /Datagrams are dropped/);
    });
  });
});
