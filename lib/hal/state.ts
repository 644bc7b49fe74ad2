import { isDeepStrictEqual } from "node:util";
import type { Clock } from "../core/clock";
import { takesRemote, unitOf } from "./codec/commands";
import { compact } from "./codec/fields";
import type { HalFrame } from "./codec/frames";
import { HAL_UNITS } from "./values";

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
  private answerAt = -Infinity;
  private outOfStep = false;
  private runningTest: RunningSelfTest | undefined;
  private readonly silent = new Set<number>();
  private readonly taken = new Set<number>();
  private likeliest: readonly number[] = HAL_UNITS;
  private lastHeard: number | undefined;
  private addressed = 1;
  /**
   * The unit that we had addressed when a test was announced. Noise may have changed the address,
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

  /** Whether an answer that nobody waits for may still be on its way. */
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

  noteTaken(unit: number): void {
    this.taken.add(unit);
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
    if (takesRemote(commandLine)) this.unansweredLength = Math.max(held, commandLine.length);
    this.addressed = unitOf(parseInt(commandLine.slice(1)));
    return held;
  }

  noteBytesReceived(): void {
    this.byteAt = this.clock.now();
  }

  noteWrongUnit(unit: number, commandLine: string): void {
    this.noiseHandlers.wrongUnitAnswered(unit, commandLine);
  }

  onFrame(frame: HalFrame): void {
    this.runningTest?.hear(frame.text);
    if (compact(frame.text).includes("TOENDTEST")) {
      this.tester = this.addressed;
      this.noiseHandlers.testStarted(this.tester);
    }
    if (frame.kind === "text" || frame.kind === "noise") return;
    this.answerAt = this.clock.now();
    this.unansweredLength = 0;
    if (frame.kind !== "status") return;
    const { unit } = frame.status;
    this.lastHeard = unit;
    this.silent.delete(unit);
    if ((this.tester ?? unit) !== unit) this.noiseHandlers.testStarted(unit);
    this.tester = undefined;
  }

  /** Keeps a reading, and tells whether it is the same as the one before. */
  noteReading(subject: string, reading: unknown): boolean {
    const isSame = isDeepStrictEqual(this.readings.get(subject), reading);
    this.readings.set(subject, structuredClone(reading));
    return isSame;
  }
}
