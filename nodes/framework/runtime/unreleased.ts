import type { Cancel } from "../../../lib/core/clock";
import { RadioError } from "../../../lib/core/errors";
import type { Driver } from "../../../lib/link/driver";

export interface Reporter {
  /** The id of the node's tab or subflow instance. A Catch node sees only the errors of its own. */
  readonly flow: unknown;
  readonly transmitters: readonly string[];
  readonly report: (error: RadioError) => void;
}

const reportersOf = new WeakMap<Driver, Set<Reporter>>();

function listen(driver: Driver): Set<Reporter> {
  const reporters = new Set<Reporter>();
  driver.on("unreleased", ({ transmitter, message }) => {
    const keys = (each: Reporter): boolean => each.transmitters.includes(transmitter);
    const told = new Set<unknown>();
    for (const { flow, report } of [...[...reporters].filter(keys), ...reporters]) {
      if (!told.has(flow)) report(new RadioError("TIMEOUT", message));
      told.add(flow);
    }
  });
  reportersOf.set(driver, reporters);
  return reporters;
}

/**
 * Has one node in each flow report a transmitter that may still be on, preferably a node that keys
 * it. The connection does not report it, since an error of a configuration node reaches a Catch
 * node once for each node that uses the connection.
 */
export function reportUnreleased(driver: Driver, reporter: Reporter): Cancel {
  const reporters = reportersOf.get(driver) ?? listen(driver);
  reporters.add(reporter);
  return () => void reporters.delete(reporter);
}
