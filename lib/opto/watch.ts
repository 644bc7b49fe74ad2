import { type Cancel, sleep } from "../core/clock";
import { messageOf } from "../core/errors";
import type { Link } from "../link/link";
import type { CivFrame } from "./codec/frames";
import type { SignalReader } from "./signal-reader";
import type { OptoState } from "./state";

const POLL_MS = 100;
const POLL_AFTER_FAILURE_MS = 2000;

/** Polls one receiver for as long as anybody watches it, since it sends nothing unasked. */
export class Watch {
  private readonly watchers = new Set<object>();
  private polling: AbortController | undefined;

  constructor(
    private readonly link: Link<CivFrame>,
    private readonly state: OptoState,
    private readonly reader: SignalReader,
    private readonly warn: (message: string) => void,
  ) {}

  add(): Cancel {
    const watcher = {};
    this.watchers.add(watcher);
    if (!this.polling) {
      this.polling = new AbortController();
      void this.poll(this.polling.signal);
    }
    return () => {
      this.watchers.delete(watcher);
      if (this.watchers.size === 0) this.stop();
    };
  }

  stop(): void {
    this.polling?.abort();
    this.polling = undefined;
  }

  private async poll(signal: AbortSignal): Promise<void> {
    const { link, reader } = this;
    let failures = 0;
    while (!signal.aborted && !link.isClosing) {
      try {
        // A scan reads the signal itself on each hit, and polling would only slow it.
        if (link.state.status === "connected" && !this.state.isScanning) {
          await link.run("the listening", (exchange) => reader.read(exchange), { signal });
        }
        failures = 0;
      } catch (error) {
        // The first failure may be the start of an outage, which the link reports.
        if (++failures === 2 && link.state.status === "connected") this.warn(messageOf(error));
      }
      await sleep(link.clock, failures > 1 ? POLL_AFTER_FAILURE_MS : POLL_MS, signal);
    }
  }
}
