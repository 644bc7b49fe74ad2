// The scan rate that a simulated OptoScan535 sees from a real Node-RED, through a pseudo-terminal.
import { setTimeout as delay } from "node:timers/promises";
import { OptoSimulator } from "../../lib/opto";
import { CTCSS_TONES } from "../../lib/opto/tuning";
import { serveModemLines, WITHOUT_KOFFI } from "../harness/modem-lines";
import { NodeRed } from "../harness/node-red";
import { startPty } from "../harness/pty";
import { eventually } from "../harness/watched-flow";
import { rounded } from "./statistics";

const WARM_UP_MS = 2000;
const MEASURED_MS = 10_000;
const SETTLING_MS = 12;
const CHANNELS = Array.from({ length: 200 }, (_, index) => 150_000_000 + 25_000 * index);

/** As in a real county's list, 279 of 787 rows share their frequency, up to 15 times. */
const SHARERS = [15, 12, 8, 6, ...Array<number>(34).fill(3), ...Array<number>(68).fill(2)];
const COUNTY_FREQUENCIES = 508 + SHARERS.length;
const COUNTY = Array.from({ length: COUNTY_FREQUENCIES }, (_, index) => index)
  .flatMap((index) =>
    Array.from({ length: SHARERS[index] ?? 1 }, (_, row) => ({
      frequency: 150_000_000 + 25_000 * index,
      ctcss: row > 0 ? CTCSS_TONES[row] : null,
      place: (index * 37 + row * 211) % 787,
    })),
  )
  .sort((a, b) => a.place - b.place);
const PASSES = 3;

interface Case {
  readonly path: "thread" | "event loop" | "commands";
  readonly baud: number;
  /** The event loop is blocked for 20 ms in every 100. */
  readonly blocked?: boolean;
  /** By default `CHANNELS`. */
  readonly channels?: readonly unknown[];
}

const CASES: readonly Case[] = [
  { path: "thread", baud: 19200 },
  { path: "thread", baud: 19200, blocked: true },
  { path: "thread", baud: 9600 },
  { path: "event loop", baud: 19200 },
  { path: "event loop", baud: 19200, blocked: true },
  { path: "event loop", baud: 9600 },
  { path: "commands", baud: 19200 },
  { path: "commands", baud: 9600 },
];

function physicalLimit({ path, baud }: Case): number {
  const byteMs = 10_000 / baud;
  const isPipelined = path !== "commands";
  return 1000 / (isPipelined ? Math.max(SETTLING_MS, 13 * byteMs) : SETTLING_MS + 19 * byteMs);
}

function blockEventLoop(): void {
  setInterval(() => {
    for (const end = performance.now() + 20; performance.now() < end;);
  }, 100).unref();
}

async function watch(
  nodeRed: NodeRed,
  simulator: OptoSimulator,
  test: Case,
): Promise<Record<string, number>> {
  const receiver = simulator.receiver();
  await eventually("the scan", () => receiver.state.counters.tunings > 0);
  if (test.blocked) await nodeRed.evaluate(blockEventLoop);
  await delay(WARM_UP_MS);

  const cpuBefore = await nodeRed.evaluate(() => process.cpuUsage());
  const start = performance.now();
  receiver.resetCounters();
  await delay(MEASURED_MS);
  const { tunings, leftUnsettled } = receiver.state.counters;
  const ms = performance.now() - start;
  const cpu = await nodeRed.evaluate((_, before) => process.cpuUsage(before), cpuBefore);
  return {
    "channels/s": rounded((tunings * 1000) / ms),
    limit: rounded(physicalLimit(test)),
    "unsettled %": rounded((leftUnsettled * 100) / tunings, 2),
    "CPU %": rounded((cpu.user + cpu.system) / 10 / ms),
  };
}

/** The time from one visit of a frequency that is listed only once to the next. */
async function timePasses(_: NodeRed, simulator: OptoSimulator): Promise<number> {
  const marker = 150_000_000 + 25_000 * (COUNTY_FREQUENCIES - 1);
  const times: number[] = [];
  simulator.receiver().on("tune", ({ frequency }) => {
    if (frequency === marker) times.push(performance.now());
  });
  await eventually("the passes", () => times.length > PASSES, 120_000);
  return ((times[PASSES] ?? NaN) - (times[0] ?? NaN)) / PASSES;
}

async function measure<T>(
  test: Case,
  observe: (nodeRed: NodeRed, simulator: OptoSimulator, test: Case) => Promise<T>,
): Promise<T> {
  const { path, baud, channels = CHANNELS } = test;
  const simulator = new OptoSimulator({ baud, rts: path !== "commands" });
  const [pty, lines] = await Promise.all([startPty(simulator), serveModemLines(simulator)]);
  const flows = [
    { id: "bus", type: "opto-connection", port: pty.path, baud },
    { id: "scan", type: "opto-scan", connection: "bus", channels: JSON.stringify(channels) },
  ];
  const env = { ...lines.env, ...(path === "event loop" && WITHOUT_KOFFI) };
  let nodeRed: NodeRed | undefined;
  try {
    nodeRed = await NodeRed.start({ flows, env, watch: false });
    return await observe(nodeRed, simulator, test);
  } finally {
    await nodeRed?.close();
    lines.close();
    await pty.close();
    simulator.close();
  }
}

export async function run(): Promise<void> {
  const rates: Record<string, object> = {};
  const passes: Record<string, object> = {};
  for (const test of CASES) {
    const name = `${test.path}, ${test.baud}${test.blocked ? ", blocked" : ""}`;
    const measured = (rates[name] = await measure(test, watch));
    if (test.baud !== 19200 || test.blocked || test.path === "event loop") continue;
    const passMs = await measure({ ...test, channels: COUNTY }, timePasses);
    const expectedMs = (COUNTY_FREQUENCIES * 1000) / (measured["channels/s"] ?? NaN);
    passes[name] = {
      rows: COUNTY.length,
      frequencies: COUNTY_FREQUENCIES,
      "pass ms": rounded(passMs, 0),
      "at the scan rate ms": rounded(expectedMs, 0),
      "over %": rounded((passMs / expectedMs - 1) * 100),
    };
  }
  console.table(rates);
  console.table(passes);
}
