import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { NodeGroup } from "../nodes/framework";
import { ROOT } from "./paths";

/** One entry of `node-red.nodes` in package.json: a script and a page that Node-RED loads. */
export interface NodeSet {
  readonly name: string;
  /** The built script, from the root. */
  readonly file: string;
  /** The folder in `nodes` that it is built from. */
  readonly folder: string;
}

/** Node-RED stores by name which sets a user has disabled, so a released name cannot change. */
const FOLDERS: Readonly<Record<string, string>> = { shared: "tools" };

const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")) as {
  readonly "node-red": { readonly nodes: Readonly<Record<string, string>> };
};

export const NODE_SETS: readonly NodeSet[] = Object.entries(manifest["node-red"].nodes).map(
  ([name, file]) => ({ name, file, folder: FOLDERS[name] ?? name }),
);

/** Loads the compiled definitions of a folder in `nodes`. */
export async function groupIn(folder: string): Promise<NodeGroup> {
  const { group } = (await import(`../nodes/${folder}/index.js`)) as { group: NodeGroup };
  return group;
}
