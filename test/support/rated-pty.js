const { startPty } = require("./pty");

/** A pseudo-terminal whose simulator hears nothing unless the terminal is set to this rate. */
async function startRatedPty(simulator, baud) {
  const pty = await startPty(simulator);
  const write = simulator.write.bind(simulator);
  simulator.write = (bytes) => {
    pty.heard += bytes.length;
    if (pty.settings().startsWith(`speed ${baud} baud`)) write(bytes);
  };
  return Object.assign(pty, { heard: 0 });
}

module.exports = { startRatedPty };
