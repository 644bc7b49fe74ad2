import { type Clock, Timer } from "../core/clock";
import { type LineSettings, wireTimeMs } from "../core/line";
import type { NoiseDirection, NoiseDisturbance } from "./noise";

export interface WireByte {
  readonly value: number;
  readonly direction: NoiseDirection;
  /** When its stop bit ends. A real timer fires later than this. */
  readonly at: number;
  /** The device's rate when the byte set out. */
  readonly baud: number;
  /** True if noise changed or inserted the byte, which a device that checks parity would notice. */
  readonly damaged: boolean;
}

/** Carries one byte at a time, each for its wire time. */
export class Wire {
  private travelling: WireByte[] = [];
  private freeAt = -Infinity;
  private readonly timer: Timer;

  constructor(
    private readonly clock: Clock,
    private readonly deliver: (arrived: readonly WireByte[]) => void,
  ) {
    this.timer = new Timer(clock);
  }

  /** Sends `value`, or what noise made of it, no earlier than `from`. */
  put(
    value: number,
    direction: NoiseDirection,
    from: number,
    line: LineSettings,
    noise?: NoiseDisturbance,
  ): void {
    const byteMs = wireTimeMs(line, 1);
    const { bytes, delayMs = 0 } = noise ?? { bytes: [value] };
    this.freeAt = Math.max(this.freeAt, from) + delayMs + (bytes.length === 0 ? byteMs : 0);
    for (const arriving of bytes) {
      this.freeAt += byteMs;
      this.travelling.push({
        value: arriving,
        direction,
        at: this.freeAt,
        baud: line.baud,
        damaged: arriving !== value,
      });
    }
    this.schedule();
  }

  /** Delivers all that has arrived by now. */
  catchUp(): void {
    // The allowance covers rounding in the sum of a timer's start and its delay.
    const now = this.clock.now() + 1e-6;
    const later = this.travelling.findIndex(({ at }) => at > now);
    const arrived = this.travelling.splice(0, later < 0 ? this.travelling.length : later);
    if (arrived.length > 0) this.deliver(arrived);
    this.schedule();
  }

  clear(): void {
    this.timer.stop();
    this.travelling = [];
    this.freeAt = -Infinity;
  }

  private schedule(): void {
    const [next] = this.travelling;
    if (!next || this.timer.running) return;
    this.timer.start(next.at - this.clock.now(), () => this.catchUp());
  }
}
