import type { TaitFrame } from "../codec/frames";
import type { Announcement, Announcements } from "./announcements";
import { UNKNOWN_ORIGIN } from "./delivery";

/**
 * Takes noise straight after "data received" for the damaged RING of an SDM. On CCDI 3 that may be
 * the only sign of an SDM that replaces an unread one, or that the next replaces.
 */
export class RingWatch {
  private isRingDue = false;
  private suspected: Announcement | undefined;

  constructor(private readonly announcements: Announcements) {}

  onFrame(frame: TaitFrame): void {
    if (frame.kind === "prompt") return;
    if (frame.kind === "noise") {
      if (this.isRingDue) this.suspected ??= this.announcements.add(UNKNOWN_ORIGIN, false);
      return;
    }
    // The RING has come after all, so the noise before it was no SDM of its own.
    if (frame.kind === "ring" && this.suspected) this.announcements.withdraw(this.suspected);
    this.suspected = undefined;
    this.isRingDue = frame.kind === "progress" && frame.progress.type === "data-received";
  }
}
