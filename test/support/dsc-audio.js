const { atSignalLevel, withNoise, withSilence } = require("../../dist/dev/bench/audio/propagation");
const { seededRandom } = require("../../dist/lib/core/random");
const { VirtualClock } = require("../../dist/lib/core/virtual-clock");
const { DscDecoder } = require("../../dist/lib/dsc");
const { bitsOfDscCall, soundOfDscBits } = require("../../dist/lib/dsc/simulator/audio");
const { toPcm } = require("../../dist/lib/simulation/fsk");

const SHIP = [99, 91, 23, 45, 60];
const COAST = [99, 90, 0, 0, 10];
const NONE = (count) => Array(count).fill(126);
/** Sinking at 50°12' N 4°30' W, at 12:00. */
const DETAILS = [105, 15, 1, 20, 4, 30, 12, 0];
const ALERT = [112, ...SHIP, ...DETAILS, 109, 127];
const TEST_CALL = [120, ...COAST, 108, ...SHIP, 118, 126, ...NONE(6), 117];
const DECIMALS = [100, 12, 34, 56, 78];
const FREQUENCIES = { vhf: "156.525 MHz", "mf-hf": "2187.5 kHz" };

/** The bits as a receiver gives them, with noise before and after. */
function soundOf(bits, options = {}) {
  const {
    band = "vhf",
    sampleRate = 8000,
    snr = 20,
    seed = 1,
    before = 0.3,
    after = 0.6,
  } = options;
  const samples = soundOfDscBits(bits, { ...options, band, sampleRate });
  const sound = withSilence(atSignalLevel({ samples, sampleRate }), before, after);
  return withNoise(sound, snr, seededRandom(seed));
}

const audioOf = (bits, options) => toPcm(soundOf(bits, options).samples);

function startDecoder({ band = "vhf", sampleRate = 8000 } = {}) {
  const clock = new VirtualClock();
  const decoder = new DscDecoder({ frequency: FREQUENCIES[band], sampleRate, clock });
  const heard = { decoder, clock, calls: [], repeated: [], errors: [], damaged: [] };
  decoder.on("call", ({ call, repeated }) => {
    heard.calls.push(call);
    heard.repeated.push(repeated);
  });
  decoder.on("fault", ({ error }) => heard.errors.push(error));
  decoder.on("damaged", ({ symbols }) => heard.damaged.push(symbols));
  return heard;
}

/** All that a decoder makes of the chunks, up to its close. */
function decode(chunks, options) {
  const heard = startDecoder(options);
  for (const chunk of chunks) heard.decoder.write(chunk);
  heard.decoder.close();
  return { ...heard, symbols: heard.calls.map(({ symbols }) => symbols) };
}

const hear = (bits, options) => decode([audioOf(bits, options)], options);

module.exports = {
  ALERT,
  COAST,
  DECIMALS,
  DETAILS,
  NONE,
  SHIP,
  TEST_CALL,
  audioOf,
  bitsOf: bitsOfDscCall,
  decode,
  hear,
  soundOf,
  startDecoder,
};
