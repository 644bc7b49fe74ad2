import type { LineSettings } from "../core/line";
import type { Exchange } from "./exchange";
import type { Frame, FrameParser } from "./frame";

/** Changes bytes between the driver and the port. The trace shows them as the driver has them. */
export interface ByteCoding {
  /** Returns what the port is to send for these bytes. */
  encode(bytes: Uint8Array): Uint8Array;
  /** Returns what the bytes from the port stand for. */
  decode(bytes: Buffer): Buffer;
  /**
   * Is called when the port has refused the line's data bits or parity. Returns true if the
   * protocol's `line` is now one with eight data bits and no parity, to be tried at once.
   */
  useEightBits(): boolean;
}

/** What the link must know of a device. */
export interface Protocol<F extends Frame> {
  /** The name that messages put after "The", such as "Tait TM8100". */
  readonly device: string;
  /** The rate and the framing that the port is opened with. */
  readonly line: LineSettings;
  /** For a framing that not every port can make itself. */
  readonly coding?: ByteCoding;
  /** After this much silence the parser is told to give up on an unfinished frame. */
  readonly quietMs?: number;
  /**
   * The longest that the device itself takes to begin its answer to a plain question. An answer
   * that comes later, and after the driver has given up on it, is put down to delay. Default: 50.
   */
  readonly answerMs?: number;
  /** How often the device is probed unasked. Without it, only after a job has timed out. */
  readonly probeEveryMs?: number;

  /** Is called for each opening of the port. */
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
  /**
   * False while a release of that transmitter has no hope, as when one of several units on the line
   * is silent. It is still tried again and again, but other jobs do not give way to it.
   */
  canRelease?(transmitter: string): boolean;
  /** Gives the device back to its operator, before the port closes. */
  farewell?(exchange: Exchange<F>): Promise<void>;
  /** Gives the farewell more than its 2 s. Do so only where no release needs that time. */
  farewellMs?(): number | undefined;

  /** Puts a frame into words for the trace. It is called only while a trace is listening. */
  describeReceived(frame: F): string;
  /** Does the same for the bytes of one write. */
  describeSent(bytes: Uint8Array): string;
}
