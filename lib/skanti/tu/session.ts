import { hasCode, RadioError } from "../../core/errors";
import type { FrameParser } from "../../link/frame";
import type { SkantiState } from "../state";
import {
  CR,
  DEVICE,
  GaveUp,
  GaveWay,
  senseless,
  type SkantiExchange,
  type SkantiFrame,
} from "../dialect";
import { TuParser, WARNINGS } from "./codec/frames";

const ANSWER_MS = 1000;
const QUIET_MS = 150;
const SLICE_MS = 100;
/** An XON may be lost, and an XOFF may be noise. */
const LONGEST_PAUSE_MS = 5000;
const MOST_LINES = 60;
const ATTEMPTS = 3;
const SYNTAX_ERROR = "?";
/** No command has it, so half a line that ends in it is refused and not carried out. */
const SPOILER = "%";

/** The unit has refused a line, so it has had no effect. */
class Refusal extends RadioError {}

/** Lines to a transceiver unit, each up to its prompt. */
export class TuSession {
  /** Half a line may be in the unit, or half an answer on its way. */
  private isOutOfStep = true;
  private pausedUntil = -Infinity;
  private heardAt = -Infinity;
  private line = "";
  private isReleasing = false;

  constructor(private readonly station: SkantiState) {}

  markOutOfStep(): void {
    this.isOutOfStep = true;
  }

  createParser(): FrameParser<SkantiFrame> {
    const parser = new TuParser();
    return {
      push: (bytes) => {
        this.heardAt = this.now();
        return parser.push(bytes);
      },
      flush: () => parser.flush(),
    };
  }

  onFrame({ kind, text }: SkantiFrame): boolean {
    if (kind === "xoff") this.pausedUntil = this.now() + LONGEST_PAUSE_MS;
    else if (kind === "xon") this.pausedUntil = -Infinity;
    else if (kind === "warning") this.station.noteWarnings(WARNINGS.get(text) ?? {});
    else return false;
    return true;
  }

  describeSent(bytes: Uint8Array): string {
    const text = Buffer.from(bytes).toString("latin1");
    return `${text === CR ? "end" : JSON.stringify(text)} of the command ${this.line}`;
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
        if (error instanceof GaveUp || isSpent || attempt === ATTEMPTS) throw error;
      }
    }
  }

  /** An order that gives way to nothing. */
  async release(exchange: SkantiExchange, line: string): Promise<void> {
    this.isReleasing = true;
    try {
      await this.perform(exchange, () => this.tell(exchange, line));
    } finally {
      this.isReleasing = false;
    }
  }

  /** Sends a line that is answered by the prompt alone. */
  async tell(exchange: SkantiExchange, line: string, check?: () => void): Promise<void> {
    await this.write(exchange, line, check);
    await this.answer(exchange, line, (reply) => reply.length === 0 || undefined, ANSWER_MS);
  }

  /** Sends a line, and reads what comes before the prompt. `ms` is the longest silence. */
  async ask<T>(
    exchange: SkantiExchange,
    line: string,
    parse: (reply: readonly string[]) => T | undefined,
    ms: number = ANSWER_MS,
  ): Promise<T> {
    await this.write(exchange, line);
    return this.answer(exchange, line, parse, ms);
  }

  private async answer<T>(
    exchange: SkantiExchange,
    line: string,
    parse: (reply: readonly string[]) => T | undefined,
    ms: number,
  ): Promise<T> {
    const frames = await this.collect(exchange, ms);
    // A unit that is set up for a terminal may echo.
    const reply = frames.map(({ text }) => text).filter((text) => text !== line);
    const value = parse(reply);
    if (value !== undefined) return value;
    const [mark] = reply;
    if (reply.length > 1 || mark?.length !== 1 || frames[0]?.kind === "noise") {
      throw senseless(`its answer to ${line}`, reply.join(" / ").slice(0, 200));
    }
    if (mark === SYNTAX_ERROR) {
      throw new Refusal("REJECTED", `The ${DEVICE} found a parity or syntax error in ${line}.`);
    }
    // The manual's mark for this is illegible. It may be noise too, so the outcome is not certain.
    throw new RadioError("REJECTED", `The ${DEVICE} answered "${mark}": ${line} is illegal now.`);
  }

  private async getInStep(exchange: SkantiExchange): Promise<void> {
    await this.write(exchange, SPOILER);
    await this.collect(exchange, ANSWER_MS);
    // That prompt may have been the late end of an earlier answer.
    const quietMs = QUIET_MS + exchange.port.wireMs(2);
    for (let frames = 0; frames < MOST_LINES; frames++) {
      if (!(await this.nextFrame(exchange, quietMs))) break;
    }
    this.isOutOfStep = false;
  }

  /** A character at a time, as bytes in a port's buffer would not stop for XOFF. */
  private async write(exchange: SkantiExchange, line: string, check?: () => void): Promise<void> {
    this.line = line.length > 24 ? `${line.slice(0, 24)}…` : line;
    const end = this.now() + ATTEMPTS * LONGEST_PAUSE_MS + exchange.port.wireMs(2 * line.length);
    for (const character of line + CR) {
      check?.();
      await exchange.sleep(exchange.port.unsentMs);
      while (this.now() < this.pausedUntil) {
        if (this.now() > end) throw exchange.timeout();
        this.giveWay(exchange);
        await exchange.sleep(exchange.port.wireMs(1));
      }
      if (character === CR) exchange.takeUnread();
      exchange.write(character);
    }
  }

  private async collect(exchange: SkantiExchange, ms: number): Promise<SkantiFrame[]> {
    const frames: SkantiFrame[] = [];
    while (frames.length < MOST_LINES) {
      const frame = await this.nextFrame(exchange, ms);
      if (frame?.kind === "prompt") return frames;
      if (frame) frames.push(frame);
      // The manual does not say that a prompt follows an error.
      else if (frames.at(-1)?.text === SYNTAX_ERROR) return frames;
      else throw exchange.timeout();
    }
    throw senseless("an answer without end", frames[0]?.text ?? "");
  }

  /** Nothing once the line has been silent for `ms`. */
  private async nextFrame(exchange: SkantiExchange, ms: number): Promise<SkantiFrame | undefined> {
    const from = this.now() + exchange.port.allowanceMs;
    // Blank lines and warnings are no answer, however long they go on.
    const latest = from + ms + exchange.port.wireMs(150) + LONGEST_PAUSE_MS;
    for (;;) {
      const leftMs = Math.min(Math.max(from, this.heardAt) + ms, latest) - this.now();
      if (leftMs <= 0) return exchange.poll(0);
      const frame = await exchange.poll(Math.min(leftMs, SLICE_MS));
      if (frame) return frame;
      if (ms > ANSWER_MS) this.giveWay(exchange);
    }
  }

  private giveWay(exchange: SkantiExchange): void {
    if (!this.isReleasing && this.station.needsLine(exchange)) throw new GaveWay();
  }

  private now(): number {
    return this.station.link.clock.now();
  }
}
