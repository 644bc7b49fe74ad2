import { Timer } from "../../core/clock";
import { RadioError } from "../../core/errors";
import { parseBoolean, refuseMissing } from "../../core/values";
import { airTimeMs } from "../air-time";
import { type OutgoingSdm, POLLS, sdmCommand } from "../codec/commands";
import type { TaitFrame } from "../codec/frames";
import type { Setup, TaitSdmOptions, TaitSdmRequest } from "../options";
import type { OwnReceipt } from "../own-receipt";
import { txInhibited, wasNotCarriedOut } from "../refusals";
import type { TaitExchange, TaitLink, TaitSession } from "../session";
import type { SettingRestorer } from "../setting-restorer";
import type { TaitState } from "../state";
import type { Modes } from "../transparent/modes";
import { INHIBITED_WITHIN_MS, type Transmission, type TxInhibitWatch } from "../tx-inhibit-watch";
import {
  MOST_SDM_BYTES,
  parseCaller,
  parseIdentity,
  parseLeadIn,
  parseSdmText,
  parseWaitMs,
  TAIT_DEFAULTS,
} from "../values";
import { type Receipt, Receipts } from "./receipts";

export interface TaitSdmResult {
  readonly to: string;
  /** A Buffer, if bytes were given. */
  readonly text: string | Buffer;
  /** `unacknowledged` is common though the text arrived, so it is no reason to send again. */
  readonly delivery: "sent" | "acknowledged" | "unacknowledged";
}

interface WaitingSdm extends OutgoingSdm {
  readonly waitForAck: boolean;
  readonly waitForClear: boolean;
  readonly clearTimeoutMs: number;
  /** Set when its turn has come and only a busy channel holds it back. */
  giveUpAt?: number;
}

/** The identifier, size, identity and checksum that travel with each part of an SDM. */
const ENVELOPE_BYTES = 13;

/** A radio that waits for the channel says so this often (manual 4.5.4). */
const DEFERRED_EVERY_MS = 3000;

function parseRequest(request: TaitSdmRequest, state: TaitState): WaitingSdm {
  refuseMissing(request, "request", "an object such as {to, text}");
  return {
    to: parseIdentity(request.to, "to", state.hasCalled(parseCaller(request.to))),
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

/** The caller's identity travels as an SDM of its own, before the text. */
function timeOnAir({ to, bytes, leadInMs }: OutgoingSdm, withCallerId: boolean): number {
  const callerIdMs = withCallerId ? leadInMs + airTimeMs(to.length + ENVELOPE_BYTES) : 0;
  const parts = Math.max(Math.ceil(bytes.length / MOST_SDM_BYTES.plain), 1);
  return callerIdMs + leadInMs + airTimeMs(bytes.length + parts * ENVELOPE_BYTES);
}

export interface SdmSenderParts {
  readonly link: TaitLink;
  readonly setup: Setup;
  readonly session: TaitSession;
  readonly state: TaitState;
  readonly modes: Modes;
  readonly settings: SettingRestorer;
  readonly txInhibitWatch: TxInhibitWatch;
  readonly ownReceipt: OwnReceipt;
}

/** Sends SDMs in order. Each waits for its turn in the link's queue, which leaves the port free. */
export class SdmSender {
  private readonly waiting = new Set<WaitingSdm>();
  private readonly receipts: Receipts;
  private readonly timer: Timer;
  private onAirUntil = -Infinity;
  private lastAirMs = 0;
  private hasNoiseSinceBusy = false;

  constructor(private readonly parts: SdmSenderParts) {
    const { link, setup } = parts;
    this.timer = new Timer(link.clock);
    this.receipts = new Receipts(link.clock, setup.receiptTimeoutMs, () => link.recheck());
  }

  async send(request: TaitSdmRequest, options: TaitSdmOptions): Promise<TaitSdmResult> {
    const sdm = parseRequest(request, this.parts.state);
    const delivery = await this.sendInTurn(sdm, options);
    const bytes = Buffer.from(sdm.bytes);
    const text = request.text instanceof Uint8Array ? bytes : bytes.toString("latin1");
    return { to: sdm.to, text, delivery };
  }

  /** A poll for a position is an SDM, and takes its turn among the others. */
  async poll(
    { to, method, leadInMs }: Required<Omit<OutgoingSdm, "bytes">>,
    options: TaitSdmOptions,
  ): Promise<void> {
    const sdm = parseRequest({ to, text: POLLS[method], leadInMs }, this.parts.state);
    await this.sendInTurn({ ...sdm, method }, options);
  }

  onFrame(frame: TaitFrame): void {
    if (frame.kind === "noise") this.hasNoiseSinceBusy = true;
    if (frame.kind !== "progress") return;
    const { type, acknowledged } = frame.progress;
    if (type === "receiver-busy") this.hasNoiseSinceBusy = false;
    if (type === "deferred-calling") this.receipts.startWaiting(DEFERRED_EVERY_MS + this.lastAirMs);
    if (type === "sdm-receipt")
      this.receipts.settle(acknowledged ? "acknowledged" : "unacknowledged");
    if (this.waiting.size > 0) this.parts.link.recheck();
  }

  close(): void {
    this.timer.stop();
    this.receipts.end("closed");
  }

  private get isOnAir(): boolean {
    return this.parts.link.clock.now() + 1e-6 < this.onAirUntil;
  }

  private async sendInTurn(
    sdm: WaitingSdm,
    { signal, beforeTransmit }: TaitSdmOptions,
  ): Promise<TaitSdmResult["delivery"]> {
    const { link } = this.parts;
    this.waiting.add(sdm);
    const { receipt, isInhibited } = await link
      .run("the sending of an SDM", (exchange) => this.transmit(exchange, sdm, beforeTransmit), {
        signal,
        isReady: () => this.isReady(sdm),
      })
      .finally(() => {
        this.waiting.delete(sdm);
        link.recheck();
      });
    const delivery = (await isInhibited) ? "inhibited" : ((await receipt) ?? "sent");
    if (delivery === "inhibited") throw txInhibited();
    if (delivery !== "closed") return delivery;
    throw new RadioError(
      "CLOSED",
      "The SDM was sent, but the connection closed before its receipt.",
    );
  }

  private isReady(sdm: WaitingSdm): boolean {
    const { link, state, ownReceipt } = this.parts;
    const { receipts } = this;
    if (sdm !== this.waiting.values().next().value) return false;
    if (receipts.isAwaited || (sdm.waitForAck && receipts.areExpected)) return false;
    // How many SDMs a radio can queue is not documented, so it is given one at a time.
    if (this.isOnAir) return this.isPast(this.onAirUntil);
    if (!sdm.waitForClear || !state.busy) return ownReceipt.letsPass();
    return this.isPast((sdm.giveUpAt ??= link.clock.now() + sdm.clearTimeoutMs));
  }

  /**
   * Whether that time has come. If it has not, the link is told to look at its queue again then.
   */
  private isPast(time: number): boolean {
    const waitMs = time - this.parts.link.clock.now();
    if (waitMs > 1e-6) this.timer.start(waitMs, () => this.parts.link.recheck());
    return waitMs <= 1e-6;
  }

  private transmit(
    exchange: TaitExchange,
    sdm: WaitingSdm,
    beforeTransmit: TaitSdmOptions["beforeTransmit"],
  ): Promise<Transmission & { readonly receipt: Promise<Receipt> | undefined }> {
    const { session, txInhibitWatch, state } = this.parts;
    return this.parts.modes.inCommandMode(exchange, async () => {
      if (sdm.bytes.length > MOST_SDM_BYTES.plain) {
        state.requireCcdi3(`An SDM of ${sdm.bytes.length} bytes (more than 32)`);
      }
      await session.repeat(exchange, () => session.getInStep(exchange));
      if (sdm.waitForClear) this.checkClear();
      if (beforeTransmit) await beforeTransmit();
      const airMs = (this.lastAirMs = timeOnAir(sdm, this.parts.settings.sendsCallerId));
      this.receipts.expect();
      const receipt = sdm.waitForAck ? this.receipts.next() : undefined;
      try {
        const command = sdmCommand(sdm, state.isCcdi3);
        const { isInhibited } = await txInhibitWatch.start(exchange, command, airMs);
        void isInhibited.then((isSo) => isSo && this.receipts.settle("inhibited"));
        this.onAirUntil = exchange.clock.now() + Math.max(airMs, INHIBITED_WITHIN_MS);
        return { receipt, isInhibited };
      } catch (error) {
        // After a damaged exchange a receipt may still come, and must not go to the next SDM.
        if (wasNotCarriedOut(error)) this.receipts.settle("inhibited");
        throw error;
      } finally {
        this.receipts.startWaiting(airMs + exchange.port.allowanceMs);
      }
    });
  }

  private checkClear(): void {
    const { state } = this.parts;
    if (!state.busy) return;
    // The noise may have been the message that the channel is clear.
    if (this.hasNoiseSinceBusy) state.setBusy(false);
    throw new RadioError("REJECTED", "The channel stayed busy, so the SDM was not sent.");
  }
}
