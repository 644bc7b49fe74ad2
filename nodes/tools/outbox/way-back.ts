type SavedNode = Readonly<Record<string, unknown>>;

function idsIn(list: unknown): unknown[] {
  return Array.isArray(list) ? list.flat() : [];
}

/** Where a node's messages can go next: along its wires and links, and to Complete nodes. */
function nextOf(node: SavedNode, nodes: readonly SavedNode[]): unknown[] {
  const watchers = nodes.filter(
    ({ type, scope }) => type === "complete" && idsIn(scope).includes(node.id),
  );
  const links = node.type === "link out" ? idsIn(node.links) : [];
  return [...idsIn(node.wires), ...links, ...watchers.map(({ id }) => id)];
}

/** Whether what an outbox delivers can come back to it, to acknowledge it. */
export function hasWayBack(all: readonly SavedNode[], config: SavedNode): boolean {
  const nodes = all.filter(({ d }) => d !== true);
  const byId = new Map(nodes.map((node) => [node.id, node]));
  // A node in a subflow is saved once, under another id than those of its instances.
  const outbox = byId.get(config._alias ?? config.id);
  const [deliveries] = Array.isArray(outbox?.wires) ? (outbox.wires as unknown[]) : [];
  const reached = new Set(idsIn(deliveries));
  for (const id of reached) {
    const node = byId.get(id);
    if (node) for (const next of nextOf(node, nodes)) reached.add(next);
  }
  return reached.has(outbox?.id);
}
