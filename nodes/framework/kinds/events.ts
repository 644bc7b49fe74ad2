import { systemClock } from "../../../lib/core/clock";
import type { Driver } from "../../../lib/link/driver";
import { type Field, type Fields, someOf, type NoFields } from "../field";
import {
  defineNode,
  type NodeBasics,
  type NodeContext,
  type NodeDefinition,
} from "../node-definition";

export interface Topic {
  /** Markdown that says when the event comes, and what its payload is. */
  readonly help: string;
  /** An optional topic is off by default: in a new node, and in one whose flow lists no events. */
  readonly optional?: boolean;
}

const LINK_TOPICS: Readonly<Record<string, Topic>> = {
  connection: {
    help:
      "The connection's state, on deploy and at each change: `{status, reason}`. " +
      "The status is `connecting`, `connected` or `disconnected`. " +
      "`msg.connection` is the connection's `{id, name}`.",
    optional: true,
  },
  "connection-warning": {
    help: "`{message}` for a fault that belongs to no input, such as a release that is not confirmed.",
    optional: true,
  },
};

export interface EventSpec<
  D,
  F extends Fields,
  S extends Fields,
  Name extends string,
> extends NodeBasics<D, F, S> {
  readonly topics: Readonly<Record<Name, Topic>>;
  /**
   * Subscribes to the driver's events. `emit` drops the topics that the user has not chosen, and
   * shows its `summary` in the node's status.
   */
  subscribe(
    context: NodeContext<D, F, S>,
    emit: (topic: Name, payload: unknown, summary?: string) => void,
    chosen: ReadonlySet<string>,
  ): Promise<void> | void;
}

function eventsSetting(topics: Readonly<Record<string, Topic>>): Field<string[]> {
  const names = Object.keys(topics);
  return {
    label: "Events",
    help: "The events to send.",
    ...someOf(names),
    default: names.filter((name) => !topics[name]?.optional),
  };
}

/** Lets an alarm that watches several connections tell which of them is down. */
function identifyConnection({
  config,
  connectionType,
  flowNodes,
}: Pick<NodeContext<Driver, Fields, Fields>, "config" | "connectionType" | "flowNodes">): object {
  const id = config.connection;
  return { id, name: flowNodes().find((node) => node.id === id)?.name || connectionType };
}

function followLink(
  { driver, onClose }: Pick<NodeContext<Driver, Fields, Fields>, "driver" | "onClose">,
  send: (topic: string, payload: unknown) => void,
): void {
  const sendState = (): void => {
    if (driver.state.status !== "closed") send("connection", { ...driver.state });
  };
  // The first state is sent from a timer, since the nodes that this one is wired to may not exist
  // yet.
  const cancelFirst = systemClock.after(0, sendState);
  onClose(cancelFirst);
  onClose(driver.on("state", cancelFirst));
  onClose(driver.on("state", sendState));
  onClose(driver.on("warning", (message) => send("connection-warning", { message })));
}

/** A `*-in` node: it sends the chosen events, named in `msg.topic`. Its help has `{{events}}`. */
export function eventNode<
  D extends Driver,
  const Name extends string,
  const F extends Fields = NoFields,
  const S extends Fields = NoFields,
>(spec: EventSpec<D, F, S, Name>): NodeDefinition {
  const topics: Readonly<Record<string, Topic>> = { ...spec.topics, ...LINK_TOPICS };
  const events = eventsSetting(topics);
  const lines = Object.entries(topics).map(([name, { help }]) => `- \`${name}\`: ${help}`);
  return defineNode<D, F, S>({
    label(form) {
      const chosen = form.list("events");
      return chosen.length > 0 && chosen.length <= 2 ? `on ${chosen.join(", ")}` : "";
    },
    ...spec,
    settings: { events, ...spec.settings } as S & { events: Field },
    outputs: ["events"],
    helpParts: { events: lines.join("\n") },
    start(context) {
      const chosen = new Set(context.settings.events as string[]);
      const send = (topic: string, payload: unknown): void => {
        if (!chosen.has(topic)) return;
        const more = topic === "connection" && { connection: identifyConnection(context) };
        context.send({ topic, payload, ...more });
      };
      const emit = (topic: Name, payload: unknown, summary: string = topic): void => {
        if (chosen.has(topic)) context.show(summary);
        send(topic, payload);
      };
      followLink(context, send);
      spec.subscribe(context, emit, chosen)?.catch(context.report);
    },
  });
}
