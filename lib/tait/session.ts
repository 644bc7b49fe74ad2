// CCDI sends one frame at a time: a letter, the size of the parameters, the parameters, a checksum
// and CR. The radio ends each transaction with the prompt "." and sends messages unasked at any
// time. From manual 4.4.5 and 4.5.2:
//
//   host   q002F<CR>
//   radio  m0813102.03A3<CR>.
//
// A prompt alone proves nothing, since real radios also prompt before a rejection and around
// unasked messages. So a command that has no answer of its own is followed by this model query. It
// has succeeded if its own prompt comes, and then the model, with no error or noise before it.
//
// While an answer is missing the session is out of step, and sends only queries. A late model
// message looks like any other, so it alternates the model query with a second one until no earlier
// answer can still come.
import { hasCode, RadioError } from "../core/errors";
import type { Exchange } from "../link/exchange";
import type { Link } from "../link/link";
import {
  answerMs,
  closingPrompt,
  collect,
  errorsIn,
  isNoise,
  isNotReady,
  isWorthRepeating,
  LONGEST_SETTLING_MS,
  NEXT_MESSAGE,
  QUIET_MS,
  REJECTION,
  startsWithTwoPrompts,
  timeFor,
} from "./answers";
import { COMMANDS, startsTransmission } from "./codec/commands";
import { describeCommand } from "./codec/describe";
import { encodeFrame, type TaitFrame } from "./codec/frames";
import { isCcdi3, type TaitErrorReport, type TaitModel } from "./codec/replies";
import { LateAnswers } from "./late-answers";
import { Prompts } from "./prompts";
import { InCcrMode, isLineError, Refusal, refusalOf } from "./refusals";
import type { TaitState } from "./state";
import { answeredBy, STEP_QUERIES, Unanswered } from "./unanswered";

export type TaitLink = Link<TaitFrame>;
export type TaitExchange = Exchange<TaitFrame>;

const NOT_READY = { pauseMs: 100, limitMs: 3000 };
const CHECK_EVERY_MS = 200;
const TRIES = 3;
const MOST_ROUNDS = 8;
const LONGEST_PATIENCE_MS = 10_000;

type Read<T> = (frame: TaitFrame) => T | undefined;

/** Sends one command at a time, and finds out what became of it. */
export class TaitSession {
  private open = false;
  private readonly unanswered = new Unanswered();
  private readonly prompts = new Prompts();
  private readonly lateAnswers = new LateAnswers(QUIET_MS);
  /** A harmless query with another answer than the model. It depends on the CCDI version. */
  private secondQuery: string | undefined;
  private secondQueryRefusals = 0;
  private failedReleases = 0;
  private patienceMs = 0;
  private halted: RadioError | undefined;

  constructor(
    private readonly state: TaitState,
    /** False where silence may mean that the radio has restarted into Transparent mode. */
    private readonly mayRepeatAfterSilence: boolean,
  ) {}

  /** Whether an ERROR message that came now would be the answer to a command. */
  get isOpen(): boolean {
    return this.open;
  }

  /** Whether an answer is missing, and may still come. */
  get isOutOfStep(): boolean {
    return !this.unanswered.isEmpty || this.prompts.isClosingDue;
  }

  /** Whether an answer has come late a short while ago. */
  get hasLateAnswers(): boolean {
    return this.lateAnswers.recentMs > 0;
  }

  /** Sees every frame of Command mode, also between jobs. */
  onFrame(frame: TaitFrame): void {
    this.prompts.onFrame(frame, !this.open && this.unanswered.isEmpty);
    this.unanswered.onFrame(frame);
    this.lateAnswers.onFrame(frame);
    if (frame.kind !== "model") return;
    this.secondQuery = isCcdi3(frame.model) ? STEP_QUERIES.ccdi3 : STEP_QUERIES.ccdi2;
  }

  /** After an outage another radio may be on the port. */
  forgetVersion(): void {
    this.secondQuery = undefined;
  }

  /** Makes every command fail with this error before it is written, until `resume`. */
  halt(error: RadioError): void {
    this.halted = error;
  }

  resume(): void {
    this.halted = undefined;
  }

  /** Writes a command, and waits for nothing. */
  write(exchange: TaitExchange, command: string): void {
    if (this.halted) throw this.halted;
    exchange.write(encodeFrame(command));
    this.prompts.onWritten(this.unanswered.isEmpty);
    this.unanswered.add(command);
    this.lateAnswers.onWritten(exchange.port, command, answerMs(exchange));
  }

  /** Sends a query once, and returns what `pick` makes of its answer. */
  ask<T>(exchange: TaitExchange, query: string, pick: Read<T>): Promise<T> {
    return this.whenReady(exchange, async () => {
      await this.getInStep(exchange);
      const result = await this.askOnce(exchange, query, pick);
      this.unanswered.clear();
      return result;
    });
  }

  /** A late model message is as good as a new one, so this need not be in step. */
  askModel(exchange: TaitExchange): Promise<TaitModel> {
    return this.whenReady(exchange, () =>
      this.askOnce(exchange, COMMANDS.queryModel, (frame) =>
        frame.kind === "model" ? frame.model : undefined,
      ),
    );
  }

  /**
   * Has a command carried out once, and returns all that the radio sent meanwhile. `busyMs` is how
   * long the radio may work on it before it prompts.
   */
  tell(exchange: TaitExchange, command: string, busyMs: number = 0): Promise<TaitFrame[]> {
    return this.whenReady(exchange, async () => {
      await this.getInStep(exchange);
      this.start(exchange, command);
      const deadline = exchange.clock.now() + busyMs + this.waitMs(exchange);
      const first = await this.awaitPrompt(exchange, command, deadline);
      const frames = [...first];
      const error =
        errorsIn(frames)[0] ?? (await this.confirm(exchange, command, frames, deadline));
      // Noise that adds a CR can leave a whole command, which is carried out, and a refused rest.
      const mayBeRest =
        error?.type === "parameter-error" &&
        startsTransmission(command) &&
        startsWithTwoPrompts(first);
      if (error && !mayBeRest) throw refusalOf(command, error, this.state.emergency);
      if (mayBeRest || frames.some(isNoise)) {
        throw new RadioError(
          "PROTOCOL",
          `The Tait TM8100's answer to "${describeCommand(command)}" was damaged, so the outcome ` +
            `is unknown. Check the cable.`,
        );
      }
      // What looked like the command's own prompt may have begun a message that came later.
      if (!this.prompts.showArrival(command, first)) throw exchange.timeout();
      this.prompts.endDoubt();
      return frames;
    });
  }

  /**
   * Sends the release and has it confirmed. If that keeps failing while answers are known to be
   * late, it waits for them, since the transmitter counts as keyed until one comes in time.
   */
  async unkey(exchange: TaitExchange): Promise<void> {
    const isOverdue = this.failedReleases++ >= TRIES;
    this.patienceMs = isOverdue ? Math.min(this.lateAnswers.recentMs, LONGEST_PATIENCE_MS) : 0;
    try {
      await this.tell(exchange, COMMANDS.unkey);
      this.failedReleases = 0;
    } finally {
      this.patienceMs = 0;
    }
  }

  /** For TRANSPARENT, after which a model query would go on the air. Returns the frames so far. */
  prompted(exchange: TaitExchange, command: string): Promise<TaitFrame[]> {
    return this.whenReady(exchange, async () => {
      await this.getInStep(exchange);
      this.start(exchange, command);
      const frames = await this.awaitKind(exchange, "prompt", 0);
      frames.push(...(await collect(exchange, timeFor(exchange, REJECTION))));
      const [error] = errorsIn(frames);
      if (error) throw refusalOf(command, error, this.state.emergency);
      return frames;
    });
  }

  /**
   * Tries up to three times. It is only for what sets or reads a value, and so may be sent again.
   */
  async repeat<T>(exchange: TaitExchange, attempt: () => Promise<T>): Promise<T> {
    for (let tries = 1; ; tries++) {
      try {
        return await attempt();
      } catch (error) {
        if (tries === TRIES || !isWorthRepeating(error) || exchange.demand.releaseOrClosing())
          throw error;
        if (!this.mayRepeatAfterSilence && hasCode(error, "TIMEOUT")) throw error;
        exchange.check();
      }
    }
  }

  /** Tells the radio a setting, and repeats it if the outcome is unknown. */
  set(exchange: TaitExchange, command: string): Promise<TaitFrame[]> {
    return this.repeat(exchange, () => this.tell(exchange, command));
  }

  /** Lets late answers pass, so that none is taken for the next command's. */
  async getInStep(exchange: TaitExchange): Promise<void> {
    const { prompts, unanswered } = this;
    if (unanswered.isEmpty) await this.awaitClosing(exchange, timeFor(exchange, NEXT_MESSAGE));
    for (let round = 1; this.isOutOfStep; round++) {
      if (round > MOST_ROUNDS) throw exchange.timeout();
      if (round > 1 && exchange.demand.release()) exchange.giveWay();
      const { secondQuery = STEP_QUERIES.model } = this;
      await this.askToGetInStep(exchange, unanswered.betterOf(STEP_QUERIES.model, secondQuery));
      await this.awaitClosing(exchange, QUIET_MS + exchange.port.allowanceMs);
      prompts.giveUpClosing();
    }
  }

  /** A message's closing prompt that is still to come would be taken for the next command's. */
  private async awaitClosing(exchange: TaitExchange, ms: number): Promise<void> {
    const { prompts } = this;
    if (prompts.isClosingDue) await collect(exchange, ms, () => !prompts.isClosingDue);
  }

  private async askToGetInStep(exchange: TaitExchange, query: string): Promise<void> {
    const pick: Read<true> = (frame) => answeredBy(frame) === query || undefined;
    const isSecond = query === this.secondQuery;
    try {
      await this.whenReady(exchange, () => this.askOnce(exchange, query, pick));
      if (isSecond) this.secondQueryRefusals = 0;
    } catch (error) {
      if (!(error instanceof Refusal) || isNotReady(error)) throw error;
      // One error may answer an earlier command. A radio that keeps refusing lacks the query, and
      // has no earlier answer left to give.
      if (!isSecond || isLineError(error.report) || ++this.secondQueryRefusals < TRIES) return;
      this.secondQueryRefusals = 0;
      await collect(exchange, QUIET_MS + this.lateAnswers.recentMs + exchange.port.allowanceMs);
      this.unanswered.clear();
    }
  }

  private async askOnce<T>(exchange: TaitExchange, query: string, pick: Read<T>): Promise<T> {
    this.start(exchange, query);
    const outcome = await exchange.until(answerMs(exchange) + this.patienceMs, (frame) => {
      if (frame.kind === "ccr") throw new InCcrMode();
      const [error] = errorsIn([frame]);
      return error ? refusalOf(query, error, this.state.emergency) : pick(frame);
    });
    await closingPrompt(exchange);
    if (outcome instanceof Refusal) throw outcome;
    return outcome;
  }

  /** A command that met "not ready" was not carried out, so even an SDM is offered again. */
  private async whenReady<T>(exchange: TaitExchange, attempt: () => Promise<T>): Promise<T> {
    const deadline = exchange.clock.now() + NOT_READY.limitMs;
    const wasOpen = this.open;
    // The pause grows, or each try could meet a slow radio still refusing the one before.
    for (let pauseMs = NOT_READY.pauseMs; ; pauseMs = Math.min(2 * pauseMs, QUIET_MS)) {
      this.open = true;
      try {
        return await attempt();
      } catch (error) {
        if (hasCode(error, "TIMEOUT")) this.lateAnswers.onTimeout();
        if (
          !isNotReady(error) ||
          exchange.clock.now() > deadline ||
          exchange.demand.releaseOrClosing()
        )
          throw error;
        await exchange.sleep(pauseMs);
      } finally {
        this.open = wasOpen;
      }
    }
  }

  private start(exchange: TaitExchange, command: string): void {
    exchange.takeUnread();
    this.write(exchange, command);
  }

  private waitMs(exchange: TaitExchange): number {
    return answerMs(exchange) + exchange.port.allowanceMs + this.patienceMs;
  }

  /** Collects frames until the command's own prompt has come, or an error or noise in its place. */
  private async awaitPrompt(
    exchange: TaitExchange,
    command: string,
    deadline: number,
  ): Promise<TaitFrame[]> {
    const frames: TaitFrame[] = [];
    const dueAt = exchange.clock.now() + this.waitMs(exchange);
    try {
      for (;;) {
        frames.push(...(await this.awaitKind(exchange, "prompt", deadline, dueAt)));
        frames.push(...(await collect(exchange, timeFor(exchange, REJECTION))));
        const isSpoilt = errorsIn(frames).length > 0 || frames.some(isNoise);
        if (isSpoilt || this.prompts.showArrival(command, frames)) return frames;
        if (exchange.clock.now() > deadline) throw exchange.timeout();
      }
    } catch (error) {
      this.prompts.noteDoubt(frames);
      throw error;
    }
  }

  /** Collects frames up to one of that kind or an error. */
  private async awaitKind(
    exchange: TaitExchange,
    kind: TaitFrame["kind"],
    busyUntil: number,
    usual: number = exchange.clock.now() + this.waitMs(exchange),
  ): Promise<TaitFrame[]> {
    const frames: TaitFrame[] = [];
    // While this process stands still, the radio's answer lies unread.
    let stalledMs = 0;
    for (;;) {
      const due = exchange.clock.now() + CHECK_EVERY_MS;
      const frame = await exchange.poll(CHECK_EVERY_MS);
      stalledMs += Math.max(exchange.clock.now() - due, 0);
      if (frame?.kind === "ccr") throw new InCcrMode();
      if (frame) frames.push(frame);
      if (frame && (frame.kind === kind || errorsIn([frame]).length > 0)) return frames;
      const deadline =
        stalledMs + (exchange.demand.releaseOrClosing() ? usual : Math.max(usual, busyUntil));
      if (exchange.clock.now() > deadline + (frame ? LONGEST_SETTLING_MS : 0))
        throw exchange.timeout();
    }
  }

  /** Adds to `frames` until the model query is answered. Returns the command's error, if any. */
  private async confirm(
    exchange: TaitExchange,
    command: string,
    frames: TaitFrame[],
    deadline: number,
  ): Promise<TaitErrorReport | undefined> {
    const isModel = ({ kind }: TaitFrame): boolean => kind === "model";
    for (;;) {
      // The command has been written, so a halt leaves its outcome unknown.
      if (this.halted) throw exchange.timeout();
      this.write(exchange, COMMANDS.queryModel);
      const heard = await this.awaitKind(exchange, "model", deadline);
      if (!heard.some(isModel)) {
        // If that error is the command's, the query's own answer is still to come.
        const ms = exchange.demand.releaseOrClosing() ? timeFor(exchange, NEXT_MESSAGE) : QUIET_MS;
        const isAnswer = (frame: TaitFrame): boolean =>
          isModel(frame) || errorsIn([frame]).length > 0;
        heard.push(...(await collect(exchange, ms + exchange.port.allowanceMs, isAnswer)));
      }
      frames.push(...heard);
      const errors = errorsIn(heard);
      if (errors.some(isLineError)) throw exchange.timeout();
      if (heard.some(isModel)) {
        await closingPrompt(exchange);
        return errors[0];
      }
      // No model came, so one "not ready" answers our query: it was sent too early, after a prompt
      // that belonged to an unasked message. Any other error answers the command.
      const own = errors.findIndex(({ type }) => type === "not-ready");
      if (own < 0) throw exchange.timeout();
      const other = errors[own === 0 ? 1 : 0];
      // A query that noise has cut in two also gets these two errors. Reporting a refusal would
      // invite the caller to repeat a transmission that may have gone out.
      if (other?.type === "parameter-error" && startsTransmission(command))
        throw exchange.timeout();
      if (other) return other;
      const isOverdue = exchange.clock.now() > deadline + NOT_READY.limitMs;
      if (isOverdue || exchange.demand.releaseOrClosing()) throw exchange.timeout();
    }
  }
}
