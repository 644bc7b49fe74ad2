import { type Clock, Timer } from "../core/clock";

/** Holds bytes back on their way, as a network or a slow adapter does. They keep their order. */
export class Delay {
  private held: { readonly bytes: Buffer; readonly dueAt: number }[] = [];
  private readonly timer: Timer;

  constructor(
    private readonly clock: Clock,
    private readonly deliver: (bytes: Buffer) => void,
  ) {
    this.timer = new Timer(clock);
  }

  pass(bytes: Buffer, ms: number): void {
    if (ms <= 0 && this.held.length === 0) return this.deliver(bytes);
    this.held.push({ bytes, dueAt: this.clock.now() + ms });
    this.schedule();
  }

  clear(): void {
    this.timer.stop();
    this.held = [];
  }

  private schedule(): void {
    const [next] = this.held;
    if (!next || this.timer.running) return;
    this.timer.start(next.dueAt - this.clock.now(), () => {
      this.held.shift();
      this.deliver(next.bytes);
      this.schedule();
    });
  }
}
