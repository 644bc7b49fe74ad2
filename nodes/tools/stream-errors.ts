import { systemClock } from "../../lib/core/clock";
import { messageOf } from "../../lib/core/errors";
import type { Fields, NodeContext } from "../framework";

/** The same error within this time comes from the next piece of the same stream. */
const LONGEST_GAP_MS = 500;
const REPEAT_EVERY_MS = 60_000;

/** Keeps a stream that stays wrong from flooding the log, and shows it as a deaf watch. */
export class StreamErrors {
  private last = { text: "", seenAt: -Infinity, toldAt: -Infinity };
  private isStatusDue = true;

  constructor(private readonly context: Pick<NodeContext<unknown, Fields, Fields>, "show">) {}

  throwIfNews(error: unknown): void {
    const { last } = this;
    const [text, now] = [messageOf(error), systemClock.now()];
    const isSame = text === last.text && now - last.seenAt < LONGEST_GAP_MS;
    const isNews = !isSame || now - last.toldAt > REPEAT_EVERY_MS;
    this.last = { text, seenAt: now, toldAt: isNews ? now : last.toldAt };
    if (isNews) throw error;
    this.isStatusDue = true;
    this.context.show(text, "down");
  }

  /** The status says more than `succeeded` would. */
  resultShown(): void {
    this.isStatusDue = false;
  }

  succeeded(): void {
    if (this.isStatusDue) this.context.show("listening");
    this.isStatusDue = false;
  }
}
