import { sleep } from "../core/clock";
import type { Emit } from "../core/emitter";
import { messageOf } from "../core/errors";
import { GaveWay } from "../link/exchange";
import type { SkantiLink } from "./dialect";
import type { SkantiEvents } from "./events";

const RETRY_MS = 500;

/** A scan or a meter readout: it runs turn by turn until it is stopped, and outlasts outages. */
export class Background {
  private running: AbortController | undefined;

  constructor(
    private readonly link: SkantiLink,
    private readonly emit: Emit<SkantiEvents>,
    /** What runs, in words that can begin a sentence, such as "The scan". */
    private readonly name: string,
  ) {}

  /**
   * Ends what runs, and returns the signal of a new run. If `owner` aborts, `onAbort` is called.
   */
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

  /** Takes turns until the signal aborts. It never fails, and warns once for each outage. */
  async repeat(signal: AbortSignal, turn: () => Promise<void>): Promise<void> {
    const { link, emit } = this;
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
