const assert = require("node:assert/strict");
const { mkdtempSync, rmSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const mqtt = require("mqtt");
const { NodeRed } = require("../../dist/dev/harness/node-red");
const { eventually } = require("../../dist/dev/harness/watched-flow");
const { serveSimulator } = require("../../dist/lib/simulation/server");
const { TaitSimulator } = require("../../dist/lib/tait/simulator");
const { readExample } = require("../support/examples");
const { startMosquitto } = require("../support/mosquitto");
const { useCleanUp } = require("../support/protocols");
const { FIRST_RELEASE } = require("../support/released");

const TOTAL = 1000;
const BAUD = 115200;
const textOf = (number) => `Report ${number}`;

describe("The released sdm-bridge example with Mosquitto", function () {
  this.timeout(240_000);
  const cleanUp = useCleanUp();

  it("delivers 1,000 SDMs in order through two outages of the broker and two SIGKILLs", async () => {
    const userDir = mkdtempSync(join(tmpdir(), "serial-radio-"));
    cleanUp({ close: () => rmSync(userDir, { recursive: true, force: true }) });
    const broker = cleanUp(await startMosquitto());

    // The radio is outside Node-RED, so that it outlives the kills.
    const radio = cleanUp(new TaitSimulator({ baud: BAUD }));
    const server = cleanUp(await serveSimulator(radio));
    const examples = join(FIRST_RELEASE, "examples");
    const flows = readExample("mqtt-bridge/sdm-bridge", broker.port, examples).map((node) =>
      node.id === "bridge-radio" ? { ...node, port: server.url, baud: String(BAUD) } : node,
    );

    const deliveries = [];
    const online = [];
    const options = { clientId: "consumer", clean: false, reconnectPeriod: 100 };
    const consumer = await mqtt.connectAsync(`mqtt://127.0.0.1:${broker.port}`, options);
    cleanUp({ close: () => consumer.endAsync(true) });
    consumer.on("message", (topic, payload) =>
      (topic.endsWith("online") ? online : deliveries).push(JSON.parse(payload)),
    );
    await consumer.subscribeAsync(["radio/base/sdm/received", "radio/base/online"], { qos: 1 });
    const arrived = () => new Map(deliveries.map(({ id, text }) => [id, text]));

    let nodeRed;
    cleanUp({ close: () => nodeRed?.stop() });
    async function startNodeRed() {
      nodeRed = await NodeRed.start({ flows, userDir, settings: { mqttReconnectTime: 200 } });
      await nodeRed.status("bridge-sdm-in", /^connected/);
    }

    let sent = 0;
    /** Each SDM comes as soon as the one before it has entered the outbox. */
    async function sendUpTo(count) {
      while (sent < count) {
        const text = textOf(++sent);
        // A status that stays the same is not sent again.
        nodeRed.events = nodeRed.all("status");
        radio.receiveSdm(text);
        const { error } = await nodeRed.until(`${text} to be stored`, () =>
          nodeRed.all("done", "bridge-to-broker").find(({ message }) => message.payload === text),
        );
        assert.equal(error, undefined);
      }
    }

    await startNodeRed();
    await sendUpTo(100);
    await Promise.all([broker.stop(), sendUpTo(250)]);
    await Promise.all([broker.start(), sendUpTo(350)]);

    await broker.stop();
    await sendUpTo(850);
    await nodeRed.stop("SIGKILL");
    assert.ok(arrived().size <= 350, "The first kill must find a backlog");

    // The second kill comes in the middle of the draining.
    await startNodeRed();
    const draining = new Promise((resolve) =>
      consumer.on("message", () => deliveries.at(-1)?.text === textOf(360) && resolve()),
    );
    await broker.start();
    await draining;
    await nodeRed.stop("SIGKILL");
    await eventually("the bridge's last will", () => online.at(-1) === false);
    assert.ok(arrived().size < 850, "The second kill must find a backlog");

    await startNodeRed();
    await sendUpTo(TOTAL);
    await nodeRed.until(
      () => `all SDMs, not ${arrived().size}`,
      () => arrived().size >= TOTAL,
    );
    assert.deepEqual(
      [...arrived().values()],
      Array.from({ length: TOTAL }, (_, index) => textOf(index + 1)),
    );
    assert.equal(online.at(-1), true);
    await nodeRed.status("bridge-to-broker", /^empty$/);
  });
});
