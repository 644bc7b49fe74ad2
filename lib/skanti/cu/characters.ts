import { RadioError } from "../../core/errors";
import type { SkantiFrame } from "../codec/frames";
import type { SkantiExchange } from "../dialect";
import { DEVICE, GaveUp, senseless } from "../errors";
import { type AnswerHistory, type AnswerTime, BUSY_MS } from "./answer-history";
import { ACK, DLE, NAK } from "./codec/codes";

/** The unit answers within 10 ms (manual 5.2.7). The rest is for adapters and a busy computer. */
const ANSWER_MS = 500;
const SLACK_MS = 20;
const SLICE_MS = 100;
const MOST_REPEATS = 3;
const SHORT_REPLY = 3;
const LONGEST_REPLY = 600;
/** An answer cannot come sooner than two characters after its question began. */
const SOONEST_CHARACTERS = 1.5;
/** An answer is worth naming as late in an error from this much lateness on. */
const LATE_MS = 100;

/**
 * Sends and receives single characters for one job, as manual 3.6 and 5.2.6 describe. An ACK does
 * not say what it is for, so each character must get exactly one answer. An answer too many is the
 * only sign that noise has doubled a digit.
 */
export class CuCharacters {
  private deadline: number | undefined;
  private sentAt = -Infinity;
  /** The longest that a prompt answer to the last character takes, without any lateness. */
  private allowedMs = 0;

  constructor(
    readonly exchange: SkantiExchange,
    private readonly history: AnswerHistory,
  ) {}

  /** Sends one character without waiting for its answer. */
  write(character: string): void {
    const { exchange } = this;
    // The time is taken first, or a pause of the process would make the answer look too early.
    this.sentAt = exchange.clock.now();
    exchange.write(character);
    this.allowedMs = exchange.port.allowanceMs + this.wireMs(1);
    // The unit answers all but an ACK. Its answer to our NAK may be an ACK too (manual 4.1.1).
    if (character !== ACK) this.history.owed.noteSent(exchange.port);
  }

  /** Sends each character until it is acknowledged. */
  async send(keys: string): Promise<void> {
    for (const key of keys) if (!(await this.offer(key))) throw refused();
  }

  /** Sends one character, and tells whether the unit took it. It fails if that cannot be known. */
  async offer(key: string): Promise<boolean> {
    const { clock } = this.exchange;
    const giveUpAt = clock.now() + BUSY_MS;
    for (let repeats = 0; repeats <= MOST_REPEATS || clock.now() < giveUpAt; repeats++) {
      const offeredAt = clock.now();
      const answer = await this.ask(key);
      if (answer.text === ACK) return true;
      if (answer.text !== NAK || !this.history.mayBeBusy) this.history.noteFault();
      if (answer.text !== NAK) {
        if ((await this.ask(NAK)).text === ACK) return true;
        // The answer was garbled and our NAK did not bring an ACK. A NAK now could be the repeated
        // answer or the answer to our own NAK, so the outcome is unknown.
        throw this.outOfStep();
      }
      // The NAK may be for noise ahead of our character, whose own ACK then follows.
      if (await this.ackFollows()) return true;
      this.history.owed.noteAnswer();
      // The time for which the unit is busy does not count against a sequence's time limit.
      if (this.deadline !== undefined) this.deadline += clock.now() - offeredAt;
    }
    return false;
  }

  /**
   * Repeats a character that does no harm twice, until an ACK has come that can be for no earlier
   * one. A garbled answer is not asked for again, since the unit would then repeat an older ACK if
   * this character was lost.
   */
  async sendUntilCertain(key: string): Promise<void> {
    const { exchange, history } = this;
    let isAnswered = history.owed.watch();
    let acknowledgedAt = exchange.clock.now();
    for (let sent = 0; sent < LONGEST_REPLY; sent++) {
      const isAlone = history.owed.isEmpty;
      const { text } = await this.sendAndWait(key);
      if (text !== ACK) {
        history.noteFault();
        if (exchange.clock.now() - acknowledgedAt > BUSY_MS) throw refused();
        continue;
      }
      acknowledgedAt = exchange.clock.now();
      if (isAlone && (await this.isTooEarly())) isAnswered = history.owed.watch();
      if (!isAnswered()) continue;
      // An answer too many, just behind this one, would take the certainty away again.
      await exchange.sleep(this.wireMs(1) + SLACK_MS);
      if (isAnswered()) return;
    }
    throw this.outOfStep();
  }

  /** Sends one character, and returns the next answer, whichever character that may be for. */
  sendAndWait(character: string): Promise<SkantiFrame> {
    this.exchange.takeUnread();
    return this.answerTo(character, ANSWER_MS);
  }

  /** After a silence, tells whether the unit has a reply waiting, whose start was lost. */
  async holdsReply(): Promise<boolean> {
    return (await this.ask(NAK)).text !== ACK;
  }

  /** Acknowledges whatever is left of a reply. */
  async skipReply(): Promise<void> {
    for (let skipped = 0; skipped < LONGEST_REPLY; skipped++) {
      this.giveWay();
      this.write(ACK);
      if (!(await this.poll(ANSWER_MS + this.roundTripMs))) return;
    }
    throw this.outOfStep();
  }

  /** Reads the first character of a reply without acknowledging it. Silence gives undefined. */
  async first(expected: RegExp, ms: number = ANSWER_MS): Promise<string | undefined> {
    const frame = await this.poll(ms + this.roundTripMs);
    return frame && this.intact(frame, expected, NAK);
  }

  /** Acknowledges the last character of a reply, and reads the next. */
  async next(expected: RegExp, ms: number = ANSWER_MS): Promise<string> {
    return this.intact(await this.ask(ACK, ms), expected, ACK);
  }

  /** Has the last character of a reply sent again. */
  async again(expected: RegExp): Promise<string> {
    return this.intact(await this.ask(NAK), expected, NAK);
  }

  /** Reads and acknowledges a whole reply. Returns undefined if none begins. */
  async reply(isWhole: (text: string) => boolean, ms?: number): Promise<string | undefined> {
    const printable = /[ -~]/;
    let text = await this.first(printable, ms);
    if (text === undefined) return undefined;
    while (!isWhole(text)) {
      if (text.length > LONGEST_REPLY) throw senseless("a reply", text.slice(0, 40));
      // The rest of a short reply comes sooner than the unit could be got back in step.
      if (text.length >= SHORT_REPLY) this.giveWay();
      text += await this.next(printable, ms);
    }
    await this.acknowledgeLast();
    return text;
  }

  async acknowledgeLast(): Promise<void> {
    for (let sent = 0; sent <= MOST_REPEATS; sent++) {
      this.write(ACK);
      const objection = await this.exchange.poll(this.roundTripMs + SLACK_MS);
      // DLE is no objection: the unit sends it after a self-test, which ends in a reset.
      if (!objection || objection.text === DLE) return;
      if (objection.text !== NAK) break;
    }
    throw this.outOfStep();
  }

  /** Fails if one more answer follows the last. */
  async expectNoMore(): Promise<void> {
    if (await this.exchange.poll(this.wireMs(1) + SLACK_MS)) throw this.outOfStep();
  }

  /** Drops what arrives until the line has been quiet for `ms`, by default a round trip. */
  async drain(ms?: number): Promise<void> {
    for (let dropped = 0; dropped < LONGEST_REPLY; dropped++) {
      if (!(await this.poll((ms ?? this.roundTripMs) + SLACK_MS))) return;
    }
  }

  /**
   * Drops the answers that are still owed, until none is or the line has been quiet for `ms`.
   * Tells whether any came.
   */
  async drainOwed(ms: number): Promise<boolean> {
    const { owed } = this.history;
    let hasCome = this.exchange.takeUnread().length > 0;
    for (let dropped = 0; dropped < LONGEST_REPLY && !owed.isEmpty; dropped++) {
      this.giveWay();
      const frame = await this.poll(Math.min(ms, owed.pendingMs));
      if (!frame) break;
      hasCome = true;
      if (frame.text === ACK) this.noteAnswerTime();
    }
    return hasCome;
  }

  /** Returns the next frame, or undefined after `ms`. A long wait gives way to a release. */
  async poll(ms: number): Promise<SkantiFrame | undefined> {
    const { clock } = this.exchange;
    const end = clock.now() + ms;
    for (;;) {
      const leftMs = end - clock.now();
      const frame = await this.exchange.poll(Math.min(leftMs, SLICE_MS));
      if (frame || leftMs <= SLICE_MS) return frame;
      if (leftMs > 2 * ANSWER_MS) this.giveWay();
    }
  }

  /** Tells whether an ACK arrives before that time. All else is dropped. */
  async awaitAck(time: number): Promise<boolean> {
    const { clock } = this.exchange;
    while (clock.now() < time) {
      const frame = await this.poll(time - clock.now());
      if (!frame || frame.text === ACK) return frame !== undefined;
    }
    return false;
  }

  /** Whether an answer that took this long came about as soon as the wire allows. */
  isPrompt(ms: number): boolean {
    return ms < this.wireMs(2) + SLACK_MS;
  }

  /** Drops all that arrives until then. */
  async waitUntil(time: number): Promise<void> {
    const { clock } = this.exchange;
    while (clock.now() < time && (await this.poll(time - clock.now())));
  }

  /** Sets a time limit on the rest of the job, unless there is one. */
  limit(ms: number): void {
    this.deadline ??= this.exchange.clock.now() + ms;
  }

  giveWay(): void {
    this.checkLimit();
    this.exchange.giveWay();
  }

  /** The longest that an answer to what was just written takes, as answers have come lately. */
  get roundTripMs(): number {
    return this.exchange.port.allowanceMs + this.wireMs(1) + this.history.lateMs;
  }

  outOfStep(): RadioError {
    this.history.noteFault();
    return new RadioError(
      "PROTOCOL",
      `The answers of the ${DEVICE} do not match the characters sent, so the outcome is unknown. ` +
        `Check the cable for noise.`,
    );
  }

  private checkLimit(): void {
    if (this.exchange.clock.now() <= (this.deadline ?? Infinity)) return;
    const advice = "Check its power and its cable, and that nobody is using its panel.";
    throw new GaveUp("TIMEOUT", `The ${DEVICE} did not take the sequence in time. ${advice}`);
  }

  private wireMs(characters: number): number {
    return this.exchange.port.wireMs(characters);
  }

  private async ask(character: string, ms: number = ANSWER_MS): Promise<SkantiFrame> {
    if (this.exchange.takeUnread().length > 0) throw this.outOfStep();
    const answer = await this.answerTo(character, ms);
    // A self-test takes its time between the characters of its reply, which is no delay.
    if (ms === ANSWER_MS && (await this.isTooEarly())) throw this.outOfStep();
    return answer;
  }

  private async answerTo(character: string, ms: number): Promise<SkantiFrame> {
    this.checkLimit();
    this.write(character);
    const answer = await this.poll(ms + this.roundTripMs);
    if (!answer) throw this.exchange.timeout();
    if (answer.text === DLE) throw unitReset();
    return answer;
  }

  /**
   * An answer that is too early belongs to an earlier character. Only an emulator is that quick,
   * and then no second answer follows.
   */
  private async isTooEarly(): Promise<boolean> {
    const { isPaced, lastMs } = this.history;
    if (!this.noteAnswerTime().isEarly) return false;
    const usualMs = Math.max(Math.min(lastMs, ANSWER_MS), this.wireMs(2));
    return isPaced || (await this.exchange.poll(usualMs + this.wireMs(0.5))) !== undefined;
  }

  /** Records the time from the last character until now, when an answer has come. */
  private noteAnswerTime(): AnswerTime {
    const ms = this.exchange.clock.now() - this.sentAt;
    const lateMs = Math.max(ms - this.allowedMs, 0);
    const time = {
      ms,
      isEarly: ms < this.wireMs(SOONEST_CHARACTERS),
      isPrompt: this.isPrompt(ms),
      lateMs: Math.min(lateMs, ANSWER_MS),
    };
    this.history.noteAnswer(time);
    if (lateMs > LATE_MS) this.exchange.port.noteLateAnswer(ms - this.wireMs(2));
    return time;
  }

  private async ackFollows(): Promise<boolean> {
    for (let naks = 0; naks < LONGEST_REPLY; naks++) {
      const frame = await this.exchange.poll(this.wireMs(2) + SLACK_MS);
      if (!frame) return false;
      if (frame.text === ACK) return true;
      if (frame.text !== NAK) break;
    }
    throw this.outOfStep();
  }

  private async intact(received: SkantiFrame, expected: RegExp, sent: string): Promise<string> {
    let frame = received;
    let last = sent;
    for (let repeats = 0; frame.kind !== "reply" || !expected.test(frame.text); repeats++) {
      if (frame.text === DLE) throw unitReset();
      if (frame.text === ACK || repeats === MOST_REPEATS) throw this.outOfStep();
      this.history.noteFault();
      if (frame.text !== NAK) last = NAK;
      frame = await this.ask(last);
    }
    return frame.text;
  }
}

function refused(): RadioError {
  return new RadioError(
    "REJECTED",
    `The ${DEVICE} keeps refusing a character (NAK): its buffer is full, or the line is bad.`,
  );
}

export function unitReset(): RadioError {
  return new RadioError("TIMEOUT", `The ${DEVICE} reset itself, so the outcome is unknown.`);
}
