import { setTimeout as delay } from "node:timers/promises";

export interface Times {
  readonly ms: number;
  /** CPU time depends far less than elapsed time on what else the machine is running. */
  readonly cpuMs: number;
}

export function times(): Times {
  const { user, system } = process.cpuUsage();
  return { ms: performance.now(), cpuMs: (user + system) / 1000 };
}

export function since(start: Times): Times {
  const { ms, cpuMs } = times();
  return { ms: ms - start.ms, cpuMs: cpuMs - start.cpuMs };
}

/** Runs the work, and gives the gaps between the ticks of a timer that fires each millisecond. */
export async function watchEventLoop<Result>(
  work: () => Promise<Result>,
): Promise<{ total: Times; gaps: Times[]; result: Result }> {
  globalThis.gc?.();
  await delay(100);
  const start = times();
  const gaps: Times[] = [];
  let last = start;
  const tick = (): void => {
    gaps.push(since(last));
    last = times();
  };
  const ticker = setInterval(tick, 1);
  const result = await work().finally(() => clearInterval(ticker));
  tick();
  return { total: since(start), gaps, result };
}
