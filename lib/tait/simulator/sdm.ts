import { blockTimeMs, type TaitAirPoll, type TaitAirSdm } from "./air";
import type { Board, TaitSettings } from "./board";
import { record, type TaitSentSdm } from "./records";
import type { Reporter, TaitRingDetails } from "./reporter";
import type { Transmitter } from "./transmitter";

export interface TaitIncomingSdm extends TaitRingDetails {
  /**
   * How the radio announces the SDM: `ring` (PROGRESS `19` and a RING), `progress` (the `19`
   * alone), `position` (PROGRESS `1E1`, as for a position report), `position-and-ring` (all three)
   * or `none`. Default: `ring`.
   */
  readonly announce?: "ring" | "progress" | "position" | "position-and-ring" | "none" | undefined;
}

export type SdmContent = Pick<TaitAirSdm, "data" | "isBinaryReport" | "emergency">;

export const SHORT_SDM_BYTES = 32;
export const LONG_SDM_BYTES = 128;

/** The `s`, size, identity and checksum that travel with each part. */
const ENVELOPE_BYTES = 13;

function airTimeMs(bytes: number): number {
  const part = Math.min(bytes, SHORT_SDM_BYTES);
  return blockTimeMs(ENVELOPE_BYTES + part) + (bytes > part ? airTimeMs(bytes - part) : 0);
}

function matches(address: string, identity: string): boolean {
  return [...address].every(
    (char, at) => char === "*" || ["*", char].includes(identity.charAt(at)),
  );
}

/** Short data messages: sending, receipts, and the buffer that holds one. */
export class SdmService {
  buffer: Buffer | undefined;

  constructor(
    private readonly board: Board,
    private readonly settings: TaitSettings,
    private readonly reporter: Reporter,
    private readonly transmitter: Transmitter,
    private readonly inCommandMode: () => boolean,
  ) {}

  send(sdm: Omit<TaitSentSdm, "channel">, poll?: TaitAirPoll): void {
    if (!this.transmitter.request()) return;
    const { autoAcknowledge, sdmCancelsReceipt } = this.board.programming;
    if (sdmCancelsReceipt) this.transmitter.cancelAcknowledgement?.();
    this.transmit(sdm, () => {
      const acknowledge = autoAcknowledge
        ? this.transmitter.awaitReceipt((acknowledged) =>
            this.reporter.progress(acknowledged ? "sdm-acknowledged" : "sdm-unacknowledged"),
          )
        : () => undefined;
      return { acknowledge, poll };
    });
  }

  /**
   * Sends an SDM that the host has not asked for, and so gets no receipt for. Returns whether the
   * radio may transmit it.
   */
  sendOwn(to: string, sdm: SdmContent): boolean {
    const { sdmEnabled, leadInMs } = this.board.programming;
    if (!sdmEnabled || this.transmitter.full || !this.transmitter.request()) return false;
    const format = sdm.isBinaryReport ? "binary" : "text";
    this.transmit({ to, data: sdm.data, format, leadInMs }, () => ({
      ...sdm,
      acknowledge: () => undefined,
    }));
    return true;
  }

  /** Returns the buffered SDM as the answer to a query. On CCDI 3 this also empties the buffer. */
  read(): string {
    const text = this.buffer?.toString("latin1") ?? "";
    if (this.board.programming.ccdi === 3) this.buffer = undefined;
    return text;
  }

  hear(sdm: TaitAirSdm, answer: (poll: TaitAirPoll) => void): void {
    const { to, caller, callerId, acknowledge, poll } = sdm;
    const { identity, autoAcknowledge, sdmEnabled } = this.board.programming;
    if (!matches(to, identity)) return this.reporter.progress("ffsk-data");
    const reported = this.settings.reportCallerId ? callerId : undefined;
    const group = to.includes("*");
    const details = { caller: caller ?? reported, group, to: group && reported ? to : undefined };
    const taken = poll && !poll.isAlsoSdm ? sdmEnabled : this.receiveFromAir(sdm, details);
    if (taken && autoAcknowledge) this.transmitter.acknowledge(airTimeMs(0), acknowledge);
    if (poll) answer(poll);
  }

  /** PROGRESS `1E1` names no caller, so a binary report rings as well if there is one to name. */
  receiveFromAir(
    { data, isBinaryReport, emergency }: SdmContent,
    details: TaitRingDetails,
  ): boolean {
    const asPosition = details.caller === undefined ? "position" : "position-and-ring";
    const announce = isBinaryReport && this.board.programming.ccdi === 3 ? asPosition : "ring";
    return this.receive(data, { ...details, emergency, announce });
  }

  /** Returns whether the radio took the SDM. */
  receive(data: Buffer, { announce: given, ...details }: TaitIncomingSdm): boolean {
    const announce = given ?? "ring";
    const { ccdi, sdmEnabled, fullBuffer } = this.board.programming;
    const rings = announce === "ring" || announce === "position-and-ring";
    if (rings || announce === "progress") this.reporter.progress("ffsk-data");
    if (!sdmEnabled) return false;
    const hasText = data.length > 0;
    const isFull = fullBuffer !== "overwrite" && this.buffer !== undefined;
    const blocked = isFull || (ccdi === 2 && data.length > SHORT_SDM_BYTES);
    const pushed = hasText && !blocked && this.settings.pushSdms && this.inCommandMode();
    const stored = hasText && !blocked && !pushed;
    if (blocked || (stored && this.buffer)) this.board.records.lostSdms++;
    if (blocked && fullBuffer !== "refuse-and-ring") return false;
    if (stored) this.buffer = data;
    if (announce.startsWith("position")) this.reporter.progress("position");
    if (rings) {
      const category = details.caller === undefined ? "1" : "5";
      this.reporter.ring(category, { ...details, type: hasText ? "sdm" : "data" });
    }
    if (pushed) this.reporter.message("s", data.toString("latin1"));
    return !blocked;
  }

  /** `finish` runs when the air time is over, and gives the rest of what the receivers hear. */
  private transmit(
    sdm: Omit<TaitSentSdm, "channel">,
    finish: () => Partial<TaitAirSdm> & Pick<TaitAirSdm, "acknowledge">,
  ): void {
    const { sendsCaller, identity } = this.board.programming;
    const { to, data, leadInMs } = sdm;
    record(this.board.records.sdms, { ...sdm, channel: this.settings.channel });
    // The caller's identity goes out as an SDM of its own, before the text.
    const callerId = this.settings.sendCallerId ? identity : undefined;
    const callerIdMs = callerId ? leadInMs + airTimeMs(callerId.length) : 0;
    const caller = sendsCaller ? identity : undefined;
    this.transmitter.enqueue(callerIdMs + leadInMs + airTimeMs(data.length), () =>
      this.board.radiate({ kind: "sdm", to, data, caller, callerId, ...finish() }),
    );
  }
}
