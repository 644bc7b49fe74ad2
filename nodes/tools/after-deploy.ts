import { systemClock } from "../../lib/core/clock";
import type { Fields, NodeContext } from "../framework";

type Context = Pick<
  NodeContext<unknown, Fields, Fields>,
  "warn" | "handOver" | "takeOver" | "report" | "onClose"
>;

/**
 * Logs what comes out as a node closes. The nodes that it is wired to may be closing too, so the
 * items to keep are handed to the node that replaces it, which gets them from `afterDeploy`.
 */
export async function logAndKeep<Item>(
  { warn, handOver }: Context,
  items: readonly Item[],
  warningOf: (item: Item) => string,
  isKept: (item: Item) => boolean,
): Promise<void> {
  for (const item of items) warn(warningOf(item));
  const kept = items.filter(isKept);
  if (kept.length > 0) await handOver(kept);
}

/** Calls `repeat` with each item of the list that the node before this one handed over. */
export function afterDeploy<Item>(
  { takeOver, report, onClose }: Context,
  repeat: (item: Item) => void,
): void {
  const repeatAll = (items: unknown): void => {
    if (Array.isArray(items)) for (const item of items as Item[]) repeat(item);
  };
  // This waits for a timer, since the rest of the flow may not exist yet.
  onClose(systemClock.after(0, () => void takeOver().then(repeatAll, report)));
}
