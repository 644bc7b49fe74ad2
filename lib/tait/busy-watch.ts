import { Timer } from "../core/clock";
import type { TaitFrame } from "./codec/frames";
import type { Queries } from "./queries";
import type { TaitLink } from "./session";
import type { TaitState } from "./state";
import type { Modes } from "./transparent/modes";

const TRUSTED_MS = 15_000;
const CHECK_EVERY_MS = 5000;
/** The radio's squelch level cannot be read. This is well above it, and above most sites' noise. */
const CARRIER_DBM = -100;

/**
 * Ends a busy channel whose clear report has gone missing, as happens on real radios. After a while
 * the channel stays busy only as long as the signal strength shows a carrier, which needs CCDI 3.
 */
export class BusyWatch {
  private readonly timer: Timer;

  constructor(
    private readonly link: TaitLink,
    private readonly state: TaitState,
    private readonly queries: Queries,
    private readonly modes: Modes,
  ) {
    this.timer = new Timer(link.clock);
  }

  onFrame(frame: TaitFrame): void {
    if (frame.kind !== "progress") return;
    if (frame.progress.type === "receiver-busy") this.checkIn(TRUSTED_MS);
    else if (!this.state.busy) this.timer.stop();
  }

  close(): void {
    this.timer.stop();
  }

  private checkIn(ms: number): void {
    if (!this.link.isClosing) this.timer.start(ms, () => void this.check());
  }

  private async check(): Promise<void> {
    const hasCarrier = await this.hasCarrier().catch(() => false);
    // A new busy report has come meanwhile.
    if (this.timer.running || this.link.isClosing) return;
    if (hasCarrier) return this.checkIn(CHECK_EVERY_MS);
    this.state.setBusy(false);
    this.link.recheck();
  }

  private async hasCarrier(): Promise<boolean> {
    const { link, state, queries, modes } = this;
    if (!state.busy || !state.isCcdi3 || link.transmitters.isAnyKeyed) return false;
    return link.run(
      "the check of the busy channel",
      async (exchange) =>
        modes.mayWriteUnasked && (await queries.rssiDbm(exchange, true)) > CARRIER_DBM,
      { urgent: true },
    );
  }
}
