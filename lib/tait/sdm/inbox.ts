import { Timer } from "../../core/clock";
import { hasCode, messageOf } from "../../core/errors";
import { isWorthRepeating } from "../answers";
import { COMMANDS } from "../codec/commands";
import type { TaitFrame } from "../codec/frames";
import type { Announcer } from "../events";
import type { SavedState } from "../saved-state";
import type { TaitExchange, TaitLink, TaitSession } from "../session";
import type { TaitState } from "../state";
import type { Modes } from "../transparent/modes";
import { Announcements } from "./announcements";
import { Ccdi2Reader } from "./ccdi2-reader";
import { Ccdi3Reader } from "./ccdi3-reader";
import type { SdmDelivery } from "./delivery";
import { RingWatch } from "./ring-watch";

/** The buffer is read this often unasked, to find an SDM of which no sign came through. */
const READ_EVERY_MS = 5000;
/** The buffer is read this soon after a sign that a RING may follow, or may have been damaged. */
const READ_SOON_MS = 250;
/** A position report waits this long for a RING, which alone names its caller. */
const RING_AFTER_POSITION_MS = 30;
const MOST_EARLY_SDMS = 16;
/** Noise alone can make a sound radio refuse this many reads in a row. */
const MOST_STRAY_REFUSALS = 3;

export interface InboxParts {
  readonly link: TaitLink;
  readonly session: TaitSession;
  readonly state: TaitState;
  readonly saved: SavedState;
  readonly events: Announcer;
  readonly modes: Modes;
  readonly delivery: SdmDelivery;
  /** Whether the radio is known to ring for no SDM that it turns away. */
  readonly ringsOnlyWhenStored: boolean;
}

/** Decides when the radio's SDM buffer is read. */
export class Inbox {
  private readonly announcements: Announcements;
  private readonly ccdi2: Ccdi2Reader;
  private readonly ccdi3: Ccdi3Reader;
  private readonly ringWatch: RingWatch;
  private readonly timer: Timer;
  private readAt = Infinity;
  private readonly queued = new Set<"urgent" | "normal">();
  private refusalsInARow = 0;
  private isFirstLook = true;
  private hasWarnedOfUnread = false;
  /** `s` messages from before the CCDI version was known. */
  private early: string[] = [];

  constructor(private readonly parts: InboxParts) {
    const { link, session, saved, delivery } = parts;
    this.announcements = new Announcements(link.clock, delivery, parts.ringsOnlyWhenStored);
    this.ccdi2 = new Ccdi2Reader(session, saved, this.announcements, delivery);
    this.ccdi3 = new Ccdi3Reader(session, this.announcements, delivery);
    this.ringWatch = new RingWatch(link.clock, this.announcements);
    this.timer = new Timer(link.clock);
  }

  onFrame(frame: TaitFrame): void {
    const { state } = this.parts;
    const announced = this.ringWatch.onFrame(frame);
    if (announced === "new") {
      this.ccdi2.onRing();
      this.ccdi3.onRing();
    }
    if (announced && frame.kind === "progress") this.warnIfUnread();
    if (announced === "new" && frame.kind === "progress") this.readIn(RING_AFTER_POSITION_MS);
    else if (announced) this.queueRead();
    else if (frame.kind === "progress") {
      const { type } = frame.progress;
      if (type === "position-sdm" || type === "data-received") {
        this.ccdi2.onGap();
        this.readIn(READ_SOON_MS);
      }
    } else if (frame.kind === "noise") {
      this.ccdi3.onNoise(frame);
      this.readIn(READ_SOON_MS);
    } else if (frame.kind === "sdm") {
      if (state.isCcdi3) this.ccdi3.onSdm(frame.text);
      else if (!state.model && this.early.length < MOST_EARLY_SDMS) this.early.push(frame.text);
    }
  }

  /** Command mode is back, after an outage or after Transparent mode. */
  resume(): void {
    const early = this.early.splice(0);
    if (this.parts.state.isCcdi3) for (const text of early) this.ccdi3.onSdm(text);
    this.queueRead();
  }

  /** RING messages may be missed from now on. */
  onGap(): void {
    this.isFirstLook = false;
    this.announcements.markStale();
    this.ccdi2.onGap();
    this.ccdi3.onGap();
  }

  onListener(): void {
    this.parts.delivery.flushSoon();
    this.ccdi3.onGap();
    if (this.parts.link.state.status === "connected") this.beginFirstLook();
    this.readIn(0);
  }

  /** Reads the buffer now, and from then on as for a listener, for as long as that is wanted. */
  async beginReading(exchange: TaitExchange): Promise<void> {
    this.ccdi3.onGap();
    this.beginFirstLook();
    await this.parts.session.repeat(exchange, () => this.read(exchange));
    this.planNextRead(undefined);
  }

  async read(exchange: TaitExchange): Promise<void> {
    const { session, state } = this.parts;
    await session.getInStep(exchange);
    await (state.isCcdi3 ? this.ccdi3 : this.ccdi2).read(exchange);
  }

  /** With a listener, the buffer is freed by reading it, so that nothing unread is deleted. */
  async delete(exchange: TaitExchange): Promise<void> {
    if (this.parts.delivery.isWanted) return this.read(exchange);
    this.announcements.forget();
    await this.parts.session.tell(exchange, COMMANDS.deleteSdm);
  }

  /** An SDM that was delivered must not stay for the next driver to find. */
  async farewell(exchange: TaitExchange): Promise<void> {
    if (this.ccdi2.hasUncleared) await this.read(exchange);
  }

  close(): void {
    this.timer.stop();
    this.announcements.reportLost(this.announcements.all.filter(({ wasAsked }) => wasAsked));
    this.parts.delivery.close();
  }

  private get hasWork(): boolean {
    return (
      this.parts.modes.current === "command" &&
      (this.parts.delivery.isWanted || this.ccdi2.hasUncleared)
    );
  }

  /**
   * A RING in the moment before the very first read is trusted, as a radio rarely starts with an
   * SDM. An earlier one, or one after a gap, is not.
   */
  private beginFirstLook(): void {
    if (this.isFirstLook) this.announcements.noteEmptied();
    this.isFirstLook = false;
  }

  /** Whoever waits for emergencies must learn that those in position reports would be missed. */
  private warnIfUnread(): void {
    const { events, delivery } = this.parts;
    if (this.hasWarnedOfUnread || delivery.isWanted || !events.isHeard("emergency")) return;
    this.hasWarnedOfUnread = true;
    events.emit(
      "warning",
      "A position report has arrived, and nothing receives SDMs, so an emergency in it is not " +
        "seen. Add something that does, such as a tait-sdm-in node.",
    );
  }

  private readIn(ms: number): void {
    const { link } = this.parts;
    const { clock } = link;
    if (clock.now() + ms >= this.readAt || link.isClosing || !this.hasWork) return;
    this.readAt = clock.now() + ms;
    this.timer.start(ms, () => {
      this.readAt = Infinity;
      this.queueRead();
    });
  }

  /**
   * The read is urgent, since the buffer holds one SDM and the next may be on the air already.
   * While the radio is keyed it hears none, and the read is an ordinary job: the link follows a
   * failed urgent job with a probe at once, which could hold up the release.
   */
  private queueRead(): void {
    const { link } = this.parts;
    const lane = link.transmitters.isAnyKeyed ? "normal" : "urgent";
    if (this.queued.has(lane) || !this.hasWork || link.state.status !== "connected") return;
    this.beginFirstLook();
    this.queued.add(lane);
    let hasBegun = false;
    const job = async (exchange: TaitExchange): Promise<void> => {
      hasBegun = true;
      this.queued.delete(lane);
      this.timer.stop();
      this.readAt = Infinity;
      if (this.hasWork) await this.parts.modes.guard(() => this.read(exchange));
    };
    link.run("the reading of an SDM", job, { urgent: lane === "urgent" }).then(
      () => this.planNextRead(undefined),
      (error: unknown) => {
        if (!hasBegun) this.queued.delete(lane);
        this.planNextRead(error);
      },
    );
  }

  private planNextRead(error: unknown): void {
    // An unconfirmed deletion is checked at once, before a new SDM could be mistaken for the old.
    if (isWorthRepeating(error)) return this.readIn(this.ccdi2.hasUncleared ? 0 : READ_SOON_MS);
    const isRefusal = hasCode(error, "REJECTED", "UNSUPPORTED");
    this.refusalsInARow = isRefusal ? this.refusalsInARow + 1 : 0;
    if (isRefusal && this.refusalsInARow <= MOST_STRAY_REFUSALS) return this.readIn(READ_SOON_MS);
    if (this.refusalsInARow === MOST_STRAY_REFUSALS + 1) {
      this.parts.events.emit("warning", `SDMs cannot be received. ${messageOf(error)}`);
    }
    if (this.parts.modes.mayWriteUnasked) this.readIn(READ_EVERY_MS);
  }
}
