import type { Emit } from "../core/emitter";
import { hasCode, messageOf } from "../core/errors";
import type { LinkEvents } from "../link/events";
import { endAlarmTest } from "./alarm-test";
import type { Job, SkantiLink } from "./dialect";
import type { DscWindow } from "./dsc-window";
import type { SkantiEvents } from "./events";
import type { TransmitRules } from "./transmit-rules";

interface Wish {
  readonly until: number;
  readonly signal: AbortSignal | undefined;
}

/**
 * Uses the alarm test as a siren. Each start renews its time, and a tuning or a break in the link
 * only interrupts it. Starting it again unasked is safe, since the test transmits nothing.
 */
export class Siren {
  private wanted: Wish | undefined;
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
    const wish = (): Wish => ({ until: link.clock.now() + maxSeconds * 1000, signal });
    const isStopped = (): boolean => stops !== this.stops || signal?.aborted === true;
    // Ending the running test first begins a new time limit.
    const before: Job = (exchange) => endAlarmTest(link, exchange);
    const { until } = (this.wanted = wish());
    this.waitingStarts++;
    try {
      // Remote priority would disable the key line of a modem that is sending a DSC call.
      if (dscWindow.isOpen) await dscWindow.untilClosed(signal);
      if (isStopped()) return false;
      await this.transmitRules.alarm("test", { maxSeconds, signal, before });
      if (isStopped()) return false;
      this.wanted = wish();
      return true;
    } catch (error) {
      if (!hasCode(error, "CLOSED", "NOT_CONNECTED", "TIMEOUT")) this.wanted = undefined;
      if (!hasCode(error, "CLOSED")) throw error;
      if (isStopped()) return false;
      // The release of an earlier test, such as one that a kill has left on, cancels this start.
      const leftMs = until - link.clock.now();
      if (link.isClosing || leftMs <= 0) throw error;
      return await this.start(leftMs / 1000, signal);
    } finally {
      this.waitingStarts--;
    }
  }

  /** Keeps the siren from sounding again. The caller ends the test that is running. */
  cancel(): void {
    this.stops++;
    this.wanted = undefined;
  }

  /** A stop cancels the siren first, so any other release but that for its time is an interruption. */
  onReleased({ transmitter, reason }: LinkEvents["released"]): void {
    if (transmitter === "alarm-test" && reason !== "time-limit") this.resume();
  }

  /** Sounds for the rest of its time, if it is wanted and silent. */
  resume(): void {
    const { wanted, link } = this;
    if (!wanted || this.waitingStarts > 0 || link.isClosing) return;
    const leftMs = wanted.until - link.clock.now();
    if (leftMs <= 0 || link.transmitters.isKeyed("alarm-test")) return;
    this.start(leftMs / 1000, wanted.signal).catch((error: unknown) => {
      if (!hasCode(error, "CLOSED")) this.emit("warning", `The siren is off. ${messageOf(error)}`);
    });
  }
}
