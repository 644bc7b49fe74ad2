import { systemClock } from "../../lib/core/clock";
import type { Fields, NodeContext } from "../framework";

type Context = Pick<NodeContext<unknown, Fields, Fields>, "takeOver" | "report" | "onClose">;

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
