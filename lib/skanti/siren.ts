import type { Emit } from "../core/emitter";
import { hasCode, messageOf } from "../core/errors";
import type { LinkEvents } from "../link/events";
import { endAlarmTest } from "./alarm-test";
import type { Job, SkantiLink } from "./dialect";
import type { DscWindow } from "./dsc-window";
import type { SkantiEvents } from "./events";
import type { TransmitRules } from "./transmit-rules";

/** Uses the alarm test as a siren: each start renews its time, and a tuning only interrupts it. */
export class Siren {
  private wanted: { readonly until: number; readonly signal: AbortSignal | undefined } | undefined;
  /** Counts the stops, so that a start which still waits can see that it has been cancelled. */
  private stops = 0;
  private waitingStarts = 0;

  constructor(
    private readonly link: SkantiLink,
    private readonly dscWindow: DscWindow,
    private readonly transmitRules: TransmitRules,
    private readonly emit: Emit<SkantiEvents>,
  ) {}

  /** Returns false if the siren was stopped before its turn had come. */
  async start(maxSeconds: number, signal: AbortSignal | undefined): Promise<boolean> {
    const { link, dscWindow, stops } = this;
    // Ending the running test first begins a new time limit.
    const before: Job = (exchange) => endAlarmTest(link, exchange);
    this.waitingStarts++;
    try {
      // Remote priority would disable the key line of a modem that is sending a DSC call.
      if (dscWindow.isOpen) await dscWindow.untilClosed(signal);
      if (stops !== this.stops) return false;
      await this.transmitRules.alarm("test", { maxSeconds, signal, before });
      if (stops !== this.stops) return false;
      this.wanted = { until: link.clock.now() + maxSeconds * 1000, signal };
      return true;
    } catch (error) {
      if (stops !== this.stops && hasCode(error, "CLOSED")) return false;
      throw error;
    } finally {
      this.waitingStarts--;
    }
  }

  /** Keeps the siren from sounding again. The caller ends the test that is running. */
  cancel(): void {
    this.stops++;
    this.wanted = undefined;
  }

  /** A stop cancels the siren first, so any other requested release has made room for a tuning. */
  onReleased({ transmitter, reason }: LinkEvents["released"]): void {
    const { wanted, link } = this;
    if (transmitter !== "alarm-test") return;
    this.wanted = undefined;
    if (!wanted || reason !== "requested" || this.waitingStarts > 0) return;
    const leftMs = wanted.until - link.clock.now();
    if (leftMs <= 0) return;
    this.start(leftMs / 1000, wanted.signal).catch((error: unknown) => {
      if (!hasCode(error, "CLOSED")) this.emit("warning", `The siren is off. ${messageOf(error)}`);
    });
  }
}
