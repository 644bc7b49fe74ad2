import { type Clock, Timer } from "../core/clock";

/** Says when the siren is to go on and off, and repeats "on" for a device that has missed it. */
export class Siren {
  private readonly timer: Timer;
  private said: boolean | undefined;

  /** If an earlier run may have left the siren on, even the first "off" is said. */
  constructor(
    clock: Clock,
    private readonly repeatMs: number,
    wasOn: boolean,
    private readonly say: (isOn: boolean) => void,
  ) {
    this.timer = new Timer(clock);
    this.said = wasOn ? undefined : false;
  }

  get mayBeOn(): boolean {
    return this.said !== false;
  }

  set(isOn: boolean): void {
    if (isOn !== this.said) this.repeat((this.said = isOn));
  }

  /** Stops the repeats. The next `set` says "on" again, for a device that a deploy has restarted. */
  pause(): void {
    this.timer.stop();
    if (this.said) this.said = undefined;
  }

  private repeat(isOn: boolean): void {
    this.timer.stop();
    if (isOn && this.repeatMs > 0) this.timer.start(this.repeatMs, () => this.repeat(true));
    this.say(isOn);
  }
}
