// Up to nine modems share the line, and a command line begins with the channel that it is for. A
// command that succeeds gets no answer, and no answer has a number or a checksum. So each command
// line ends in G, whose status names the unit, shows the outcome and marks the end of the answer.
// From manual 4.4.4:
//
//   host   C01G<CR>
//   modem  C01M1575S2425B0050J0N0H0W5Y0D0A1R1<CR>
//
// A command line is sent up to three times. After a doubtful answer the session is out of step, and
// gets back in step by waiting until the line has been quiet for half a second.
import { hasCode, RadioError } from "../core/errors";
import { type Exchange, GaveWay } from "../link/exchange";
import { Answer } from "./answer";
import { addressOf, takesRemote } from "./codec/commands";
import type { HalFrame } from "./codec/frames";
import type { HalState } from "./state";

export type HalExchange = Exchange<HalFrame>;

/**
 * The manual gives no times. A wait ends after this much silence, beyond wire and network time: a
 * long one for an answer, and a short one when we only look whether a unit is there.
 */
export const PATIENCE_MS = { answer: 500, presence: 150 };

const CHECK_EVERY_MS = 100;
const LONGEST_ANSWER = { characters: 3000, pausesMs: 4000 };
const LONGEST_HURRIED_ANSWER = { characters: 500, pausesMs: 600 };
const TRIES = 3;
const SILENT_TRIES = 2;

export interface AskOptions {
  /** A user's own commands are sent once, and their answer may have any length. */
  readonly raw?: boolean;
  /** For what must not be repeated after an unknown outcome. */
  readonly once?: boolean;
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
    { raw = false, once = raw }: AskOptions = {},
  ): Promise<T> {
    if (this.state.isSilent(unit)) await this.checkReturned(unit);
    for (let tries = 1, silences = 0; ; tries++) {
      await this.getInStep();
      if (takesRemote(commandLine)) this.state.noteTaken(unit);
      const answer = await this.sendAndCollect(
        new Answer(unit, commandLine, raw),
        PATIENCE_MS.answer,
      );
      const isLast = once || tries === TRIES;
      if (answer.isSilent) {
        if (isLast || ++silences === SILENT_TRIES) throw this.silence(unit);
        continue;
      }
      try {
        const result = answer.interpret(interpret);
        // This may be the late answer to an earlier try, with our own yet to come.
        if (tries > 1) this.state.markOutOfStep();
        return result;
      } catch (error) {
        this.state.markOutOfStep();
        if (isLast || !hasCode(error, "REJECTED", "PROTOCOL")) throw error;
      }
    }
  }

  /** Has a unit carry out commands. `tookEffect` checks the status that follows them. */
  async tell(
    unit: number,
    commands: string,
    tookEffect: (answer: Answer) => boolean = () => true,
  ): Promise<void> {
    await this.ask(
      unit,
      `${addressOf(unit)}${commands}G`,
      (answer) => tookEffect(answer) || undefined,
    );
  }

  /** Asks briefly whether a unit is there, which changes nothing in it. */
  async askIfPresent(unit: number): Promise<Answer> {
    await this.getInStep();
    return this.sendAndCollect(new Answer(unit, `${addressOf(unit)}G`), PATIENCE_MS.presence);
  }

  /** Sends a command line without waiting for its answer. */
  send(commandLine: string): void {
    const { exchange } = this;
    // If an earlier command line was cut off, the modems would run `M212` in place of `M2125` at
    // the next CR. Backspaces erase what they may hold.
    const erasure = "\b".repeat(this.state.noteSending(commandLine));
    exchange.write(`${erasure}${commandLine}\r`);
    this.sentUntil = exchange.clock.now() + exchange.port.unsentMs;
  }

  /** Yields frames until nothing has come for `patienceMs`, or more than any answer could hold. */
  async *listen(patienceMs: number): AsyncGenerator<HalFrame> {
    const { exchange } = this;
    const { clock, port } = exchange;
    const { characters, pausesMs } = this.options.hurried ? LONGEST_HURRIED_ANSWER : LONGEST_ANSWER;
    const end = clock.now() + port.allowanceMs + port.wireMs(characters) + pausesMs;
    while (clock.now() < end) {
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
    const networkMs = port.allowanceMs - port.unsentMs;
    const quietSince = Math.max(this.state.lastByteAt, this.sentUntil);
    return quietSince + port.wireMs(2) + networkMs + ms - clock.now();
  }

  /** Lets late answers pass, then pauses, since a modem that is still sending loses characters. */
  async getInStep(): Promise<void> {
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
  private async checkReturned(unit: number): Promise<void> {
    if ((await this.askIfPresent(unit)).isSilent) {
      throw this.silence(unit, "did not answer, and nothing else was sent to it");
    }
    this.state.markOutOfStep();
  }

  private silence(unit: number, what = "did not answer, so the outcome is unknown"): RadioError {
    this.state.noteSilent(unit);
    const advice = "Check its power, its cable and its address switch SW4.";
    return new RadioError("TIMEOUT", `ST-8000A unit ${unit} ${what}. ${advice}`);
  }
}
