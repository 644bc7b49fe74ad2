import { sleep } from "../../core/clock";
import { RadioError } from "../../core/errors";
import { seededRandom } from "../../core/random";
import { toPcm } from "../../simulation/fsk";
import type { InputContext } from "./input";

/** A sound for the source `sim`, which is made piece by piece as it plays. */
export interface SimulatedSound {
  /** The next `count` samples, from -1 to 1, at the source's rate. Fewer mean that it has ended. */
  read(count: number): Float32Array;
}

const TICK_MS = 100;
/** Time that a stall has taken beyond this is skipped, and a sound goes on where it was. */
const MOST_CATCH_UP_MS = 300;
const MOST_WAITING = 32;
const PAUSE_SECONDS = 0.5;
/** The noise has this peak, which gives -45 dBFS. */
const NOISE = 0.0138;

/** Low noise in real time, with sounds mixed in one after another. */
export class SimulatedInput {
  private readonly waiting: SimulatedSound[] = [];
  private readonly random = seededRandom(Math.random() * 2 ** 31);
  private sound: SimulatedSound | undefined;
  /** The samples that are left of the pause after a sound. */
  private pause = 0;

  /** Queues all of the sounds, or none. */
  play(sounds: readonly SimulatedSound[]): void {
    if (this.waiting.length + sounds.length > MOST_WAITING) {
      throw new RadioError(
        "QUEUE_FULL",
        `${this.waiting.length} sounds wait to be played already. They play in real time, so ask less often.`,
      );
    }
    this.waiting.push(...sounds);
  }

  async run(context: InputContext): Promise<void> {
    const { clock, sampleRate, signal, take } = context;
    const samplesUpTo = (tick: number): number => Math.round((tick * TICK_MS * sampleRate) / 1000);
    const start = clock.now();
    for (let played = 0; ;) {
      await sleep(clock, start + (played + 1) * TICK_MS - clock.now(), signal);
      if (signal.aborted) return;
      const due = Math.max(Math.floor((clock.now() - start) / TICK_MS), played + 1);
      const from = Math.max(played, due - MOST_CATCH_UP_MS / TICK_MS);
      take(this.mix(samplesUpTo(due) - samplesUpTo(from), sampleRate));
      played = due;
    }
  }

  private mix(count: number, sampleRate: number): Buffer {
    const samples = new Float32Array(count);
    for (let at = 0; at < count;) {
      const paused = Math.min(this.pause, count - at);
      this.pause -= paused;
      at += paused;
      const sound = this.sound ?? this.waiting.shift();
      if (!sound) break;
      // A sound that throws is not asked again when the input is restarted.
      this.sound = undefined;
      const piece = sound.read(count - at);
      samples.set(piece, at);
      at += piece.length;
      if (at === count) this.sound = sound;
      else this.pause = Math.round(PAUSE_SECONDS * sampleRate);
    }
    return toPcm(samples.map((sample) => sample + NOISE * (this.random() - this.random())));
  }
}
