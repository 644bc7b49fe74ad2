import { hasCode, RadioError } from "../core/errors";
import type { Exchange } from "../link/exchange";
import type { HalState } from "./state";
import { addressOf, takesRemote } from "./codec/commands";
import type { HalFrame } from "./codec/frames";
import { Answer } from "./answer";

/** The manual gives no times. These are silences that end a wait, beyond wire and network time. */
export const PATIENCE_MS = { answer: 500, knock: 150 };

const LOOK_UP_EVERY_MS = 100;
const LONGEST_ANSWER = { characters: 3000, pausesMs: 4000 };
const LONGEST_HURRIED_ANSWER = { characters: 500, pausesMs: 600 };
const TRIES = 3;
const SILENT_TRIES = 2;

/** Thrown to give the line to a release. The job is then run again. */
export class GaveWay extends Error {}

export interface AskOptions {
  /** For a user's own commands: sent once, and answered by any number of lines. */
  readonly raw?: boolean;
  /** For what must not be repeated after an unknown outcome. */
  readonly once?: boolean;
}

export interface SessionOptions {
  /** For a release: it waits neither for a quiet line nor for the end of another unit's talk. */
  readonly hurried?: boolean;
  readonly mustGiveWay?: () => boolean;
}

/** One job's questions and answers on a line where success is silent and nothing is numbered. */
export class HalSession {
  private sentUntil = -Infinity;

  constructor(
    readonly exchange: Exchange<HalFrame>,
    readonly bus: HalState,
    private readonly manner: SessionOptions = {},
  ) {}

  /**
   * Sends a line that ends in G. That status names the unit and marks the end of the answer.
   * When `interpret` makes nothing of the answer, or throws, the line is sent again.
   */
  async ask<T>(
    unit: number,
    line: string,
    interpret: (reply: Answer) => T | undefined,
    { raw = false, once = raw }: AskOptions = {},
  ): Promise<T> {
    if (this.bus.silent.has(unit)) await this.recall(unit);
    for (let tries = 1, silences = 0; ; tries++) {
      await this.getInStep();
      if (takesRemote(line)) this.bus.taken.add(unit);
      const reply = await this.converse(new Answer(unit, line, raw), PATIENCE_MS.answer);
      const isLast = once || tries === TRIES;
      if (reply.isSilent) {
        if (isLast || ++silences === SILENT_TRIES) throw this.silence(unit);
        continue;
      }
      try {
        const result = reply.interpret(interpret);
        // This may be the late answer to an earlier try, with our own yet to come.
        if (tries > 1) this.bus.unsettled = true;
        return result;
      } catch (error) {
        this.bus.unsettled = true;
        if (isLast || !hasCode(error, "REJECTED", "PROTOCOL")) throw error;
      }
    }
  }

  /** Asks briefly whether a unit is there, which changes nothing in it. */
  async knock(unit: number): Promise<Answer> {
    await this.getInStep();
    return this.converse(new Answer(unit, `${addressOf(unit)}G`), PATIENCE_MS.knock);
  }

  send(line: string): void {
    const { exchange } = this;
    exchange.write(this.bus.encode(line));
    this.sentUntil = exchange.clock.now() + exchange.port.unsentMs;
  }

  /** Yields lines until nothing has come for `patienceMs`, or more than any answer could hold. */
  async *listen(patienceMs: number): AsyncGenerator<HalFrame> {
    const { exchange } = this;
    const { clock, port } = exchange;
    const { characters, pausesMs } = this.manner.hurried ? LONGEST_HURRIED_ANSWER : LONGEST_ANSWER;
    const end = clock.now() + port.allowanceMs + port.wireMs(characters) + pausesMs;
    while (clock.now() < end) {
      if (this.manner.mustGiveWay?.()) {
        this.bus.unsettled = true;
        throw new GaveWay();
      }
      const frame = await exchange.poll(Math.min(this.leftOf(patienceMs), LOOK_UP_EVERY_MS));
      if (frame) yield frame;
      else if (this.leftOf(patienceMs) < 1) return;
    }
  }

  /** How much longer the line must stay quiet to have been so for `ms`. */
  leftOf(ms: number): number {
    const { clock, port } = this.exchange;
    const networkMs = port.allowanceMs - port.unsentMs;
    const quietSince = Math.max(this.bus.lastByteAt, this.sentUntil);
    return quietSince + port.wireMs(2) + networkMs + ms - clock.now();
  }

  /** Lets stray answers pass, and the last speaker finish: a busy modem loses characters. */
  async getInStep(): Promise<void> {
    const { exchange, bus } = this;
    if (bus.unsettled && !this.manner.hurried) {
      const strays = this.listen(PATIENCE_MS.answer);
      while (!(await strays.next()).done);
      bus.unsettled = false;
    }
    const pauseMs = bus.lastByteAt + exchange.port.wireMs(3) - exchange.clock.now();
    if (pauseMs > 0) await exchange.sleep(pauseMs);
    exchange.takeUnread();
  }

  private async converse(reply: Answer, patienceMs: number): Promise<Answer> {
    this.send(reply.question);
    for await (const frame of this.listen(patienceMs)) {
      reply.add(frame);
      if (reply.isComplete) break;
    }
    if (takesRemote(reply.question)) {
      const { mishaps } = this.bus;
      for (const unit of reply.strangers) mishaps.wrongUnitAnswered(unit, reply.question);
    }
    return reply;
  }

  /** An absent unit costs only a knock. One that is back may first send what it still owes. */
  private async recall(unit: number): Promise<void> {
    if ((await this.knock(unit)).isSilent) {
      throw this.silence(unit, "did not answer, and nothing else was sent to it");
    }
    this.bus.unsettled = true;
  }

  private silence(unit: number, what = "did not answer, so the outcome is unknown"): RadioError {
    this.bus.silent.add(unit);
    const advice = "Check its power, its cable and its address switch SW4.";
    return new RadioError("TIMEOUT", `ST-8000A unit ${unit} ${what}. ${advice}`);
  }
}
