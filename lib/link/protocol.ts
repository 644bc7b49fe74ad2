import type { LineSettings } from "../core/line";
import type { Exchange } from "./exchange";
import type { Frame, FrameParser } from "./frame";

/** What the link must know of a device. */
export interface Protocol<F extends Frame> {
  /** As a message names it after "The": "Tait TM8100". */
  readonly device: string;
  readonly line: LineSettings;
  readonly quietMs?: number;
  /** How often the device is probed unasked. Without it, only after a job has timed out. */
  readonly probeEveryMs?: number;

  createParser(): FrameParser<F>;
  /** Sees each frame first. Returning true keeps it from the running job. */
  onFrame?(frame: F): boolean;

  /** Forgets what was known of the device, before each attempt to connect. */
  reset?(): void;
  /** Succeeds only if the device has answered. It must not transmit. */
  handshake(exchange: Exchange<F>): Promise<void>;
  /** Succeeds if the device is still there. Without it, the handshake serves. */
  probe?(exchange: Exchange<F>): Promise<void>;
  /**
   * Succeeds only when the release of that transmitter is confirmed. It must work from any state,
   * and is called even before the handshake.
   */
  release?(exchange: Exchange<F>, transmitter: string): Promise<void>;
  /** Gives the device back to its operator, before the port closes. */
  farewell?(exchange: Exchange<F>): Promise<void>;
  /** A longer limit for the farewell, in a state where no release can have used up the time. */
  farewellMs?(): number | undefined;

  /** The meanings in a trace. They are asked for only while one is listening. */
  describeReceived(frame: F): string;
  describeSent(bytes: Uint8Array): string;
}
