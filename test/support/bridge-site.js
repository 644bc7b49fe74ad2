const { eventually } = require("../../dist/dev/harness/watched-flow");
const { serveSimulator } = require("../../dist/lib/simulation/server");
const { TaitAir, TaitSimulator } = require("../../dist/lib/tait/simulator");

const BAUD = 115200;
const TRUCK = "TRUCK001";
/** The identifier of the CCDI 3 command that sends an SDM. */
const SEND_SDM = "a";

/** Gives `["Job 1", "Job 2"]` for `("Job", 2)`. */
function numbered(word, count) {
  return Array.from({ length: count }, (_, index) => `${word} ${index + 1}`);
}

/**
 * A radio with a prefix, as seen from the air and from the broker. The radio is outside Node-RED,
 * so that it outlives a kill and can tell what was really transmitted.
 */
class Site {
  static async open(id, rig, programming) {
    const air = new TaitAir();
    const radio = new TaitSimulator({ baud: BAUD, identity: "BASE0001", air, ...programming });
    return new Site(id, rig, radio, await serveSimulator(radio));
  }

  constructor(id, rig, radio, server) {
    Object.assign(this, { id, rig, radio, server, prefix: `radio/${id}` });
  }

  get connection() {
    return {
      id: `${this.id}-radio`,
      type: "tait-connection",
      port: this.server.url,
      baud: String(BAUD),
      sdmOverwrite: "true",
    };
  }

  /** Its connection, and a `tait-mqtt` with the site's id that waits for no receipts. */
  nodes(settings) {
    const { id, prefix, connection } = this;
    const bridge = { id, type: "tait-mqtt", connection: connection.id, broker: "broker", prefix };
    return [connection, { ...bridge, waitForAck: false, maxPerMinute: "1000", ...settings }];
  }

  /** Puts a radio on its air that acknowledges the requests. */
  addTruck(programming) {
    this.truck = new TaitSimulator({ identity: TRUCK, air: this.radio.air, ...programming });
  }

  /** The text of every SDM that the radio has transmitted. */
  get transmitted() {
    return this.radio.sentSdms.map(({ data }) => data.toString("latin1"));
  }

  /** Runs the action when the radio has the next SDM to send, and has not yet answered. */
  duringNextSdm(action) {
    return new Promise((resolve) => this.radio.duringNext(() => resolve(action()), SEND_SDM));
  }

  /** Each SDM arrives when the one before it has been read, since the radio holds only one. */
  async receive(...texts) {
    for (const text of texts) {
      this.radio.receiveSdm(text);
      await this.rig.until(`${text} to be read`, () => this.radio.sdmBuffer === undefined);
    }
  }

  /** Publishes a request for each text, which is its `requestId` too. */
  async request(...texts) {
    const json = (text) => JSON.stringify({ requestId: text, to: TRUCK, text });
    await Promise.all(texts.map((text) => this.publish("sdm/send", json(text))));
  }

  publish(topic, payload, options) {
    return this.rig.client.publishAsync(`${this.prefix}/${topic}`, payload, { qos: 1, ...options });
  }

  /** All that the broker has passed on under this topic, with repeats. */
  published(topic) {
    return this.rig.published(`${this.prefix}/${topic}`).map((payload) => JSON.parse(payload));
  }

  /** Leaves out exact repeats, so two messages that differ under one `id` both stay. */
  distinct(topic) {
    const payloads = new Set(this.rig.published(`${this.prefix}/${topic}`));
    return [...payloads].map((payload) => JSON.parse(payload));
  }

  get received() {
    return this.distinct("sdm/received").map(({ text }) => text);
  }

  get reports() {
    return this.distinct("sdm/report");
  }

  /** Each report as `requestId: delivery`. */
  get outcomes() {
    return this.reports.map(({ requestId, delivery }) => `${requestId}: ${delivery}`);
  }

  get faults() {
    return this.distinct("fault");
  }

  untilStored(text) {
    return this.rig.until(`${text} to be stored`, () => this.rig.hasStored(text, this.id));
  }

  untilReceived(text) {
    return this.rig.until(
      () => `${text} on the broker, which has ${this.received}`,
      () => this.received.includes(text),
    );
  }

  reportOf(requestId) {
    return this.rig.until(
      () => `the report of ${requestId} among ${JSON.stringify(this.reports)}`,
      () => this.reports.find((report) => report.requestId === requestId),
    );
  }

  fault(code) {
    return this.rig.until(
      () => `the fault ${code} among ${JSON.stringify(this.faults)}`,
      () => this.faults.find((fault) => fault.code === code),
    );
  }

  /** Requests keep their order, so nothing earlier can follow the report of the request "Last". */
  async sendLast() {
    await this.request("Last");
    await this.reportOf("Last");
  }

  status(text) {
    return this.rig.nodeRed.status(this.id, text);
  }

  /** Waits until the bridge has its radio and its broker, and nothing left to do. */
  async untilIdle() {
    await this.status(/^connected: online/);
    await eventually("the bridge to be online", () => this.published("online").at(-1));
  }

  async close() {
    await this.server.close();
    this.radio.close();
    this.truck?.close();
  }
}

module.exports = { numbered, Site, TRUCK };
