import { systemClock } from "../../core/clock";

const MOST_LOSSES = 3;
const BARRED_MS = 5 * 60_000;

/**
 * Some brokers deny a message by closing the connection. This finds the topics for which they do,
 * since one such message would otherwise block all the others for ever.
 */
export class Suspects {
  private readonly topics = new Map<string, { losses: number; lostAt: number }>();

  /** While a topic is suspected, messages go one at a time, so that the blame is certain. */
  get isEmpty(): boolean {
    return this.topics.size === 0;
  }

  /** The connection was lost while this was the oldest unanswered topic. */
  blame(topic: string): void {
    const losses = (this.topics.get(topic)?.losses ?? 0) + 1;
    this.topics.set(topic, { losses, lostAt: systemClock.now() });
  }

  clear(topic: string): void {
    this.topics.delete(topic);
  }

  isBarred(topic: string): boolean {
    const { losses = 0, lostAt = 0 } = this.topics.get(topic) ?? {};
    return losses >= MOST_LOSSES && systemClock.now() < lostAt + BARRED_MS;
  }
}
