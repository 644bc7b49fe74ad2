import { cancelled } from "../link/job-queue";
import { Background } from "./background";
import type { SkantiState } from "./state";
import type { Job, Dialect } from "./dialect";

/** The continuous meter readout. It pauses for every other job. */
export class Monitor {
  private readonly background: Background;

  constructor(
    private readonly station: SkantiState,
    private readonly unit: Dialect,
  ) {
    this.background = new Background(station, "The meter readout");
  }

  /** Succeeds once the readout has begun. */
  async start(owner: AbortSignal | undefined): Promise<void> {
    const { station, unit } = this;
    const first = unit.monitor(() => false);
    if (owner?.aborted) throw cancelled("the meter readout");
    // If the radio cannot be told, its priority ends by itself.
    const signal = this.background.begin(owner, () => void this.stop().catch(() => {}));
    const run = (job: Job): Promise<void> => station.link.run("the meter readout", job, { signal });
    station.monitoring = true;
    station.lastMeters = undefined;
    try {
      await run(first);
    } catch (error) {
      if (!signal.aborted) this.end();
      throw error;
    }
    void this.background.repeat(signal, async () => {
      await station.dscWindow.untilClosed(signal);
      await run(unit.monitor(() => !signal.aborted));
    });
  }

  async stop(): Promise<void> {
    this.end();
    await this.station.link.run("the end of the readout", this.unit.rest(), { urgent: true });
  }

  end(): void {
    this.background.end();
    this.station.monitoring = false;
  }
}
