const assert = require("node:assert/strict");
const { VirtualClock } = require("../../dist/lib/core/virtual-clock");
const { DscReader } = require("../../dist/lib/dsc");

/** Published sentences, with the checksums that they were published with. */
const PUBLISHED = {
  alert: "$CDDSC,12,3380400790,12,06,00,1423108312,2019,,,S,E*6A",
  expansion: "$CDDSE,1,1,A,3380400790,00,45894494*1B",
  cancellation: "$CDDSC,12,3381581370,12,06,00,1423108312,0236,3381581370,,S,*20",
  paddedReport: "$CDDSC,20,3380400790,00,21,26,1423108312,2021,,,B, E*73",
  reportExpansion: "$CDDSE,1,1,A,3380400790,00,46504437*15",
  alertWithoutCategory: "$CDDSC,12,5031105200,,05,00,2380814428,1800,,,R,E*6C",
  relay: "$CDDSC,16,2350763930,12,12,00,2380814428,1800,5031105200,05,S,E*65",
  threeDigitRelay: "$CDDSC,16,0031600010,12,112,00,1423108312,2019,3162009110,12,,*47",
  tenFieldRelay: "$CTDSC,16,0112345670,12,12,09,1474712219,1234,9991212120,00,S*19",
  empty: "$CDDSC,,,,,,,,,,,*7F",
};

/** The sentence with its start character and checksum. */
function sentence(body) {
  const sum = Buffer.from(body).reduce((total, byte) => total ^ byte, 0);
  return `$${body}*${sum.toString(16).toUpperCase().padStart(2, "0")}`;
}

function startReader() {
  const clock = new VirtualClock();
  const reader = new DscReader({ clock });
  const calls = [];
  const errors = [];
  reader.on("call", ({ call }) => calls.push(call));
  reader.on("fault", ({ error }) => errors.push(error));
  return { clock, reader, calls, errors };
}

/** All that a reader makes of the chunks, up to its close. */
function readAll(chunks, options) {
  const { reader, calls, errors } = startReader();
  for (const chunk of chunks) reader.write(chunk, options);
  reader.close();
  return { calls, errors };
}

/** The one call in the text, which must give no error. */
function callOf(text, options) {
  const { calls, errors } = readAll([text], options);
  assert.deepEqual([calls.length, errors], [1, []]);
  return calls[0];
}

function assertHas(call, expected) {
  assert.deepEqual(call, { ...call, ...expected });
}

module.exports = { PUBLISHED, sentence, startReader, readAll, callOf, assertHas };
