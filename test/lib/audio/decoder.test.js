const assert = require("node:assert/strict");
const { DscDecoder } = require("../../../dist/lib/dsc");
const {
  ALERT,
  DECIMALS,
  audioOf,
  bitsOf,
  decode,
  startDecoder,
} = require("../../support/dsc-audio");
const { checkProperty, chunksOf, fc } = require("../../support/properties");
const { wavOf } = require("../../support/wav");

const BITS = bitsOf(ALERT);
const MF = { band: "mf-hf" };

describe("a decoder of audio", () => {
  it("gives the same calls however raw audio or a WAV file is cut", () => {
    const audio = audioOf(bitsOf(ALERT, { expansion: DECIMALS }), { snr: 8, after: 0 });
    const whole = decode([audio]).calls;
    assert.equal(whole[0].expanded, true);
    const chunks = fc.oneof(chunksOf(audio), chunksOf(wavOf(audio, { length: 0xffffffff })));
    checkProperty(
      fc.property(chunks, (all) => assert.deepEqual(decode(all).calls, whole)),
      40,
    );
    assert.deepEqual(decode([...audio].map((byte) => Buffer.of(byte))).calls, whole);
  });

  it("gives a call within half a second of audio after its end", () => {
    for (const band of ["vhf", "mf-hf"]) {
      const { decoder, calls } = startDecoder({ band });
      decoder.write(audioOf(BITS, { band, after: 0.5 }));
      assert.equal(calls.length, 1);
    }
  });

  it("gives a call when the audio stops with it, and adds an expansion that does come", async () => {
    const { decoder, clock, calls, repeated } = startDecoder(MF);
    const audio = audioOf(bitsOf(ALERT, { expansion: DECIMALS }), { ...MF, before: 0 });
    const end = 2 * 80 * BITS.length;
    decoder.write(audio.subarray(0, end));
    assert.equal(calls.length, 0);
    await clock.advance(1000);
    assert.equal(calls.length, 1);
    decoder.write(audio.subarray(end));
    assert.deepEqual([repeated, calls[1].expanded], [[false, true], true]);
  });

  it("reads on after a pause in mid-call, and in a live stream of long chunks", async () => {
    for (const seconds of [2, 4]) {
      const { decoder, clock, calls, errors } = startDecoder(MF);
      const audio = audioOf(BITS, { ...MF, before: 7 });
      for (let at = 0; at < audio.length; at += 16_000 * seconds) {
        decoder.write(audio.subarray(at, at + 16_000 * seconds));
        await clock.advance(1000 * seconds);
      }
      assert.deepEqual([calls.length, errors], [1, []]);
    }
  });

  it("warns of an alert whose audio has ended, without waiting for more", async () => {
    const { decoder, clock, errors } = startDecoder();
    decoder.write(audioOf(BITS.slice(0, 330), { after: 0 }));
    await clock.advance(3100);
    assert.equal(errors.length, 1);
  });

  it("takes each WAV file for a recording of its own, at its own rate", () => {
    const file = (sampleRate) => wavOf(audioOf(BITS, { sampleRate, after: 0 }), { sampleRate });
    assert.equal(decode([file(8000), file(8000), file(44_100)]).calls.length, 3);
  });

  it("lets other work run during writeInTurns, and keeps the pieces in order", async () => {
    const { decoder, calls } = startDecoder();
    const audio = audioOf(BITS, { before: 30 });
    let turns = 0;
    const timer = setInterval(() => turns++, 0);
    const cut = audio.length - 13_000;
    await Promise.all(
      [audio.subarray(0, cut), audio.subarray(cut)].map((each) => decoder.writeInTurns(each)),
    );
    clearInterval(timer);
    assert.deepEqual([calls.length, turns > 0], [1, true]);
  });

  it("refuses what it cannot use, and says why", async () => {
    const refuses = (action, message) => assert.throws(action, { code: "INVALID_INPUT", message });
    refuses(() => new DscDecoder({ sampleRate: 96_000 }), /sampleRate.*48000/);
    refuses(() => new DscDecoder({ frequency: "88 MHz" }), /no maritime band/);
    const decoder = new DscDecoder();
    refuses(() => decoder.write("RIFF"), /single Buffer/);
    refuses(() => decoder.write(audioOf(BITS)), /sample rate is unknown/);
    decoder.close();
    assert.throws(() => decoder.write(Buffer.alloc(2)), { code: "CLOSED" });
    await assert.rejects(decoder.writeInTurns(Buffer.alloc(2)), { code: "CLOSED" });
  });
});
