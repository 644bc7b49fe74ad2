import type { Cancel } from "../../core/clock";
import type { TaitAirAddressed } from "./air";
import type { Board, TaitSettings } from "./board";
import { record, type TaitDialledCall } from "./records";
import type { Reporter, TaitIncomingCall } from "./reporter";
import type { Transmitter } from "./transmitter";

type Call = Omit<TaitDialledCall, "channel">;

/** The duration of one tone. These are typical values: both are programmable in a real radio. */
const DIGIT_MS = { selcall: 40, dtmf: 100 };
const DEFERRED_REPORT_MS = 3000;
const GROUP_TONE = "A";

/** Selcall and DTMF: dialling, deferral on a busy channel, retries and ringing. */
export class CallService {
  /** The call being made. A cancel, or the next call, ends its retries. */
  private current: Call | undefined;
  private stopDeferring: Cancel | undefined;
  private retriesLeft = 0;
  private ringing = false;

  constructor(
    private readonly board: Board,
    private readonly settings: TaitSettings,
    private readonly reporter: Reporter,
    private readonly transmitter: Transmitter,
  ) {}

  dial(call: Call): void {
    this.cancel();
    this.current = call;
    this.retriesLeft = this.board.programming.selcallRetries;
    this.attempt(call);
  }

  cancel(): void {
    this.stopDeferring?.();
    this.stopDeferring = this.current = undefined;
    this.ringing = false;
  }

  channelCleared(): void {
    if (!this.stopDeferring || !this.current) return;
    this.stopDeferring();
    this.stopDeferring = undefined;
    this.attempt(this.current);
  }

  hear({ to, caller, acknowledge }: TaitAirAddressed): void {
    const { selcallIdentity: own, selcallAcknowledge } = this.board.programming;
    const matches = [...to].every((tone, at) => tone === GROUP_TONE || tone === own[at]);
    if (!matches || to.length !== own.length) return;
    const group = to !== own;
    this.receive({ caller, group });
    if (selcallAcknowledge && !group) {
      this.transmitter.acknowledge(own.length * DIGIT_MS.selcall, acknowledge);
    }
  }

  receive(call: TaitIncomingCall): void {
    this.ringing = true;
    if (this.settings.selcallRing) this.reporter.ring("0", call);
  }

  answer(): void {
    if (this.ringing) this.reporter.progress("selcall-answered");
    this.ringing = false;
  }

  private attempt(call: Call): void {
    if (call.system === "selcall" && this.board.channelBusy()) {
      this.reporter.progress("call-deferred");
      this.stopDeferring = this.board.after(DEFERRED_REPORT_MS, () => this.attempt(call));
    } else if (this.transmitter.request()) {
      record(this.board.records.calls, { ...call, channel: this.settings.channel });
      const ms = this.board.programming.leadInMs + call.number.length * DIGIT_MS[call.system];
      this.transmitter.enqueue(ms, () => {
        if (call.system === "selcall" && call === this.current) this.selcallSent(call);
      });
    }
  }

  private selcallSent(call: Call): void {
    const { selcallAcknowledge, selcallIdentity, sendsCaller } = this.board.programming;
    const acknowledge = selcallAcknowledge
      ? this.transmitter.awaitReceipt((acknowledged) => this.settle(call, acknowledged))
      : () => undefined;
    const caller = sendsCaller ? selcallIdentity : undefined;
    this.board.radiate({ kind: "selcall", to: call.number, caller, acknowledge });
  }

  private settle(call: Call, acknowledged: boolean): void {
    if (call !== this.current) return;
    if (acknowledged) return this.reporter.progress("selcall-acknowledged");
    if (this.retriesLeft-- <= 0) return this.reporter.progress("selcall-unacknowledged");
    this.reporter.progress("selcall-retry");
    this.attempt(call);
  }
}
