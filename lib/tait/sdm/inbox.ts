import { Timer } from "../../core/clock";
import { hasCode, messageOf } from "../../core/errors";
import { COMMANDS } from "../codec/commands";
import type { TaitFrame } from "../codec/frames";
import type { Context } from "../context";
import type { TaitSdmOrigin } from "../events";
import { isWorthRepeating, type TaitExchange } from "../session";
import type { Modes } from "../transparent/modes";
import { Announcements } from "./announcements";
import { Ccdi2Reader } from "./ccdi2-reader";
import { Ccdi3Reader } from "./ccdi3-reader";
import { SdmDelivery, UNKNOWN_ORIGIN } from "./delivery";
import { RingWatch } from "./ring-watch";

/** For an SDM of which no sign at all came through. */
const LOOK_EVERY_MS = 5000;
/** After a sign that a RING may follow, or may have been damaged. */
const LOOK_SOON_MS = 250;
const MOST_EARLY_SDMS = 16;
/** Noise can draw so many refusals in a row from a radio that is in order. */
const MOST_STRAY_REFUSALS = 3;

/** Decides when the radio's SDM buffer is read. */
export class Inbox {
  readonly delivery: SdmDelivery;
  private readonly announcements: Announcements;
  private readonly ccdi2: Ccdi2Reader;
  private readonly ccdi3: Ccdi3Reader;
  private readonly ringWatch: RingWatch;
  private readonly timer: Timer;
  private lookAt = Infinity;
  private readonly queued = new Set<"urgent" | "normal">();
  private refusalsInARow = 0;
  /** `s` messages from before the CCDI version was known. */
  private early: string[] = [];

  constructor(
    private readonly context: Context,
    private readonly modes: Modes,
  ) {
    this.delivery = new SdmDelivery(context);
    this.announcements = new Announcements(context.clock, this.delivery);
    this.ccdi2 = new Ccdi2Reader(context, this.announcements, this.delivery);
    this.ccdi3 = new Ccdi3Reader(context, this.announcements, this.delivery);
    this.ringWatch = new RingWatch(this.announcements);
    this.timer = new Timer(context.clock);
  }

  onFrame(frame: TaitFrame): void {
    const { radio } = this.context;
    if (radio.isCcdi3) this.ringWatch.onFrame(frame);
    if (frame.kind === "ring" && frame.call.type === "sdm") {
      const { from, emergency, group } = frame.call;
      this.onAnnounced({ from, emergency, group });
    } else if (frame.kind === "progress") {
      const { type, parameters } = frame.progress;
      if (type === "position-sdm" && parameters === "1") this.onAnnounced(UNKNOWN_ORIGIN);
      else if (type === "position-sdm" || type === "data-received") {
        this.ccdi2.onGap();
        this.lookIn(LOOK_SOON_MS);
      }
    } else if (frame.kind === "noise") {
      this.ccdi3.onNoise(frame);
      this.lookIn(LOOK_SOON_MS);
    } else if (frame.kind === "sdm") {
      if (radio.isCcdi3) this.ccdi3.onSdm(frame.text);
      else if (!radio.model && this.early.length < MOST_EARLY_SDMS) this.early.push(frame.text);
    }
  }

  /** Command mode is back, after an outage or after Transparent mode. */
  resume(): void {
    const early = this.early.splice(0);
    if (this.context.radio.isCcdi3) for (const text of early) this.ccdi3.onSdm(text);
    this.look();
  }

  /** RING messages may be missed from now on. */
  onGap(): void {
    this.announcements.markStale();
    this.ccdi2.onGap();
    this.ccdi3.onGap();
  }

  onListener(): void {
    this.delivery.flushSoon();
    this.ccdi3.onGap();
    this.lookIn(0);
  }

  async read(exchange: TaitExchange): Promise<void> {
    const { transactions, radio } = this.context;
    await transactions.getInStep(exchange);
    await (radio.isCcdi3 ? this.ccdi3 : this.ccdi2).read(exchange);
  }

  /** With a listener, the buffer is freed by reading it, so that nothing unread is deleted. */
  async delete(exchange: TaitExchange): Promise<void> {
    if (this.delivery.isWanted) return this.read(exchange);
    this.announcements.forget();
    await this.context.transactions.tell(exchange, COMMANDS.deleteSdm);
  }

  /** An SDM that was delivered must not stay for the next driver to find. */
  async farewell(exchange: TaitExchange): Promise<void> {
    if (this.ccdi2.hasUncleared) await this.read(exchange);
  }

  close(): void {
    this.timer.stop();
    this.announcements.reportLost(this.announcements.all.filter(({ wasAsked }) => wasAsked));
    this.delivery.close();
  }

  private get hasWork(): boolean {
    return this.modes.current === "command" && (this.delivery.isWanted || this.ccdi2.hasUncleared);
  }

  private onAnnounced(origin: TaitSdmOrigin): void {
    this.ccdi2.onRing();
    this.ccdi3.onRing();
    this.announcements.add(origin);
    this.look();
  }

  private lookIn(ms: number): void {
    const { clock, link } = this.context;
    if (clock.now() + ms >= this.lookAt || link.isClosing || !this.hasWork) return;
    this.lookAt = clock.now() + ms;
    this.timer.start(ms, () => {
      this.lookAt = Infinity;
      this.look();
    });
  }

  /**
   * Urgent, as the buffer holds one SDM, and the next may be on the air already. But a keyed radio
   * hears none, and then an urgent job is taken for the release, which cuts other exchanges short.
   */
  private look(): void {
    const { link } = this.context;
    const lane = link.transmitters.names.length > 0 ? "normal" : "urgent";
    if (this.queued.has(lane) || !this.hasWork || link.state.status !== "connected") return;
    this.queued.add(lane);
    let hasBegun = false;
    const job = async (exchange: TaitExchange): Promise<void> => {
      hasBegun = true;
      this.queued.delete(lane);
      this.timer.stop();
      this.lookAt = Infinity;
      if (this.hasWork) await this.modes.guard(() => this.read(exchange));
    };
    link.run("the reading of an SDM", job, { urgent: lane === "urgent" }).then(
      () => this.lookAgain(undefined),
      (error: unknown) => {
        if (!hasBegun) this.queued.delete(lane);
        this.lookAgain(error);
      },
    );
  }

  private lookAgain(error: unknown): void {
    // At once, before the next SDM can be mistaken for one whose deletion is in doubt.
    if (isWorthRepeating(error)) return this.lookIn(this.ccdi2.hasUncleared ? 0 : LOOK_SOON_MS);
    const isRefusal = hasCode(error, "REJECTED", "UNSUPPORTED");
    this.refusalsInARow = isRefusal ? this.refusalsInARow + 1 : 0;
    if (isRefusal && this.refusalsInARow <= MOST_STRAY_REFUSALS) return this.lookIn(LOOK_SOON_MS);
    if (this.refusalsInARow === MOST_STRAY_REFUSALS + 1) {
      this.context.events.emit("warning", `SDMs cannot be received. ${messageOf(error)}`);
    }
    if (this.modes.mayWriteUnasked) this.lookIn(LOOK_EVERY_MS);
  }
}
