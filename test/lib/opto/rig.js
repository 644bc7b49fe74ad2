const { OptoDriver, OptoSimulator, VirtualClock } = require("../../../dist/lib");

const SCAN_EVENTS = ["hit", "tone", "dtmf", "end", "stats", "state", "warning", "takeover"];

/** Keeps the payloads of each event in an array of its name. */
function record(emitter, names) {
  const events = Object.fromEntries(names.map((name) => [name, []]));
  for (const name of names) emitter.on(name, (payload) => events[name].push(payload));
  return events;
}

/** So many frequencies, 25 kHz apart from 150 MHz. */
function frequencies(count) {
  return Array.from({ length: count }, (_, index) => 150_000_000 + 25_000 * index);
}

/** A connected driver, its scanner and its simulator on a virtual clock. */
async function optoBench({ baud = 19200, driver: options, ...simulation } = {}) {
  const clock = new VirtualClock();
  const sim = new OptoSimulator({ clock, baud, ...simulation });
  const driver = new OptoDriver({ port: sim, baud, ...options });
  const run = (work) => clock.run(work);
  await run(driver.identify());
  const scanner = driver.createScanner();

  async function until(isTrue, limitMs = 10_000) {
    for (const end = clock.now() + limitMs; !isTrue(); await clock.advance(10)) {
      if (clock.now() > end) throw new Error(`Not within ${limitMs} ms: ${isTrue}`);
    }
  }

  /** The frames from now on, as hexadecimal text. */
  function trace() {
    const frames = { sent: [], received: [] };
    driver.on("frame", ({ direction, hex }) => frames[direction].push(hex));
    return frames;
  }

  const scan = (channels, settings) => run(scanner.start(channels, settings));
  const events = record(scanner, SCAN_EVENTS);
  const receiver = sim.receiver();
  return { clock, sim, receiver, driver, scanner, events, run, until, trace, scan };
}

module.exports = { optoBench, record, frequencies };
