import { Timer } from "../../core/clock";
import { hasCode, RadioError } from "../../core/errors";
import { parseBoolean } from "../../core/values";
import type { CallOptions } from "../../link/options";
import { airTimeMs } from "../air-time";
import { type OutgoingSdm, sdmCommand } from "../codec/commands";
import type { TaitFrame } from "../codec/frames";
import type { Context } from "../context";
import { isLineError, Refusal, txInhibited } from "../refusals";
import type { TaitExchange } from "../session";
import { INHIBITED_WITHIN_MS, type Transmission } from "../tx-inhibit-watch";
import type { Modes } from "../transparent/modes";
import {
  MOST_SDM_BYTES,
  parseIdentity,
  parseLeadIn,
  parseSdmText,
  parseWaitMs,
  TAIT_DEFAULTS,
} from "../values";
import { type Receipt, Receipts } from "./receipts";

export interface TaitSdmRequest {
  /** Eight letters, digits or `*` wildcards. */
  readonly to: string;
  /** Latin-1 text or bytes: up to 32, or 128 on CCDI 3. Without any, the SDM is a data call. */
  readonly text?: string | Uint8Array | undefined;
  readonly leadInMs?: number | undefined;
  readonly waitForAck?: boolean | undefined;
  readonly waitForClear?: boolean | undefined;
  /** How long `waitForClear` waits. */
  readonly clearTimeoutMs?: number | undefined;
}

export interface TaitSdmResult {
  readonly to: string;
  /** A Buffer, if bytes were given. */
  readonly text: string | Buffer;
  /** `unacknowledged` is common though the text arrived, so it is no reason to send again. */
  readonly delivery: "sent" | "acknowledged" | "unacknowledged";
}

interface Ticket extends OutgoingSdm {
  readonly waitForAck: boolean;
  readonly waitForClear: boolean;
  readonly clearTimeoutMs: number;
  /** Set when its turn has come and only a busy channel holds it back. */
  giveUpAt?: number;
}

/** The identifier, size, identity and checksum that travel with each part of an SDM. */
const ENVELOPE_BYTES = 13;

/** A radio that waits for the channel says so this often (manual, section 4.5.4). */
const DEFERRED_EVERY_MS = 3000;

function parseRequest(request: TaitSdmRequest): Ticket {
  return {
    to: parseIdentity(request.to),
    bytes: parseSdmText(request.text ?? ""),
    leadInMs: parseLeadIn(request.leadInMs ?? TAIT_DEFAULTS.leadInMs),
    waitForAck: parseBoolean(request.waitForAck ?? false, "waitForAck"),
    waitForClear: parseBoolean(request.waitForClear ?? false, "waitForClear"),
    clearTimeoutMs: parseWaitMs(
      request.clearTimeoutMs ?? TAIT_DEFAULTS.clearTimeoutMs,
      "clearTimeoutMs",
    ),
  };
}

function timeOnAir({ bytes, leadInMs }: OutgoingSdm): number {
  const parts = Math.max(Math.ceil(bytes.length / MOST_SDM_BYTES.plain), 1);
  return leadInMs + airTimeMs(bytes.length + parts * ENVELOPE_BYTES);
}

/** Sends SDMs in order. Each waits for its turn in the link's queue, which leaves the line free. */
export class SdmSender {
  private readonly tickets = new Set<Ticket>();
  private readonly receipts: Receipts;
  private readonly timer: Timer;
  private onAirUntil = -Infinity;
  private lastAirMs = 0;
  private hasNoiseSinceBusy = false;

  constructor(
    private readonly context: Context,
    private readonly modes: Modes,
  ) {
    const { clock, setup } = context;
    this.timer = new Timer(clock);
    this.receipts = new Receipts(clock, setup.receiptTimeoutMs, () => context.link.recheck());
  }

  async send(request: TaitSdmRequest, { signal }: CallOptions): Promise<TaitSdmResult> {
    const ticket = parseRequest(request);
    const { link } = this.context;
    this.tickets.add(ticket);
    const { receipt, isInhibited } = await link
      .run("the sending of an SDM", (exchange) => this.transmit(exchange, ticket), {
        signal,
        isReady: () => this.isReady(ticket),
      })
      .finally(() => {
        this.tickets.delete(ticket);
        link.recheck();
      });
    const bytes = Buffer.from(ticket.bytes);
    const text = request.text instanceof Uint8Array ? bytes : bytes.toString("latin1");
    const delivery = (await isInhibited) ? "inhibited" : ((await receipt) ?? "sent");
    if (delivery === "inhibited") throw txInhibited();
    if (delivery !== "closed") return { to: ticket.to, text, delivery };
    throw new RadioError(
      "CLOSED",
      "The SDM was sent, but the connection closed before its receipt.",
    );
  }

  onFrame(frame: TaitFrame): void {
    if (frame.kind === "noise") this.hasNoiseSinceBusy = true;
    if (frame.kind !== "progress") return;
    const { type, acknowledged } = frame.progress;
    if (type === "receiver-busy") this.hasNoiseSinceBusy = false;
    if (type === "deferred-calling") this.receipts.startWaiting(DEFERRED_EVERY_MS + this.lastAirMs);
    if (type === "sdm-receipt")
      this.receipts.settle(acknowledged ? "acknowledged" : "unacknowledged");
    if (this.tickets.size > 0) this.context.link.recheck();
  }

  close(): void {
    this.timer.stop();
    this.receipts.end("closed");
  }

  private get isOnAir(): boolean {
    return this.context.clock.now() + 1e-6 < this.onAirUntil;
  }

  private isReady(ticket: Ticket): boolean {
    const { clock, radio } = this.context;
    const { receipts } = this;
    if (ticket !== this.tickets.values().next().value) return false;
    if (receipts.isAwaited || (ticket.waitForAck && receipts.areExpected)) return false;
    // How many SDMs a radio can queue is not documented, so it is given one at a time.
    if (this.isOnAir) return this.isPast(this.onAirUntil);
    if (!ticket.waitForClear || !radio.busy) return true;
    return this.isPast((ticket.giveUpAt ??= clock.now() + ticket.clearTimeoutMs));
  }

  /** If not, the queue is looked at again at that time. */
  private isPast(time: number): boolean {
    const waitMs = time - this.context.clock.now();
    if (waitMs > 1e-6) this.timer.start(waitMs, () => this.context.link.recheck());
    return waitMs <= 1e-6;
  }

  private transmit(
    exchange: TaitExchange,
    ticket: Ticket,
  ): Promise<Transmission & { readonly receipt: Promise<Receipt> | undefined }> {
    const { transactions, transmissions, radio, clock } = this.context;
    return this.modes.inCommandMode(exchange, async () => {
      if (ticket.bytes.length > MOST_SDM_BYTES.plain) {
        radio.requireCcdi3(`An SDM of ${ticket.bytes.length} bytes (more than 32)`);
      }
      await transactions.repeat(exchange, () => transactions.getInStep(exchange));
      if (ticket.waitForClear) this.checkClear();
      const airMs = (this.lastAirMs = timeOnAir(ticket));
      this.receipts.expect();
      const receipt = ticket.waitForAck ? this.receipts.next() : undefined;
      try {
        const command = sdmCommand(ticket, radio.isCcdi3);
        const { isInhibited } = await transmissions.start(exchange, command, airMs);
        void isInhibited.then((isSo) => isSo && this.receipts.settle("inhibited"));
        this.onAirUntil = clock.now() + Math.max(airMs, INHIBITED_WITHIN_MS);
        return { receipt, isInhibited };
      } catch (error) {
        // After a damaged exchange a receipt may still come, and must not go to the next SDM.
        const isDamaged = error instanceof Refusal && isLineError(error.report);
        if (hasCode(error, "REJECTED", "UNSUPPORTED") && !isDamaged)
          this.receipts.settle("inhibited");
        throw error;
      } finally {
        this.receipts.startWaiting(airMs + exchange.port.allowanceMs);
      }
    });
  }

  private checkClear(): void {
    const { radio } = this.context;
    if (!radio.busy) return;
    // The noise may have been the message that the channel is clear.
    if (this.hasNoiseSinceBusy) radio.setBusy(false);
    throw new RadioError("REJECTED", "The channel stayed busy, so the SDM was not sent.");
  }
}
