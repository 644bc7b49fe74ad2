import { COMMANDS } from "../codec/commands";
import type { TaitSdmOrigin } from "../events";
import type { SavedState } from "../saved-state";
import type { TaitExchange, TaitSession } from "../session";
import { type Announcement, type Announcements, sharedBy } from "./announcements";
import { type SdmDelivery, UNKNOWN_ORIGIN } from "./delivery";

/** An SDM that was delivered, and whose deletion from the buffer is not confirmed. */
interface Uncleared {
  readonly text: string;
  readonly origin: TaitSdmOrigin;
  /** The deletion may have happened, so the same text could be a new SDM. */
  mayBeGone: boolean;
  hasRung: boolean;
  /** A RING may have been missed since the deletion was sent. */
  hadGap: boolean;
}

/** CCDI 2: an SDM can be read again and again, and blocks the next until it is deleted. */
export class Ccdi2Reader {
  private uncleared: Uncleared | undefined;

  constructor(
    private readonly session: TaitSession,
    private readonly saved: SavedState,
    private readonly announcements: Announcements,
    private readonly delivery: SdmDelivery,
  ) {
    const text = saved.current.uncleared;
    if (text !== undefined)
      this.uncleared = {
        text,
        origin: UNKNOWN_ORIGIN,
        mayBeGone: true,
        hasRung: false,
        hadGap: true,
      };
  }

  get hasUncleared(): boolean {
    return this.uncleared !== undefined;
  }

  onRing(): void {
    if (this.uncleared?.mayBeGone) this.uncleared.hasRung = true;
  }

  onGap(): void {
    if (this.uncleared?.mayBeGone) this.uncleared.hadGap = true;
  }

  /** An unconfirmed deletion is repeated only after a new read, or it could delete the next SDM. */
  async read(exchange: TaitExchange): Promise<void> {
    const { session, saved } = this;
    const announced = this.announcements.all;
    try {
      await session.ask(exchange, COMMANDS.querySdm, (frame) => {
        if (frame.kind !== "sdm") return undefined;
        this.consider(frame.text, announced);
        return true;
      });
      if (this.uncleared) await this.clear(exchange, this.uncleared);
    } finally {
      saved.save({ uncleared: this.uncleared?.text });
    }
  }

  private consider(text: string, announced: readonly Announcement[]): void {
    const before = this.uncleared;
    const isSameText = text === before?.text;
    const isOld = isSameText && !before.hasRung;
    this.uncleared = undefined;
    if (text === "") {
      this.announcements.noteEmptied();
      return this.announcements.reportLost(announced);
    }
    if (!isOld && !this.delivery.isWanted) return;
    const isInDoubt = isSameText && !isOld && !this.announcements.ringsOnlyWhenStored;
    const origin = isOld || isInDoubt ? before.origin : this.takeOrigin();
    this.uncleared = { text, origin, mayBeGone: false, hasRung: false, hadGap: false };
    if (isInDoubt) return this.considerTwin(text, origin);
    if (!isOld) return this.delivery.accept(text, origin);
    if (!before.hadGap) return;
    const cause =
      `the buffer still held ${JSON.stringify(text)} after its deletion went unconfirmed. That is ` +
      `taken for the SDM delivered before, but could be a new one with the same text.`;
    this.delivery.reportLoss(cause, UNKNOWN_ORIGIN, false);
  }

  /**
   * The same text after a RING may still be the old SDM, if the new one was turned away. It is
   * taken for a new one only if it has the same caller, since callers do repeat themselves.
   */
  private considerTwin(text: string, before: TaitSdmOrigin): void {
    const rings = this.announcements.all;
    const isTaken = rings.length > 0 && rings.every(({ origin }) => origin.from === before.from);
    const origin = this.takeOrigin();
    const cause =
      `the buffer held ${JSON.stringify(text)} again after its deletion went unconfirmed. That is ` +
      `taken for ${isTaken ? "a new SDM, but could be the old one" : "the old SDM, but could be the new one"}.`;
    this.delivery.reportLoss(cause, origin, false);
    if (isTaken) this.delivery.accept(text, sharedBy([origin, before]));
  }

  private takeOrigin(): TaitSdmOrigin {
    return this.announcements.take(false) ?? UNKNOWN_ORIGIN;
  }

  private async clear(exchange: TaitExchange, uncleared: Uncleared): Promise<void> {
    uncleared.mayBeGone = true;
    await this.session.tell(exchange, COMMANDS.deleteSdm);
    this.uncleared = undefined;
  }
}
