const { mkdtempSync, rmSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { TaitDriver, TaitSimulator, VirtualClock } = require("../../../dist/lib");
const { ScriptedRadio } = require("./scripted-radio");

const EVENTS = [
  ...["warning", "sdm-lost", "call", "emergency", "progress", "busy", "channel"],
  ...["radio-error", "unknown", "mode", "data", "released"],
];

/** A driver on a simulated radio, on a virtual clock, with a record of its events. */
class Rig {
  static open = [];

  constructor(radio = {}, options = {}) {
    const isScripted = radio instanceof ScriptedRadio;
    this.clock = radio.clock ?? new VirtualClock();
    this.radio = isScripted ? radio : new TaitSimulator({ ...radio, clock: this.clock });
    this.options = { port: this.radio, baud: radio.baud, clock: radio.hostClock, ...options };
    this.events = Object.fromEntries(EVENTS.map((name) => [name, []]));
    this.sdms = [];
    /** All bytes that reached the cable, as Latin-1 text. */
    this.written = "";
    /** Set it to a function that says which writes never reach the radio. */
    this.isLost = undefined;
    const write = this.radio.write.bind(this.radio);
    this.radio.write = (bytes) => {
      this.written += Buffer.from(bytes).toString("latin1");
      if (!this.isLost?.(Buffer.from(bytes).toString("latin1"))) write(bytes);
    };
    this.startDriver();
    Rig.open.push(this);
  }

  get texts() {
    return this.sdms.map(({ text }) => text);
  }

  get received() {
    return Buffer.concat(this.events.data).toString("latin1");
  }

  startDriver() {
    this.driver = new TaitDriver(this.options);
    for (const name of EVENTS) this.driver.on(name, (event) => this.events[name].push(event));
  }

  listen() {
    return this.driver.on("sdm", (sdm) => this.sdms.push(sdm));
  }

  run(work) {
    return this.clock.run(work);
  }

  wait(ms) {
    return this.clock.advance(ms);
  }

  /** Changes the next bytes in that direction that spell `text`: `edit` gives the last one's fate. */
  damage(direction, text, edit = () => ({ bytes: [] })) {
    let seen = "";
    this.radio.noise = (byte, way) => {
      if (way !== direction) return undefined;
      seen = (seen + String.fromCharCode(byte)).slice(-text.length);
      if (seen !== text) return undefined;
      this.radio.noise = undefined;
      return edit(byte);
    };
  }
}

/** A connected rig whose greeting is over and forgotten. */
async function connect(radio, options) {
  const rig = new Rig(radio, options);
  await rig.wait(radio?.baud < 9600 ? 4000 : 1000);
  rig.written = "";
  return rig;
}

/** The same, on a scripted radio with these habits. */
async function connectScripted(habits, options) {
  const rig = new Rig(new ScriptedRadio(habits), options);
  await rig.wait(5000);
  return rig;
}

const folders = [];

function stateFile() {
  folders.push(mkdtempSync(join(tmpdir(), "tait-")));
  return join(folders.at(-1), "state.json");
}

async function closeRigs() {
  for (const rig of Rig.open.splice(0)) {
    await rig.run(rig.driver.close());
    rig.radio.close();
  }
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true });
}

const flip = (byte) => ({ bytes: [byte ^ 1] });

module.exports = { Rig, connect, connectScripted, closeRigs, stateFile, flip };
