import { RadioError } from "../core/errors";
import type { LineSettings } from "../core/line";
import type { Exchange } from "../link/exchange";
import type { Frame } from "../link/frame";
import type { Protocol } from "../link/protocol";
import type { SkantiCommand, SkantiCommandValues } from "./control-values";
import type {
  SkantiConfiguration,
  SkantiMeters,
  SkantiSelfTest,
  SkantiSettings,
  SkantiVersion,
} from "./types";
import type { SkantiChannel, SkantiProtocol, TunePlan } from "./values";

export const DEVICE = "Skanti TRP8000";
export const CR = "\r";

export function lineAt(baud: number): LineSettings {
  return { baud, dataBits: 7, parity: "odd", stopBits: 1 };
}

export interface SkantiFrame extends Frame {
  readonly text: string;
}

export type SkantiExchange = Exchange<SkantiFrame>;
export type Job<T = void> = (exchange: SkantiExchange) => Promise<T>;

/** A job that transmits: `prepare` cannot, and `start` counts as keyed. */
export interface Transmission<T = void> {
  readonly prepare: Job;
  readonly start: Job<T>;
}

export interface Outcome {
  /** The settings that the radio has reported afterwards. */
  readonly readBack?: SkantiSettings;
}

export interface DscOrder {
  /** The frequency of the call, or nothing to return to 2182 kHz. */
  readonly frequency: number | undefined;
  readonly wakeUp: boolean;
}

export interface SelfTestChoice {
  readonly test: number | undefined;
  readonly manual: boolean;
}

/** Goes to a channel, and returns its index. If the buffer must be filled, that is the first. */
export type ScanStep = (exchange: SkantiExchange, index: number) => Promise<number>;

/**
 * One of the two protocols. Each method returns the job that does the thing, or throws
 * `UNSUPPORTED` or `INVALID_INPUT`, so that a refusal never waits for the line.
 */
export interface Dialect {
  readonly protocol: Protocol<SkantiFrame>;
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

  key(): Transmission;
  alarm(action: "test" | "send"): Transmission;
  tuneAntenna(): Transmission;
  dsc(order: DscOrder): Transmission;
  selfTest(choice: SelfTestChoice): Transmission<SkantiSelfTest>;

  /** Filling takes long, so `check` is called before each of its characters, and may throw. */
  scan(channels: readonly SkantiChannel[], check: () => void): ScanStep;
  scanMemories(): Job;
  /** Reports meter readings until another job waits or `isWanted` says no. */
  monitor(isWanted: () => boolean): Job;
  /** Ends what no longer runs, and gives the radio back to its operator if nothing else holds it. */
  rest(): Job;
  /** Stops the unit's own timers. */
  close?(): void;
}

export function unsupported(what: string, protocol: SkantiProtocol): RadioError {
  const other = protocol === "cu" ? "tu" : "cu";
  return new RadioError(
    "UNSUPPORTED",
    `The ${protocol} protocol has no ${what}. It needs a connection with the ${other} protocol.`,
  );
}

export function senseless(what: string, text: string): RadioError {
  return new RadioError(
    "PROTOCOL",
    `The ${DEVICE} sent ${JSON.stringify(text)} as ${what}, which makes no sense. ` +
      `Check the cable for noise.`,
  );
}

export function parsed<T>(text: string, parse: (text: string) => T | undefined): T {
  const value = parse(text);
  if (value === undefined) throw senseless("its reply", text);
  return value;
}

export function tunerFailed(how: string): RadioError {
  const advice = "Check the antenna and the tuner before transmitting.";
  return new RadioError("REJECTED", `The antenna tuner of the ${DEVICE} ${how}. ${advice}`);
}

/** A failure after which a job does not try again. */
export class GaveUp extends RadioError {}

/** A job has ended early, for a release or the closing. */
export class GaveWay extends GaveUp {
  constructor() {
    super("TIMEOUT", `The job gave way to a release of the ${DEVICE}, so its outcome is unknown.`);
  }
}
