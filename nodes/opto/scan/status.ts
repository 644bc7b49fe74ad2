import { formatFrequency } from "../../../lib/core/frequency";
import type { OptoHit, OptoScanner, OptoScanStats } from "../../../lib/opto";
import { type NodeContext, type NoFields, words } from "../../framework";

type Show = NodeContext<unknown, NoFields, NoFields>["show"];

function whatIsLeftOut({ lockouts, banks }: OptoScanner): string[] {
  const off = banks.filter(({ on }) => !on).length;
  return [
    ...(lockouts.length > 0 ? [`${lockouts.length} locked out`] : []),
    ...(off > 0 ? [`${off} ${off === 1 ? "bank" : "banks"} off`] : []),
  ];
}

/**
 * Shows the current hit or hold in a scan node's status, or else the scan's method and rate.
 * Returns the function that shows it again, for a change that no event tells of.
 */
export function followScan(scanner: OptoScanner, show: Show): () => void {
  let hit: OptoHit | undefined;
  let stats: OptoScanStats | undefined;
  let isTakenOver = false;

  const update = (): void => {
    const { state, channel } = scanner;
    if (state === "waiting") return show("waiting for the receiver", "bad");
    if (state === "stopped") {
      return isTakenOver ? show("stopped, another scan has the receiver", "bad") : show(state);
    }
    if (state === "idle") {
      const hasBanksOff = scanner.banks.some(({ on }) => !on);
      return show(
        hasBanksOff ? "no channel left, banks are off" : "all channels locked out",
        "bad",
      );
    }
    const held = state === "holding" && "holding";
    const shown = hit ?? channel;
    const where = shown && words(held, formatFrequency(shown.frequency), shown.name);
    if (hit) return show(`${where}, ${hit.signalDbm} dBm`, "busy");
    const rate = stats ? `${Math.round(stats.channelsPerSecond)} ch/s, ${stats.method}` : state;
    show((held && where) || [rate, ...whatIsLeftOut(scanner)].join(", "));
  };

  scanner.on("loaded", () => {
    stats = undefined;
    isTakenOver = false;
  });
  scanner.on("takeover", () => (isTakenOver = true));
  scanner.on("hit", (heard) => (hit = heard));
  scanner.on("end", () => (hit = undefined));
  scanner.on("stats", (latest) => (stats = latest.channelsPerSecond > 0 ? latest : stats));
  for (const event of ["hit", "end", "stats", "state"] as const) scanner.on(event, update);
  return update;
}
