const assert = require("node:assert/strict");
const { FskModulator, modulateFsk, toPcm } = require("../../../dist/lib/simulation/fsk");
const { checkProperty, fc } = require("../../support/properties");

const VHF = { sampleRate: 48000, baud: 1200, one: 1300, zero: 2100 };
const BITS = [1, 0, 0, 1, 1, 1, 0, 1, 0, 1, 0, 0];

function largestStep(samples) {
  return Math.max(...samples.subarray(1).map((each, index) => Math.abs(each - samples[index])));
}

describe("the FSK modulator", () => {
  it("gives each bit its tone for its time", () => {
    const options = { sampleRate: 8000, baud: 1000, one: 1000, zero: 2000, amplitude: 1 };
    const tenths = [...modulateFsk([1, 0], options)].map((each) => Math.round(each * 10) + 0);
    assert.deepEqual(tenths, [0, 7, 10, 7, 0, -7, -10, -7, 0, 10, 0, -10, 0, 10, 0, -10]);
  });

  it("keeps the phase continuous, unless it is asked for jumps", () => {
    const steepest = (0.5 * 2 * Math.PI * VHF.zero) / VHF.sampleRate;
    assert.ok(largestStep(modulateFsk(BITS, VHF)) <= steepest);
    assert.ok(largestStep(modulateFsk(BITS, { ...VHF, phaseJumps: true })) > 3 * steepest);
  });

  it("gives the same wave at a rate at which bits begin between samples", () => {
    const fine = modulateFsk(BITS, VHF);
    const coarse = modulateFsk(BITS, { ...VHF, sampleRate: 8000 });
    assert.equal(coarse.length, 80);
    assert.ok(coarse.every((each, index) => Math.abs(each - fine[6 * index]) < 1e-6));
  });

  it("speeds up the bits and the tones alike for a clock error", () => {
    const fast = modulateFsk(BITS, { ...VHF, clockError: 0.25 });
    assert.deepEqual(fast, modulateFsk(BITS, { ...VHF, sampleRate: 38400 }));
  });

  it("gives the same sound in pieces of any size", () => {
    const rates = fc.integer({ min: 8000, max: 48000 });
    checkProperty(
      fc.property(rates, fc.integer({ min: 1, max: 99 }), (sampleRate, size) => {
        const modulator = new FskModulator(BITS, { ...VHF, sampleRate });
        const samples = [];
        while (modulator.remaining > 0) samples.push(...modulator.read(size));
        assert.deepEqual(samples, [...modulateFsk(BITS, { ...VHF, sampleRate })]);
        assert.equal(modulator.read(size).length, 0);
      }),
    );
  });

  it("writes 16-bit little-endian samples, and clips them", () => {
    assert.equal(toPcm(Float32Array.of(0, 0.25, 3, -3)).toString("hex"), "00000020ff7f0180");
  });
});
