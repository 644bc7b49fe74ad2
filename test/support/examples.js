const { readdirSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const mqtt = require("mqtt");
const { startBroker } = require("../../dist/dev/harness/broker");
const { NodeRed } = require("../../dist/dev/harness/node-red");

const EXAMPLES = join(__dirname, "../../examples");

/** Each as "folder/name". */
function exampleNames() {
  return readdirSync(EXAMPLES).flatMap((folder) =>
    readdirSync(join(EXAMPLES, folder)).map((file) => `${folder}/${file.replace(/\.json$/, "")}`),
  );
}

/** An example's nodes as they stand, but for the port of its MQTT broker. */
function readExample(name, brokerPort, folder = EXAMPLES) {
  const changes = {
    "mqtt-broker": { port: String(brokerPort) },
    "radio-broker": { url: `mqtt://127.0.0.1:${brokerPort}` },
  };
  const nodes = JSON.parse(readFileSync(join(folder, `${name}.json`), "utf8"));
  return nodes.map((node) => ({ ...node, ...changes[node.type] }));
}

/**
 * Call it in a `describe`. It returns `runExample("folder/name")`, which deploys that example in a
 * real Node-RED beside a fresh broker. `published` fills with all that the broker is sent.
 * `options` are those of `NodeRed.start`, and `change` may alter each node before the deploy.
 */
function useExamples(folder = EXAMPLES, options = {}) {
  let nodeRed, broker, client;
  before(async () => (nodeRed = await NodeRed.start({ ...options, flows: [] })));
  after(() => nodeRed?.close());
  afterEach(async () => {
    await nodeRed.deploy([]);
    await client?.endAsync(true);
    await broker?.close();
    client = broker = undefined;
  });

  return async function runExample(name, change = (node) => node) {
    broker = await startBroker();
    client = await mqtt.connectAsync(`mqtt://127.0.0.1:${broker.port}`);
    const published = [];
    client.on("message", (topic, payload) => published.push({ topic, payload: String(payload) }));
    await client.subscribeAsync("#", { qos: 1 });
    nodeRed.events = [];
    await nodeRed.deploy(readExample(name, broker.port, folder).map(change));
    return { nodeRed, client, published };
  };
}

module.exports = { EXAMPLES, exampleNames, readExample, useExamples };
