import type { Cancel } from "../../lib/core/clock";
import type { Driver } from "../../lib/link/driver";
import type { AnyCommands } from "./command";
import type { ConnectionDefinition } from "./connection-definition";
import type { Fields, Form, NoFields, ValuesOf } from "./field";
import type { Message, Send } from "./message";

/** What a running node can use. */
export interface NodeContext<D, F extends Fields, S extends Fields> {
  readonly id: string;
  /** The node's properties as they stand in the flow. */
  readonly config: Readonly<Record<string, unknown>>;
  readonly settings: ValuesOf<S>;
  readonly driver: D;
  /** The type of the chosen connection, for a node that takes several. */
  readonly connectionType: string | undefined;
  /** Aborts when the node closes. Pass it to every driver call. */
  readonly signal: AbortSignal;
  /** The package's folder in Node-RED's user directory. It may not exist yet. */
  readonly dataFolder: string;
  /** Sends a copy of a message that answers no input, as other nodes may have the same event. */
  readonly send: Send;
  /** The same without the copy, for a big message that nothing else holds. */
  readonly sendAsIs: Send;
  /** The last result, shown in the status after the connection's state. */
  readonly show: (text: string, tone?: "good" | "busy" | "bad") => void;
  /** A failure that answers no input. It reaches Catch nodes and the status. */
  readonly report: (error: unknown, message?: Message) => void;
  readonly warn: (text: string) => void;
  /** Runs when the node closes, after the signal: `onClose(driver.on(…))`. */
  readonly onClose: (action: Cancel | (() => Promise<void>)) => void;
  /** Calls `begin` when a deploy starts to stop nodes, and its result when all run again. */
  readonly duringDeploys: (begin: () => Cancel) => void;
  /** While it closes: whether the node was deleted or disabled, and will not start again. */
  readonly isRemoved: () => boolean;
  /** Leaves a value, in the flow's context, for the node that replaces this one after a deploy. */
  readonly handOver: (value: unknown) => Promise<void>;
  /** Takes what the node before this one handed over, if anything. */
  readonly takeOver: () => Promise<unknown>;
  /** The fields for a message that did not come in, as when a timer fires. */
  readonly readFields: (message: Message) => Promise<ValuesOf<F>>;
}

/** Handles one message. Its end is the message's `done()`, its failure `done(error)`. */
export type InputHandler<F extends Fields> = (
  input: ValuesOf<F>,
  message: Message,
  send: Send,
) => Promise<void> | void;

/** What all kinds of node declare. */
export interface NodeBasics<D, F extends Fields, S extends Fields> {
  /** Its help is `help/<type>.md` in its group's folder, and its icon `icons/<type>.svg`. */
  readonly type: string;
  /** Several let the user choose among their connections. */
  readonly connection?: D extends Driver
    ? ConnectionDefinition<D> | readonly ConnectionDefinition<D>[]
    : never;
  readonly fields?: F;
  /** The field that a payload stands for when it is no plain object. */
  readonly main?: keyof F & string;
  readonly settings?: S;
  /** What it keys. It is the first choice to report that one of them is not released. */
  readonly transmitters?: readonly string[];
  /** What the node will do: "tune 8291 kHz USB". Empty text leaves its type. */
  label?(form: Form): string;
}

export interface NodeSpec<D, F extends Fields, S extends Fields> extends NodeBasics<D, F, S> {
  /** The input's label. Without it the node has no input. */
  readonly input?: string | undefined;
  /** A label for each output. */
  readonly outputs: readonly string[];
  /** Markdown for `{{name}}` in the help, beside `{{inputs}}` and `{{settings}}`. */
  readonly helpParts?: Readonly<Record<string, string>>;
  /** What its `command` field offers, for the report of the nodes. */
  readonly commands?: AnyCommands;
  /** Runs on deploy. If it throws, the node reports that and fails every input. */
  start(context: NodeContext<D, F, S>): InputHandler<F> | void;
}

/** A declared node, with the types of its driver and fields forgotten. */
export interface NodeDefinition {
  readonly kind: "node";
  readonly type: string;
  readonly connections: readonly ConnectionDefinition[];
  readonly fields: Fields;
  readonly main?: string;
  readonly settings: Fields;
  readonly transmitters?: readonly string[];
  readonly input?: string | undefined;
  readonly outputs: readonly string[];
  readonly helpParts?: Readonly<Record<string, string>>;
  readonly commands?: AnyCommands;
  label?(form: Form): string;
  start(context: NodeContext<unknown, Fields, Fields>): InputHandler<Fields> | void;
}

/** The nodes of one palette category. Each `nodes/<group>/index.ts` exports one as `group`. */
export interface NodeGroup {
  readonly category: string;
  readonly color: string;
  readonly definitions: readonly (NodeDefinition | ConnectionDefinition)[];
}

export function defineNode<
  D = undefined,
  const F extends Fields = NoFields,
  const S extends Fields = NoFields,
>(spec: NodeSpec<D, F, S>): NodeDefinition {
  const { connection, fields = {}, settings = {} } = spec;
  const connections: readonly ConnectionDefinition[] = [connection ?? []].flat();
  // The run time builds each context from these very tables, so it has the declared types.
  const start = spec.start.bind(spec) as NodeDefinition["start"];
  return { ...spec, kind: "node", connections, fields, settings, start };
}
