// CI-V is a bus: all stations share one wire, and most interfaces give our own bytes back. A frame
// holds the addressee, the sender, a command and its data, but no checksum and no number. From the
// manual's READ FREQUENCY, for a receiver at address 80 that is tuned to 162.55 MHz:
//
//   host      FE FE 80 E0 03 FD
//   echo      FE FE 80 E0 03 FD
//   receiver  FE FE E0 80 03 00 00 55 62 01 FD
//
// A changed echo shows a collision, and the command is sent again. After a failed try its answer
// may still come, so the session is out of step with that address until a fresh question is
// answered.
import { RadioError } from "../core/errors";
import type { Exchange } from "../link/exchange";
import { decodeAnswer, encodeCommand, OK, READ, REFUSED } from "./codec/commands";
import type { Command, Query } from "./codec/commands";
import { type CivFrame, CONTROLLER, isEchoOf } from "./codec/frames";
import { BROADCAST, formatAddress } from "./values";

export type OptoExchange = Exchange<CivFrame>;

/** The manual gives no time for an answer. This is many times what the scan rates imply. */
export const ANSWER_MS = 200;
const ANSWER_AFTER_DAMAGE_MS = 30;
const MOST_TRIES = { silence: 3, damage: 8 };
const LONGEST_BACK_OFF_MS = 20;
const REMEMBERED_FRAMES = 4;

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

/** Asks and tells the receivers on one bus, despite collisions and other stations' frames. */
export class OptoSession {
  private hasEcho = false;
  private shortestTurnaroundMs = Infinity;
  private readonly answered = new Set<number>();
  private recent: Sent[] = [];
  /** The addresses whose answer to an abandoned try may still come. */
  private readonly outOfStep = new Set<number>();

  /** Whether this interface gives our own bytes back. */
  get echoes(): boolean {
    return this.hasEcho;
  }

  /** The least that an answer has taken beyond its wire time. */
  get turnaroundMs(): number {
    return this.shortestTurnaroundMs;
  }

  hasEverAnswered(address: number): boolean {
    return this.answered.has(address);
  }

  reset(): void {
    this.hasEcho = false;
    this.shortestTurnaroundMs = Infinity;
    this.recent = [];
  }

  async ask<T>(exchange: OptoExchange, address: number, query: Query<T>): Promise<T> {
    const read = (body: Uint8Array): T | undefined => decodeAnswer(query, body);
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
      (wasHeard && body.length === 1 && body[0] === OK) || undefined;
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

  /** For a caller that has sent a question by itself, and has given up on the answer. */
  markOutOfStep(address: number): void {
    this.outOfStep.add(address);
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
      if (address !== BROADCAST) this.outOfStep.add(address);
      if (outcome === "silence") silences += exchange.demand.urgent() ? MOST_TRIES.silence : 1;
      const isSpent = silences >= MOST_TRIES.silence || tries >= MOST_TRIES.damage;
      const mayHaveConsumed = request.consumes && !obstacle && outcome !== "collision";
      if (isSpent || mayHaveConsumed) throw this.failure(outcome, request);
      // Two stations that collided must not retry together. The clock's microseconds serve as
      // chance.
      await exchange.sleep((exchange.clock.now() * 1000) % LONGEST_BACK_OFF_MS);
    }
  }

  /** Frames keep their order, so every late answer has passed once a fresh question is answered. */
  private async getInStep(exchange: OptoExchange, address: number): Promise<Failure | undefined> {
    if (!this.outOfStep.has(address)) return undefined;
    const read = (body: Uint8Array): unknown => decodeAnswer(READ.edges, body);
    const outcome = await this.attempt(exchange, { address, command: READ.edges, read });
    if (typeof outcome !== "object") return outcome === "refused" ? "garbled" : outcome;
    this.outOfStep.delete(address);
    return undefined;
  }

  private async attempt<T>(exchange: OptoExchange, request: Request<T>): Promise<Outcome<T>> {
    const { address, command, read } = request;
    const { port, clock } = exchange;
    for (const frame of exchange.takeUnread()) this.noteEcho(frame);
    const sent = this.send(exchange, encodeCommand(address, command, request.data));
    if (!read && !this.hasEcho) {
      await exchange.sleep(port.unsentMs);
      return { value: undefined };
    }

    const answerMs = port.wireMs(command.answerLength);
    const soonest = clock.now() + port.unsentMs + answerMs;
    const due = clock.now() + port.allowanceMs + answerMs;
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
        if (isFirst && !sent.echoed && "decode" in command) this.hasEcho = false;
        if (value !== undefined) {
          this.answered.add(address);
          this.shortestTurnaroundMs = Math.min(
            this.shortestTurnaroundMs,
            Math.max(clock.now() - soonest, 0),
          );
          return { value };
        }
        if (body.length === 1 && body[0] === REFUSED && this.wasHeard(sent)) return "refused";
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
