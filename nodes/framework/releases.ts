import type { Driver } from "../../lib/link/driver";
import type { Fields } from "./field";
import type { NodeContext } from "./node-definition";

/**
 * Updates a node's status when its transmitter is released, also by something other than the node.
 */
export function showReleases(
  {
    driver,
    show,
    onClose,
  }: Pick<NodeContext<Driver, Fields, Fields>, "driver" | "show" | "onClose">,
  transmitters: readonly string[],
  text: string,
): void {
  onClose(
    driver.on("released", ({ transmitter, reason }) => {
      if (!transmitters.includes(transmitter)) return;
      if (reason === "requested") show(text);
      else show(`${text} (${reason})`, "busy");
    }),
  );
}
