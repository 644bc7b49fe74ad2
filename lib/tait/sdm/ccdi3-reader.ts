import { COMMANDS } from "../codec/commands";
import type { TaitFrame } from "../codec/frames";
import { Refusal } from "../refusals";
import type { TaitExchange, TaitSession } from "../session";
import type { Announcement, Announcements } from "./announcements";
import { type SdmDelivery, UNKNOWN_ORIGIN } from "./delivery";

/** What a single fault leaves of `s002D<CR>`, the answer for an empty buffer. */
const DAMAGED_EMPTY_ANSWER = /^.{0,8}(s00.{2,11}|s0.2D\r|02D\r)$/s;
const START_OF_AN_SDM = /s(?!00)[0-9A-F]{2}/;
const MOST_NOISE = 300;

interface Read {
  noise: string;
  /** The SDMs that this read could have taken: those whose RING came before its answer. */
  candidates: readonly Announcement[];
  isAnswered: boolean;
  /** An answer that equals the SDM which was just pushed, and so is taken for its copy. */
  copy?: string | undefined;
}

/**
 * CCDI 3: reading empties the buffer, so every `s` message counts, however late it comes. A radio
 * may also push SDMs unasked. Whether those stay in the buffer is not known, so both are handled.
 */
export class Ccdi3Reader {
  /**
   * A read lasts until its answer is certain to have come, which may be after its job has ended.
   */
  private current: Read | undefined;
  private lastTaken: { readonly text: string; readonly hadRing: boolean } | undefined;
  /** True while an SDM could be in the buffer without our having heard its RING. */
  private isUnseen = true;

  constructor(
    private readonly session: TaitSession,
    private readonly announcements: Announcements,
    private readonly delivery: SdmDelivery,
  ) {}

  onRing(): void {
    if (this.lastTaken?.hadRing) this.lastTaken = undefined;
  }

  onGap(): void {
    this.isUnseen = true;
  }

  onNoise({ bytes }: TaitFrame): void {
    const { current } = this;
    if (!current) return;
    if (!current.noise) current.candidates = this.announcements.all;
    current.noise = (current.noise + bytes.toString("latin1")).slice(0, MOST_NOISE);
  }

  onSdm(text: string): void {
    const { current, lastTaken } = this;
    this.lastTaken = undefined;
    if (text === "") this.announcements.noteEmptied();
    if (current && text === "") {
      // This empty answer is the real one, so what looked like a copy was a new, pushed SDM.
      if (current.copy !== undefined) this.take(current.copy);
      current.copy = this.lastTaken = undefined;
      current.isAnswered = true;
    } else if (current && !current.isAnswered && text === lastTaken?.text) {
      current.copy = text;
      current.isAnswered = true;
    } else if (text !== "") this.take(text);
  }

  async read(exchange: TaitExchange): Promise<void> {
    const { session } = this;
    if (this.current) this.finish(this.current);
    const announced = this.announcements.all;
    const read: Read = { noise: "", candidates: announced, isAnswered: false };
    this.current = read;
    const text = await session
      .ask(exchange, COMMANDS.querySdm, (frame) => (frame.kind === "sdm" ? frame.text : undefined))
      .catch((error: unknown) => {
        if (error instanceof Refusal) read.isAnswered = true;
        else if (!read.isAnswered) this.suspectLoss(read);
        throw error;
      });
    this.isUnseen = false;
    if (text === "") this.announcements.reportLost(announced);
    // That SDM may have been pushed, with the answer still to come.
    else await session.askModel(exchange);
    this.finish(read);
  }

  private take(text: string): void {
    const origin = this.announcements.take(true);
    this.lastTaken = { text, hadRing: origin !== undefined };
    if (this.current) this.current.noise = "";
    this.isUnseen = false;
    this.delivery.accept(text, origin ?? UNKNOWN_ORIGIN);
  }

  /**
   * If no other frame answered the read, the last SDM did, and so it is no longer in the buffer.
   */
  private finish(read: Read): void {
    if (!read.isAnswered) this.lastTaken = undefined;
    this.current = undefined;
  }

  /** A failed read is a loss only if the noise shows an SDM. Otherwise the next read decides. */
  private suspectLoss({ noise, candidates }: Read): void {
    const { announcements } = this;
    const mayBeAnSdm = noise !== "" && !DAMAGED_EMPTY_ANSWER.test(noise);
    const announced = announcements.all.find((each) => candidates.includes(each));
    if (!announced && !(noise ? mayBeAnSdm : this.isUnseen)) return;
    const asked = announced ?? announcements.addOldest();
    announcements.noteFailedRead(asked, mayBeAnSdm);
    if (mayBeAnSdm && START_OF_AN_SDM.test(noise)) announcements.reportLost([asked]);
  }
}
