import { afterSilence, type Cancel } from "../core/clock";
import type { TaitExchange, TaitSession } from "./session";

/** No figure is published for how long "Tx inhibited" may follow the prompt. */
export const INHIBITED_WITHIN_MS = 350;

/** A transmission is never repeated, so its answer gets about as long as a setting's three tries. */
const PATIENCE_MS = 2200;

export interface Transmission {
  /** Settles with the line free again. It never fails. */
  readonly isInhibited: Promise<boolean>;
}

/**
 * Starts whatever transmits. The radio accepts a command that it may not transmit for, and says so
 * afterwards in a PROGRESS message, which is taken to mean the latest such command.
 */
export class TxInhibitWatch {
  private settle: ((isInhibited: boolean) => void) | undefined;
  private stopWaiting: Cancel | undefined;

  constructor(private readonly transactions: TaitSession) {}

  async start(exchange: TaitExchange, command: string, airMs: number = 0): Promise<Transmission> {
    await this.transactions.getInStep(exchange);
    this.end(false);
    const isInhibited = new Promise<boolean>((resolve) => (this.settle = resolve));
    await this.transactions.tell(exchange, command, airMs + PATIENCE_MS);
    const waitMs = Math.max(airMs, INHIBITED_WITHIN_MS);
    if (this.settle) this.stopWaiting = afterSilence(exchange.clock, waitMs, () => this.end(false));
    return { isInhibited };
  }

  /** Gives the latest transmission its outcome, if it has none yet. */
  end(isInhibited: boolean): void {
    this.stopWaiting?.();
    this.settle?.(isInhibited);
    this.settle = undefined;
  }
}
