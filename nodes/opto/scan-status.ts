import { formatFrequency } from "../../lib/core/frequency";
import type { OptoHit, OptoScanner, OptoScanStats } from "../../lib/opto";
import { type NodeContext, type NoFields, words } from "../framework";

type Show = NodeContext<unknown, NoFields, NoFields>["show"];

/** Shows the current hit in a scan node's status, or else the scan's method and rate. */
export function followScan(scanner: OptoScanner, show: Show): void {
  let hit: OptoHit | undefined;
  let stats: OptoScanStats | undefined;

  const update = (): void => {
    const { state, lockouts } = scanner;
    if (state === "waiting") return show("waiting for the receiver", "bad");
    if (state === "idle") return show("all channels locked out", "bad");
    if (state === "stopped") return show(state);
    const held = state === "holding" && "holding";
    if (hit) {
      const channel = words(held, formatFrequency(hit.frequency), hit.name);
      return show(`${channel}, ${hit.signalDbm} dBm`, "busy");
    }
    const rate = stats ? `${Math.round(stats.channelsPerSecond)} ch/s, ${stats.method}` : state;
    show(held || (lockouts.length > 0 ? `${rate}, ${lockouts.length} locked out` : rate));
  };

  scanner.on("loaded", () => (stats = undefined));
  scanner.on("hit", (heard) => (hit = heard));
  scanner.on("end", () => (hit = undefined));
  scanner.on("stats", (latest) => (stats = latest.channelsPerSecond > 0 ? latest : stats));
  for (const event of ["hit", "end", "stats", "state"] as const) scanner.on(event, update);
}
