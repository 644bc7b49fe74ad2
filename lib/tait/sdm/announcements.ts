import type { Clock } from "../../core/clock";
import type { TaitSdmOrigin } from "../events";
import { type SdmDelivery, UNKNOWN_ORIGIN } from "./delivery";

const MOST_ANNOUNCEMENTS = 16;
/** An SDM can be read before its RING has arrived. */
const LATE_RING_MS = 300;

const CAUSES = {
  overwritten: "the next one replaced it in the radio's buffer before it was read.",
  unheard: "before it was read, another may have replaced it whose RING was missed.",
  gone: "the radio announced it, but its buffer was empty. It may have restarted.",
  damaged:
    "the radio's answer was damaged or missing, and CCDI 3 hands an SDM over only once. " +
    "Check the cable.",
};

export interface Announcement {
  readonly origin: TaitSdmOrigin;
  /** False if only noise suggests that the SDM has arrived. */
  readonly isCertain: boolean;
  /** It may be the RING of the SDM that was read just before. */
  readonly mayBeLate: boolean;
  /** A read of this SDM has failed. */
  wasAsked: boolean;
  /** Another SDM may have taken its place unheard, so the next one read may not be this. */
  isStale: boolean;
}

const UNREAD = { wasAsked: false, isStale: false } as const;

/** The SDMs that are known to have arrived: each is either read or reported as lost. */
export class Announcements {
  private open: Announcement[] = [];
  private unannouncedAt = -Infinity;

  constructor(
    private readonly clock: Clock,
    private readonly delivery: SdmDelivery,
  ) {}

  get all(): readonly Announcement[] {
    return [...this.open];
  }

  add(origin: TaitSdmOrigin, isCertain: boolean = true): Announcement {
    const mayBeLate = this.clock.now() - this.unannouncedAt < LATE_RING_MS;
    this.unannouncedAt = -Infinity;
    const added = { ...UNREAD, origin, isCertain, mayBeLate };
    this.open.push(added);
    if (this.open.length > MOST_ANNOUNCEMENTS) this.makeRoom();
    return added;
  }

  /** With `mayHaveTakenIt`, the damaged answer may have held this SDM, which is then gone. */
  noteFailedRead(announcement: Announcement, mayHaveTakenIt: boolean): void {
    announcement.wasAsked = true;
    announcement.isStale ||= mayHaveTakenIt;
  }

  withdraw(announcement: Announcement): void {
    this.open = this.open.filter((each) => each !== announcement);
  }

  /** For a failed read that may have taken an SDM without a RING, older than all announced ones. */
  addOldest(): Announcement {
    const suspected = { ...UNREAD, origin: UNKNOWN_ORIGIN, isCertain: false, mayBeLate: false };
    this.open.unshift(suspected);
    return suspected;
  }

  /** The origin of the SDM that was just read. CCDI 3 keeps the newest, and CCDI 2 the oldest. */
  take(keepsNewest: boolean): TaitSdmOrigin | undefined {
    const taken = keepsNewest ? this.open.pop() : this.open.shift();
    if (keepsNewest) this.reportLost(this.all, CAUSES.overwritten);
    if (!taken) this.unannouncedAt = this.clock.now();
    if (!taken?.isStale || !keepsNewest) return taken?.origin;
    const cause = taken.wasAsked ? CAUSES.damaged : CAUSES.unheard;
    this.delivery.reportLoss(cause, taken.origin, false);
    return UNKNOWN_ORIGIN;
  }

  /** Reports SDMs that were never read, and are no longer in the buffer. */
  reportLost(announcements: readonly Announcement[], cause: string = CAUSES.gone): void {
    const lost = this.open.filter((each) => announcements.includes(each));
    this.open = this.open.filter((each) => !lost.includes(each));
    for (const { origin, isCertain, mayBeLate, wasAsked } of lost) {
      if (wasAsked) this.delivery.reportLoss(CAUSES.damaged, origin, isCertain);
      else if (!mayBeLate) this.delivery.reportLoss(cause, origin, isCertain);
    }
  }

  markStale(): void {
    for (const each of this.open) each.isStale = true;
  }

  forget(): void {
    this.open = [];
  }

  /** The oldest stays, since it is the one that CCDI 2 holds. */
  private makeRoom(): void {
    if (this.delivery.isWanted) this.reportLost(this.open.slice(1, 2), CAUSES.overwritten);
    else this.open.splice(1, 1);
  }
}
