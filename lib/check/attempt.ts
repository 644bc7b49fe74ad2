import { type Cancel, Timer } from "../core/clock";
import type { WatchedDriver } from "./danger";
import type { CheckSettings } from "./settings";
import { mayBeWrongRate } from "./silence";
import type { Trace } from "./trace";

export interface Attempt {
  readonly settings: CheckSettings;
  readonly trace: Trace;
  readonly ms: number;
  /** Why the driver did not connect. It is undefined if it did. */
  readonly reason: string | undefined;
}

export interface AttemptLimits {
  /** The longest that an attempt takes, as on a line that never falls quiet. */
  readonly wholeMs: number;
  /** How long the driver may go on after its first failure, if it has more to ask. */
  readonly extraMs: number;
}

/** Waits until the driver has connected, or has had a fair try. The driver is left open. */
export function attempt(
  watched: WatchedDriver,
  settings: CheckSettings,
  { wholeMs, extraMs }: AttemptLimits,
  signal: AbortSignal | undefined,
): Promise<Attempt> {
  const { device, driver, clock, trace } = watched;
  const startedAt = clock.now();
  const extraTimer = new Timer(clock);
  let failure: string | undefined;
  return new Promise((resolve) => {
    const finish = (reason: string | undefined): void => {
      for (const cancel of cancels) cancel();
      resolve({ settings, trace, ms: clock.now() - startedAt, reason: watched.danger ?? reason });
    };
    const interrupt = (): void => finish(failure ?? "It was interrupted.");
    const rubbish = `The ${device.title} was not heard: bytes keep coming, but make no sense.`;
    const cancels: Cancel[] = [
      driver.on("state", (state) => {
        if (state.status === "connected") return finish(undefined);
        if (state.status !== "disconnected") return interrupt();
        failure = state.reason;
        const goesOn = mayBeWrongRate(failure) && device.hasMoreToAsk?.(trace.frames, settings);
        if (!goesOn) finish(failure);
        else if (!extraTimer.running) extraTimer.start(extraMs, interrupt);
      }),
      driver.on("frame", ({ direction }) => {
        // A new question shows that the one before has had its time.
        if (failure === undefined || direction !== "sent") return;
        if (!device.hasMoreToAsk?.(trace.frames.slice(0, -1), settings)) finish(failure);
      }),
      clock.after(wholeMs, () => finish(failure ?? rubbish)),
      () => extraTimer.stop(),
      () => signal?.removeEventListener("abort", interrupt),
    ];
    signal?.addEventListener("abort", interrupt);
    if (signal?.aborted) interrupt();
  });
}
