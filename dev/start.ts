// `npm start`: Node-RED on loopback with the demo, beside an embedded MQTT broker.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../lib/core/errors";
import { parseInteger } from "../lib/core/values";
import { DASHBOARD_PATH } from "./demo/dashboard";
import { demoFlows } from "./demo/flows";
import { startBroker } from "./harness/broker";
import { freePort } from "./harness/free-port";
import { NodeRed } from "./harness/node-red";
import { CACHE } from "./paths";

/** Writes the demo, unless the user has deployed changes to it. Returns whether they have. */
function placeDemo(userDir: string): boolean {
  const [flows, original] = [join(userDir, "flows.json"), join(userDir, "demo.json")];
  const read = (file: string): string => (existsSync(file) ? readFileSync(file, "utf8") : "");
  if (existsSync(flows) && read(flows) !== read(original)) return true;
  mkdirSync(userDir, { recursive: true });
  for (const file of [flows, original]) writeFileSync(file, JSON.stringify(demoFlows()));
  return false;
}

async function start(): Promise<void> {
  const { PORT, MQTT_PORT, DEMO_DIR } = process.env;
  const port = await freePort(parseInteger(PORT || 1880, "PORT", 0, 65535)).catch(() => {
    throw new Error(`Port ${PORT || 1880} is in use. Choose another: PORT=1881 npm start`);
  });
  const userDir = DEMO_DIR || join(CACHE, "demo");
  const isChanged = placeDemo(userDir);
  // The examples expect a broker on port 1883. If a real broker has that port, any free one is
  // used.
  const brokerPort = parseInteger(MQTT_PORT || 1883, "MQTT_PORT", 0, 65535);
  const broker = await startBroker(brokerPort).catch(() => startBroker());
  const brokerUrl = `mqtt://127.0.0.1:${broker.port}`;

  const nodeRed = await NodeRed.start({
    userDir,
    port,
    dashboard: true,
    worldmap: true,
    watch: false,
    env: { DEMO_BROKER_PORT: String(broker.port), DEMO_BROKER_URL: brokerUrl },
    onOutput: (text) => void process.stdout.write(text),
  });
  console.log(`
  Editor       ${nodeRed.url}
  Dashboard    ${nodeRed.url}${DASHBOARD_PATH}
  MQTT broker  ${brokerUrl}
  Flows        ${userDir}${isChanged ? " (changed by you; delete flows.json for the demo)" : ""}
`);
  // Windows ends a child with its parent, so this process must outlast Ctrl-Break and the closing
  // of its window too.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"]) {
    process.on(signal, () => void nodeRed.stop());
  }
  await nodeRed.exited;
  await broker.close();
}

start().catch((error: unknown) => {
  console.error(messageOf(error));
  process.exit(1);
});
