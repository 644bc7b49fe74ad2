// serialport's native code calls JavaScript from two places without telling Node.js: its poller on
// Linux and macOS, and its reads and writes on Windows. From Node.js 26.4 on, a promise that is
// settled there is not followed up until something else runs, which takes seconds in an idle
// process. Opening, closing, draining and the modem lines end in the thread pool, and are not hit.
import { promiseHooks } from "node:v8";
import type { Cancel } from "../../core/clock";

let isWaking = false;

/** Has Node.js follow up the settled promises in this turn of the event loop. */
export function wakeUp(): void {
  if (isWaking) return;
  isWaking = true;
  setImmediate(() => (isWaking = false));
}

/**
 * For a binding whose callbacks we cannot reach. The hook runs for every promise of the process,
 * but unlike a fast timer it adds no delay, and costs nothing while the process is idle.
 */
export function wakeUpAfterEachPromise(): Cancel {
  // Each port needs a function of its own, or cancelling one hook twice would remove another's.
  return promiseHooks.onSettled(() => wakeUp()) as Cancel;
}
