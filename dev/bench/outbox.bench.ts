// How long the outbox takes to store and to drain a backlog, and the memory that it needs for it.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { Outbox, type OutboxMessage } from "../../lib/outbox";
import { makeFolderOnDisk } from "./folder";
import { liveMegabytes, quantile, rounded } from "./statistics";

const BACKLOGS = [1000, 10_000, 50_000];
const BURST = 500;
const MEMORY_SAMPLES = 10;
const SINGLE_WRITES = 200;

function sdm(number: number): OutboxMessage {
  const payload = `Position report ${number}`.padEnd(32);
  return { topic: "radio/base/sdm", payload, sdm: { receivedAt: new Date().toISOString() } };
}

async function timeMs(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

async function fill(directory: string, count: number): Promise<void> {
  const outbox = new Outbox({ directory });
  for (let from = 0; from < count; from += BURST) {
    await Promise.all(Array.from({ length: BURST }, (_, at) => outbox.add(sdm(from + at))));
  }
  await outbox.close();
}

async function acknowledge(outbox: Outbox, count: number): Promise<void> {
  for (let done = 0; done < count; done++) {
    const { current } = outbox;
    if (!current) throw new Error("The outbox has lost a message");
    await outbox.acknowledge(current.id);
  }
}

async function measureBacklog(directory: string, count: number): Promise<Record<string, number>> {
  await fill(directory, count);
  const before = liveMegabytes();
  const outbox = new Outbox({ directory });
  const openMs = await timeMs(() => outbox.settled());
  let drainMs = 0;
  let peak = 0;
  for (let sample = 0; sample < MEMORY_SAMPLES; sample++) {
    peak = Math.max(peak, liveMegabytes());
    drainMs += await timeMs(() => acknowledge(outbox, count / MEMORY_SAMPLES));
  }
  await outbox.close();
  return {
    messages: count,
    "open ms": rounded(openMs, 0),
    "drain ms": rounded(drainMs, 0),
    "ms each": rounded(drainMs / count, 2),
    "memory MB": rounded(peak - before, 2),
  };
}

async function measureSingleWrites(directory: string): Promise<string> {
  const outbox = new Outbox({ directory });
  const times: number[] = [];
  for (let number = 0; number < SINGLE_WRITES; number++) {
    times.push(await timeMs(() => outbox.add(sdm(number))));
  }
  await outbox.close();
  const [median, slow] = [0.5, 0.99].map((share) => rounded(quantile(times, share), 2));
  return `Storing one message, with its sync: median ${median} ms, 99th percentile ${slow} ms`;
}

export async function run(): Promise<void> {
  const root = makeFolderOnDisk("outbox");
  try {
    await measureBacklog(join(root, "warm-up"), 1000);
    const rows = [];
    for (const count of BACKLOGS) rows.push(await measureBacklog(join(root, String(count)), count));
    console.table(rows);
    console.log(await measureSingleWrites(join(root, "single")));
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}
