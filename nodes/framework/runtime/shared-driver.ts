import { type Cancel, systemClock, Timer, waitAtMost } from "../../../lib/core/clock";
import type { Driver } from "../../../lib/link/driver";
import type { Deploys } from "./deploys";

/** How long a device may take to connect after its release, before the port is closed anyway. */
const GREETING_LIMIT_MS = 10_000;
/** With nothing keyed, the driver's own closing fits into the rest of Node-RED's 15 s. */
const FINISH_LIMIT_MS = 9300;

export interface DriverUse {
  readonly driver: Driver;
  /** Call it once, when the node closes. */
  readonly leave: Cancel;
  /** Has the closing wait for `finish`, until the returned function is called. */
  readonly beforeClosing: (finish: () => Promise<void>) => Cancel;
}

/** A connection's driver. It is open while a node uses it or a release is due, and only then. */
export class SharedDriver {
  private current: Driver | undefined;
  private users = 0;
  private closings: Promise<unknown> = Promise.resolve();
  private readonly keyed = new Set<string>();
  private readonly finishers = new Set<() => Promise<void>>();
  private readonly greeting = new Timer(systemClock);

  constructor(
    private readonly openDriver: () => Driver,
    private readonly readMarks: () => readonly string[],
    private readonly deploys: Deploys,
  ) {}

  /** The driver, if it is open. */
  get driver(): Driver | undefined {
    return this.current;
  }

  /** Opens the driver if need be. */
  use(): DriverUse {
    const driver = this.current ?? this.open();
    this.users++;
    const leave = (): void => {
      this.users--;
      this.closeIfUnused();
    };
    const beforeClosing = (finish: () => Promise<void>): Cancel => {
      this.finishers.add(finish);
      return () => void this.finishers.delete(finish);
    };
    return { driver, leave, beforeClosing };
  }

  /** Opens the driver if a killed process has left a transmitter keyed. */
  releaseWhatIsDue(): void {
    if (this.readMarks().length > 0) this.open();
  }

  /** Resolves when the port is free. */
  async close(): Promise<void> {
    const driver = this.current;
    this.current = undefined;
    this.greeting.stop();
    const closing = driver && this.finishAndClose(driver);
    await (this.closings = Promise.all([this.closings, closing]).then(() => undefined));
  }

  private async finishAndClose(driver: Driver): Promise<void> {
    if (this.finishers.size > 0 && this.keyed.size === 0) {
      const finishing = Promise.all(Array.from(this.finishers, (finish) => finish()));
      await waitAtMost(systemClock, FINISH_LIMIT_MS, finishing);
    }
    await driver.close();
  }

  private open(): Driver {
    const driver = (this.current = this.openDriver());
    this.keyed.clear();
    for (const transmitter of this.readMarks()) this.keyed.add(transmitter);
    driver.on("keyed", ({ transmitter }) => this.keyed.add(transmitter));
    driver.on("released", ({ transmitter }) => {
      if (driver !== this.current) return;
      this.keyed.delete(transmitter);
      // A release may come before the greeting. Only a connected driver says farewell, which gives
      // the device's panel back.
      if (driver.state.status === "connected") this.closeIfUnused();
      else this.greeting.start(GREETING_LIMIT_MS, () => this.closeIfUnused());
    });
    driver.on("state", ({ status }) => status === "connected" && this.closeIfUnused());
    return driver;
  }

  /** A deploy closes a changed node before it starts it again, and the port stays open for it. */
  private closeIfUnused(): void {
    if (this.users > 0) return;
    this.deploys.whenFlowsRun(() => {
      if (this.users === 0 && this.keyed.size === 0) void this.close();
    });
  }
}
