// Decides which of two nodes gets what only one can have, such as a folder or a radio. The order in
// which nodes start must not decide that, or a pasted copy could take the place of its original.
import { join } from "node:path";
import type { Cancel } from "../../../lib/core/clock";
import { isPlainObject, quote } from "../../../lib/core/values";
import { StateFile } from "../../../lib/link/state-file";
import type { Exclusive } from "../node-definition";
import { belongsTo } from "../subflows";
import { dataFolderOf } from "./data-folder";
import type { NodeConfig, Red } from "./red";

const VERSION = 1;

export function flowNodesOf(RED: Red): NodeConfig[] {
  const nodes: NodeConfig[] = [];
  RED.nodes.eachNode((config) => nodes.push(config));
  return nodes;
}

function nameOf({ name, type, id }: NodeConfig): string {
  return `${name ? quote(name) : String(type)} (${String(id)})`;
}

export class Owners {
  private readonly file: StateFile;
  /** The id of the node that had each thing last. */
  private last = new Map<string, unknown>();
  private readonly running = new Map<string, NodeConfig>();

  constructor(
    private readonly RED: Red,
    folder: string,
  ) {
    this.file = new StateFile(join(folder, "owners.json"), VERSION);
    try {
      const { owners } = this.file.read();
      if (isPlainObject(owners)) this.last = new Map(Object.entries(owners));
    } catch {
      // Without the file, whichever node starts first becomes the owner.
    }
  }

  /** Whether another node had one of these last. It may be about to start, and then comes first. */
  mustWait(things: readonly Exclusive[], { id }: NodeConfig): boolean {
    return things.some(({ key }) => (this.last.get(key) ?? id) !== id);
  }

  /** Throws the refusal of the first thing that another node has. Returns what gives them back. */
  take(things: readonly Exclusive[], node: NodeConfig): Cancel {
    for (const thing of things) {
      const owner = this.running.get(thing.key) ?? this.idleOwnerOf(thing, node);
      if (owner) throw thing.refusal(nameOf(owner));
    }
    for (const { key } of things) this.running.set(key, node);
    this.record(things, node);
    return () => things.forEach(({ key }) => this.running.delete(key));
  }

  private idleOwnerOf({ key, keptBy }: Exclusive, node: NodeConfig): NodeConfig | undefined {
    const id = this.last.get(key);
    if (keptBy === undefined || id === node.id) return undefined;
    return flowNodesOf(this.RED).find((each) => each.id === id && each[keptBy] === node[keptBy]);
  }

  private record(things: readonly Exclusive[], { id }: NodeConfig): void {
    if (things.every(({ key }) => this.last.get(key) === id)) return;
    const ids = flowNodesOf(this.RED).map((each) => String(each.id));
    const exists = (owner: unknown): boolean => ids.some((each) => belongsTo(owner, each));
    const others = [...this.last].filter(([, owner]) => owner !== id && exists(owner));
    this.last = new Map([...others, ...things.map(({ key }) => [key, id] as const)]);
    try {
      this.file.write({ owners: Object.fromEntries([...this.last].sort()) });
    } catch {
      // On a failing disk the owners are still known until Node-RED ends.
    }
  }
}

const known = new Map<string, Owners>();

export function ownersOf(RED: Red): Owners {
  const folder = dataFolderOf(RED);
  const owners = known.get(folder) ?? new Owners(RED, folder);
  known.set(folder, owners);
  return owners;
}
