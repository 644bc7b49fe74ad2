const { seededRandom } = require("../../../dist/lib/core/random");
const { NavtexReader } = require("../../../dist/lib/navtex/reader");
const { bitsOfNavtex } = require("../../../dist/lib/navtex/simulator");

const CLEAN = 12;
const TEXT =
  "GALE WARNING 041\nVESSEL ADRIFT IN 50-12.5N 004-30.0W AT 1200 UTC.\nKEEP A SHARP LOOKOUT";

const normal = (random) =>
  Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());

/** The soft bits that a demodulator makes of noise. */
function noise(count, seed = 1) {
  const random = seededRandom(seed);
  return Array.from({ length: count }, () => 1.5 * normal(random));
}

const softOf = (bits) => bits.map((bit) => (bit ? CLEAN : -CLEAN));

/** True log-likelihood ratios with this mean. At 4.5, one bit in 15 is wrong. */
function weakened(soft, mean, seed) {
  const random = seededRandom(seed);
  return soft.map((each) => Math.sign(each) * mean + Math.sqrt(2 * mean) * normal(random));
}

const PHASING = 16;
const emission = (text, options) => softOf(bitsOfNavtex(text, { phasing: PHASING, ...options }));
const framed = (text = TEXT, header = "SA12") => `\nZCZC ${header}\n${text}\nNNNN\n`;

/** The first bit of the DX copy of the word that follows this start of an emission's text. */
const bitAfter = (start) => bitsOfNavtex(start, { phasing: PHASING, ending: 0 }).length;

/** Replaces both copies of the character whose DX copy starts at this bit. */
function replaceCharacter(soft, bit, copy = Array(7).fill(0)) {
  return soft.toSpliced(bit, 7, ...copy).toSpliced(bit + 35, 7, ...copy);
}

function listen(soft) {
  const messages = [];
  const reader = new NavtexReader((message) => messages.push(message));
  for (const each of soft) reader.take(each);
  return { reader, messages };
}

function read(...parts) {
  const { reader, messages } = listen(parts.flat());
  reader.end();
  return messages;
}

module.exports = {
  TEXT,
  bitAfter,
  emission,
  framed,
  listen,
  noise,
  read,
  replaceCharacter,
  softOf,
  weakened,
};
