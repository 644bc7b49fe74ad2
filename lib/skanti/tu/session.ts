// The transceiver unit takes a command that ends in CR, and answers with any lines of text and then
// the prompt ">". It refuses a damaged command with "?", and pauses the host with XOFF. From the
// manual's command table and status messages:
//
//   host   C<CR>
//   unit   *X1A234X5SCM  and then  >
//
// After any failure the session is out of step: the unit may hold half a command. We end that with
// a character which makes it invalid, wait for the prompt, and begin the work again, up to three
// times.
import type { Clock } from "../../core/clock";
import { hasCode, RadioError } from "../../core/errors";
import { CR, type SkantiFrame } from "../codec/frames";
import type { SkantiExchange } from "../dialect";
import { DEVICE, endsTheJob, senseless } from "../errors";
import { OwedAnswers } from "../owed-answers";
import type { SkantiState } from "../state";
import { COMMANDS } from "./codec/commands";
import { WARNINGS } from "./codec/frames";

const ANSWER_MS = 1000;
const QUIET_MS = 150;
const SLICE_MS = 100;
/** A pause ends by itself after this time, since an XON may be lost and an XOFF may be noise. */
const LONGEST_PAUSE_MS = 5000;
const MOST_LINES = 60;
const ATTEMPTS = 3;
const SYNTAX_ERROR = "?";
/** No command holds this character, so half a command that ends in it is refused. */
const SPOILER = "%";

/** The unit has refused a command, so that has had no effect. */
class Refusal extends RadioError {}

/** Sends commands to a transceiver unit, and reads each answer up to its prompt. */
export class TuSession {
  /** Half a command may be in the unit, or half an answer on its way. */
  private isOutOfStep = true;
  private pausedUntil = -Infinity;
  private heardAt = -Infinity;
  private lastCommand = "";
  private sentAt = -Infinity;
  private readonly owed: OwedAnswers;

  constructor(
    private readonly clock: Clock,
    private readonly state: SkantiState,
  ) {
    this.owed = new OwedAnswers(clock);
  }

  markOutOfStep(): void {
    this.isOutOfStep = true;
  }

  /** The command that is being sent, or was sent last. */
  get command(): string {
    return this.lastCommand;
  }

  /** No answer to what was sent through an earlier opening of the port is waited for. */
  noteOpened(): void {
    this.owed.clear();
  }

  noteBytesReceived(): void {
    this.heardAt = this.clock.now();
  }

  onFrame({ kind, text }: SkantiFrame): boolean {
    if (kind === "prompt") this.owed.noteAnswer();
    if (kind === "xoff") this.pausedUntil = this.clock.now() + LONGEST_PAUSE_MS;
    else if (kind === "xon") this.pausedUntil = -Infinity;
    else if (kind === "warning") this.state.noteWarnings(WARNINGS.get(text) ?? {});
    else return false;
    return true;
  }

  /** Runs the work, and begins it again after a fault. With `once`, only after a refusal. */
  async perform<T>(exchange: SkantiExchange, work: () => Promise<T>, once = false): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      let hasBegun = false;
      try {
        if (this.isOutOfStep) await this.getInStep(exchange);
        hasBegun = true;
        return await work();
      } catch (error) {
        this.markOutOfStep();
        if (!hasCode(error, "TIMEOUT", "PROTOCOL", "REJECTED")) throw error;
        const isSpent = once && hasBegun && !(error instanceof Refusal);
        if (endsTheJob(error) || isSpent || attempt === ATTEMPTS) throw error;
      }
    }
  }

  /** Sends a command that is answered by the prompt alone. */
  async tell(exchange: SkantiExchange, command: string, check?: () => void): Promise<void> {
    await this.drainOwed(exchange);
    await this.write(exchange, command, check);
    await this.answer(exchange, command, (reply) => reply.length === 0 || undefined, ANSWER_MS);
  }

  /** Sends a command, and reads what comes before the prompt. `ms` is the longest silence. */
  async ask<T>(
    exchange: SkantiExchange,
    command: string,
    parse: (reply: readonly string[]) => T | undefined,
    ms: number = ANSWER_MS,
  ): Promise<T> {
    // The greeting's reply can be taken for no other, so a radio that is back need not wait here.
    if (command !== COMMANDS.configuration) await this.drainOwed(exchange);
    await this.write(exchange, command);
    return this.answer(exchange, command, parse, ms);
  }

  /** Switches the transmitter off, and returns once a prompt has come that can only be for that. */
  async release(exchange: SkantiExchange): Promise<void> {
    if (!this.owed.isEmpty) await this.write(exchange, COMMANDS.transmitterOff);
    await this.tell(exchange, COMMANDS.transmitterOff);
  }

  /**
   * Waits for the prompts that are missing, so that the next one is for the next command. It gives
   * up on them when none has come for `ms`.
   */
  private async drainOwed(exchange: SkantiExchange, ms: number = Infinity): Promise<void> {
    let end = this.clock.now() + ms;
    while (!this.owed.isEmpty && this.clock.now() < end) {
      exchange.giveWay();
      const frame = await exchange.poll(Math.min(this.owed.pendingMs, SLICE_MS));
      if (frame?.kind !== "prompt") continue;
      exchange.port.noteLateAnswer(this.clock.now() - this.sentAt);
      end = this.clock.now() + ms;
    }
  }

  private async answer<T>(
    exchange: SkantiExchange,
    command: string,
    parse: (reply: readonly string[]) => T | undefined,
    ms: number,
  ): Promise<T> {
    const frames = await this.collect(exchange, ms).catch((error: unknown) => {
      this.owed.noteWaited(exchange.port);
      throw error;
    });
    // A unit that is set up for a terminal may echo.
    const reply = frames.map(({ text }) => text).filter((text) => text !== command);
    // The parsers read what they can, so they must not see a line that noise has damaged.
    const value = frames.some(({ kind }) => kind === "noise") ? undefined : parse(reply);
    if (value !== undefined) return value;
    const [mark] = reply;
    if (reply.length > 1 || mark?.length !== 1 || frames[0]?.kind === "noise") {
      throw senseless(`its answer to ${command}`, reply.join(" / ").slice(0, 200));
    }
    if (mark === SYNTAX_ERROR) {
      throw new Refusal("REJECTED", `The ${DEVICE} found a parity or syntax error in ${command}.`);
    }
    // The manual's mark for an illegal command is illegible, so any single character is taken for
    // it. That could be noise as well, which is why this is no certain `Refusal`.
    throw new RadioError(
      "REJECTED",
      `The ${DEVICE} answered "${mark}": ${command} is illegal now.`,
    );
  }

  private async getInStep(exchange: SkantiExchange): Promise<void> {
    await this.write(exchange, SPOILER);
    await this.collect(exchange, ANSWER_MS);
    // That prompt may have been the late end of an earlier answer.
    await this.drainOwed(exchange, 2 * ANSWER_MS + exchange.port.allowanceMs);
    const quietMs = QUIET_MS + exchange.port.wireMs(2);
    for (let frames = 0; frames < MOST_LINES; frames++) {
      if (!(await this.nextFrame(exchange, quietMs))) break;
    }
    this.isOutOfStep = false;
  }

  /** Sends one character at a time, since bytes in a port's buffer would not stop for XOFF. */
  private async write(
    exchange: SkantiExchange,
    command: string,
    check?: () => void,
  ): Promise<void> {
    this.lastCommand = command;
    const end =
      this.clock.now() + ATTEMPTS * LONGEST_PAUSE_MS + exchange.port.wireMs(2 * command.length);
    for (const character of command + CR) {
      check?.();
      await exchange.sleep(exchange.port.unsentMs);
      while (this.clock.now() < this.pausedUntil) {
        if (this.clock.now() > end) throw exchange.timeout();
        exchange.giveWay();
        await exchange.sleep(exchange.port.wireMs(1));
      }
      if (character === CR) exchange.takeUnread();
      exchange.write(character);
    }
    this.owed.noteSent(exchange.port);
    this.sentAt = this.clock.now();
  }

  private async collect(exchange: SkantiExchange, ms: number): Promise<SkantiFrame[]> {
    const frames: SkantiFrame[] = [];
    while (frames.length < MOST_LINES) {
      const frame = await this.nextFrame(exchange, ms);
      if (frame?.kind === "prompt") return frames;
      if (frame) frames.push(frame);
      // The manual does not say that a prompt follows an error.
      else if (frames.at(-1)?.text !== SYNTAX_ERROR) throw exchange.timeout();
      else {
        this.owed.noteAnswer();
        return frames;
      }
    }
    throw senseless("an answer without end", frames[0]?.text ?? "");
  }

  /** Returns undefined once the line has been silent for `ms`. */
  private async nextFrame(exchange: SkantiExchange, ms: number): Promise<SkantiFrame | undefined> {
    const from = this.clock.now() + exchange.port.allowanceMs;
    // Blank lines and warnings are no answer, however long they go on.
    const latest = from + ms + exchange.port.wireMs(150) + LONGEST_PAUSE_MS;
    for (;;) {
      const leftMs = Math.min(Math.max(from, this.heardAt) + ms, latest) - this.clock.now();
      if (leftMs <= 0) return exchange.poll(0);
      const frame = await exchange.poll(Math.min(leftMs, SLICE_MS));
      if (frame) return frame;
      if (ms > ANSWER_MS) exchange.giveWay();
    }
  }
}
