import type { Cancel } from "../../core/clock";
import type { LineSettings } from "../../core/line";

/** RTS to the device and DCD from it. Either call fails where the port lacks the line. */
export interface ModemLines {
  /** DCD is the last that a server reported, and may be a second old: too old to scan by. */
  readonly lagging?: boolean;
  setRts(on: boolean): Promise<void>;
  readDcd(): Promise<boolean>;
}

/** An open port. */
export interface Transport {
  write(bytes: Uint8Array): void;
  /** Never fails. With `discard`, bytes that have not left yet must not leave later. */
  close(discard: boolean): Promise<void>;
  /** Drops what the system still holds for sending, and tells if that worked. Never fails. */
  discardUnsent?(): Promise<boolean>;
  setBaud?(baud: number): Promise<void>;
  readonly modemLines?: ModemLines | undefined;
  /** Reads only every so often, until cancelled. It saves a wake-up for each byte nobody waits for. */
  readonly gatherReads?: ((everyMs: number) => Cancel) | undefined;
  /** A local port's file descriptor, for direct system calls. Nothing once it is being closed. */
  fd?(): number | undefined;
}

export interface TransportListener {
  receive(bytes: Buffer): void;
  /** The port is gone. The reason is a sentence for the user. */
  lost(reason: string): void;
}

/** Fails with a message that says what to do. The signal ends an attempt that is still waiting. */
export type OpenTransport = (
  line: LineSettings,
  listener: TransportListener,
  signal: AbortSignal,
) => Promise<Transport>;
