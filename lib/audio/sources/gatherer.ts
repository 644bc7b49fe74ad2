import { type Clock, Timer } from "../../core/clock";

/** This is a little under a tenth of a second, so that audio which comes in tenths never waits. */
const SHORTEST_GAP_MS = 90;

/** Joins small pieces of audio, since an SDR program may send hundreds of datagrams a second. */
export class Gatherer {
  private readonly pieces: Buffer[] = [];
  private readonly gap: Timer;

  constructor(
    clock: Clock,
    private readonly give: (audio: Buffer) => void,
  ) {
    this.gap = new Timer(clock);
  }

  add(samples: Buffer): void {
    if (samples.length > 0) this.pieces.push(samples);
    if (!this.gap.running) this.flush();
  }

  flush(): void {
    if (this.pieces.length === 0) return;
    this.gap.start(SHORTEST_GAP_MS, () => this.flush());
    this.give(Buffer.concat(this.pieces.splice(0)));
  }

  close(): void {
    this.flush();
    this.gap.stop();
  }
}
