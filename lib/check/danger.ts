// What forbids any question, because it could be transmitted or could hold up a release.
import { type Clock, systemClock } from "../core/clock";
import type { Driver } from "../link/driver";
import type { KeyedStore } from "../link/keyed-store";
import type { DeviceCheck } from "./device-check";
import { Trace } from "./trace";

/** Closes a driver as soon as its device shows that one more byte could be transmitted. */
export class WatchedDriver {
  readonly trace: Trace;
  /** Why the driver was closed, if it was. */
  danger: string | undefined;

  constructor(
    readonly device: DeviceCheck,
    readonly driver: Driver,
    readonly clock: Clock = systemClock,
  ) {
    this.trace = new Trace(driver, clock);
    const look = (): void => {
      this.danger ??= device.danger?.(driver, this.trace.frames);
      if (this.danger !== undefined) void driver.close();
    };
    // A driver opens its port only in the next turn, so this first look comes before any write.
    look();
    driver.on("frame", look);
  }
}

/**
 * Says what a connection's stored state and settings forbid, without opening the port. `open` makes
 * a driver that has both.
 */
export async function findDanger(
  device: DeviceCheck,
  keyedStore: KeyedStore | undefined,
  open: (baud: number) => Driver,
): Promise<string | undefined> {
  const keyed = keyedStore?.list() ?? [];
  if (keyed.length > 0) {
    return (
      `The ${device.title} may still be keyed (${keyed.join(", ")}), and its release comes first. ` +
      `Let its connection in Node-RED reach it. If it is transmitting, switch it off.`
    );
  }
  if (!device.danger) return undefined;
  const driver = open(device.rates[0] ?? 0);
  const danger = device.danger(driver, []);
  await driver.close();
  return danger;
}
