// Lets `radio-sim` reach the `radio-audio` nodes with the source `sim`, to which it has no wire.
import type { AudioSource } from "../../lib/audio";
import type { Cancel } from "../../lib/core/clock";
import { isBlank } from "../../lib/core/values";
import { isVhf, parseWatchFrequency } from "../../lib/dsc/frequencies";
import type { NodeContext, NoFields } from "../framework";

/** The simulated sources, as one `radio-sim` sees them. */
export interface SimulatedAir {
  onThisTab(): AudioSource[];
  /** Those on this tab or else, if all flows have just one, that one. */
  nearest(): AudioSource[];
  /** Whether the node's output goes to anything but Debug nodes. */
  isOutputUsed(): boolean;
  /** Whether the source is wired to decoders of channel 70 and, but for Debug nodes, to nothing else. */
  isOnlyForVhf(source: AudioSource): boolean;
}

type Context = Pick<NodeContext<unknown, NoFields, NoFields>, "id" | "tab" | "flowNodes">;
type FlowNode = Readonly<Record<string, unknown>>;

const owners = new Map<AudioSource, Context>();

export function joinSimulatedAir(source: AudioSource, owner: Context): Cancel {
  owners.set(source, owner);
  return () => void owners.delete(source);
}

/**
 * The nodes after this one, without Debug nodes. They are looked up each time, since a deploy may
 * change wires without restarting a node. For a node inside a subflow they are not known.
 */
function nextNodes({ id, flowNodes }: Context): FlowNode[] | undefined {
  const nodes = new Map(flowNodes().map((node) => [node.id, node]));
  const wires = nodes.get(id)?.wires;
  if (!Array.isArray(wires)) return undefined;
  return wires
    .flat()
    .map((next) => nodes.get(next) ?? {})
    .filter(({ type }) => type !== "debug");
}

function decodesVhf({ type, frequency }: FlowNode): boolean {
  try {
    return type === "dsc-decode" && (isBlank(frequency) || isVhf(parseWatchFrequency(frequency)));
  } catch {
    return false;
  }
}

export function simulatedAirOf(context: Context): SimulatedAir {
  const onThisTab = (): AudioSource[] =>
    [...owners].filter(([, { tab }]) => tab === context.tab).map(([source]) => source);
  return {
    onThisTab,
    nearest: () => (owners.size === 1 ? [...owners.keys()] : onThisTab()),
    isOutputUsed: () => nextNodes(context)?.length !== 0,
    isOnlyForVhf(source) {
      const owner = owners.get(source);
      const next = (owner && nextNodes(owner)) ?? [];
      return next.length > 0 && next.every(decodesVhf);
    },
  };
}
