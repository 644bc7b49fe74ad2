import type { Cancel } from "../../core/clock";
import { RadioError } from "../../core/errors";
import type { LineSettings } from "../../core/line";

/** Whether RTS and DTR are on while the port is open. */
export interface ModemLevels {
  readonly rts: boolean;
  readonly dtr: boolean;
}

export const BOTH_ON: ModemLevels = { rts: true, dtr: true };

/** RTS to the device and DCD from it. Either call fails where the port lacks that modem line. */
export interface ModemLines {
  /** True where DCD is only what a server last reported, which is too old to scan by. */
  readonly lagging?: boolean;
  /** True where the connection is set to keep RTS off, so that `setRts` fails. */
  readonly isRtsKeptOff?: boolean;
  /** Raises or lowers RTS. */
  setRts(on: boolean): Promise<void>;
  /** Whether the device has DCD on. */
  readDcd(): Promise<boolean>;
}

/** How bytes reach an open port: locally, over a network, or in a simulator. */
export interface Transport {
  /** Queues bytes for sending. */
  write(bytes: Uint8Array): void;
  /** Never fails. With `discard`, bytes that have not left yet must not leave later. */
  close(discard: boolean): Promise<void>;
  /** Drops what the system still holds for sending, and tells if that worked. Never fails. */
  discardUnsent?(): Promise<boolean>;
  /** Changes the rate. A raw socket lacks it, as the server keeps the rate. */
  setBaud?(baud: number): Promise<void>;
  readonly modemLines?: ModemLines | undefined;
  /** Reads only at this interval until cancelled, which saves a wake-up for each byte. */
  readonly gatherReads?: ((everyMs: number) => Cancel) | undefined;
  /** A local port's file descriptor, for direct system calls. It is gone once closing begins. */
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

/** The port cannot be opened with the line's data bits or parity. */
export class FramingRefused extends RadioError {
  constructor(message: string) {
    super("UNSUPPORTED", message);
  }
}
