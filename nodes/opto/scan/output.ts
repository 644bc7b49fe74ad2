import { asSpreadsheetText } from "../../../lib/core/spreadsheet";
import type { NodeContext, NoFields } from "../../framework";

type Context = Pick<NodeContext<unknown, NoFields, NoFields>, "id" | "config" | "flowNodes">;

/** It looks each time, since a deploy can rewire a node without starting it again. */
export function isWiredToCsv({ id, config, flowNodes }: Context): boolean {
  const nodes = flowNodes();
  // A node in a subflow is saved under the id that it has in `_alias`.
  const saved = nodes.find((node) => node.id === (config._alias ?? id));
  const wired = [saved?.wires].flat(2);
  return nodes.some((node) => node.type === "csv" && wired.includes(node.id));
}

/**
 * Node-RED's CSV node writes `null` as a word or leaves its cell out, which shifts the rest of the
 * row. It also passes on a name that a spreadsheet would run as a formula.
 */
export function asCsvRow(row: object): object {
  const cellOf = (key: string, value: unknown): unknown =>
    typeof value === "string" && (key === "name" || key === "bank")
      ? asSpreadsheetText(value)
      : (value ?? "");
  return Object.fromEntries(Object.entries(row).map(([key, value]) => [key, cellOf(key, value)]));
}
