import { sleep } from "../core/clock";
import { messageOf } from "../core/errors";
import type { SkantiState } from "./state";
import { GaveWay } from "./dialect";

const RETRY_MS = 500;

/** A scan or a meter readout: it runs turn by turn until it is stopped, and outlasts outages. */
export class Background {
  private running: AbortController | undefined;

  constructor(
    private readonly station: SkantiState,
    /** "The scan" */
    private readonly name: string,
  ) {}

  /** Replaces what runs, and returns the new run's signal. `owner` stops it through `onAbort`. */
  begin(owner: AbortSignal | undefined, onAbort: () => void): AbortSignal {
    this.end();
    const { signal } = (this.running = new AbortController());
    owner?.addEventListener("abort", onAbort);
    signal.addEventListener("abort", () => owner?.removeEventListener("abort", onAbort));
    return signal;
  }

  end(): void {
    this.running?.abort();
    this.running = undefined;
  }

  /** It never fails. An outage warns once. */
  async repeat(signal: AbortSignal, turn: () => Promise<void>): Promise<void> {
    const { link, emit } = this.station;
    let isFailing = false;
    while (!signal.aborted && !link.isClosing) {
      try {
        await turn();
        isFailing = false;
      } catch (error) {
        if (signal.aborted || link.isClosing) return;
        const isNews: boolean = !isFailing && !(error instanceof GaveWay);
        if (isNews)
          emit("warning", `${this.name} is held up, and will resume. ${messageOf(error)}`);
        isFailing ||= isNews;
        await sleep(link.clock, RETRY_MS, signal);
      }
    }
  }
}
