/**
 * Makes a simulator's answers differ from the manual's. `rewrite` gets each piece that the device
 * sends as Latin-1 text, and returns what goes on the wire in its place.
 */
function rewriteAnswers(simulator, rewrite) {
  const send = simulator.send.bind(simulator);
  simulator.send = (bytes) => {
    send(rewrite(typeof bytes === "string" ? bytes : Buffer.from(bytes).toString("latin1")));
  };
}

module.exports = { rewriteAnswers };
