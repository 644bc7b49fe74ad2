import { type Clock, Timer } from "../../core/clock";

/** Home Assistant's birth topic stays this one when its discovery prefix is changed. */
const DEFAULT_TOPIC = "homeassistant/status";

/** The random part keeps many devices from answering one birth message at the same moment. */
const WAIT_MS = { least: 1000, random: 4000, sinceLast: 30_000 };

/** Home Assistant says when it has started, and then wants every device to announce itself. */
export class Births {
  readonly topics: ReadonlySet<string>;
  private readonly timer: Timer;
  private answeredAt = -Infinity;

  constructor(
    discoveryPrefix: string,
    private readonly clock: Clock,
    private readonly announce: () => void,
  ) {
    this.topics = new Set([DEFAULT_TOPIC, `${discoveryPrefix}/status`]);
    this.timer = new Timer(clock);
  }

  /** Takes a message on one of `topics`. */
  onMessage(text: string): void {
    if (text !== "online" || this.timer.running) return;
    const { least, random, sinceLast } = WAIT_MS;
    const waitMs = Math.max(least, this.answeredAt + sinceLast - this.clock.now());
    this.timer.start(waitMs + Math.random() * random, () => {
      this.answeredAt = this.clock.now();
      this.announce();
    });
  }

  close(): void {
    this.timer.stop();
  }
}
