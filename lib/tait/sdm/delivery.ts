import { randomUUID } from "node:crypto";
import { type Cancel, Timer } from "../../core/clock";
import type { Announcer, TaitSdm, TaitSdmOrigin } from "../events";
import type { SavedState, StoredSdm } from "../saved-state";
import type { TaitLink } from "../session";

const MOST_WAITING = 1000;
const LONGEST_HOLD_MS = 30_000;

export const UNKNOWN_ORIGIN: TaitSdmOrigin = { from: null, emergency: false, group: false };

/** Takes the origin out of a call or an SDM. */
export function originOf({ from, emergency, group, superGroup, to }: TaitSdmOrigin): TaitSdmOrigin {
  return { from, emergency, group, ...(superGroup && { superGroup }), ...(to && { to }) };
}

/** Gives SDMs to the listeners, and keeps those that were read just as the last one left. */
export class SdmDelivery {
  private waiting: StoredSdm[];
  private readonly holds = new Set<Cancel>();
  private captured: TaitSdm[] | undefined;
  private readonly timer: Timer;

  constructor(
    private readonly link: TaitLink,
    private readonly saved: SavedState,
    private readonly events: Announcer,
  ) {
    this.waiting = [...(saved.current.waiting ?? [])];
    this.timer = new Timer(link.clock);
  }

  /** Whether the radio's buffer is to be read. */
  get isWanted(): boolean {
    return (this.holds.size > 0 || this.hasTaker) && this.waiting.length < MOST_WAITING;
  }

  accept(text: string, origin: TaitSdmOrigin): void {
    if (this.waiting.length >= MOST_WAITING) {
      return this.reportLoss(`${MOST_WAITING} others already wait for a listener.`, origin);
    }
    const receivedAt = this.link.clock.date().toISOString();
    this.waiting.push({ id: randomUUID(), text, ...origin, receivedAt });
    this.flush();
  }

  reportLoss(cause: string, origin: TaitSdmOrigin, isCertain: boolean = true): void {
    const { events } = this;
    const sdm = `An ${origin.emergency ? "emergency " : ""}SDM${origin.from ? ` from ${origin.from}` : ""}`;
    const reason = `${sdm} ${isCertain ? "was" : "may have been"} lost: ${cause}`;
    if (events.isHeard("sdm-lost")) events.emit("sdm-lost", { ...origin, reason });
    else events.emit("warning", reason);
  }

  /** Returns the SDMs that are delivered during a read, also if the read fails afterwards. */
  async capture(read: () => Promise<void>): Promise<TaitSdm[]> {
    const captured: TaitSdm[] = (this.captured = []);
    try {
      this.flush();
      await read();
    } catch (error) {
      if (captured.length === 0) throw error;
    } finally {
      this.captured = undefined;
    }
    return captured;
  }

  hold(): Cancel {
    const end = (): void => {
      cancelLimit();
      this.holds.delete(end);
      this.flushSoon();
    };
    const cancelLimit = this.link.clock.after(LONGEST_HOLD_MS, end);
    this.holds.add(end);
    if (this.link.isClosing) end();
    return end;
  }

  /** The delivery waits a turn, so that listeners that are added together all get what waits. */
  flushSoon(): void {
    if (this.waiting.length === 0 || this.link.isClosing) return;
    this.timer.start(0, () => this.flush());
  }

  close(): void {
    for (const end of this.holds) end();
    this.timer.stop();
    if (this.save()) return;
    for (const { text, ...sdm } of this.waiting.splice(0)) {
      const cause = `the connection closed before anything took it. It read ${JSON.stringify(text)}.`;
      this.reportLoss(cause, originOf(sdm));
    }
  }

  private get hasTaker(): boolean {
    return this.captured !== undefined || this.events.isHeard("sdm");
  }

  private flush(): void {
    while (this.holds.size === 0 && this.hasTaker) {
      const stored = this.waiting.shift();
      if (!stored) break;
      const sdm = { ...stored, data: Buffer.from(stored.text, "latin1") };
      this.captured?.push(sdm);
      this.events.emit("sdm", sdm);
    }
    this.save();
  }

  private save(): boolean {
    return this.saved.save({ waiting: this.waiting.length > 0 ? this.waiting : undefined });
  }
}
