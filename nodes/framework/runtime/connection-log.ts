import { type Clock, Timer } from "../../../lib/core/clock";
import type { Driver } from "../../../lib/link/driver";
import type { RedNode } from "./red";

const MINUTE_MS = 60_000;
/** After this many outages without a full minute of connection between them, no more are logged. */
const FLAPPING_OUTAGES = 5;

type Log = Pick<RedNode, "log" | "warn">;

interface Subject {
  readonly device: string;
  readonly port: string;
  readonly clock: Clock;
}

function logOutages(log: Log, driver: Driver, { device, port, clock }: Subject): void {
  const steady = new Timer(clock);
  let outages = 0;
  let isDown = false;
  const logAnswer = (): void => log.log(`The ${device} has answered on ${port}.`);
  driver.on("state", (state) => {
    steady.stop();
    if (state.status === "connected") {
      const isFlapping = outages >= FLAPPING_OUTAGES;
      if (!isFlapping) logAnswer();
      steady.start(MINUTE_MS, () => {
        outages = 0;
        if (isFlapping) logAnswer();
      });
    } else if (state.status === "disconnected" && !isDown && ++outages <= FLAPPING_OUTAGES) {
      const last = " It keeps coming and going, so no more is logged until it holds for a minute.";
      log.warn(state.reason + (outages === FLAPPING_OUTAGES ? last : ""));
    }
    isDown = state.status === "disconnected";
  });
}

function logWarnings(log: Log, driver: Driver, { clock }: Subject): void {
  /** When each warning was last logged, oldest first. */
  const loggedAt = new Map<string, number>();
  driver.on("warning", (text) => {
    for (const [old, time] of loggedAt) {
      if (clock.now() - time < MINUTE_MS) break;
      loggedAt.delete(old);
    }
    if (loggedAt.has(text)) return;
    loggedAt.set(text, clock.now());
    log.warn(text);
  });
}

/** An outage is logged once, not at each retry, and a warning at most once a minute. */
export function logEvents(log: Log, driver: Driver, subject: Subject): void {
  logOutages(log, driver, subject);
  logWarnings(log, driver, subject);
}
