const { setTimeout: delay } = require("node:timers/promises");
const { rounded } = require("../../dist/dev/bench/statistics");
const { NodeRed } = require("../../dist/dev/harness/node-red");
const { startStation } = require("../support/stations");

const SECONDS = 60;
// In its first minute even an empty Node-RED uses half a percent of a core.
const SETTLE_SECONDS = 90;
const DEVICES = ["Skanti cu", "OptoScan", "Tait", "HAL"];

function connectedCount({ require }) {
  const { openConnections } = require("../../nodes/framework/runtime/connection-node");
  return openConnections().filter(({ driver }) => driver.state.status === "connected").length;
}

async function measure(stations) {
  const flows = stations.flatMap(({ connection, action }) => [connection, action]);
  const nodeRed = await NodeRed.start({ flows, watch: false });
  await delay(SETTLE_SECONDS * 1000);
  const before = await nodeRed.evaluate(() => process.cpuUsage());
  await delay(SECONDS * 1000);
  const { user, system } = await nodeRed.evaluate((_, start) => process.cpuUsage(start), before);
  const connected = await nodeRed.evaluate(connectedCount);
  await nodeRed.close();
  return { connected, "% of a core": rounded((user + system) / (SECONDS * 1e4), 2) };
}

/** The whole process's CPU time with sixteen idle connections, beside that with none. */
module.exports = async function idle() {
  const names = DEVICES.flatMap((name) => Array(4).fill(name));
  const stations = await Promise.all(names.map((name, index) => startStation(name, `s${index}`)));
  console.table(await Promise.all([measure([]), measure(stations)]));
  await Promise.all(stations.map((station) => station.close()));
};
