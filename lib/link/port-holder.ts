import type { Frame } from "./frame";
import { OpenPort, type PortSettings } from "./open-port";
import type { Port } from "./transports";
import { FramingRefused } from "./transports/transport";

/** Opens and closes one port strictly in turn, so that a closing waits for a slow opening. */
export class PortHolder<F extends Frame> {
  private held: OpenPort<F> | undefined;
  private lastTurn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly port: Port,
    private readonly settings: PortSettings<F>,
  ) {}

  get openPort(): OpenPort<F> | undefined {
    return this.held;
  }

  /** Returns the port if it is open, and opens it again if it is closed or was lost. */
  open(signal: AbortSignal): Promise<OpenPort<F>> {
    return this.inTurn(async () => {
      if (this.held?.lostReason !== undefined) await this.closeNow(true);
      signal.throwIfAborted();
      const open = (): Promise<OpenPort<F>> => OpenPort.open(this.port, this.settings, signal);
      return (this.held ??= await open().catch((error: unknown) => {
        const { coding } = this.settings.protocol;
        if (error instanceof FramingRefused && coding?.useEightBits()) return open();
        throw error;
      }));
    });
  }

  /**
   * A silent local port stays open, since each opening pulses DTR and RTS. A socket, or a port with
   * flow control, is closed, since it may hold old commands that must not be sent later.
   */
  dropAfterFailure(): Promise<void> {
    const mayHoldOldBytes = this.port.isNetwork || this.settings.protocol.line.rtscts;
    return this.inTurn(async () => {
      if (mayHoldOldBytes || this.held?.lostReason !== undefined) await this.closeNow(true);
    });
  }

  /**
   * A flow-controlled port is only emptied here, not closed, since serialport leaks a little memory
   * at each opening and retries can go on for weeks. The adapter's own buffer may then still hold
   * a greeting, which does no harm when it is sent late.
   */
  async dropAfterFailedGreeting(): Promise<void> {
    const isEmptied =
      this.settings.protocol.line.rtscts &&
      (await this.inTurn(async () => this.held?.transport?.discardUnsent?.()));
    if (!isEmptied) await this.dropAfterFailure();
  }

  close(): Promise<void> {
    return this.inTurn(() => this.closeNow(false));
  }

  private async closeNow(discard: boolean): Promise<void> {
    const { held } = this;
    this.held = undefined;
    await held?.close(discard);
  }

  private inTurn<T>(step: () => Promise<T>): Promise<T> {
    return (this.lastTurn = this.lastTurn.then(step, step));
  }
}
