import type { Emit } from "../core/emitter";
import { hasCode } from "../core/errors";
import { READ } from "./codec/commands";
import type { OptoStatusBits } from "./codec/replies";
import type { OptoEvents, OptoEventSource, OptoTones } from "./events";
import type { Receiver } from "./receiver";
import type { OptoExchange } from "./session";
import { formatAddress } from "./values";

const DTMF_BUFFER_DIGITS = 31;

export interface Reading extends OptoTones {
  readonly status: OptoStatusBits;
}

export interface Digits {
  readonly digits: string;
  /** Whether more were keyed than these. */
  readonly areIncomplete: boolean;
}

/** The receiver keeps its last tone and code for ever, so only the status tells if they are on. */
export async function readTones(exchange: OptoExchange, receiver: Receiver): Promise<Reading> {
  const status = await receiver.readStatus(exchange);
  const ctcss = status.ctcssActive ? await receiver.askIfKnown(exchange, READ.ctcss) : null;
  const dcs = status.dcsActive ? await receiver.askIfKnown(exchange, READ.dcs) : null;
  return { status, ctcss, dcs };
}

/**
 * Turns the readings of one receiver into events. A DTMF digit can be read only once, so the scan
 * and all watchers of a receiver share one reader.
 */
export class SignalReader {
  private open = false;
  private tones: OptoTones = { ctcss: null, dcs: null };
  private heard: OptoEventSource;

  constructor(
    private readonly receiver: Receiver,
    private readonly emit: Emit<OptoEvents>,
  ) {
    this.heard = { address: formatAddress(receiver.address), frequency: null };
  }

  async read(exchange: OptoExchange): Promise<Reading & Digits> {
    const { receiver } = this;
    const reading = await readTones(exchange, receiver);
    const { squelchOpen } = reading.status;
    const frequency = receiver.state.tuned.frequency ?? null;
    if (frequency !== this.heard.frequency) this.leave();
    this.heard = { ...this.heard, frequency };
    if (squelchOpen && !this.open) {
      const signalDbm = await receiver.ask(exchange, READ.signal);
      this.open = true;
      this.emit("squelch", { ...this.heard, open: true, signalDbm });
    }
    this.noteTones(reading);
    const digits = await this.readDigits(exchange, reading.status);
    if (!squelchOpen) this.leave();
    return { ...reading, ...digits };
  }

  /** Empties the receiver's buffer, so that its digits are not taken for the next signal's. */
  async drain(exchange: OptoExchange): Promise<Digits> {
    return this.readDigits(exchange, await this.receiver.readStatus(exchange));
  }

  /** Reports the end of the signal and its tones, as when the receiver is tuned away. */
  leave(): void {
    this.noteTones({ ctcss: null, dcs: null });
    if (this.open) this.emit("squelch", { ...this.heard, open: false, signalDbm: null });
    this.open = false;
  }

  private noteTones({ ctcss, dcs }: OptoTones): void {
    if (ctcss !== this.tones.ctcss) this.emit("ctcss", { ...this.heard, ctcss });
    if (dcs !== this.tones.dcs) this.emit("dcs", { ...this.heard, dcs });
    this.tones = { ctcss, dcs };
  }

  private async readDigits(exchange: OptoExchange, status: OptoStatusBits): Promise<Digits> {
    let digits = "";
    let cause: OptoEvents["overrun"]["cause"] | undefined;
    if (status.dtmfOverrun) cause = "buffer-full";
    try {
      while (status.dtmfPending && digits.length < DTMF_BUFFER_DIGITS) {
        const dtmf = await this.receiver.ask(exchange, READ.dtmf);
        if (dtmf === null) break;
        digits += dtmf;
        this.emit("dtmf", { ...this.heard, dtmf });
        if (exchange.demand.urgent()) break;
      }
    } catch (error) {
      if (!hasCode(error, "TIMEOUT", "PROTOCOL")) throw error;
      cause ??= "noise";
    }
    if (cause) this.emit("overrun", { ...this.heard, cause });
    return { digits, areIncomplete: cause !== undefined };
  }
}
