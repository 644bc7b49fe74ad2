import { RadioError } from "../../core/errors";
import type { SkantiFrame } from "../codec/frames";
import type { SkantiExchange } from "../dialect";
import { DEVICE, GaveUp, senseless } from "../errors";
import { ACK, DLE, NAK } from "./codec/codes";

/** The unit answers within 10 ms (manual 5.2.7). The rest is for adapters and a busy computer. */
const ANSWER_MS = 500;
const SLACK_MS = 20;
const SLICE_MS = 100;
const MOST_REPEATS = 3;
const LONGEST_REPLY = 600;
/** An answer cannot come sooner than two characters after its question began. */
const SOONEST_CHARACTERS = 1.5;
/** An emulator may answer sooner than a wire could. This many slower answers rule one out. */
const PACED_ANSWERS = 6;

/** How answers have come on this connection. */
export interface AnswerHistory {
  lastMs: number;
  pacedAnswers: number;
  faultAt: number;
}

/**
 * Sends and receives single characters for one job, as manual 3.6 and 5.2.6 describe. An ACK does
 * not say what it is for, so each character must get exactly one answer. An answer too many is the
 * only sign that noise has doubled a digit.
 */
export class CuCharacters {
  private deadline: number | undefined;

  constructor(
    readonly exchange: SkantiExchange,
    private readonly history: AnswerHistory,
  ) {}

  /** Sends each character until it is acknowledged. */
  async send(keys: string): Promise<void> {
    for (const key of keys) {
      if (await this.offer(key, MOST_REPEATS)) continue;
      throw new RadioError(
        "REJECTED",
        `The ${DEVICE} keeps refusing a character (NAK): its buffer is full, or the line is bad.`,
      );
    }
  }

  /** Sends one character, and tells whether the unit took it. It fails if that cannot be known. */
  async offer(key: string, repeats: number): Promise<boolean> {
    for (let sent = 0; sent <= repeats; sent++) {
      const answer = await this.ask(key);
      if (answer.text === ACK) return true;
      this.noteFault();
      if (answer.text === NAK) {
        // The NAK may be for noise ahead of our character, whose own ACK then follows.
        if (await this.ackFollows()) return true;
      } else if ((await this.ask(NAK)).text === ACK) return true;
      // The answer was garbled and our NAK did not bring an ACK. A NAK now could be the repeated
      // answer or the answer to our own NAK, so the outcome is unknown.
      else throw this.outOfStep();
    }
    return false;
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
      this.giveWay();
      text += await this.next(printable, ms);
    }
    await this.acknowledgeLast();
    return text;
  }

  async acknowledgeLast(): Promise<void> {
    for (let sent = 0; sent <= MOST_REPEATS; sent++) {
      this.exchange.write(ACK);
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

  /** Drops what arrives until the line has been quiet for a round trip. */
  async drain(): Promise<void> {
    for (let dropped = 0; dropped < LONGEST_REPLY; dropped++) {
      if (!(await this.poll(this.roundTripMs + SLACK_MS))) return;
    }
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

  /** The longest that a prompt answer to what was just written takes. */
  get roundTripMs(): number {
    return this.exchange.port.allowanceMs + this.wireMs(1);
  }

  private noteFault(): void {
    this.history.faultAt = this.exchange.clock.now();
  }

  private outOfStep(): RadioError {
    this.noteFault();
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
    const { exchange, history } = this;
    this.checkLimit();
    if (exchange.takeUnread().length > 0) throw this.outOfStep();
    const sentAt = exchange.clock.now();
    exchange.write(character);
    const answer = await this.poll(ms + this.roundTripMs);
    if (!answer) throw exchange.timeout();
    if (answer.text === DLE) throw unitReset();

    const tookMs = exchange.clock.now() - sentAt;
    const usualMs = Math.max(history.lastMs, this.wireMs(2));
    const wasPaced = history.pacedAnswers >= PACED_ANSWERS;
    const isEarly = tookMs < this.wireMs(SOONEST_CHARACTERS);
    history.pacedAnswers = isEarly ? 0 : history.pacedAnswers + 1;
    history.lastMs = Math.min(tookMs, ANSWER_MS);
    // An answer that is too early belongs to an earlier character. Only an emulator is that quick,
    // and then no second answer follows.
    if (isEarly && (wasPaced || (await exchange.poll(usualMs + this.wireMs(0.5))))) {
      throw this.outOfStep();
    }
    return answer;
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
      this.noteFault();
      if (frame.text !== NAK) last = NAK;
      frame = await this.ask(last);
    }
    return frame.text;
  }
}

export function unitReset(): RadioError {
  return new RadioError("TIMEOUT", `The ${DEVICE} reset itself, so the outcome is unknown.`);
}
