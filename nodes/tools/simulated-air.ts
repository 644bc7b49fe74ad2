// Lets `radio-sim` reach the `radio-audio` nodes with the source `sim`, to which it has no wire.
import type { AudioSource } from "../../lib/audio";
import type { Cancel } from "../../lib/core/clock";
import type { NodeContext, NoFields } from "../framework";

/** The simulated sources, as one `radio-sim` sees them. */
export interface SimulatedAir {
  onThisTab(): AudioSource[];
  /** Those on this tab or else, if all flows have just one, that one. */
  nearest(): AudioSource[];
  /** Whether the node's output goes to anything but Debug nodes. */
  isOutputUsed(): boolean;
}

const tabs = new Map<AudioSource, string>();

export function joinSimulatedAir(source: AudioSource, tab: string): Cancel {
  tabs.set(source, tab);
  return () => void tabs.delete(source);
}

export function simulatedAirOf(
  context: Pick<NodeContext<unknown, NoFields, NoFields>, "id" | "tab" | "flowNodes">,
): SimulatedAir {
  const onThisTab = (): AudioSource[] =>
    [...tabs].filter(([, tab]) => tab === context.tab).map(([source]) => source);
  return {
    onThisTab,
    nearest: () => (tabs.size === 1 ? [...tabs.keys()] : onThisTab()),
    isOutputUsed() {
      // The wires are looked up each time, since a deploy may change them without restarting the
      // node. A node inside a subflow is not found, and counts as used.
      const nodes = new Map(context.flowNodes().map((node) => [node.id, node]));
      const wires = nodes.get(context.id)?.wires;
      return !Array.isArray(wires) || wires.flat().some((id) => nodes.get(id)?.type !== "debug");
    },
  };
}
