import type { Clock } from "../../core/clock";
import type { TaitSdmOrigin } from "../events";
import { type SdmDelivery, UNKNOWN_ORIGIN } from "./delivery";

const MOST_ANNOUNCEMENTS = 16;
/** An SDM can be read before its RING has arrived. */
const LATE_RING_MS = 300;

const CAUSES = {
  overwritten: "the next one replaced it in the radio's buffer before it was read.",
  crowded: "another came before the radio's buffer was read, and that holds only one.",
  unheard: "before it was read, another may have replaced it whose RING was missed.",
  turnedAway: "the radio's buffer may still have held one whose RING was missed.",
  gone: "the radio announced it, but its buffer was empty. It was full then, or the radio restarted.",
  damaged:
    "the radio's answer was damaged or missing, and CCDI 3 hands an SDM over only once. " +
    "Check the cable.",
};

export interface Announcement {
  origin: TaitSdmOrigin;
  /** False if only noise suggests that the SDM has arrived. */
  readonly isCertain: boolean;
  /** It may be the RING of the SDM that was read just before. */
  readonly mayBeLate: boolean;
  /** The buffer may have held an SDM that no announcement stands for, and have refused this one. */
  readonly mayBeTurnedAway: boolean;
  /** A read of this SDM has failed. */
  wasAsked: boolean;
  /** Another SDM may have taken its place unheard, so the next one read may not be this. */
  isStale: boolean;
}

const UNREAD = { wasAsked: false, isStale: false } as const;

/** What is true of an SDM that has one of these origins, whichever it is. */
export function sharedBy(origins: readonly TaitSdmOrigin[]): TaitSdmOrigin {
  const [first = UNKNOWN_ORIGIN] = origins;
  const isShared = (name: string): boolean =>
    origins.every((each) => Reflect.get(each, name) === Reflect.get(first, name));
  return {
    ...UNKNOWN_ORIGIN,
    ...Object.fromEntries(Object.entries(first).filter(([name]) => isShared(name))),
  };
}

/**
 * The SDMs that are known to have arrived: each is either read or reported as lost. A full buffer
 * is overwritten or turns the next SDM away, as the radio is programmed, and it may ring either
 * way. So where several are announced, it is not known whose text was read.
 */
export class Announcements {
  private open: Announcement[] = [];
  private unannouncedAt = -Infinity;
  private mayHoldUnheard = true;

  constructor(
    private readonly clock: Clock,
    private readonly delivery: SdmDelivery,
    /** True only for a radio that is known to ring for no SDM that it turns away. */
    readonly ringsOnlyWhenStored: boolean,
  ) {}

  get all(): readonly Announcement[] {
    return [...this.open];
  }

  add(origin: TaitSdmOrigin, isCertain: boolean = true, isRepeat: boolean = false): Announcement {
    const mayBeLate = isRepeat || this.clock.now() - this.unannouncedAt < LATE_RING_MS;
    const mayBeTurnedAway = this.mayHoldUnheard && !this.ringsOnlyWhenStored;
    this.unannouncedAt = -Infinity;
    const added = { ...UNREAD, origin, isCertain, mayBeLate, mayBeTurnedAway };
    this.open.push(added);
    if (this.open.length > MOST_ANNOUNCEMENTS) this.makeRoom();
    return added;
  }

  /** The radio has announced the same SDM in a second way, and may have named its origin. */
  repeat(first: Announcement, origin: TaitSdmOrigin | undefined): void {
    if (this.open.includes(first)) first.origin = origin ?? first.origin;
    else this.add(origin ?? UNKNOWN_ORIGIN, true, true);
  }

  /** With `mayHaveTakenIt`, the damaged answer may have held this SDM, which is then gone. */
  noteFailedRead(announcement: Announcement, mayHaveTakenIt: boolean): void {
    announcement.wasAsked = true;
    announcement.isStale ||= mayHaveTakenIt;
  }

  /** From here on, all that the buffer holds has been announced. */
  noteEmptied(): void {
    this.mayHoldUnheard = false;
  }

  noteMissedRing(): void {
    this.mayHoldUnheard = true;
  }

  withdraw(announcement: Announcement): void {
    this.open = this.open.filter((each) => each !== announcement);
  }

  /** For a failed read that may have taken an SDM without a RING, older than all announced ones. */
  addOldest(): Announcement {
    const doubts = { isCertain: false, mayBeLate: false, mayBeTurnedAway: false };
    const suspected = { ...UNREAD, ...doubts, origin: UNKNOWN_ORIGIN };
    this.open.unshift(suspected);
    return suspected;
  }

  /**
   * The origin of the SDM that was just read, as far as that is certain. All others that were
   * announced are reported as lost. `mayBeOverwritten` is false on CCDI 2, by its manual.
   */
  take(mayBeOverwritten: boolean): TaitSdmOrigin | undefined {
    this.noteEmptied();
    const newest = this.open.at(-1);
    if (!newest) return void (this.unannouncedAt = this.clock.now());
    if (this.open.length > 1 && !this.ringsOnlyWhenStored) return this.takeOneOfSeveral();
    this.withdraw(newest);
    this.reportLost(this.all, CAUSES.overwritten);
    const isStale = newest.isStale && mayBeOverwritten;
    if (!isStale && !newest.mayBeTurnedAway) return newest.origin;
    const cause = !isStale ? CAUSES.turnedAway : newest.wasAsked ? CAUSES.damaged : CAUSES.unheard;
    this.delivery.reportLoss(cause, newest.origin, false);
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
    this.mayHoldUnheard = true;
    for (const each of this.open) each.isStale = true;
  }

  forget(): void {
    this.open = [];
    this.noteEmptied();
  }

  private takeOneOfSeveral(): TaitSdmOrigin {
    const all = this.open.splice(0);
    const origins = all.map(({ origin }) => origin);
    const mayBeNone = all.some(({ isStale, mayBeTurnedAway }) => isStale || mayBeTurnedAway);
    const callers = new Set(origins.flatMap(({ from }) => from ?? []));
    const named = callers.size > 0 ? ` The radio rang for ${[...callers].join(" and ")}.` : "";
    const cause = (all.some(({ wasAsked }) => wasAsked) ? CAUSES.damaged : CAUSES.crowded) + named;
    const origin = { ...sharedBy(origins), emergency: origins.some(({ emergency }) => emergency) };
    const arrivals = all.filter(({ mayBeLate }) => !mayBeLate);
    const certain = arrivals.filter(({ isCertain }) => isCertain).length;
    for (let count = 1; count < arrivals.length + (mayBeNone ? 1 : 0); count++) {
      this.delivery.reportLoss(cause, origin, count < certain);
    }
    return mayBeNone ? UNKNOWN_ORIGIN : sharedBy(origins);
  }

  /** The buffer holds the oldest or the newest, so one between them is certainly gone. */
  private makeRoom(): void {
    const cause = this.ringsOnlyWhenStored ? CAUSES.overwritten : CAUSES.crowded;
    if (this.delivery.isWanted) this.reportLost(this.open.slice(1, 2), cause);
    else this.open.splice(1, 1);
  }
}
