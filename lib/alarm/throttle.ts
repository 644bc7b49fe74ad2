import { type Clock, Timer } from "../core/clock";
import type { Outcome } from "./open-alarms";

const UPDATES_A_SECOND = 20;

/** In a flood, lets only the latest update of each alarm through, once a second. */
export class UpdateThrottle {
  private readonly timer: Timer;
  private readonly waiting = new Map<string, Outcome>();
  private passed = 0;

  constructor(
    clock: Clock,
    private readonly pass: (outcome: Outcome) => void,
  ) {
    this.timer = new Timer(clock);
  }

  take(outcome: Outcome): void {
    const { change, alarm } = outcome;
    // Any later change of an alarm includes what its waiting update had to say.
    this.waiting.delete(alarm.id);
    if (change !== "updated") return this.pass(outcome);
    if (!this.timer.running) this.timer.start(1000, () => this.flush());
    if (this.passed++ < UPDATES_A_SECOND) this.pass(outcome);
    else this.waiting.set(alarm.id, outcome);
  }

  flush(): void {
    const outcomes = [...this.waiting.values()];
    this.timer.stop();
    this.waiting.clear();
    this.passed = 0;
    outcomes.forEach(this.pass);
  }
}
