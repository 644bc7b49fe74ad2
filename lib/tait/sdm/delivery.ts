import { randomUUID } from "node:crypto";
import { type Cancel, Timer } from "../../core/clock";
import type { Emergencies } from "../emergencies";
import type { Announcer, TaitSdm, TaitSdmOrigin } from "../events";
import type { Report } from "../positions/position";
import { decodeReport } from "../positions/report";
import type { SavedState, StoredSdm } from "../saved-state";
import type { TaitLink } from "../session";

const MOST_WAITING = 1000;
const LONGEST_HOLD_MS = 30_000;

export const UNKNOWN_ORIGIN: TaitSdmOrigin = { from: null, emergency: false, group: false };

/** Takes the origin out of a call or an SDM. */
export function originOf({ from, emergency, group, superGroup, to }: TaitSdmOrigin): TaitSdmOrigin {
  return { from, emergency, group, ...(superGroup && { superGroup }), ...(to && { to }) };
}

function reportIn({ text, receivedAt }: StoredSdm): Report | undefined {
  return decodeReport(text, new Date(receivedAt));
}

function sdmOf(stored: StoredSdm): TaitSdm {
  const report = reportIn(stored);
  const data = Buffer.from(stored.text, "latin1");
  if (!report) return { ...stored, data };
  const emergency = stored.emergency || report.emergency;
  return { ...stored, data, emergency, position: report.position };
}

/** Returns whether the report is the answer to its poll. */
type TakeAnswer = (report: Report, from: string | null) => boolean;

/**
 * Gives SDMs to the listeners, and keeps those that were read while there was none: just as the
 * last one left, or during a poll for a position.
 */
export class SdmDelivery {
  private waiting: StoredSdm[];
  /** Delivered SDMs that stay in the file until their listener has stored them itself. */
  private readonly unconfirmed = new Set<StoredSdm>();
  private readonly holds = new Set<Cancel>();
  private captured: TaitSdm[] | undefined;
  private takeAnswer: TakeAnswer | undefined;
  private hasWarnedOfKeeping = false;
  private isClosed = false;
  private readonly timer: Timer;

  constructor(
    private readonly link: TaitLink,
    private readonly saved: SavedState,
    private readonly events: Announcer,
    private readonly emergencies: Emergencies,
  ) {
    this.waiting = [...(saved.current.waiting ?? [])];
    this.timer = new Timer(link.clock);
  }

  /** Whether the radio's buffer is to be read. */
  get isWanted(): boolean {
    return this.takeAnswer !== undefined || (this.isExpected && this.waiting.length < MOST_WAITING);
  }

  accept(text: string, origin: TaitSdmOrigin): void {
    const now = this.link.clock.date();
    const report = decodeReport(text, now);
    const emergency = this.emergencies.onSdm(origin, report);
    const stored = { id: randomUUID(), text, ...origin, emergency, receivedAt: now.toISOString() };
    const isAnswer = report !== undefined && this.takeAnswer?.(report, origin.from);
    // An answer has reached whoever asked for it, but an emergency is kept for a listener too.
    if (isAnswer && !this.isExpected && !emergency && !report.emergency) return;
    if (this.waiting.length >= MOST_WAITING) {
      this.raiseEmergency(stored);
      return this.reportUntaken(stored, `${MOST_WAITING} others already wait for a listener.`);
    }
    if (this.takeAnswer && !this.isExpected) this.warnOfKeeping();
    this.waiting.push(stored);
    this.flush();
  }

  /** Has the buffer read and each report offered to a poll, until the result is called. */
  awaitReport(takeAnswer: TakeAnswer): Cancel {
    this.takeAnswer = takeAnswer;
    return () => void (this.takeAnswer = undefined);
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

  keepUntil(id: string, stored: Promise<void>): void {
    const sdm = this.saved.current.waiting?.find((each) => each.id === id);
    if (!sdm) return;
    this.unconfirmed.add(sdm);
    const confirm = (): void => {
      this.unconfirmed.delete(sdm);
      // After the closing, the file belongs to the next driver.
      if (this.unconfirmed.size === 0 && !this.isClosed) this.save();
    };
    stored.then(confirm, confirm);
  }

  /** The delivery waits a turn, so that listeners that are added together all get what waits. */
  flushSoon(): void {
    if (this.waiting.length === 0 || this.link.isClosing) return;
    this.timer.start(0, () => this.flush());
  }

  close(): void {
    for (const end of this.holds) end();
    this.timer.stop();
    this.isClosed = true;
    if (this.save()) return;
    for (const stored of this.waiting.splice(0)) {
      this.reportUntaken(stored, "the connection closed before anything took it.");
    }
  }

  private get hasTaker(): boolean {
    return this.captured !== undefined || this.events.isHeard("sdm");
  }

  /** Whether something takes SDMs now, or will when a hold is over. */
  private get isExpected(): boolean {
    return this.holds.size > 0 || this.hasTaker;
  }

  private reportUntaken(stored: StoredSdm, cause: string): void {
    this.reportLoss(`${cause} It read ${JSON.stringify(stored.text)}.`, originOf(sdmOf(stored)));
  }

  private warnOfKeeping(): void {
    if (this.hasWarnedOfKeeping) return;
    this.hasWarnedOfKeeping = true;
    this.events.emit(
      "warning",
      `An SDM was read during a poll for a position, and nothing receives SDMs. Up to ` +
        `${MOST_WAITING} are kept until something does, such as a tait-sdm-in node.`,
    );
  }

  /** Raises the event that a report is still due, and returns the SDM marked as having had it. */
  private raiseEmergency(stored: StoredSdm): StoredSdm {
    const report = stored.emergency ? undefined : reportIn(stored);
    if (!report?.emergency) return stored;
    const { position } = report;
    this.events.emit("emergency", {
      source: "position",
      active: true,
      from: stored.from,
      position,
    });
    return { ...stored, emergency: true };
  }

  private flush(): void {
    // An emergency does not wait for a listener for SDMs, but it does wait for one of its own.
    if (this.holds.size === 0 && this.events.isHeard("emergency")) {
      this.waiting = this.waiting.map((stored) => this.raiseEmergency(stored));
    }
    while (this.holds.size === 0 && this.hasTaker) {
      const stored = this.waiting.shift();
      if (!stored) break;
      const sdm = sdmOf(stored);
      this.captured?.push(sdm);
      this.events.emit("sdm", sdm);
    }
    this.save();
  }

  private save(): boolean {
    const all = [...this.unconfirmed, ...this.waiting];
    return this.saved.save({ waiting: all.length > 0 ? all : undefined });
  }
}
