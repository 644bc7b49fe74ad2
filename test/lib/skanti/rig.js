const {
  SkantiCuSimulator,
  SkantiDriver,
  SkantiTuSimulator,
  VirtualClock,
} = require("../../../dist/lib");

const CODES = { SOH: "\x01", STX: "\x02", EOT: "\x04", ACK: "\x06", BEL: "\x07" };
Object.assign(CODES, { CR: "\r", DLE: "\x10", NAK: "\x15", CAN: "\x18" });
const NAMES = new Map(Object.entries(CODES).map(([name, code]) => [code, name]));
const EVENTS = ["keyed", "released", "warning", "swr", "power", "tuner", "meters", "step", "reset"];

/** Bytes as the manual writes them: "SOH STX : 1 2 CR". */
function spell(text) {
  return Array.from(text, (character) => NAMES.get(character) ?? character).join(" ");
}

/** A driver on a simulator, on a virtual clock, with a record of the bytes and the events. */
function makeRig({ protocol = "cu", baud = 300, simulator: options, ...more } = {}) {
  const clock = new VirtualClock();
  const Simulator = protocol === "cu" ? SkantiCuSimulator : SkantiTuSimulator;
  const sim = new Simulator({ clock, baud, ...options });
  const driver = new SkantiDriver({ port: sim, protocol, baud, ...more });
  const wire = { sent: "", received: "" };
  const events = [];
  for (const name of EVENTS) driver.on(name, (payload) => events.push({ name, payload }));
  const untrace = driver.on("frame", ({ direction, hex }) => {
    wire[direction] += Buffer.from(hex.replaceAll(" ", ""), "hex").toString("latin1");
  });
  const take = (direction) => [wire[direction], (wire[direction] = "")][0];
  return {
    clock,
    sim,
    driver,
    untrace,
    events,
    run: (work, limitMs) => clock.run(work, limitMs),
    /** What has gone each way since the last call. */
    sent: () => spell(take("sent")),
    received: () => spell(take("received")),
    lines: () => take("sent").split("\r").slice(0, -1),
    payloads: (name) => events.filter((each) => each.name === name).map((each) => each.payload),
    async until(isDone, limitMs = 60_000) {
      const end = clock.now() + limitMs;
      while (!isDone()) {
        if (clock.now() > end) throw new Error(`Not within ${limitMs} ms: ${isDone}`);
        await clock.advance(10);
      }
    },
  };
}

async function connectedRig(options) {
  const rig = makeRig(options);
  await rig.until(() => rig.driver.state.status === "connected");
  rig.sent();
  rig.received();
  return rig;
}

/** Noise that hits only the nth byte (from 0) in one direction. */
function faultAt(position, direction, disturb) {
  let seen = 0;
  return (byte, way) => (way === direction && seen++ === position ? disturb(byte) : undefined);
}

/** Noise that cuts the cable towards the radio after so many bytes. */
function cutAfter(count) {
  let seen = 0;
  return (byte, way) => (way === "to-device" && seen++ >= count ? { bytes: [] } : undefined);
}

/** Collects each `released` event that comes while the radio still does what it is about. */
function watchReleases({ driver, sim }) {
  const isOn = {
    ptt: () => sim.keyRequested,
    alarm: () => sim.alarm === "send",
    tuner: () => sim.tuning && sim.transmitterOn,
  };
  const wrong = [];
  driver.on("released", ({ transmitter }) => isOn[transmitter]?.() && wrong.push(transmitter));
  return wrong;
}

module.exports = { connectedRig, cutAfter, faultAt, makeRig, watchReleases };
