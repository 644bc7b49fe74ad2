// Finds the rate that a device is set to, by letting its driver try to connect at each. The
// editor's Test and serial-radio-check both use this.
import { type Clock, sleep } from "../core/clock";
import type { Driver } from "../link/driver";
import { type Attempt, attempt, type AttemptLimits } from "./attempt";
import { WatchedDriver } from "./danger";
import type { DeviceCheck } from "./device-check";
import type { CheckSettings } from "./settings";
import { mayBeWrongRate } from "./silence";

const AMONG_SEVERAL: AttemptLimits = { wholeMs: 60_000, extraMs: 12_000 };
const ALONE: AttemptLimits = { wholeMs: 300_000, extraMs: 300_000 };
/** A serial server, or a connection that lets go of the port, may need a moment to free it. */
const OPENING = { tries: 3, pauseMs: 300 };

export interface RateSearch {
  readonly device: DeviceCheck;
  /** The settings to try, in this order. */
  readonly candidates: readonly CheckSettings[];
  readonly clock: Clock;
  readonly signal?: AbortSignal | undefined;
  open(settings: CheckSettings): Driver;
  /** Runs before each opening. It ends the search by returning a reason. */
  prepare?(): Promise<string | undefined>;
  onTry?(settings: CheckSettings, index: number): void;
}

export type RateSearchResult = { readonly attempts: readonly Attempt[] } &
  /** The driver is connected, and the caller must close it. */
  (
    | { readonly outcome: "found"; readonly found: Attempt; readonly watched: WatchedDriver }
    /** With `stopped` it was not safe to go on, or the port could not be used. */
    | { readonly outcome: "no answer" | "stopped" | "interrupted"; readonly reason: string }
  );

/** Whether the device itself seems to have answered, though the driver did not connect. */
function wasAnswered({ trace, reason }: Attempt): boolean {
  return trace.received.length > 0 && reason !== undefined && !mayBeWrongRate(reason);
}

/** The reason that tells most. Rubbish at one rate says more than silence at the others. */
function explain(attempts: readonly Attempt[], { device, candidates }: RateSearch): string {
  const telling =
    attempts.findLast(wasAnswered) ??
    attempts.find(({ reason }) => /no sense|in time/.test(reason ?? ""));
  const { reason = "", settings } = telling ?? attempts[0] ?? {};
  if (new Set(candidates.map(({ baud }) => baud)).size === 1) return reason;
  const summary = `No baud rate gave a connection to the ${device.title}.`;
  if (telling) return `${summary} At ${settings?.baud} baud: ${reason}`;
  return `${summary} Check its power and its cable, and that the port is the right one.`;
}

export async function searchRate(search: RateSearch): Promise<RateSearchResult> {
  const { device, candidates, clock, signal } = search;
  const limits = candidates.length > 1 ? AMONG_SEVERAL : ALONE;
  const attempts: Attempt[] = [];
  const interrupted = { outcome: "interrupted", attempts, reason: "It was interrupted." } as const;
  let shownProtocol: CheckSettings["protocol"];
  for (const [index, settings] of candidates.entries()) {
    if (shownProtocol && settings.protocol !== shownProtocol) continue;
    if (signal?.aborted) return interrupted;
    search.onTry?.(settings, index);
    for (let openings = 1, isRepeat = false; ;) {
      const obstacle = await search.prepare?.();
      if (obstacle !== undefined) return { outcome: "stopped", attempts, reason: obstacle };
      const watched = new WatchedDriver(device, search.open(settings), clock);
      const tried = await attempt(watched, settings, limits, signal);
      const { reason, trace } = tried;
      if (reason === undefined) {
        return { outcome: "found", attempts: [...attempts, tried], found: tried, watched };
      }
      await watched.driver.close();
      const isUnopened = trace.sent.length === 0;
      if (isUnopened && !watched.danger && !signal?.aborted && openings++ < OPENING.tries) {
        await sleep(clock, OPENING.pauseMs, signal);
        continue;
      }
      attempts.push(tried);
      if (watched.danger) return { outcome: "stopped", attempts, reason: watched.danger };
      if (signal?.aborted) return interrupted;
      if (isUnopened) return { outcome: "stopped", attempts, reason };
      if (device.showsProtocol?.(trace)) shownProtocol = settings.protocol;
      // The device may have refused our question only for the rubbish that other rates left in it.
      if (isRepeat || !wasAnswered(tried)) break;
      isRepeat = true;
    }
  }
  return { outcome: "no answer", attempts, reason: explain(attempts, search) };
}
