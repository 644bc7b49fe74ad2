import type { Frame } from "./frame";
import { OpenPort, type PortSettings } from "./open-port";
import type { Port } from "./transports";

/** Opens and closes one port, each in its turn, so that a closing also covers a slow opening. */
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
      return (this.held ??= await OpenPort.open(this.port, this.settings, signal));
    });
  }

  /** A silent local port stays open, as each opening pulses DTR and RTS. A socket may be half open. */
  dropAfterFailure(): Promise<void> {
    const mayHoldOldBytes = this.port.isNetwork || this.settings.protocol.line.rtscts;
    return this.inTurn(async () => {
      if (mayHoldOldBytes || this.held?.lostReason !== undefined) await this.closeNow(true);
    });
  }

  /**
   * Only an opening empties an adapter's own buffer, but a late greeting does no harm. serialport
   * never frees a little memory for each opening, which weeks of retries would add up.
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
