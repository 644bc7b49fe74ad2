// The demodulator is tested through DSC, whose calls are either read exactly or not at all.
const assert = require("node:assert/strict");
const air = require("../../../dist/dev/bench/audio/propagation");
const { seededRandom } = require("../../../dist/lib/core/random");
const { toPcm } = require("../../../dist/lib/simulation/fsk");
const {
  ALERT,
  TEST_CALL,
  audioOf,
  bitsOf,
  decode,
  hear,
  soundOf,
} = require("../../support/dsc-audio");

const BITS = bitsOf(ALERT);
const MF = { band: "mf-hf" };
const symbolsIn = ({ samples }, options) => decode([toPcm(samples)], options).symbols;

describe("the FSK demodulator", () => {
  for (const sampleRate of [8000, 11_025, 22_050, 44_100, 48_000]) {
    it(`reads both bands at ${sampleRate} Hz`, () => {
      for (const band of ["vhf", "mf-hf"]) {
        assert.deepEqual(hear(BITS, { band, sampleRate }).symbols, [ALERT]);
      }
    });
  }

  for (const [centre, inverted] of [
    [500, false],
    [975, true],
    [1712, false],
    [2500, true],
  ]) {
    it(`finds tones around ${centre} Hz${inverted ? ", swapped" : ""}, strong or weak`, () => {
      for (const [snr, dots] of [
        [60, 200],
        [-6, 20],
      ]) {
        const { calls, damaged } = hear(bitsOf(ALERT, { dots }), { ...MF, centre, inverted, snr });
        assert.deepEqual([calls.map((call) => call.inverted), damaged], [[inverted], []]);
        assert.ok(Math.abs(calls[0].tuningOffset - (centre - 1700)) <= 3);
      }
    });
  }

  it("gives a lower quality for a weaker signal", () => {
    const [strong, weak] = [20, -9].map((snr) => hear(BITS, { ...MF, snr }).calls[0].quality);
    assert.ok(strong === 1 && weak < 1 && weak > 0.9, `${strong} and ${weak}`);
  });

  for (const [name, options] of Object.entries({
    "a clock that is 1% fast": { clockError: 0.01 },
    "a clock that is 1% slow": { clockError: -0.01 },
    "a transmitter whose phase jumps": { phaseJumps: true },
  })) {
    it(`follows ${name}`, () => {
      assert.deepEqual(hear(BITS, { ...options, ...MF, snr: -4 }).symbols, [ALERT]);
      assert.deepEqual(hear(BITS, options).symbols, [ALERT]);
    });
  }

  it("reads audio that is faint, clipped or offset", () => {
    for (const band of ["vhf", "mf-hf"]) {
      const { samples } = soundOf(BITS, { band });
      for (const change of [(x) => x / 200, (x) => x * 300, (x) => x + 0.5]) {
        assert.deepEqual(symbolsIn({ samples: samples.map(change) }, { band }), [ALERT]);
      }
    }
  });

  it("reads VHF with either tone much the louder, as de-emphasis or its lack makes it", () => {
    for (const hz of [900, 2600]) {
      assert.deepEqual(symbolsIn(air.throughFilter(soundOf(BITS), hz, 1000)), [ALERT]);
    }
  });

  it("reads a call whose dots and first phasing a squelch has cut off", () => {
    assert.deepEqual(hear(BITS.slice(70), { snr: 100 }).symbols, [ALERT]);
  });

  it("reads through a carrier, even on one of the tones", () => {
    for (const hz of [1615, 1900]) {
      const sound = air.withCarrier(soundOf(BITS, { ...MF, snr: 0, before: 1.5 }), hz, 15);
      assert.deepEqual(symbolsIn(sound, MF), [ALERT]);
    }
  });

  it("reads through static crashes", () => {
    const sound = air.withCrashes(soundOf(BITS, { ...MF, snr: 0 }), 1, seededRandom(1));
    assert.deepEqual(symbolsIn(sound, MF), [ALERT]);
  });

  it("reads two stations at once", () => {
    const first = soundOf(bitsOf(TEST_CALL), { ...MF, centre: 1200 }).samples;
    const second = soundOf(BITS, { ...MF, centre: 1700, seed: 2, before: 0.5 }).samples;
    const samples = first.map((sample, index) => sample + (second[index] ?? 0) / 2);
    assert.deepEqual(symbolsIn({ samples }, MF), [ALERT, TEST_CALL]);
  });

  for (const offset of [0, 40, 100, 170, 600]) {
    it(`reads a weak answer that follows a strong call at once, ${offset} Hz off`, () => {
      const call = soundOf(bitsOf(TEST_CALL), { ...MF, snr: 25, after: 0.005 }).samples;
      const answer = soundOf(BITS, { ...MF, centre: 1700 + offset, snr: 5, before: 0 }).samples;
      const chunks = [toPcm(call), toPcm(answer.map((sample) => sample / 10))];
      assert.deepEqual(decode(chunks, MF).symbols, [TEST_CALL, ALERT]);
    });
  }

  it("reads a run of one symbol whose tones differ by 10 dB, and takes it for no carrier", () => {
    const { samples } = soundOf(bitsOf(TEST_CALL), { ...MF, before: 0, snr: 40 });
    const bits = bitsOf(TEST_CALL);
    const tilted = samples.map((sample, at) => (bits[Math.floor(at / 80)] ? sample : sample / 3));
    assert.deepEqual(symbolsIn({ samples: tilted }, MF), [TEST_CALL]);
  });

  for (const offset of [60, 130, 200]) {
    it(`leaves a damaged call for the station that follows it ${offset} Hz off`, () => {
      const damaged = audioOf(bitsOf(ALERT.with(3, 77), { ecc: 0 }), { ...MF, after: 0.5 });
      const next = audioOf(BITS, { ...MF, centre: 1700 + offset, before: 0, seed: 2 });
      assert.deepEqual(decode([damaged, next], MF).symbols, [ALERT]);
    });
  }

  it("makes no damaged call of an overdriven signal's harmonics", () => {
    for (let centre = 500; centre <= 850; centre += 50) {
      const { samples } = soundOf(bitsOf(ALERT, { dots: 200 }), { ...MF, centre, snr: 40 });
      const { symbols, damaged } = decode([toPcm(samples.map((sample) => 60 * sample))], MF);
      assert.deepEqual([symbols, damaged], [[ALERT], []]);
    }
  });

  it("hears nothing in noise or in silence, and then the call that follows", () => {
    for (const band of ["vhf", "mf-hf"]) {
      const noise = toPcm(air.whiteNoise(8000 * 20, 0.2, seededRandom(3)));
      const heard = decode([noise, Buffer.alloc(16_000 * 20), audioOf(BITS, { band })], { band });
      assert.deepEqual([heard.symbols, heard.damaged], [[ALERT], []]);
    }
  });
});
