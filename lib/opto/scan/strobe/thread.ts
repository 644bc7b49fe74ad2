import { close } from "node:fs";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { messageOf } from "../../../core/errors";
import { CELLS, type FromThread, type ToThread } from "./shared";
import type { StrobePlan, StrobeResult, StrobeRun } from "./strobe";
import { loadSystemCalls, type SystemCalls } from "./system-calls";

/**
 * Runs plans in a thread, with direct system calls, so that neither the event loop's timers nor its
 * other work delay a step. It only writes: the transport goes on reading the port.
 */
export class StrobeThread {
  /** Why the thread is of no more use, once it is. */
  failure: string | undefined;

  private hasStarted = false;
  private running: { stop(): void; finish(result?: StrobeResult): void } | undefined;
  private readonly exited: Promise<void>;

  private constructor(
    private readonly calls: SystemCalls,
    private readonly worker: Worker,
  ) {
    worker.on("message", (message: FromThread) => {
      if (message === "ready") this.hasStarted = true;
      else this.running?.finish(message);
    });
    worker.on("error", (error) => (this.failure ??= messageOf(error)));
    this.exited = new Promise((resolve) =>
      worker.once("exit", () => {
        this.failure ??= "the thread has ended";
        this.running?.finish();
        resolve();
      }),
    );
  }

  /** Returns undefined where this system has no direct calls, or cannot start a thread. */
  static start(): StrobeThread | undefined {
    const calls = loadSystemCalls();
    try {
      return calls && new StrobeThread(calls, new Worker(join(__dirname, "worker.js")));
    } catch {
      return undefined;
    }
  }

  get isStarting(): boolean {
    return !this.hasStarted && this.failure === undefined;
  }

  get isReady(): boolean {
    return this.hasStarted && this.failure === undefined;
  }

  /** Call it only while `isReady`, and for one run at a time. */
  run(portFd: number, plan: StrobePlan): StrobeRun {
    const cells = new Int32Array(new SharedArrayBuffer(4 * Object.keys(CELLS).length));
    const stop = (): void => {
      Atomics.store(cells, CELLS.stop, 1);
      Atomics.notify(cells, CELLS.stop);
    };
    const result = new Promise<StrobeResult>((resolve, reject) => {
      // The transport closes its descriptor when the adapter vanishes, and the number is soon
      // another file's. A duplicate stays this port's.
      const fd = this.duplicate(portFd);
      const finish = (outcome?: StrobeResult): void => {
        this.running = undefined;
        close(fd, () => (outcome ? resolve(outcome) : reject(new Error(this.failure))));
      };
      this.running = { stop, finish };
      this.tell({ fd, plan, cells });
    });
    const progress: StrobeRun["progress"] = () => ({
      steps: Atomics.load(cells, CELLS.steps),
      framesSent: Atomics.load(cells, CELLS.framesSent),
      queriesSent: Atomics.load(cells, CELLS.queriesSent),
    });
    return { result, progress, stop };
  }

  /** Resolves when the thread is gone. It ends by itself, never in the middle of a native call. */
  close(): Promise<void> {
    this.failure ??= "the thread is closed";
    this.running?.stop();
    this.tell("exit");
    return this.exited;
  }

  private duplicate(fd: number): number {
    try {
      return this.calls.duplicate(fd);
    } catch (error) {
      this.failure ??= messageOf(error);
      throw error;
    }
  }

  private tell(message: ToThread): void {
    this.worker.postMessage(message);
  }
}
