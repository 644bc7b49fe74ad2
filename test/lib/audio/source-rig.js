const { AudioSource, VirtualClock } = require("../../../dist/lib");
const { eventually } = require("../../../dist/dev/harness/watched-flow");

/** Call it in a `describe`. It returns `open(options)`, whose source runs on a virtual clock. */
function useSources() {
  const rigs = [];
  afterEach(() => Promise.all(rigs.splice(0).map((rig) => rig.close())));

  return function open(options) {
    const clock = options.clock ?? new VirtualClock();
    const source = new AudioSource({ ...options, clock });
    const rig = {
      clock,
      source,
      pieces: [],
      states: [],
      faults: [],
      warnings: [],
      audio: () => Buffer.concat(rig.pieces),
      /** Lets the clock creep on while a real process or socket does its part. */
      until: (what, look) => eventually(what, () => clock.advance(20).then(look)),
      async close() {
        let isClosed = false;
        void source.close().then(() => (isClosed = true));
        await rig.until("the close", () => isClosed);
      },
    };
    source.on("audio", ({ audio }) => rig.pieces.push(audio));
    source.on("state", (state) => rig.states.push(state));
    source.on("fault", ({ error }) => rig.faults.push(error));
    source.on("warning", (text) => rig.warnings.push(text));
    rigs.push(rig);
    return rig;
  };
}

module.exports = { useSources };
