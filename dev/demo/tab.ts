import type { FlowNode } from "../harness/watched-flow";

/** A node's properties, before it has an id and a place. */
export type Step = { readonly type: string } & Record<string, unknown>;

export type PlacedNode = FlowNode & { readonly x: number; readonly wires: string[][] };

const LEFT = 160;
const COLUMN = 240;
const ROW = 60;

/** Lays out one tab of the demo in rows, each a chain of nodes from left to right. */
export class Tab {
  readonly nodes: FlowNode[];
  private y = 40;

  constructor(
    private readonly id: string,
    label: string,
    about: string,
  ) {
    this.nodes = [{ id, type: "tab", label }];
    this.row({ type: "comment", name: `${label}: read me`, info: about });
  }

  row(...steps: Step[]): PlacedNode[] {
    return this.branch(undefined, ...steps);
  }

  /** A row that is fed by a node of an earlier one. */
  branch(from: PlacedNode | undefined, ...steps: Step[]): PlacedNode[] {
    let previous = from;
    const placed = steps.map((step) => {
      const id = `${this.id}-${this.nodes.length}`;
      const x = previous ? previous.x + COLUMN : LEFT;
      const node: PlacedNode = { id, ...step, z: this.id, x, y: this.y, wires: [[]] };
      this.wire(previous, node);
      this.nodes.push(node);
      return (previous = node);
    });
    this.y += ROW;
    return placed;
  }

  wire(from: PlacedNode | undefined, to: PlacedNode | undefined, output: number = 0): void {
    if (!from || !to) return;
    while (from.wires.length <= output) from.wires.push([]);
    from.wires[output]?.push(to.id);
  }

  /** Shows the tab's failures in the Debug sidebar. */
  finish(): FlowNode[] {
    const debug = { type: "debug", name: "failure", active: true, tosidebar: true };
    this.row({ type: "catch" }, { ...debug, complete: "error", targetType: "msg" });
    return this.nodes;
  }
}
