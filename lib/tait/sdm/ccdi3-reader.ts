import { COMMANDS } from "../codec/commands";
import type { TaitFrame } from "../codec/frames";
import type { Context } from "../context";
import { Refusal } from "../refusals";
import type { TaitExchange } from "../session";
import type { Announcement, Announcements } from "./announcements";
import { type SdmDelivery, UNKNOWN_ORIGIN } from "./delivery";

/** What a single fault leaves of `s002D<CR>`, the answer for an empty buffer. */
const DAMAGED_EMPTY_ANSWER = /^.{0,8}(s00.{2,11}|s0.2D\r|02D\r)$/s;
const START_OF_AN_SDM = /s(?!00)[0-9A-F]{2}/;
const MOST_NOISE = 300;

interface Read {
  noise: string;
  /** Those whose RING came before the answer, as far as can be told. */
  candidates: readonly Announcement[];
  isAnswered: boolean;
  /** Set aside as the buffer's copy of a pushed SDM. */
  copy?: string | undefined;
}

/**
 * CCDI 3: reading empties the buffer, so every `s` message counts, however late it comes. A radio
 * may also push SDMs unasked. Whether those stay in the buffer is not known, so both are handled.
 */
export class Ccdi3Reader {
  /** Lasts until its answer is certain to have come, which may be after its job. */
  private current: Read | undefined;
  private lastTaken: { readonly text: string; readonly hadRing: boolean } | undefined;
  private isUnseen = true;

  constructor(
    private readonly context: Context,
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
    if (current && text === "") {
      // So what looked like a copy was pushed.
      if (current.copy !== undefined) this.take(current.copy);
      current.copy = this.lastTaken = undefined;
      current.isAnswered = true;
    } else if (current && !current.isAnswered && text === lastTaken?.text) {
      current.copy = text;
      current.isAnswered = true;
    } else if (text !== "") this.take(text);
  }

  async read(exchange: TaitExchange): Promise<void> {
    const { transactions } = this.context;
    if (this.current) this.finish(this.current);
    const announced = this.announcements.all;
    const read: Read = { noise: "", candidates: announced, isAnswered: false };
    this.current = read;
    const text = await transactions
      .ask(exchange, COMMANDS.querySdm, (frame) => (frame.kind === "sdm" ? frame.text : undefined))
      .catch((error: unknown) => {
        if (error instanceof Refusal) read.isAnswered = true;
        else if (!read.isAnswered) this.suspectLoss(read);
        throw error;
      });
    this.isUnseen = false;
    if (text === "") this.announcements.reportLost(announced);
    // That SDM may have been pushed, with the answer still to come.
    else await transactions.askModel(exchange);
    this.finish(read);
  }

  private take(text: string): void {
    const origin = this.announcements.take(true);
    this.lastTaken = { text, hadRing: origin !== undefined };
    if (this.current) this.current.noise = "";
    this.isUnseen = false;
    this.delivery.accept(text, origin ?? UNKNOWN_ORIGIN);
  }

  /** If nothing else was the answer, the last SDM was, and has left no copy. */
  private finish(read: Read): void {
    if (!read.isAnswered) this.lastTaken = undefined;
    this.current = undefined;
  }

  /** Unless the damage shows an SDM, the next read decides: the query may never have arrived. */
  private suspectLoss({ noise, candidates }: Read): void {
    const { announcements } = this;
    const mayBeAnSdm = noise !== "" && !DAMAGED_EMPTY_ANSWER.test(noise);
    const announced = announcements.all.find((each) => candidates.includes(each));
    if (!announced && !(noise ? mayBeAnSdm : this.isUnseen)) return;
    const asked = announced ?? announcements.addOldest();
    asked.wasAsked = true;
    if (!mayBeAnSdm) return;
    asked.isStale = true;
    if (START_OF_AN_SDM.test(noise)) announcements.reportLost([asked]);
  }
}
