// Up to nine modems share the line, and a command line begins with the channel that it is for. A
// command that succeeds gets no answer, and no answer has a number or a checksum. So each command
// line ends in G, whose status names the unit, shows the outcome and marks the end of the answer.
// From manual 4.4.4:
//
//   host   C01G<CR>
//   modem  C01M1575S2425B0050J0N0H0W5Y0D0A1R1<CR>
//
// A command line is sent up to three times. While any status that was asked for is missing, it may
// yet come and be taken for the next command's. The session gets back in step by asking for the
// status of a channel that is not among the missing, since answers keep their order.
import { hasCode, RadioError } from "../core/errors";
import { type Exchange, GaveWay } from "../link/exchange";
import { Answer, garbled } from "./answer";
import { addressOf, takesRemote } from "./codec/commands";
import type { HalFrame } from "./codec/frames";
import { ANSWER_MS, type HalState } from "./state";

export type HalExchange = Exchange<HalFrame>;

/**
 * The manual gives no times. A wait ends after this much silence, beyond wire and network time: a
 * long one for an answer, and a short one when we only look whether a unit is there. While answers
 * come late, each wait is that much longer.
 */
export const PATIENCE_MS = { answer: ANSWER_MS, presence: 150 };

const CHECK_EVERY_MS = 100;
const LONGEST_ANSWER = { characters: 3000, pausesMs: 4000 };
const LONGEST_HURRIED_ANSWER = { characters: 500, pausesMs: 600 };
const TRIES = 3;
const SILENT_TRIES = 2;
const TRIES_TO_GET_IN_STEP = 6;

export interface AskOptions {
  /** A user's own commands are sent once, and their answer may have any length. */
  readonly raw?: boolean;
  /** For what must not be repeated after an unknown outcome. */
  readonly once?: boolean;
  /** Commands that cannot wait until the session is in step, and so go with each try for that. */
  readonly ahead?: string;
  /** The code of an error that does not fail the command line. */
  readonly harmlessError?: string;
}

export interface SessionOptions {
  /** A release waits neither for a quiet line nor for the end of another unit's long answer. */
  readonly hurried?: boolean;
  /** From this time on, the session throws `GaveWay` when a release is waiting. */
  readonly givesWayFrom?: number;
}

/** One job's questions and answers. What must outlast the job is kept in the state. */
export class HalSession {
  private sentUntil = -Infinity;

  constructor(
    readonly exchange: HalExchange,
    readonly state: HalState,
    private readonly options: SessionOptions = {},
  ) {}

  /**
   * Sends a command line that ends in G, and returns what `interpret` makes of the answer. If that
   * is nothing, or if it throws, the command line is sent again.
   */
  async ask<T>(
    unit: number,
    commandLine: string,
    interpret: (answer: Answer) => T | undefined,
    { raw = false, once = raw, ahead = "", harmlessError }: AskOptions = {},
  ): Promise<T> {
    if (this.state.isSilent(unit)) await this.checkReturned(unit, ahead);
    for (let tries = 1, silences = 0, wasSilent = false; ; tries++) {
      // After a silence only this command line's own answer can be late, and that one will do.
      if (wasSilent) await this.awaitQuiet();
      else await this.getInStep(unit, ahead);
      const answer = await this.sendAndCollect(
        new Answer(unit, commandLine, raw),
        PATIENCE_MS.answer,
      );
      const isLast = once || tries === TRIES;
      wasSilent = answer.isSilent;
      if (wasSilent) {
        if (isLast || ++silences === SILENT_TRIES) throw this.silence(unit);
        continue;
      }
      try {
        return answer.interpret(interpret, harmlessError);
      } catch (error) {
        this.state.markOutOfStep();
        if (isLast || !hasCode(error, "REJECTED", "PROTOCOL")) throw error;
      }
    }
  }

  /** Sends commands that begin with an address. `tookEffect` checks the status that follows. */
  async tell(
    unit: number,
    commands: string,
    tookEffect: (answer: Answer) => boolean = () => true,
  ): Promise<void> {
    await this.ask(unit, `${commands}G`, (answer) => tookEffect(answer) || undefined);
  }

  /** Asks briefly whether a unit is there, which changes nothing in it. */
  async askIfPresent(unit: number, ahead = ""): Promise<Answer> {
    await this.awaitQuiet();
    const answer = new Answer(unit, ahead + this.statusQuestion(unit));
    return this.sendAndCollect(answer, PATIENCE_MS.presence);
  }

  /** Asks for the status of a unit in the way that best tells its answer from late ones. */
  statusQuestion(unit: number): string {
    return `${addressOf(unit, this.state.freshSide(unit))}G`;
  }

  /** Sends a command line without waiting for its answer. */
  send(commandLine: string): void {
    const { exchange } = this;
    // If an earlier command line was cut off, the modems would run `M212` in place of `M2125` at
    // the next CR. Backspaces erase what they may hold.
    const erasure = "\b".repeat(this.state.noteSending(commandLine));
    exchange.write(`${erasure}${commandLine}\r`);
    this.sentUntil = exchange.clock.now() + exchange.port.unsentMs;
    this.state.noteSent(commandLine, exchange.port);
  }

  /** Yields frames until nothing has come for `patienceMs`, or more than any answer could hold. */
  async *listen(patienceMs: number): AsyncGenerator<HalFrame> {
    const { exchange } = this;
    const { clock, port } = exchange;
    const { characters, pausesMs } = this.options.hurried ? LONGEST_HURRIED_ANSWER : LONGEST_ANSWER;
    const end = clock.now() + port.allowanceMs + port.wireMs(characters) + pausesMs;
    while (clock.now() < end + this.state.lateMs) {
      if (clock.now() > (this.options.givesWayFrom ?? Infinity) && exchange.demand.release()) {
        this.state.markOutOfStep();
        throw new GaveWay(port.device);
      }
      const frame = await exchange.poll(Math.min(this.leftOf(patienceMs), CHECK_EVERY_MS));
      if (frame) yield frame;
      else if (this.leftOf(patienceMs) < 1) return;
    }
  }

  /** How much longer the line must stay quiet to have been so for `ms`. */
  leftOf(ms: number): number {
    const { clock, port } = this.exchange;
    const networkMs = port.allowanceMs - port.unsentMs + this.state.lateMs;
    const quietSince = Math.max(this.state.lastByteAt, this.sentUntil);
    return quietSince + port.wireMs(2) + networkMs + ms - clock.now();
  }

  /** Makes sure that no answer to an earlier command line can still come. */
  async getInStep(unit: number, ahead = ""): Promise<void> {
    const { state } = this;
    for (let tries = 0, silences = 0; ; tries++) {
      await this.awaitQuiet();
      if (!state.awaitsAnswers) return;
      if (tries === TRIES_TO_GET_IN_STEP) throw garbled(unit);
      let isSilent = true;
      this.send(ahead + this.statusQuestion(unit));
      for await (const { kind } of this.listen(PATIENCE_MS.answer)) {
        isSilent &&= kind === "text";
        if (!state.awaitsAnswers) break;
      }
      if (isSilent && ++silences === SILENT_TRIES) throw this.silence(unit);
    }
  }

  /** Lets a damaged answer end, then pauses, since a modem that is sending loses characters. */
  private async awaitQuiet(): Promise<void> {
    const { exchange, state } = this;
    if (state.isOutOfStep && !this.options.hurried) {
      const strays = this.listen(PATIENCE_MS.answer);
      while (!(await strays.next()).done);
      state.markInStep();
    }
    const pauseMs = state.lastByteAt + exchange.port.wireMs(3) - exchange.clock.now();
    if (pauseMs > 0) await exchange.sleep(pauseMs);
    exchange.takeUnread();
  }

  private async sendAndCollect(answer: Answer, patienceMs: number): Promise<Answer> {
    this.send(answer.question);
    for await (const frame of this.listen(patienceMs)) {
      answer.add(frame);
      if (answer.isComplete) break;
    }
    if (takesRemote(answer.question)) {
      for (const unit of answer.otherUnits) this.state.noteWrongUnit(unit, answer.question);
    }
    return answer;
  }

  /**
   * A unit that was silent last time is only asked briefly, so that an absent one costs little
   * time. If it is back, it may first send its answers to earlier commands.
   */
  private async checkReturned(unit: number, ahead: string): Promise<void> {
    if ((await this.askIfPresent(unit, ahead)).isSilent) {
      const what = ahead ? undefined : "did not answer, and nothing else was sent to it";
      throw this.silence(unit, what);
    }
  }

  private silence(unit: number, what = "did not answer, so the outcome is unknown"): RadioError {
    this.state.noteSilent(unit);
    const advice = "Check its power, its cable and its address switch SW4.";
    return new RadioError("TIMEOUT", `ST-8000A unit ${unit} ${what}. ${advice}`);
  }
}
