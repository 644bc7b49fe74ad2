const { mkdtempSync, rmSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { Alarms, VirtualClock } = require("../../..");
const { callOf, sentence } = require("../../support/dsc");

const MINUTE = 60_000;

/** The message that `dsc-parse` sends for sentences, which are given without their checksums. */
function dsc(...bodies) {
  const { frequency } = typeof bodies.at(-1) === "object" ? bodies.pop() : {};
  return { payload: callOf(bodies.map((body) => `${sentence(body)}\r\n`).join(""), { frequency }) };
}

/** A vessel is sinking at 50°12' N, 4°30' W. */
const alert = (mmsi = "999123456", { nature = "05", place = "1501200430", time = "1200" } = {}) =>
  dsc(`CDDSC,12,${mmsi}0,12,${nature},09,${place},${time},,,S,`);
const cancellation = (mmsi = "999123456") =>
  dsc(`CDDSC,12,${mmsi}0,12,05,09,1501200430,1200,${mmsi}0,,S,`);
const relay = (casualty, { by = "009990001", place = "1501200430", time = "1200" } = {}) =>
  dsc(
    `CTDSC,16,${by}0,12,12,09,${place},${time},${casualty ? `${casualty}0` : "2626262626"},05,S,`,
  );
const answer = (casualty = "999123456") =>
  dsc(`CTDSC,16,0099900010,12,10,09,1501200430,1200,${casualty}0,05,S,`);

/** Alarms on a virtual clock, and all that they have said. */
class Rig {
  clock = new VirtualClock();
  parent = mkdtempSync(join(tmpdir(), "serial-radio-"));
  directory = join(this.parent, "alarms");
  opened = [];

  /** Opens the folder. Without a `close` before it, that is a start after a kill. */
  open(options) {
    const alarms = new Alarms({ directory: this.directory, clock: this.clock, ...options });
    const heard = { alarm: [], siren: [], change: [], fault: [], warning: [] };
    for (const name in heard) alarms.on(name, (payload) => heard[name].push(payload));
    this.opened.push(alarms);
    Object.assign(this, { alarms, heard });
    return alarms;
  }

  /** Lets the wait for the disk run out, so that all events have come. */
  settle() {
    return this.clock.advance(500);
  }

  async take(...messages) {
    for (const message of messages) {
      this.alarms.take(message);
      await this.settle();
    }
  }

  get changes() {
    return this.heard.change.map(({ change, alarm }) => `${change} ${alarm.id}`);
  }

  get ids() {
    return this.alarms.open.map(({ id }) => id);
  }

  /** The one open alarm. */
  get alarm() {
    const [alarm, ...others] = this.alarms.open;
    if (!alarm || others.length > 0) throw new Error(`Open are: ${this.ids}`);
    return alarm;
  }

  async close() {
    for (const alarms of this.opened.reverse()) await alarms.close();
    rmSync(this.parent, { recursive: true, force: true });
  }
}

/** Call it in a `describe`. It gives a rig that is new, with open alarms, in each test. */
function useAlarms(options) {
  const rig = Object.create(Rig.prototype);
  beforeEach(() => void Object.assign(rig, new Rig()).open(options));
  afterEach(() => rig.close());
  return rig;
}

module.exports = { MINUTE, alert, answer, cancellation, dsc, relay, useAlarms };
