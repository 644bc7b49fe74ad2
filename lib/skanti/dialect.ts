import type { LineSettings } from "../core/line";
import type { Exchange } from "../link/exchange";
import type { Link } from "../link/link";
import type { SkantiFrame } from "./codec/frames";
import type { SkantiCommand, SkantiCommandValues } from "./control-values";
import type {
  SkantiConfiguration,
  SkantiMeters,
  SkantiSelfTest,
  SkantiSettings,
  SkantiVersion,
} from "./types";
import type { SkantiChannel, SkantiProtocol, TunePlan } from "./values";

export function lineAt(baud: number): LineSettings {
  return { baud, dataBits: 7, parity: "odd", stopBits: 1 };
}

export type SkantiLink = Link<SkantiFrame>;
export type SkantiExchange = Exchange<SkantiFrame>;
export type Job<T = void> = (exchange: SkantiExchange) => Promise<T>;

/** A job that transmits, in two parts: `prepare` cannot transmit, and `start` counts as keyed. */
export interface Transmission<T = void> {
  readonly prepare: Job;
  readonly start: Job<T>;
}

export interface Outcome {
  /** The settings that the radio has reported afterwards. */
  readonly readBack?: SkantiSettings;
  /** The job has stepped aside for a release between two key presses. Run it again for the rest. */
  readonly isUnfinished?: boolean;
}

export interface DscRequest {
  /** The frequency of the call, or undefined to return to 2182 kHz. */
  readonly frequency: number | undefined;
  readonly wakeUp: boolean;
}

export interface SelfTestChoice {
  readonly test: number | undefined;
  readonly manual: boolean;
}

/** Goes to a channel and returns its index, which is 0 if the buffer had to be filled again. */
export type ScanStep = (exchange: SkantiExchange, index: number) => Promise<number>;

/**
 * How one of the two protocols does each thing. A method returns the job for it, or throws
 * `UNSUPPORTED` or `INVALID_INPUT`, so that a refusal never waits for the port.
 */
export interface Dialect {
  /** Throws for a tuning that this protocol can never make, so that it is refused at once. */
  checkTuning?(plan: TunePlan): void;
  tune(plan: TunePlan): Job<Outcome>;
  control<Command extends SkantiCommand>(
    command: Command,
    value: SkantiCommandValues[Command],
  ): Job<Outcome>;

  readConfiguration(): Job<SkantiConfiguration>;
  readMeters(): Job<SkantiMeters>;
  readSettings(): Job<SkantiSettings | null>;
  readBfo(): Job<number>;
  readVersion(of: SkantiProtocol): Job<SkantiVersion>;
  readHelp(): Job<string>;

  /** The `tu` protocol lacks this and `alarm`. */
  key?(): Transmission;
  alarm?(action: "test" | "send"): Transmission;
  tuneAntenna(): Transmission;
  dsc(order: DscRequest): Transmission;
  selfTest(choice: SelfTestChoice): Transmission<SkantiSelfTest>;

  /** Filling takes long, so `check` is called before each of its characters, and may throw. */
  scan(channels: readonly SkantiChannel[], check: () => void): ScanStep;
  scanMemories(): Job;
  /** Reports meter readings until another job waits or `isWanted` says no. */
  monitor(isWanted: () => boolean): Job;
  /**
   * Ends what no longer runs, and gives the radio back to its operator if nothing else holds it.
   */
  rest(): Job;
  /** Stops the timers of the session. */
  close?(): void;
}
