import type { Emit } from "../core/emitter";
import { cancelled } from "../link/job-queue";
import { Background } from "./background";
import type { Dialect, Job, SkantiLink } from "./dialect";
import type { DscWindow } from "./dsc-window";
import type { SkantiEvents } from "./events";
import type { SkantiState } from "./state";

/** The continuous meter readout. It pauses for every other job. */
export class Monitor {
  private readonly background: Background;

  constructor(
    private readonly link: SkantiLink,
    private readonly state: SkantiState,
    private readonly dscWindow: DscWindow,
    private readonly dialect: Dialect,
    emit: Emit<SkantiEvents>,
  ) {
    this.background = new Background(link, emit, "The meter readout");
  }

  /** Succeeds once the readout has begun. */
  async start(owner: AbortSignal | undefined): Promise<void> {
    const { link, state, dscWindow, dialect } = this;
    const first = dialect.monitor(() => false);
    if (owner?.aborted) throw cancelled("the meter readout");
    // A failure to stop can be ignored, since remote priority then runs out after 5 s.
    const signal = this.background.begin(owner, () => void this.stop().catch(() => {}));
    const run = (job: Job): Promise<void> => link.run("the meter readout", job, { signal });
    state.noteMonitoring(true);
    try {
      await run(first);
    } catch (error) {
      if (!signal.aborted) this.end();
      throw error;
    }
    void this.background.repeat(signal, async () => {
      await dscWindow.untilClosed(signal);
      await run(dialect.monitor(() => !signal.aborted));
    });
  }

  async stop(): Promise<void> {
    this.end();
    await this.link.run("the end of the readout", this.dialect.rest(), { urgent: true });
  }

  end(): void {
    this.background.end();
    this.state.noteMonitoring(false);
  }
}
