// Decides whether a source hears or is deaf.
import type { Clock } from "../../core/clock";
import type { Emit } from "../../core/emitter";
import { RadioError } from "../../core/errors";
import type { AudioSourceEvents, AudioSourceState } from "./events";
import { LevelMeter, SILENCE_DBFS } from "./level";

const READING_MS = 1000;
/**
 * After a failure, audio must come for this long before the watch counts as back. The time doubles
 * with each failure that follows soon, so a recorder that keeps ending stays one outage.
 */
const STEADY_MS = { first: 2000, longest: 64_000 };

export class AudioWatch {
  state: AudioSourceState = { status: "starting" };

  private readonly meter = new LevelMeter();
  private readAt = -Infinity;
  private silentSince: number | undefined;
  /** When audio began to come after the last failure. */
  private flowingSince: number | undefined;
  private steadyMs = 0;

  constructor(
    private readonly clock: Clock,
    private readonly maxSilenceSeconds: number,
    private readonly emit: Emit<AudioSourceEvents>,
  ) {}

  take(samples: Buffer): void {
    const now = this.clock.now();
    this.flowingSince ??= now;
    this.meter.add(samples);
    if (now - this.readAt < READING_MS) return;
    this.readAt = now;
    const level = this.meter.read();
    this.silentSince = level.isSilent ? (this.silentSince ?? now) : undefined;
    if (now - this.flowingSince < this.steadyMs) return;
    const silentSeconds = (now - (this.silentSince ?? now)) / 1000;
    const isTooLong = this.maxSilenceSeconds > 0 && silentSeconds >= this.maxSilenceSeconds;
    if (isTooLong) this.goDeaf(this.silence());
    else this.setState({ status: "hearing", level });
  }

  fail(error: RadioError): void {
    const flowedMs = this.clock.now() - (this.flowingSince ?? Infinity);
    if (this.steadyMs === 0 || flowedMs >= STEADY_MS.longest) this.steadyMs = STEADY_MS.first;
    else if (flowedMs >= this.steadyMs) {
      this.steadyMs = Math.min(2 * this.steadyMs, STEADY_MS.longest);
    }
    this.flowingSince = undefined;
    this.goDeaf(error);
  }

  close(): void {
    this.setState({ status: "closed" });
  }

  private silence(): RadioError {
    return new RadioError(
      "NOT_CONNECTED",
      `The audio has been silent for over ${this.maxSilenceSeconds} s. Its level is below ${SILENCE_DBFS} dBFS. ` +
        "Check the receiver, its volume and the cable, and leave the squelch open. " +
        "If the squelch must stay closed, allow a longer silence.",
    );
  }

  private goDeaf(error: RadioError): void {
    const { state } = this;
    if (state.status === "deaf" && state.reason === error.message) return;
    this.setState({ status: "deaf", reason: error.message });
    if (state.status !== "deaf") this.emit("fault", { error });
  }

  private setState(state: AudioSourceState): void {
    if (this.state.status === "closed") return;
    this.state = state;
    this.emit("state", state);
  }
}
