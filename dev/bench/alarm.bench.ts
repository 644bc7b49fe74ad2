// How long an alarm takes in a real Node-RED, and what a flood of alerts does to its memory.
import { rmSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { simulateDscCall } from "../../lib/dsc";
import { NodeRed } from "../harness/node-red";
import { makeFolderOnDisk } from "./folder";
import { liveMegabytes, quantile, rounded } from "./statistics";

const SINGLE_ALARMS = 100;
const FLOODS = [10_000, 40_000, 50_000];
const BURST = 100;

const FLOW = [
  { id: "parse", type: "dsc-parse", wires: [["alarm"]] },
  { id: "alarm", type: "radio-alarm", wires: [["crew"], ["siren"], ["changes"]] },
  ...["crew", "siren", "changes"].map((id) => ({
    id,
    type: "function",
    func: `global.get("${id}")?.(msg);`,
  })),
];

function alertFrom(number: number): string {
  return simulateDscCall({ mmsi: String(999_000_000 + number) }).text;
}

interface Listening {
  context(): { readonly global: { set(name: string, listener: (message: object) => void): void } };
  receive(message: object): void;
}

/** Gives the parser the sentences, and measures the time until a message reaches the named node. */
function timeMs(nodeRed: NodeRed, payload: string, until: string): Promise<number> {
  return nodeRed.evaluate(
    ({ RED }, given) =>
      new Promise<number>((resolve) => {
        const node = (id: string): Listening => RED.nodes.getNode(id) as unknown as Listening;
        const start = performance.now();
        node(given.until)
          .context()
          .global.set(given.until, () => resolve(performance.now() - start));
        node("parse").receive({ payload: given.payload });
      }),
    { payload, until },
  );
}

async function megabytes(nodeRed: NodeRed): Promise<number> {
  // The last updates of a flood are told a second after it.
  await delay(1500);
  return nodeRed.evaluate(liveMegabytes);
}

async function measureSingleAlarms(nodeRed: NodeRed): Promise<string> {
  const times: number[] = [];
  for (let number = 0; number < SINGLE_ALARMS; number++) {
    times.push(await timeMs(nodeRed, alertFrom(number), "crew"));
    nodeRed.inject("alarm", { payload: "clear" });
    await delay(20);
  }
  const [median, slow] = [0.5, 0.95].map((share) => rounded(quantile(times, share)));
  return `From the sentence to the first output: median ${median} ms, 95th percentile ${slow} ms`;
}

async function measureFloods(nodeRed: NodeRed): Promise<object[]> {
  const before = await megabytes(nodeRed);
  const rows = [];
  let sent = 0;
  for (const count of FLOODS) {
    const start = performance.now();
    for (const end = sent + count; sent < end; sent += BURST) {
      const payload = Array.from({ length: BURST }, (_, at) => alertFrom(sent + at)).join("");
      nodeRed.inject("parse", { payload });
      await nodeRed.evaluate(() => new Promise((resolve) => setImmediate(resolve)));
    }
    const perSecond = rounded(count / ((performance.now() - start) / 1000), 0);
    const growth = rounded((await megabytes(nodeRed)) - before);
    rows.push({ casualties: sent, "a second": perSecond, "growth MB": growth });
  }
  return rows;
}

export async function run(): Promise<void> {
  const userDir = makeFolderOnDisk("alarm");
  const nodeRed = await NodeRed.start({ flows: FLOW, userDir, watch: false });
  try {
    console.log(await measureSingleAlarms(nodeRed));
    console.table(await measureFloods(nodeRed));
  } finally {
    await nodeRed.close();
    rmSync(userDir, { recursive: true, force: true });
  }
}
