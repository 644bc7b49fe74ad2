import { sleepUntil } from "../../../core/clock";
import type { Exchange } from "../../../link/exchange";
import type { Frame } from "../../../link/frame";
import type { ModemLines } from "../../../link/transports/transport";
import { strobe, type StrobePlan, type StrobeRun } from "./strobe";

/** Runs a plan with timers and the transport's own calls, on any port that has modem lines. */
export function strobeOnEventLoop<F extends Frame>(
  exchange: Exchange<F>,
  modemLines: ModemLines,
  plan: StrobePlan,
): StrobeRun {
  const { clock } = exchange;
  const stopping = new AbortController();
  const progress = { steps: 0, framesSent: 0, queriesSent: 0 };
  const result = strobe(plan, {
    now: () => clock.now(),
    async waitUntil(time) {
      await sleepUntil(clock, time, stopping.signal);
      return !stopping.signal.aborted;
    },
    write: (bytes) => exchange.write(bytes),
    setRts: (on) => modemLines.setRts(on),
    readDcd: () => modemLines.readDcd(),
    count: (what) => void progress[what]++,
  });
  return { result, progress: () => ({ ...progress }), stop: () => stopping.abort() };
}
