// The strobe thread. Whatever fails here ends the thread, and its owner hears of it.
import { writeSync } from "node:fs";
import { parentPort } from "node:worker_threads";
import { CELLS, type FromThread, type ToThread } from "./shared";
import { strobe, type StrobePort } from "./strobe";
import { loadSystemCalls, type SystemCalls } from "./system-calls";

/** A sleeping thread wakes about this late, so it wakes early and spins through the rest. */
const SPIN_MS = 0.15;
const LONGEST_REHEARSAL_MS = 1;
/** The weight of the newest duration in the running mean. */
const SMOOTHING = 0.1;

function directPort(calls: SystemCalls, fd: number, cells: Int32Array): StrobePort {
  const sleepUntil = (time: number): void => {
    const ms = time - performance.now();
    if (ms > 0) Atomics.wait(cells, CELLS.stop, 0, ms);
  };
  let rehearsalMs = 0;
  // The first system call after a sleep takes several times as long as the next. So DCD is read
  // once just before it matters, and that result is thrown away.
  const rehearse = (time: number): void => {
    const startAt = time - SPIN_MS - rehearsalMs;
    sleepUntil(startAt);
    const start = performance.now();
    if (start >= time) return;
    calls.readDcd(fd);
    const tookMs = Math.min(performance.now() - start, LONGEST_REHEARSAL_MS);
    rehearsalMs += (tookMs - rehearsalMs) * SMOOTHING;
  };
  return {
    now: () => performance.now(),
    waitUntil(time, endsDwell) {
      if (endsDwell) rehearse(time);
      sleepUntil(time - SPIN_MS);
      while (Atomics.load(cells, CELLS.stop) === 0) if (performance.now() >= time) return true;
      return false;
    },
    write(bytes) {
      if (writeSync(fd, bytes) < bytes.length) throw new Error("the port took part of a frame");
    },
    setRts: (on) => calls.setRts(fd, on),
    readDcd: () => calls.readDcd(fd),
    count: (what) => void Atomics.add(cells, CELLS[what], 1),
  };
}

function serve(): void {
  const [owner, calls] = [parentPort, loadSystemCalls()];
  if (!owner || !calls) throw new Error("direct system calls are not available");
  const answer = (message: FromThread): void => owner.postMessage(message);
  const fail = (error: unknown): void =>
    queueMicrotask(() => {
      throw error;
    });
  owner.on("message", (message: ToThread) => {
    if (message === "exit") return owner.close();
    strobe(message.plan, directPort(calls, message.fd, message.cells)).then(answer, fail);
  });
  answer("ready");
}

serve();
