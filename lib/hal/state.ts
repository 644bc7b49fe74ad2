import { isDeepStrictEqual } from "node:util";
import type { Clock } from "../core/clock";
import { AwaitedAnswers } from "../link/awaited-answers";
import type { JobPort } from "../link/exchange";
import { channelOf, statusesAskedBy, takesRemote, unitOf } from "./codec/commands";
import { compact } from "./codec/fields";
import type { HalFrame } from "./codec/frames";
import { parseTestStatus } from "./codec/replies";
import { HAL_SIDES, HAL_UNITS, type HalSide } from "./values";

/** The manual gives no time for an answer to begin. */
export const ANSWER_MS = 500;
/** Bytes that follow a silence of this length are the start of an answer. */
const PAUSE_MS = 250;
/** The kind of the answer to a command line that ends in T. A status's kind is its channel. */
const TEST_STATUS = "test";

/** The self-test in progress. It hears every frame, also while a release has borrowed the port. */
export interface RunningSelfTest {
  readonly unit: number;
  /** Resolves when the test is over. */
  stop(): Promise<void>;
  hear(text: string): void;
}

/** The modem checks no parity, so noise can turn one command into another. These learn of that. */
export interface NoiseHandlers {
  /** Is called for each test that a modem announces, whether we asked for it or not. */
  testStarted(unit: number): void;
  wrongUnitAnswered(unit: number, commandLine: string): void;
}

/** What is known of the shared line and its modems from one job to the next. */
export class HalState {
  private byteAt = -Infinity;
  private answerBeganAt = -Infinity;
  private answerAt = -Infinity;
  private readonly awaited = new AwaitedAnswers<number | typeof TEST_STATUS>(ANSWER_MS);
  private readonly heardAt = new Map<number, number>();
  private outOfStep = false;
  private runningTest: RunningSelfTest | undefined;
  private readonly silent = new Set<number>();
  private readonly taken = new Set<number>();
  private likeliest: readonly number[] = HAL_UNITS;
  private lastHeard: number | undefined;
  private addressed = 1;
  /**
   * The unit whose answer was due when a test was announced. Noise may have changed the address,
   * so only the next status shows which unit really runs the test.
   */
  private tester: number | undefined;
  private unansweredLength = 0;
  private readonly readings = new Map<string, unknown>();

  constructor(
    private readonly clock: Clock,
    private readonly noiseHandlers: NoiseHandlers,
  ) {}

  /** Waits are measured from the last byte, not the last frame, so they hold at any baud rate. */
  get lastByteAt(): number {
    return this.byteAt;
  }

  get lastAnswerAt(): number {
    return this.answerAt;
  }

  /** Whether an earlier command line has not had its answer, which may yet come. */
  get awaitsAnswers(): boolean {
    return !this.awaited.isEmpty;
  }

  /** How much later than the network delay allows answers have come of late. */
  get lateMs(): number {
    return this.awaited.lateMs(this.clock.now());
  }

  /** Whether the rest of an answer that nobody waits for may be arriving. */
  get isOutOfStep(): boolean {
    return this.outOfStep;
  }

  get selfTest(): RunningSelfTest | undefined {
    return this.runningTest;
  }

  /** The units that this connection has put in REMOTE. */
  get takenUnits(): ReadonlySet<number> {
    return this.taken;
  }

  /** All units: first the one that answered last, then those most recently wanted. */
  get searchOrder(): number[] {
    const { lastHeard, likeliest } = this;
    return [...new Set(lastHeard === undefined ? likeliest : [lastHeard, ...likeliest])];
  }

  get likeliestUnit(): number {
    return this.searchOrder[0] ?? 1;
  }

  /** The channel of a unit whose status is least likely to be confused with a late one. */
  freshSide(unit: number): HalSide {
    return this.awaited.freshest<HalSide>(HAL_SIDES, (side) => channelOf(unit, side));
  }

  wasHeardSince(unit: number, time: number): boolean {
    return (this.heardAt.get(unit) ?? -Infinity) >= time;
  }

  want(unit: number): void {
    this.likeliest = [unit, ...this.likeliest.filter((other) => other !== unit)];
  }

  markOutOfStep(): void {
    this.outOfStep = true;
  }

  markInStep(): void {
    this.outOfStep = false;
  }

  /** Whether the unit gave no answer when it was last asked. */
  isSilent(unit: number): boolean {
    return this.silent.has(unit);
  }

  noteSilent(unit: number): void {
    this.silent.add(unit);
  }

  forgetSilentUnits(): void {
    this.silent.clear();
  }

  beginSelfTest(test: RunningSelfTest): void {
    this.runningTest = test;
  }

  endSelfTest(test: RunningSelfTest): void {
    if (this.runningTest === test) this.runningTest = undefined;
  }

  /**
   * Returns how many characters the modems may still hold of an earlier command line, one that
   * changes something and has had no answer.
   */
  noteSending(commandLine: string): number {
    const held = this.unansweredLength;
    this.addressed = unitOf(parseInt(commandLine.slice(1)));
    if (takesRemote(commandLine)) {
      this.unansweredLength = Math.max(held, commandLine.length);
      this.taken.add(this.addressed);
    }
    return held;
  }

  noteSent(commandLine: string, port: JobPort): void {
    for (const channel of statusesAskedBy(commandLine)) this.awaited.noteAsked(channel, port);
    if (commandLine.endsWith("T")) this.awaited.noteAsked(TEST_STATUS, port);
  }

  noteBytesReceived(): void {
    const now = this.clock.now();
    if (now - this.byteAt > PAUSE_MS) this.answerBeganAt = now;
    this.byteAt = now;
  }

  noteWrongUnit(unit: number, commandLine: string): void {
    this.noiseHandlers.wrongUnitAnswered(unit, commandLine);
  }

  onFrame(frame: HalFrame): void {
    this.runningTest?.hear(frame.text);
    const [oldest] = this.awaited.kinds;
    if (compact(frame.text).includes("TOENDTEST")) {
      this.tester = typeof oldest === "number" ? unitOf(oldest) : this.addressed;
      this.noiseHandlers.testStarted(this.tester);
    }
    // A test status names no unit and is also part of other answers, so it must be next in turn.
    if (oldest === TEST_STATUS && parseTestStatus(frame.text)) {
      this.awaited.noteAnswer(TEST_STATUS, this.answerBeganAt);
    }
    if (frame.kind === "text" || frame.kind === "noise") return;
    this.answerAt = this.clock.now();
    this.unansweredLength = 0;
    if (frame.kind !== "status") return;
    const { unit, channel } = frame.status;
    if (!this.awaited.noteAnswer(channelOf(unit, channel), this.answerBeganAt))
      this.markOutOfStep();
    this.heardAt.set(unit, this.answerAt);
    this.lastHeard = unit;
    this.silent.delete(unit);
    if ((this.tester ?? unit) !== unit) this.noiseHandlers.testStarted(unit);
    this.tester = undefined;
  }

  /** Whether the reading is the same as the one that was last kept. */
  hasReading(subject: string, reading: unknown): boolean {
    return isDeepStrictEqual(this.readings.get(subject), reading);
  }

  /** Keeps a reading, and tells whether it is the same as the one before. */
  noteReading(subject: string, reading: unknown): boolean {
    const isSame = this.hasReading(subject, reading);
    this.readings.set(subject, structuredClone(reading));
    return isSame;
  }
}
