import type { Clock } from "../../core/clock";
import type { TaitFrame } from "../codec/frames";
import type { TaitSdmOrigin } from "../events";
import type { Announcement, Announcements } from "./announcements";
import { originOf, UNKNOWN_ORIGIN } from "./delivery";

/**
 * How soon the other sign of a position report may follow each. A position report after a RING may
 * be a new SDM, which may have replaced the first, so that time is short while the first is unread.
 */
const PAIRED_WITHIN_MS = { position: 1000, ring: 500 };

/** The start of a RING, or its type and status. A damaged RING mostly keeps one of them. */
const PART_OF_A_RING = /r[0-9A-F]{2}\d4|4[01][012]\dFF/;
const NOISE_KEPT = 8;

type Sign = keyof typeof PAIRED_WITHIN_MS;

/**
 * Finds the arrival of each SDM in the radio's messages. A position report may be announced twice,
 * by PROGRESS `1E1` and by a RING. Noise straight after "data received" is taken for a damaged
 * RING, which may be the only sign of an SDM that meets a full buffer.
 */
export class RingWatch {
  private isRingDue = false;
  private noise = "";
  private suspected: Announcement | undefined;
  private last: { sign: Sign; at: number; announcement: Announcement } | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly announcements: Announcements,
  ) {}

  /** Returns whether the frame announces an SDM for the first time, or a second. */
  onFrame(frame: TaitFrame): "new" | "repeated" | undefined {
    if (frame.kind === "prompt") return undefined;
    if (frame.kind === "noise") {
      if (this.isRingDue) this.suspected ??= this.announcements.add(UNKNOWN_ORIGIN, false);
      const noise = this.noise + frame.bytes.toString("latin1");
      if (!this.isRingDue && PART_OF_A_RING.test(noise)) this.announcements.noteMissedRing();
      this.noise = noise.slice(-NOISE_KEPT);
      return undefined;
    }
    this.noise = "";
    // The RING has come after all, so the noise before it was no SDM of its own.
    if (frame.kind === "ring" && this.suspected) this.announcements.withdraw(this.suspected);
    this.suspected = undefined;
    this.isRingDue = frame.kind === "progress" && frame.progress.type === "data-received";
    if (this.isRingDue) this.last = undefined;
    if (frame.kind === "ring" && frame.call.type === "sdm") {
      return this.announce("ring", originOf(frame.call));
    }
    const isPosition = frame.kind === "progress" && frame.progress.type === "position-sdm";
    return isPosition && frame.progress.parameters === "1" ? this.announce("position") : undefined;
  }

  private announce(sign: Sign, origin?: TaitSdmOrigin): "new" | "repeated" {
    const { last, announcements } = this;
    const at = this.clock.now();
    const isUnread = last && announcements.all.includes(last.announcement);
    const withinMs = PAIRED_WITHIN_MS[isUnread ? last.sign : "position"];
    if (last && last.sign !== sign && at - last.at < withinMs) {
      this.last = undefined;
      announcements.repeat(last.announcement, origin);
      return "repeated";
    }
    this.last = { sign, at, announcement: announcements.add(origin ?? UNKNOWN_ORIGIN) };
    return "new";
  }
}
