// Passes a value from a node to the one that replaces it after a deploy. The value is kept in the
// flow's context, since Node-RED clears a node's own context when it closes. The calls use
// callbacks, since a context store may be asynchronous.
import { toRadioError } from "../../../lib/core/errors";
import type { RedNode } from "./red";

function keyOf(node: RedNode): string {
  return `handover_${node.id.replace(/\W/g, "_")}`;
}

export function handOver(node: RedNode, value: unknown): Promise<void> {
  const { flow } = node.context();
  return new Promise((resolve, reject) =>
    flow.set(keyOf(node), value, (error) =>
      error ? reject(toRadioError(error, "STORAGE")) : resolve(),
    ),
  );
}

export async function takeOver(node: RedNode): Promise<unknown> {
  const { flow } = node.context();
  const value = await new Promise((resolve, reject) =>
    flow.get(keyOf(node), (error, kept) =>
      error ? reject(toRadioError(error, "STORAGE")) : resolve(kept),
    ),
  );
  if (value !== undefined) await handOver(node, undefined);
  return value;
}
