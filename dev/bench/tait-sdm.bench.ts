// How long an SDM takes from its RING to its message at the next node, in a real Node-RED.
import { wireTimeMs } from "../../lib/core/line";
import type { TaitSimulator } from "../../lib/tait";
import type * as ConnectionNode from "../../nodes/framework/runtime/connection-node";
import { NodeRed } from "../harness/node-red";
import type { Runtime } from "../harness/observe";
import { quantile, rounded } from "./statistics";

const SDMS = 100;
const RUNS = [
  { ccdi: 2, baud: 9600 },
  { ccdi: 2, baud: 19200 },
  { ccdi: 3, baud: 19200 },
  { ccdi: 3, baud: 28800 },
];

/** The length of each frame, with its prompts, that crosses the wire in turn for a 32-byte SDM. */
const FRAMES = { progress: 10, ring: 14, query: 7, answer: 39 };
const CHARACTERS = Object.values(FRAMES).reduce((sum, length) => sum + length);

export function sdmWireMs(baud: number): number {
  return wireTimeMs({ baud, dataBits: 8, parity: "none", stopBits: 1 }, CHARACTERS);
}

/** Runs inside Node-RED. The time starts as the radio begins to announce the SDM. */
async function sample(
  { RED, require }: { RED: Runtime; require: NodeJS.Require },
  { count, module }: { count: number; module: string },
): Promise<number[]> {
  const driver = (require(module) as typeof ConnectionNode).openConnections()[0]?.driver;
  const sink = RED.nodes.getNode("sink");
  if (!driver || !sink) throw new Error("The flow has not started");
  const radio = driver.simulator as TaitSimulator;
  const pause = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));
  await pause(1000);

  const samples: number[] = [];
  while (samples.length < count) {
    const text = String(samples.length).padStart(32, "x");
    const arrival = new Promise((resolve) => (sink.receive = ({ payload }) => resolve(payload)));
    const start = performance.now();
    radio.receiveSdm(text);
    if ((await arrival) !== text) throw new Error("The wrong SDM has arrived");
    samples.push(performance.now() - start);
    await pause(120);
  }
  return samples;
}

export async function run(): Promise<void> {
  const nodeRed = await NodeRed.start({ flows: [], watch: false });
  const module = require.resolve("../../nodes/framework/runtime/connection-node");
  const rows: object[] = [];
  try {
    for (const { ccdi, baud } of RUNS) {
      await nodeRed.deploy([
        { id: "radio", type: "tait-connection", port: "sim", baud, simulatedCcdi: ccdi },
        { id: "in", type: "tait-sdm-in", connection: "radio", wires: [["sink"]] },
        { id: "sink", type: "change", rules: [] },
      ]);
      const times = await nodeRed.evaluate(sample, { count: SDMS, module });
      const wireMs = sdmWireMs(baud);
      rows.push({
        ccdi,
        baud,
        "wire ms": rounded(wireMs),
        "median ms": rounded(quantile(times, 0.5)),
        "median over wire ms": rounded(quantile(times, 0.5) - wireMs),
        "95% ms": rounded(quantile(times, 0.95)),
      });
    }
  } finally {
    await nodeRed.close();
  }
  console.table(rows);
}
