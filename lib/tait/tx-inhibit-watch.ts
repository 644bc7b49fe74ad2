import { afterSilence, type Cancel } from "../core/clock";
import type { TaitFrame } from "./codec/frames";
import type { TaitExchange, TaitSession } from "./session";

/** No figure is published for how long "Tx inhibited" may follow the prompt. */
export const INHIBITED_WITHIN_MS = 350;

/**
 * A transmission is never repeated, so its answer gets about as long as a setting's three tries.
 */
const PATIENCE_MS = 2200;

export interface Transmission {
  /** Settles after the job, so that the port is free during the wait. It never fails. */
  readonly isInhibited: Promise<boolean>;
}

/**
 * Starts whatever transmits, and watches for "Tx inhibited". The radio first accepts the command,
 * and only then reports that it may not transmit. That report names no command, so it is taken to
 * mean the latest one.
 */
export class TxInhibitWatch {
  private settle: ((isInhibited: boolean) => void) | undefined;
  private stopWaiting: Cancel | undefined;

  constructor(private readonly session: TaitSession) {}

  async start(exchange: TaitExchange, command: string, airMs: number = 0): Promise<Transmission> {
    await this.session.getInStep(exchange);
    this.end(false);
    const isInhibited = new Promise<boolean>((resolve) => (this.settle = resolve));
    await this.session.tell(exchange, command, airMs + PATIENCE_MS);
    const waitMs = Math.max(airMs, INHIBITED_WITHIN_MS) + exchange.port.allowanceMs / 2;
    if (this.settle) this.stopWaiting = afterSilence(exchange.clock, waitMs, () => this.end(false));
    return { isInhibited };
  }

  onFrame(frame: TaitFrame): void {
    if (frame.kind === "progress" && frame.progress.type === "tx-inhibited") this.end(true);
  }

  /** Gives the latest transmission its outcome, if it has none yet. */
  end(isInhibited: boolean): void {
    this.stopWaiting?.();
    this.settle?.(isInhibited);
    this.settle = undefined;
  }
}
