// CI-V is a bus: all stations share one wire, and most interfaces give our own bytes back. A frame
// holds the addressee, the sender, a command and its data, but no checksum and no number. From the
// manual's READ FREQUENCY, for a receiver at address 80 that is tuned to 162.55 MHz:
//
//   host      FE FE 80 E0 03 FD
//   echo      FE FE 80 E0 03 FD
//   receiver  FE FE E0 80 03 00 00 55 62 01 FD
//
// A changed echo shows a collision, and the command is sent again. After a failed try its answer
// may still come, so the session is out of step with that address. It gets back in step by asking
// a question whose answer is not among the missing, since answers keep their order.
import type { Clock } from "../core/clock";
import { RadioError } from "../core/errors";
import { wireTimeMs, type LineSettings } from "../core/line";
import { AwaitedAnswers } from "../link/awaited-answers";
import { LATEST_ANSWER_MS } from "../link/delay-diagnosis";
import type { Exchange } from "../link/exchange";
import { dataOf, encodeCommand, isRefusal, OK, QUERIES, READ } from "./codec/commands";
import type { Command, Query } from "./codec/commands";
import { type CivFrame, CONTROLLER, isEchoOf } from "./codec/frames";
import { OddAnswers } from "./odd-answers";
import { BROADCAST, formatAddress } from "./values";

export type OptoExchange = Exchange<CivFrame>;

/** The manual gives no time for an answer. This is many times what the scan rates imply. */
export const ANSWER_MS = 200;
const ANSWER_AFTER_DAMAGE_MS = 30;
const MOST_TRIES = { silence: 3, damage: 8 };
const LONGEST_BACK_OFF_MS = 20;
const REMEMBERED_FRAMES = 16;
/** The delay is judged by the quickest of so many answers, so that one hiccup does not count. */
const RECENT_ANSWERS = 3;

/** Questions that change nothing and that work under LOCAL control, for getting in step. */
const HARMLESS = [READ.edges, READ.signal, READ.squelch] as const;
/** The kinds of answer are the names of the queries, and these two. */
const KINDS = { ok: "OK", uncounted: "uncounted" };

/** A frame of ours, and whether the bus has given it back unchanged. */
export interface Sent {
  readonly bytes: Uint8Array;
  echoed: boolean;
}

interface Request<T> {
  readonly address: number;
  readonly command: Command;
  readonly data?: readonly number[];
  readonly consumes?: boolean | undefined;
  /** Turns the body of an answer into the result. A command that has no answer leaves it out. */
  readonly read?: (body: Uint8Array, wasHeard: boolean) => T | undefined;
}

type Failure = "silence" | "collision" | "garbled";

type Outcome<T> = { readonly value: T | undefined } | Failure | "refused";

function isOk(body: Uint8Array): boolean {
  return body.length === 1 && body[0] === OK;
}

/** Asks and tells the receivers on one bus, despite collisions and other stations' frames. */
export class OptoSession {
  private hasEcho = false;
  private shortestTurnaroundMs = Infinity;
  private readonly answered = new Set<number>();
  private recent: Sent[] = [];
  private recentTurnaroundsMs: number[] = [];
  private readonly awaited = new Map<number, AwaitedAnswers<string>>();
  private readonly oddAnswers = new OddAnswers();

  constructor(
    private readonly clock: Clock,
    private readonly line: LineSettings,
  ) {}

  /** Whether this interface gives our own bytes back. */
  get echoes(): boolean {
    return this.hasEcho;
  }

  /** The least that an answer has taken beyond its wire time. */
  get turnaroundMs(): number {
    return this.shortestTurnaroundMs;
  }

  /** The same, but of the last few answers. */
  get recentTurnaroundMs(): number {
    return this.recentTurnaroundsMs.length > 0 ? Math.min(...this.recentTurnaroundsMs) : 0;
  }

  hasEverAnswered(address: number): boolean {
    return this.answered.has(address);
  }

  reset(): void {
    this.hasEcho = false;
    this.shortestTurnaroundMs = Infinity;
    this.recent = [];
    this.oddAnswers.forget();
  }

  /** A refusal does not count as an answer here, since it fits any command, also a damaged one. */
  onFrame(frame: CivFrame): void {
    if (frame.kind === "noise" || frame.to !== CONTROLLER) return;
    const { body, bytes } = frame;
    const kind = isOk(body) ? KINDS.ok : QUERIES.find((query) => dataOf(query, body))?.name;
    const beganAt = this.clock.now() - wireTimeMs(this.line, bytes.length);
    if (kind) this.awaited.get(frame.from)?.noteAnswer(kind, beganAt);
  }

  /** Reads the answer to a question that the caller has sent by itself. */
  decode<T>(address: number, query: Query<T>, body: Uint8Array): T | undefined {
    return this.oddAnswers.decode(address, query, body);
  }

  async ask<T>(exchange: OptoExchange, address: number, query: Query<T>): Promise<T> {
    const read = (body: Uint8Array): T | undefined => this.oddAnswers.read(address, query, body);
    const request = { address, command: query, consumes: query.consumes, read };
    const value = await this.request(exchange, request);
    if (value === undefined) throw this.failure("garbled", request);
    return value;
  }

  /** Sends a command that is answered with OK, or not at all. */
  async tell(
    exchange: OptoExchange,
    address: number,
    command: Command,
    data: readonly number[] = [],
  ): Promise<void> {
    // An OK does not say what it is for, so it counts only if the command went out unchanged.
    const read = (body: Uint8Array, wasHeard: boolean): true | undefined =>
      (wasHeard && isOk(body)) || undefined;
    const isAnswered = command.answerLength > 0 && address !== BROADCAST;
    await this.request(exchange, { address, command, data, ...(isAnswered && { read }) });
  }

  /**
   * Sends without waiting. Once a later command is answered, `wasHeard` tells whether it got
   * through.
   */
  send(exchange: OptoExchange, bytes: Uint8Array): Sent {
    const sent = { bytes, echoed: false };
    this.recent = [...this.recent.slice(1 - REMEMBERED_FRAMES), sent];
    exchange.write(bytes);
    return sent;
  }

  wasHeard(sent: Sent): boolean {
    return sent.echoed || !this.hasEcho;
  }

  /** For a caller that has just sent a command by itself. */
  noteAsked({ port }: OptoExchange, address: number, command: Command): void {
    this.awaitedFrom(address).noteAsked("decode" in command ? command.name : KINDS.ok, port);
  }

  /** For a caller that has sent questions by itself, and has given up on their answers. */
  markOutOfStep({ port }: OptoExchange, address: number): void {
    this.awaitedFrom(address).noteAsked(KINDS.uncounted, port);
  }

  /** Gets in step with a receiver that is known to be there, however late its answers come. */
  async catchUp(exchange: OptoExchange, address: number): Promise<void> {
    await this.getInStep(exchange, address, LATEST_ANSWER_MS);
  }

  private awaitedFrom(address: number): AwaitedAnswers<string> {
    const awaited = this.awaited.get(address) ?? new AwaitedAnswers<string>(ANSWER_MS);
    this.awaited.set(address, awaited);
    return awaited;
  }

  /** While answers come late, each wait is that much longer. All share the same way to the bus. */
  get lateMs(): number {
    return Math.max(0, ...[...this.awaited.values()].map((each) => each.lateMs(this.clock.now())));
  }

  private async request<T>(exchange: OptoExchange, request: Request<T>): Promise<T | undefined> {
    const { address, command } = request;
    for (let tries = 1, silences = 0; ; tries++) {
      const obstacle = await this.getInStep(exchange, address);
      const outcome = obstacle ?? (await this.attempt(exchange, request));
      if (typeof outcome === "object") return outcome.value;
      if (outcome === "refused") {
        const message = `The receiver at ${formatAddress(address)} refused "${command.name}".`;
        throw new RadioError("REJECTED", message);
      }
      if (outcome === "silence") silences += exchange.demand.urgent() ? MOST_TRIES.silence : 1;
      const isSpent = silences >= MOST_TRIES.silence || tries >= MOST_TRIES.damage;
      const mayHaveConsumed = request.consumes && !obstacle && outcome !== "collision";
      if (isSpent || mayHaveConsumed) throw this.failure(outcome, request);
      // Two stations that collided must not retry together. The clock's microseconds serve as
      // chance.
      await exchange.sleep((exchange.clock.now() * 1000) % LONGEST_BACK_OFF_MS);
    }
  }

  /** What the answers say does not matter here, but only that none is missing any more. */
  private async getInStep(
    exchange: OptoExchange,
    address: number,
    patienceMs: number = ANSWER_MS,
  ): Promise<Failure | undefined> {
    const { port, clock } = exchange;
    const awaited = this.awaitedFrom(address);
    if (awaited.isEmpty) return undefined;
    for (const frame of exchange.takeUnread()) this.noteEcho(frame);
    const query = awaited.freshest<Query<unknown>>(HARMLESS, ({ name }) => name);
    this.send(exchange, encodeCommand(address, query));
    this.noteAsked(exchange, address, query);
    const due = clock.now() + port.allowanceMs + port.wireMs(query.answerLength) + patienceMs;
    let failure: Failure = "silence";
    while (!awaited.isEmpty) {
      const leftMs = due + this.lateMs - clock.now();
      const frame = leftMs > 0 ? await exchange.poll(leftMs) : undefined;
      if (!frame) return failure;
      if (this.noteEcho(frame)) continue;
      if (frame.kind === "noise") failure = this.hasEcho ? "collision" : "garbled";
      else if (frame.from === address && isRefusal(frame.body)) return "garbled";
      else if (frame.from === address) failure = "garbled";
    }
    return undefined;
  }

  private async attempt<T>(exchange: OptoExchange, request: Request<T>): Promise<Outcome<T>> {
    const { address, command, read } = request;
    const { port, clock } = exchange;
    for (const frame of exchange.takeUnread()) this.noteEcho(frame);
    const sent = this.send(exchange, encodeCommand(address, command, request.data));
    if (read) this.noteAsked(exchange, address, command);
    if (!read && !this.hasEcho) {
      await exchange.sleep(port.unsentMs);
      return { value: undefined };
    }

    const answerMs = port.wireMs(command.answerLength);
    const soonest = clock.now() + port.unsentMs + answerMs;
    const due = clock.now() + port.allowanceMs + answerMs + this.lateMs;
    let deadline = due + ANSWER_MS;
    let damage: Failure | undefined;
    for (let isFirst = true; ; isFirst = false) {
      const frame = await exchange.poll(deadline - clock.now());
      if (!frame) return damage === "collision" && sent.echoed ? "garbled" : (damage ?? "silence");
      if (this.noteEcho(frame)) {
        if (!read && sent.echoed) return { value: undefined };
        continue;
      }
      if (frame.kind === "message" && frame.from === address && frame.to === CONTROLLER) {
        const { body } = frame;
        const value = read?.(body, this.wasHeard(sent));
        if (value !== undefined) {
          if (isFirst && !sent.echoed && "decode" in command) this.hasEcho = false;
          this.noteAnswered(address, Math.max(clock.now() - soonest, 0));
          return { value };
        }
        if (isRefusal(body) && this.wasHeard(sent)) return "refused";
        damage = "garbled";
      } else if (frame.kind === "noise" || frame.from === CONTROLLER) {
        damage ??= this.hasEcho ? "collision" : "garbled";
      }
      const patience = damage ? Math.max(due, clock.now()) + ANSWER_AFTER_DAMAGE_MS : Infinity;
      deadline = Math.min(deadline, patience);
      // A bus that never falls quiet must not keep the job for ever.
      if (clock.now() > deadline + ANSWER_MS) return damage ?? "silence";
    }
  }

  private noteAnswered(address: number, turnaroundMs: number): void {
    this.answered.add(address);
    this.shortestTurnaroundMs = Math.min(this.shortestTurnaroundMs, turnaroundMs);
    this.recentTurnaroundsMs = [...this.recentTurnaroundsMs, turnaroundMs].slice(-RECENT_ANSWERS);
  }

  private noteEcho(frame: CivFrame): boolean {
    const sent = this.recent.findLast((each) => !each.echoed && isEchoOf(frame, each.bytes));
    if (!sent) return false;
    sent.echoed = this.hasEcho = true;
    return true;
  }

  private failure(failure: Failure, { address, command }: Request<unknown>): RadioError {
    const receiver = `The receiver at ${formatAddress(address)}`;
    if (failure !== "silence") {
      const what =
        failure === "collision"
          ? `"${command.name}" was damaged on the bus at each try, so the outcome is unknown.`
          : `${receiver} gave no answer to "${command.name}" that made sense.`;
      return new RadioError("PROTOCOL", `${what} Check the cable and the other stations on it.`);
    }
    const others = [...this.answered].filter((each) => each !== address).map(formatAddress);
    const hint = others.length > 0 ? ` Answers have come from ${others.join(", ")}.` : "";
    return new RadioError(
      "TIMEOUT",
      `${receiver} did not answer "${command.name}", so the outcome is unknown. ` +
        `Check its power, its cable and its address switch.${hint}`,
    );
  }
}
