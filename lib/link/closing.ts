import { type Clock, sleep, waitAtMost } from "../core/clock";
import type { Demand } from "./exchange";
import type { Frame } from "./frame";
import type { PortHolder } from "./port-holder";
import type { Protocol } from "./protocol";
import type { Transmitters } from "./transmitters";

const STEP_LIMIT_MS = { job: 3000, release: 7000, farewell: 2000 };
/** These count from the start of the closing, since Node-RED gives a closing node only 15 s. */
const ENDED_BY_MS = { steps: 12_300, port: 14_000 };
const UNWIND_MS = 200;
const RELEASE_PAUSE_MS = 200;

export interface ClosingLink<F extends Frame> {
  readonly clock: Clock;
  readonly protocol: Protocol<F>;
  readonly holder: PortHolder<F>;
  readonly transmitters: Transmitters<F>;
  readonly demand: Demand;
  /** Ends when the job or the attempt to connect that has the port has ended. */
  readonly supervision: Promise<void>;
  readonly wasConnected: boolean;
}

/** Ends the running job, releases the transmitters, says farewell and closes the port. */
export async function closeInOrder<F extends Frame>(link: ClosingLink<F>): Promise<void> {
  const { clock, protocol, holder, transmitters, demand, wasConnected } = link;
  const startedAt = clock.now();
  const leftOf = (ms: number): number => startedAt + ms - clock.now();

  /** Lets a step run for `ms`, then takes the port from it and lets it unwind. */
  const within = async (
    ms: number,
    step: (signal: AbortSignal) => Promise<void>,
  ): Promise<void> => {
    const overdue = new AbortController();
    const work = step(overdue.signal);
    await waitAtMost(clock, Math.min(ms, leftOf(ENDED_BY_MS.steps)), work);
    overdue.abort();
    holder.openPort?.interrupt();
    await waitAtMost(clock, UNWIND_MS, work);
  };

  await within(wasConnected ? STEP_LIMIT_MS.job : 0, () => link.supervision);
  await within(STEP_LIMIT_MS.release, (signal) => releaseAll(link, signal));
  transmitters.close();
  const { openPort } = holder;
  if (wasConnected && openPort) {
    await within(protocol.farewellMs?.() ?? STEP_LIMIT_MS.farewell, () =>
      openPort.lend("the closing", demand, async (exchange) => protocol.farewell?.(exchange)),
    );
  }
  await waitAtMost(clock, leftOf(ENDED_BY_MS.port), holder.close());
}

async function releaseAll<F extends Frame>(
  { clock, protocol, holder, transmitters, demand }: ClosingLink<F>,
  signal: AbortSignal,
): Promise<void> {
  while (transmitters.isAnyKeyed && !signal.aborted) {
    // The port may return in time, so a failure to open it is tried again.
    const openPort = await holder.open(signal).catch(() => undefined);
    if (signal.aborted) return;
    await openPort?.lend("the release", demand, (exchange) =>
      transmitters.releaseAll(exchange, "closed"),
    );
    if (!transmitters.isAnyKeyed) return;
    protocol.reset?.();
    await holder.dropAfterFailure();
    await sleep(clock, RELEASE_PAUSE_MS, signal);
  }
}
