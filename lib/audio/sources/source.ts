import { type Clock, sleep, waitAtMost } from "../../core/clock";
import { Emitter } from "../../core/emitter";
import { RadioError, toRadioError } from "../../core/errors";
import { refuseMissing } from "../../core/values";
import { recordFromCard } from "./card";
import type { AudioSourceEvents, AudioSourceState } from "./events";
import { Gatherer } from "./gatherer";
import type { Input, InputContext } from "./input";
import { type AudioSourceOptions, readOptions, type SourceSettings } from "./options";
import { recorderFor } from "./recorders";
import { SimulatedInput, type SimulatedSound } from "./simulated";
import { listenOnUdp } from "./udp";
import { AudioWatch } from "./watch";

/** An input that has run for `resetAfter` is restarted after the shortest wait again. */
const BACK_OFF_MS = { first: 500, longest: 10_000, resetAfter: 30_000 };
const WARN_EVERY_MS = 3_600_000;
/** A recorder that is stuck in its driver outlasts even SIGKILL, and must not hold up a close. */
const CLOSE_LIMIT_MS = 5000;

/**
 * A receiver's audio, from a sound card, from UDP or simulated. It starts at once, tries again
 * whenever its input fails, and says when it has gone deaf. A wrong option throws `INVALID_INPUT`.
 */
export class AudioSource extends Emitter<AudioSourceEvents> {
  /** Samples a second. */
  readonly sampleRate: number;

  private readonly clock: Clock;
  private readonly closing = new AbortController();
  private readonly watch: AudioWatch;
  private readonly gatherer: Gatherer;
  private readonly simulated: SimulatedInput | undefined;
  private lastWarning = { toldAt: -Infinity, untold: 0 };
  private readonly running: Promise<void>;

  /** Starts to record, to listen or to simulate. */
  constructor(options: AudioSourceOptions) {
    super();
    const settings = readOptions(options);
    const { clock, sampleRate } = settings;
    this.clock = clock;
    this.sampleRate = sampleRate;
    this.watch = new AudioWatch(clock, settings.maxSilenceSeconds, this.emit.bind(this));
    this.gatherer = new Gatherer(clock, (audio) => {
      this.watch.take(audio);
      this.emit("audio", { audio, sampleRate });
    });
    this.simulated = settings.source === "sim" ? new SimulatedInput() : undefined;
    this.running = this.keepRunning(this.inputFor(settings));
  }

  /** Whether it hears, and at what level. */
  get state(): AudioSourceState {
    return this.watch.state;
  }

  /**
   * Has the source `sim` mix sounds into its noise, after those that it has been given already. It
   * throws `QUEUE_FULL` if more than 32 would wait, and `UNSUPPORTED` for any other source.
   */
  play(sounds: readonly SimulatedSound[]): void {
    refuseMissing(sounds, "sounds", "an array of sounds");
    if (!this.simulated) throw new RadioError("UNSUPPORTED", "Only the source sim plays sounds.");
    if (this.closing.signal.aborted) throw new RadioError("CLOSED", "The source is closed.");
    this.simulated.play(sounds);
  }

  /** Stops, and ends when the recorder is gone or the port is free. */
  async close(): Promise<void> {
    this.closing.abort();
    this.gatherer.close();
    this.watch.close();
    await waitAtMost(this.clock, CLOSE_LIMIT_MS, this.running);
  }

  private inputFor({ source, device, host, listenPort, sampleRate }: SourceSettings): Input {
    const { simulated } = this;
    if (simulated) return (context) => simulated.run(context);
    if (source === "udp") return (context) => listenOnUdp(host, listenPort, context);
    const recorder = recorderFor(process.platform, device, sampleRate);
    return (context) => recordFromCard(recorder, context);
  }

  private async keepRunning(input: Input): Promise<void> {
    const { clock, sampleRate, gatherer } = this;
    const { signal } = this.closing;
    const context: InputContext = {
      clock,
      sampleRate,
      signal,
      take(samples) {
        if (!signal.aborted) gatherer.add(samples);
      },
      fail: (error) => {
        gatherer.flush();
        if (!signal.aborted) this.watch.fail(error);
      },
      warn: (text) => this.warnSeldom(text),
    };
    let backOffMs: number = BACK_OFF_MS.first;
    while (!signal.aborted) {
      const startedAt = clock.now();
      await input(context).catch((error) => context.fail(toRadioError(error, "NOT_CONNECTED")));
      if (clock.now() - startedAt >= BACK_OFF_MS.resetAfter) backOffMs = BACK_OFF_MS.first;
      await sleep(clock, backOffMs, signal);
      backOffMs = Math.min(2 * backOffMs, BACK_OFF_MS.longest);
    }
  }

  private warnSeldom(text: string): void {
    const now = this.clock.now();
    const last = this.lastWarning;
    if (now - last.toldAt < WARN_EVERY_MS) return void last.untold++;
    this.lastWarning = { toldAt: now, untold: 0 };
    const since = last.untold
      ? ` It has happened ${last.untold + 1} times since the last warning.`
      : "";
    this.emit("warning", text + since);
  }
}
