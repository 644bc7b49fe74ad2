const { PROTOCOLS } = require("./protocols");
const { startPty } = require("./pty");

function skanti(protocol) {
  return {
    connection: { type: "skanti-connection", protocol, baud: 2400 },
    action: { type: "skanti-tune" },
    payload: (round) => 8_000_000 + round * 100,
    round: (simulator) => (simulator.txFrequency - 8_000_000) / 100,
    scan: { type: "skanti-scan", channels: ["4125 kHz", "6215 kHz"], topic: "step" },
  };
}

/** For each protocol: its nodes, a payload for each round up to 999, and the last round it got. */
const NODES = {
  "Skanti cu": { id: "cu", ...skanti("cu") },
  "Skanti tu": { id: "tu", ...skanti("tu") },
  OptoScan: {
    id: "opto",
    connection: { type: "opto-connection" },
    action: { type: "opto-tune", mode: "nfm" },
    payload: (round) => 150_000_000 + round * 5000,
    round: (simulator) => (simulator.receiver().state.frequency - 150_000_000) / 5000,
    scan: { type: "opto-scan", channels: ["156.8 MHz", "156.3 MHz"], topic: "stats" },
  },
  Tait: {
    id: "tait",
    connection: { type: "tait-connection" },
    action: { type: "tait-sdm-send", to: "BASE0001" },
    payload: (round) => `Round ${round}`,
    round: (simulator) => Number(String(simulator.sentSdms.at(-1)?.data).slice(6)),
  },
  HAL: {
    id: "hal",
    connection: { type: "hal-connection" },
    action: { type: "hal-set-channel", space: "2500" },
    payload: (round) => ({ mark: 1000 + round }),
    round: (simulator) => simulator.unit(1).modulator.mark - 1000,
  },
};

const PROTOCOL_NAMES = Object.keys(NODES);

/** A simulator behind a pseudo-terminal, and the nodes that drive it. Its action node is `id`. */
async function startStation(name, id = NODES[name].id) {
  const { connection, action, payload, round, scan } = NODES[name];
  const { simulate } = PROTOCOLS.find((protocol) => protocol.name === name);
  const simulator = simulate({ baud: connection.baud });
  const pty = await startPty(simulator);
  const node = (suffix, properties) => ({
    id: id + suffix,
    connection: `${id}-line`,
    ...properties,
  });
  return {
    name,
    id,
    simulator,
    pty,
    payload,
    scan,
    node,
    round: () => round(simulator),
    connection: { id: `${id}-line`, port: pty.path, ...connection },
    action: node("", action),
    async close() {
      await pty.close();
      simulator.close();
    },
  };
}

function startStations() {
  return Promise.all(PROTOCOL_NAMES.map((name) => startStation(name)));
}

/** What could leak in a Node-RED process. For `NodeRed.evaluate`. */
function countResources({ require }) {
  const { readdirSync } = require("node:fs");
  const { openConnections } = require("../../nodes/framework/runtime/connection-node");
  const sum = (counts) => counts.reduce((total, count) => total + count, 0);
  const listenersOf = ({ driver }) => sum([...driver.listeners.values()].map((all) => all.length));
  global.gc();
  return {
    files: readdirSync("/proc/self/fd").length,
    threads: readdirSync("/proc/self/task").length,
    timers: process.getActiveResourcesInfo().filter((kind) => kind === "Timeout").length,
    connections: openConnections().length,
    listeners:
      sum(openConnections().map(listenersOf)) +
      sum(process.eventNames().map((name) => process.listenerCount(name))),
    heapMb: process.memoryUsage().heapUsed / 2 ** 20,
  };
}

module.exports = { countResources, PROTOCOL_NAMES, startStation, startStations };
