// CCDI sends one frame at a time: a letter, the size of the parameters, the parameters, a checksum
// and CR. The radio ends each transaction with the prompt "." and sends messages unasked at any
// time. From manual 4.4.5 and 4.5.2:
//
//   host   q002F<CR>
//   radio  m0813102.03A3<CR>.
//
// A prompt proves nothing, since real radios also prompt before a rejection and around unasked
// messages. So a command that has no answer of its own is followed by this model query, and has
// succeeded if the model comes with no error or noise before it. While an answer is missing the
// session is out of step, and an answered model query gets it back in step.
import { hasCode, RadioError } from "../core/errors";
import type { Exchange } from "../link/exchange";
import type { Link } from "../link/link";
import { COMMANDS, startsTransmission } from "./codec/commands";
import { describeCommand } from "./codec/describe";
import { encodeFrame, type TaitFrame } from "./codec/frames";
import type { TaitErrorReport, TaitModel } from "./codec/replies";
import { isLineError, Refusal } from "./refusals";

export type TaitLink = Link<TaitFrame>;
export type TaitExchange = Exchange<TaitFrame>;

/** After this silence the parser gives up on an unfinished frame. Every answer is given longer. */
export const QUIET_MS = 500;
const ANSWER = { ms: 800, characters: 150 };
/** A rejection follows its leading prompt after about 10 ms. */
const REJECTION = { ms: 20, characters: 10 };
const NEXT_MESSAGE = { ms: 100, characters: 24 };
const NOT_READY = { pauseMs: 100, limitMs: 3000 };
const LONGEST_SETTLING_MS = 1000;
const CHECK_EVERY_MS = 200;
const TRIES = 3;

function timeFor(
  exchange: TaitExchange,
  { ms, characters }: { ms: number; characters: number },
): number {
  return ms + exchange.port.wireMs(characters);
}

function answerMs(exchange: TaitExchange): number {
  return timeFor(exchange, ANSWER);
}

export function errorsIn(frames: readonly TaitFrame[]): TaitErrorReport[] {
  return frames.flatMap((frame) =>
    frame.kind === "error" && frame.error.type !== "system-error" ? [frame.error] : [],
  );
}

function isNotReady(error: unknown): boolean {
  return error instanceof Refusal && error.report.type === "not-ready";
}

/** Whether the failure lies with the line, so that the same command may well succeed. */
export function isWorthRepeating(error: unknown): boolean {
  return error instanceof Refusal
    ? isLineError(error.report)
    : hasCode(error, "TIMEOUT", "PROTOCOL");
}

/** Collects frames until `ms` pass without one, or `isLast` says so. */
export async function collect(
  exchange: TaitExchange,
  ms: number,
  isLast: (frame: TaitFrame) => boolean = () => false,
): Promise<TaitFrame[]> {
  const frames: TaitFrame[] = [];
  const deadline = exchange.clock.now() + ms + LONGEST_SETTLING_MS;
  for (;;) {
    const frame = await exchange.poll(ms);
    if (!frame) return frames;
    frames.push(frame);
    if (isLast(frame) || exchange.clock.now() > deadline) return frames;
  }
}

/** Waits for the prompt after an answer. A command that is sent before it gets "not ready". */
async function closingPrompt(exchange: TaitExchange): Promise<void> {
  await collect(exchange, timeFor(exchange, NEXT_MESSAGE), ({ kind }) => kind === "prompt");
}

/** Sends one command at a time, and finds out what became of it. */
export class TaitSession {
  private open = false;
  private outOfStep = false;

  constructor(
    /** False where silence may mean that the radio has restarted into Transparent mode. */
    private readonly mayRepeatAfterSilence: boolean,
  ) {}

  /** Whether an ERROR message that came now would be the answer to a command. */
  get isOpen(): boolean {
    return this.open;
  }

  /** Whether an answer is missing, and may still come. */
  get isOutOfStep(): boolean {
    return this.outOfStep;
  }

  /** Sends a query once, and returns what `pick` makes of its answer. */
  ask<T>(
    exchange: TaitExchange,
    query: string,
    pick: (frame: TaitFrame) => T | undefined,
  ): Promise<T> {
    return this.whenReady(exchange, async () => {
      const wasOutOfStep = this.isOutOfStep;
      this.start(exchange, query);
      const outcome = await exchange.until(answerMs(exchange), (frame) => {
        const [error] = errorsIn([frame]);
        return error ? new Refusal(describeCommand(query), error) : pick(frame);
      });
      await closingPrompt(exchange);
      if (outcome instanceof Refusal) {
        // Noise can cut a query in two, and each half gets an answer.
        this.outOfStep = wasOutOfStep || isLineError(outcome.report);
        throw outcome;
      }
      if (wasOutOfStep) await collect(exchange, QUIET_MS + exchange.port.allowanceMs);
      this.outOfStep = false;
      return outcome;
    });
  }

  askModel(exchange: TaitExchange): Promise<TaitModel> {
    return this.ask(exchange, COMMANDS.queryModel, (frame) =>
      frame.kind === "model" ? frame.model : undefined,
    );
  }

  /**
   * Has a command carried out once, and returns all that the radio sent meanwhile. `busyMs` is how
   * long the radio may work on it before it prompts.
   */
  async tell(exchange: TaitExchange, command: string, busyMs: number = 0): Promise<TaitFrame[]> {
    await this.getInStep(exchange);
    return this.whenReady(exchange, async () => {
      this.start(exchange, command);
      const deadline =
        exchange.clock.now() + busyMs + answerMs(exchange) + exchange.port.allowanceMs;
      const frames = await this.awaitKind(exchange, "prompt", deadline);
      frames.push(...(await collect(exchange, timeFor(exchange, REJECTION))));
      const error =
        errorsIn(frames)[0] ?? (await this.confirm(exchange, command, frames, deadline));
      this.outOfStep = error !== undefined && isLineError(error);
      if (error) throw new Refusal(describeCommand(command), error);
      if (!frames.some(({ kind }) => kind === "noise")) return frames;
      throw new RadioError(
        "PROTOCOL",
        `The Tait TM8100's answer to "${describeCommand(command)}" was damaged, so the outcome ` +
          `is unknown. Check the cable.`,
      );
    });
  }

  /** For TRANSPARENT, after which a model query would go on the air. Returns the frames so far. */
  prompted(exchange: TaitExchange, command: string): Promise<TaitFrame[]> {
    return this.whenReady(exchange, async () => {
      this.start(exchange, command);
      const frames = await this.awaitKind(exchange, "prompt", 0);
      frames.push(...(await collect(exchange, timeFor(exchange, REJECTION))));
      const [error] = errorsIn(frames);
      this.outOfStep = error !== undefined && isLineError(error);
      if (error) throw new Refusal(describeCommand(command), error);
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
    if (this.isOutOfStep) await this.askModel(exchange);
  }

  /** A command that met "not ready" was not carried out, so even an SDM is offered again. */
  private async whenReady<T>(exchange: TaitExchange, attempt: () => Promise<T>): Promise<T> {
    const deadline = exchange.clock.now() + NOT_READY.limitMs;
    // The pause grows, or each try could meet a slow radio still refusing the one before.
    for (let pauseMs = NOT_READY.pauseMs; ; pauseMs = Math.min(2 * pauseMs, QUIET_MS)) {
      this.open = true;
      try {
        return await attempt();
      } catch (error) {
        if (
          !isNotReady(error) ||
          exchange.clock.now() > deadline ||
          exchange.demand.releaseOrClosing()
        )
          throw error;
        await exchange.sleep(pauseMs);
      } finally {
        this.open = false;
      }
    }
  }

  private start(exchange: TaitExchange, command: string): void {
    exchange.takeUnread();
    exchange.write(encodeFrame(command));
    this.outOfStep = true;
  }

  /** Collects frames up to one of that kind or an error. */
  private async awaitKind(
    exchange: TaitExchange,
    kind: TaitFrame["kind"],
    busyUntil: number,
  ): Promise<TaitFrame[]> {
    const frames: TaitFrame[] = [];
    const usual = exchange.clock.now() + answerMs(exchange) + exchange.port.allowanceMs;
    // While this process stands still, the radio's answer lies unread.
    let stalledMs = 0;
    for (;;) {
      const due = exchange.clock.now() + CHECK_EVERY_MS;
      const frame = await exchange.poll(CHECK_EVERY_MS);
      stalledMs += Math.max(exchange.clock.now() - due, 0);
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
      exchange.write(encodeFrame(COMMANDS.queryModel));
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
