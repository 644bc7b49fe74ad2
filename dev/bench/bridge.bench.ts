// `tait-mqtt` in a real Node-RED, between simulated radios and a subscriber on Mosquitto.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { connectAsync } from "mqtt";
import { serveSimulator, TaitSimulator } from "../../lib";
import { systemClock } from "../../lib/core/clock";
import { Backlog } from "../../lib/outbox/backlog";
import { type Mosquitto, startMosquitto } from "../harness/mosquitto";
import { NodeRed } from "../harness/node-red";
import { eventually, type FlowNode } from "../harness/watched-flow";
import { makeFolderOnDisk } from "./folder";
import { liveMegabytes, quantile, rounded } from "./statistics";
import { sdmWireMs } from "./tait-sdm.bench";

const BAUD = 19200;
const SDMS = 100;
const BACKLOGS = [1000, 10_000, 50_000];
const MEMORY_SAMPLES = 5;
const SITES = { count: 100, rounds: 10, everyMs: 5000 };

interface Station {
  readonly nodeRed: NodeRed;
  readonly broker: Mosquitto;
  /** When each text first reached the subscriber, by the last level of its topic. */
  readonly arrivals: Record<"received" | "report", Map<string, number>>;
  readonly online: Set<string>;
  readonly request: (site: number, text: string) => void;
}

const textOf = (label: string): string => label.padStart(32, "x");

function flowsFor({ broker }: Station, ports: readonly string[], folder?: string): FlowNode[] {
  const sites = ports.flatMap((port, site) => [
    { id: `radio${site}`, type: "tait-connection", port, baud: BAUD },
    {
      id: `bridge${site}`,
      type: "tait-mqtt",
      connection: `radio${site}`,
      broker: "broker",
      prefix: `site/${site}`,
      waitForAck: false,
      folder,
    },
  ]);
  return [{ id: "broker", type: "radio-broker", url: broker.url }, ...sites];
}

/** Runs `work` with so many radios in this process, each behind a loopback port and a bridge. */
async function withSites<T>(
  station: Station,
  count: number,
  work: (radios: readonly TaitSimulator[], startMs: number) => Promise<T>,
): Promise<T> {
  const radios = Array.from({ length: count }, () => new TaitSimulator({ baud: BAUD }));
  const servers = await Promise.all(radios.map((radio) => serveSimulator(radio)));
  try {
    const start = performance.now();
    const ports = servers.map(({ url }) => url);
    await station.nodeRed.deploy(flowsFor(station, ports));
    await eventually("the bridges", () => station.online.size === count);
    const startMs = performance.now() - start;
    await delay(2000);
    return await work(radios, startMs);
  } finally {
    await station.nodeRed.deploy([]);
    await Promise.all(servers.map((server) => server.close()));
    for (const radio of radios) radio.close();
  }
}

/** The time starts as the radio begins to announce the SDM. */
async function msOverWire(station: Station, radio: TaitSimulator, label: string): Promise<number> {
  const start = performance.now();
  radio.receiveSdm(textOf(label));
  await delay(120);
  const end = await eventually(label, () => station.arrivals.received.get(textOf(label)));
  return end - start - sdmWireMs(BAUD);
}

function describeTimes(times: readonly number[]): string {
  const [median, slow] = [0.5, 0.95].map((share) => rounded(quantile(times, share)));
  return `median ${median} ms, 95th percentile ${slow} ms over wire time`;
}

async function measureLatency(station: Station): Promise<string> {
  const times: number[] = [];
  await withSites(station, 1, async (radios) => {
    for (const radio of radios) {
      while (times.length < SDMS) times.push(await msOverWire(station, radio, `${times.length}`));
    }
  });
  return `RING to subscriber, ${SDMS} SDMs: ${describeTimes(times)}`;
}

async function fill(directory: string, texts: readonly string[]): Promise<void> {
  const fail = (what: unknown): never => {
    throw new Error(`The backlog could not be stored: ${JSON.stringify(what)}`);
  };
  const reports = { changed: () => undefined, fault: fail, lost: fail };
  const backlog = new Backlog(join(directory, "messages"), systemClock, reports);
  for (const text of texts) {
    const sdm = { id: crypto.randomUUID(), from: "TRUCK001", text, receivedAt: new Date() };
    const payload = JSON.stringify({ ...sdm, emergency: false, group: false });
    backlog.add({ topic: "site/0/sdm/received", payload, retain: false });
  }
  await backlog.close(false);
}

async function measureBacklog(station: Station, count: number): Promise<object> {
  const { nodeRed, arrivals } = station;
  const texts = Array.from({ length: count }, (_, number) => textOf(`${count}/${number}`));
  await fill(join(nodeRed.userDir, "serial-radio", "bridge", `backlog${count}`), texts);
  arrivals.received.clear();
  const before = await nodeRed.evaluate(liveMegabytes);
  await nodeRed.deploy(flowsFor(station, ["sim"], `backlog${count}`));
  const growth: number[] = [];
  for (let sample = 1; sample <= MEMORY_SAMPLES; sample++) {
    const share = (count * sample) / MEMORY_SAMPLES;
    await eventually("the backlog", () => arrivals.received.size >= share, 600_000);
    growth.push(rounded((await nodeRed.evaluate(liveMegabytes)) - before));
  }
  await nodeRed.deploy([]);
  const times = [...arrivals.received.values()];
  const seconds = ((times.at(-1) ?? NaN) - (times[0] ?? NaN)) / 1000;
  return {
    messages: count,
    "in order": [...arrivals.received.keys()].every((text, at) => text === texts[at]),
    seconds: rounded(seconds, 2),
    "a second": Math.round(count / seconds),
    "memory MB": growth.join(" "),
  };
}

async function measureSites(station: Station): Promise<string> {
  const { nodeRed, arrivals } = station;
  const { count, rounds, everyMs } = SITES;
  const cpuMs = (): number => (process.cpuUsage().user + process.cpuUsage().system) / 1000;
  const before = await nodeRed.evaluate(liveMegabytes);
  return withSites(station, count, async (radios, startMs) => {
    const times: number[] = [];
    const [start, cpuBefore] = [performance.now(), await nodeRed.evaluate(cpuMs)];
    const runSite = async (radio: TaitSimulator, site: number): Promise<void> => {
      for (let round = 0; round < rounds; round++) {
        await delay(start + (round + site / count) * everyMs - performance.now());
        times.push(await msOverWire(station, radio, `${site} in ${round}`));
        station.request(site, `${site} out ${round}`);
      }
    };
    await Promise.all(radios.map(runSite));
    await eventually("the reports", () => arrivals.report.size === count * rounds);
    const cpu = ((await nodeRed.evaluate(cpuMs)) - cpuBefore) / (performance.now() - start);
    const megabytes = (await nodeRed.evaluate(liveMegabytes)) - before;
    const transmitted = radios.reduce((sum, radio) => sum + radio.sentSdms.length, 0);
    return (
      `${count} sites, online in ${rounded(startMs / 1000)} s. ${times.length} SDMs published: ` +
      `${describeTimes(times)}. ${transmitted} of ${count * rounds} requests transmitted. ` +
      `Node-RED: ${rounded(cpu * 100)}% of a core, ${rounded(megabytes)} MB more`
    );
  });
}

async function subscribe(
  nodeRed: NodeRed,
  broker: Mosquitto,
): Promise<[Station, () => Promise<void>]> {
  const client = await connectAsync(broker.url, { protocolVersion: 5 });
  const station: Station = {
    nodeRed,
    broker,
    arrivals: { received: new Map(), report: new Map() },
    online: new Set(),
    request: (site, text) =>
      void client.publish(`site/${site}/sdm/send/TRUCK001`, text, { qos: 1 }),
  };
  client.on("message", (topic, bytes) => {
    const at = performance.now();
    const payload = JSON.parse(String(bytes)) as boolean | { text: string };
    if (typeof payload === "boolean") return void station.online[payload ? "add" : "delete"](topic);
    const times = station.arrivals[topic.endsWith("report") ? "report" : "received"];
    if (!times.has(payload.text)) times.set(payload.text, at);
  });
  await client.subscribeAsync(["site/+/online", "site/+/sdm/received", "site/+/sdm/report"], {
    qos: 1,
  });
  return [station, () => client.endAsync(true)];
}

export async function run(): Promise<void> {
  const userDir = makeFolderOnDisk("bridge");
  const broker = await startMosquitto();
  const nodeRed = await NodeRed.start({ flows: [], userDir, watch: false });
  const [station, unsubscribe] = await subscribe(nodeRed, broker);
  try {
    console.log(await measureLatency(station));
    const rows = [];
    for (const count of BACKLOGS) rows.push(await measureBacklog(station, count));
    console.table(rows);
    console.log(await measureSites(station));
  } finally {
    await nodeRed.close();
    await unsubscribe();
    await broker.close();
    rmSync(userDir, { recursive: true, force: true });
  }
}
