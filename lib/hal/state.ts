import { isDeepStrictEqual } from "node:util";
import type { Clock } from "../core/clock";
import { takesRemote, unitOf } from "./codec/commands";
import { compact } from "./codec/fields";
import { type HalFrame, HalParser } from "./codec/frames";
import type { FrameParser } from "../link/frame";
import { HAL_UNITS } from "./values";

/** The self-test in progress. It hears every line, also while a release has borrowed the port. */
export interface RunningSelfTest {
  readonly unit: number;
  /** Resolves when the test is over. */
  stop(): Promise<void>;
  hear(line: string): void;
}

/** What noise can make of a line, as the modem checks no parity. */
export interface NoiseHandlers {
  /** Told of each test that a modem announces, asked for or not. */
  testStarted(unit: number): void;
  wrongUnitAnswered(unit: number, line: string): void;
}

/** What is known of the shared line and its modems from one job to the next. */
export class HalState {
  lastByteAt = -Infinity;
  lastAnswerAt = -Infinity;
  /** An answer that nobody waits for may still be on its way. */
  unsettled = false;
  selfTest: RunningSelfTest | undefined;
  /** The units that did not answer when they were last asked. */
  readonly silent = new Set<number>();
  /** The units that this connection has put in REMOTE. */
  readonly taken = new Set<number>();

  private likeliest: readonly number[] = HAL_UNITS;
  private lastHeard: number | undefined;
  private addressed = 1;
  /** The unit that was addressed when a test was announced. The next status names the true one. */
  private tester: number | undefined;
  private unansweredLength = 0;
  private readonly readings = new Map<string, unknown>();

  constructor(
    private readonly clock: Clock,
    readonly mishaps: NoiseHandlers,
  ) {}

  /** All units: first the one that answered last, then those most recently wanted. */
  get searchOrder(): number[] {
    const { lastHeard, likeliest } = this;
    return [...new Set(lastHeard === undefined ? likeliest : [lastHeard, ...likeliest])];
  }

  want(unit: number): void {
    this.likeliest = [unit, ...this.likeliest.filter((other) => other !== unit)];
  }

  /** Waits are measured from the last byte, not the last line, so they hold at any baud rate. */
  createParser(): FrameParser<HalFrame> {
    const parser = new HalParser();
    return {
      push: (bytes) => {
        this.lastByteAt = this.clock.now();
        return parser.push(bytes);
      },
    };
  }

  /**
   * The bytes to send for a line. The modems may still hold the start of one that was cut off,
   * and would run `M212` of `M2125` at the next CR, so backspaces erase it first.
   */
  encode(line: string): string {
    const erasure = "\b".repeat(this.unansweredLength);
    if (takesRemote(line)) this.unansweredLength = Math.max(this.unansweredLength, line.length);
    this.addressed = unitOf(parseInt(line.slice(1)));
    return `${erasure}${line}\r`;
  }

  hear(frame: HalFrame): void {
    this.selfTest?.hear(frame.text);
    if (compact(frame.text).includes("TOENDTEST")) {
      this.tester = this.addressed;
      this.mishaps.testStarted(this.tester);
    }
    if (frame.kind === "text" || frame.kind === "noise") return;
    this.lastAnswerAt = this.clock.now();
    this.unansweredLength = 0;
    if (frame.kind !== "status") return;
    const { unit } = frame.status;
    this.lastHeard = unit;
    this.silent.delete(unit);
    if ((this.tester ?? unit) !== unit) this.mishaps.testStarted(unit);
    this.tester = undefined;
  }

  /** Keeps a reading, and tells whether it is the same as the one before. */
  repeats(key: string, reading: unknown): boolean {
    const isSame = isDeepStrictEqual(this.readings.get(key), reading);
    this.readings.set(key, structuredClone(reading));
    return isSame;
  }
}
