import { type Cancel, type Clock, Timer } from "../../core/clock";
import type { TaitDriver } from "../../tait/driver";

/** `null` stands for what is not known. */
export interface Readings {
  readonly channel: number | null;
  readonly zone: number | null;
  readonly rssiDbm: number | null;
}

const POLL_MS = 30_000;
const UNKNOWN: Readings = { channel: null, zone: null, rssiDbm: null };

/** Follows the radio's channel and signal. The next reading is timed from the end of the last. */
export class StatusPoll {
  private latest = UNKNOWN;
  private readonly timer: Timer;
  private readonly listeners: readonly Cancel[];
  private isReading = false;
  private isClosed = false;

  /** `onUpdate` is called at least once for each interval, and never from the constructor. */
  constructor(
    private readonly driver: TaitDriver,
    clock: Clock,
    private readonly onUpdate: () => void,
  ) {
    this.timer = new Timer(clock);
    this.listeners = [
      driver.on("channel", ({ channel, zone = null }) => this.update({ channel, zone })),
      driver.on("state", ({ status }) =>
        status === "connected" ? void this.poll() : this.update(UNKNOWN),
      ),
    ];
    void this.poll();
  }

  get readings(): Readings {
    return this.latest;
  }

  close(): void {
    this.isClosed = true;
    this.timer.stop();
    for (const cancel of this.listeners) cancel();
  }

  private async poll(): Promise<void> {
    if (this.isReading) return;
    this.isReading = true;
    const readings = await this.read();
    this.isReading = false;
    if (this.isClosed) return;
    this.timer.start(POLL_MS, () => void this.poll());
    this.update(readings);
  }

  private async read(): Promise<Partial<Readings>> {
    if (this.driver.state.status !== "connected") return UNKNOWN;
    try {
      const { channel, zone = null, rssiDbm } = await this.driver.readStatus();
      return { channel, zone, rssiDbm };
    } catch {
      // A radio that stays silent is reported by the connection, so this needs no warning.
      return { rssiDbm: null };
    }
  }

  private update(change: Partial<Readings>): void {
    this.latest = { ...this.latest, ...change };
    this.onUpdate();
  }
}
