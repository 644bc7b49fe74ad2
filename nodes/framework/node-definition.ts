import type { BrokerOptions } from "../../lib/bridge";
import type { Cancel } from "../../lib/core/clock";
import type { RadioError } from "../../lib/core/errors";
import type { Driver } from "../../lib/link/driver";
import type { BrokerDefinition } from "./broker-definition";
import type { AnyCommands } from "./command";
import type { ConnectionDefinition } from "./connection-definition";
import type { Fields, Form, NoFields, ValuesOf } from "./field";
import type { Message, Send } from "./message";
import type { EditorAnswerer, SearchAnswer } from "./routes";

/** What a running node can use. */
export interface NodeContext<D, F extends Fields, S extends Fields> {
  readonly id: string;
  /** The id of the tab that the node runs on, also from inside a subflow. */
  readonly tab: string;
  /** The node's properties as they stand in the flow. */
  readonly config: Readonly<Record<string, unknown>>;
  readonly settings: ValuesOf<S>;
  readonly driver: D;
  /** The type of the chosen connection, for a node that takes several. */
  readonly connectionType: string | undefined;
  /** The chosen broker of a node that has `usesBroker`. It throws if there is none to be had. */
  readonly useBroker: () => BrokerOptions;
  /** Aborts when the node closes. Pass it to every driver call. */
  readonly signal: AbortSignal;
  /** The package's folder in Node-RED's user directory. It may not exist yet. */
  readonly dataFolder: string;
  /**
   * Sends a message that answers no input. It sends a copy, since other nodes may have been given
   * the same event object.
   */
  readonly send: Send;
  /** Like `send` but without the copy, for a big message that nothing else refers to. */
  readonly sendAsIs: Send;
  /**
   * The last result, shown in the status after the connection's state. With the tone `down` it is
   * shown alone, as an outage of something other than the device, and with `waiting` as the
   * time before its first sign of life.
   */
  readonly show: (text: string, tone?: "good" | "busy" | "bad" | "down" | "waiting") => void;
  /** A failure that answers no input. It reaches Catch nodes and the status. */
  readonly report: (error: unknown, message?: Message) => void;
  readonly warn: (text: string) => void;
  /**
   * Registers an action for when the node closes, after `signal` has aborted:
   * `onClose(driver.on(…))`.
   */
  readonly onClose: (action: Cancel | (() => Promise<void>)) => void;
  /**
   * Calls `begin` when a deploy starts to stop nodes, and calls the function that `begin` returned
   * once the flows run again.
   */
  readonly duringDeploys: (begin: () => Cancel) => void;
  /** Acts at once or, during a start or a deploy, when all nodes have started. */
  readonly whenFlowsRun: (action: () => void) => void;
  /** Answers what the node's button or form posts to the route `ask`. */
  readonly answerEditor: (answer: EditorAnswerer) => void;
  /**
   * Has a closing connection wait for `finish`, for some seconds at most, and not at all while a
   * transmitter is keyed.
   */
  readonly beforeConnectionCloses: (finish: () => Promise<void>) => void;
  /** Every node of all flows as it is saved, disabled ones too. */
  readonly flowNodes: () => readonly Readonly<Record<string, unknown>>[];
  /** Tells a closing node whether it was deleted or disabled, and so will not start again. */
  readonly isRemoved: () => boolean;
  /** Leaves a value, in the flow's context, for the node that replaces this one after a deploy. */
  readonly handOver: (value: unknown) => Promise<void>;
  /** Takes what the node before this one handed over, if anything. */
  readonly takeOver: () => Promise<unknown>;
  /**
   * Reads the fields outside an input handler, as when a timer fires. A value in `given` takes the
   * place of what the form or the message has.
   */
  readonly readFields: (
    message: Message,
    given?: Readonly<Record<string, unknown>>,
  ) => Promise<ValuesOf<F>>;
}

/**
 * Handles one message. When it finishes, Node-RED's `done()` is called, or `done(error)` if it
 * fails.
 */
export type InputHandler<F extends Fields> = (
  input: ValuesOf<F>,
  message: Message,
  send: Send,
) => Promise<void> | void;

/** Something that only one node can have. The node that had it first keeps it. */
export interface Exclusive {
  readonly key: string;
  /** A node that does not run keeps it too, as long as it has the same value in this property. */
  readonly keptBy?: string;
  /** The second node's error, given the name of the first. */
  refusal(first: string): RadioError;
}

/** What is known of a node before it starts, and before its connection opens the port. */
export interface Prospect<S extends Fields> {
  readonly settings: ValuesOf<S>;
  /** The connection's port. Each plain `sim` has a name of its own here. */
  readonly port: string | undefined;
  readonly useBroker: () => BrokerOptions;
}

/** The message to read the fields from, or the status that says why there is nothing to do. */
export type Screening = { readonly read: Message } | { readonly passOver: string };

/** What all kinds of node declare. */
export interface NodeBasics<D, F extends Fields, S extends Fields> {
  /** Its help is `help/<type>.md` in its group's folder, and its icon `icons/<type>.svg`. */
  readonly type: string;
  /**
   * The type of connection that the node uses. With a list, the user may choose any of those types.
   */
  readonly connection?: D extends Driver
    ? ConnectionDefinition<D> | readonly ConnectionDefinition<D>[]
    : never;
  /** The node also runs with no connection chosen. Its `driver` is then undefined. */
  readonly isConnectionOptional?: boolean;
  /** Gives the node the property `broker`, which names a `radio-broker`. */
  readonly usesBroker?: boolean | "optional";
  /** A wrong setting is reported and takes its default, in place of keeping the node from starting. */
  readonly mustRun?: boolean;
  readonly fields?: F;
  /** The field that takes the whole payload, when the payload is not a plain object. */
  readonly main?: keyof F & string;
  readonly settings?: S;
  /**
   * The transmitters that the node keys. If one of them cannot be released, this node is preferred
   * to others for reporting that.
   */
  readonly transmitters?: readonly string[];
  /**
   * The node's label, which says what it will do: "tune 8291 kHz USB". If it is empty, the node's
   * type is shown.
   */
  label?(form: Form): string;
  /** The node does not start while another has one of these. It tries again after each deploy. */
  exclusive?(prospect: Prospect<S>): readonly Exclusive[];
  /** Looks at a message before the fields are read from it. */
  screen?(message: Message, config: Readonly<Record<string, unknown>>): Screening;
}

export interface NodeSpec<D, F extends Fields, S extends Fields> extends NodeBasics<D, F, S> {
  /** The input's label. Without it the node has no input. */
  readonly input?: string | undefined;
  /** A label for each output. */
  readonly outputs: readonly string[];
  /** Gives the node the route `ask`, on which the editor reaches `answerEditor`. */
  readonly answersEditor?: boolean;
  /** Gives the node the route `search`, on which its form finds what there is to choose from. */
  readonly search?: () => Promise<SearchAnswer["found"]>;
  /** Markdown for `{{name}}` in the help, beside `{{inputs}}` and `{{settings}}`. */
  readonly helpParts?: Readonly<Record<string, string>>;
  /** The commands that the node's `command` field offers, for the report in `api/nodes.md`. */
  readonly commands?: AnyCommands;
  /** Runs on deploy. If it throws, the node reports that and fails every input. */
  start(context: NodeContext<D, F, S>): InputHandler<F> | void;
}

/** A declared node, with the types of its driver and fields forgotten. */
export interface NodeDefinition {
  readonly kind: "node";
  readonly type: string;
  readonly connections: readonly ConnectionDefinition[];
  readonly isConnectionOptional?: boolean;
  readonly usesBroker?: boolean | "optional";
  readonly mustRun?: boolean;
  readonly fields: Fields;
  readonly main?: string;
  readonly settings: Fields;
  readonly transmitters?: readonly string[];
  readonly input?: string | undefined;
  readonly outputs: readonly string[];
  readonly answersEditor?: boolean;
  readonly search?: () => Promise<SearchAnswer["found"]>;
  readonly helpParts?: Readonly<Record<string, string>>;
  readonly commands?: AnyCommands;
  label?(form: Form): string;
  exclusive?(prospect: Prospect<Fields>): readonly Exclusive[];
  screen?(message: Message, config: Readonly<Record<string, unknown>>): Screening;
  start(context: NodeContext<unknown, Fields, Fields>): InputHandler<Fields> | void;
}

/** The nodes of one palette category. Each `nodes/<group>/index.ts` exports one as `group`. */
export interface NodeGroup {
  readonly category: string;
  readonly color: string;
  readonly definitions: readonly (NodeDefinition | ConnectionDefinition | BrokerDefinition)[];
}

export function defineNode<
  D = undefined,
  const F extends Fields = NoFields,
  const S extends Fields = NoFields,
>(spec: NodeSpec<D, F, S>): NodeDefinition {
  const { connection, fields = {}, settings = {} } = spec;
  const connections: readonly ConnectionDefinition[] = [connection ?? []].flat();
  // The cast is safe, since the run time builds each context from this spec's fields and settings.
  const start = spec.start.bind(spec) as NodeDefinition["start"];
  return { ...spec, kind: "node", connections, fields, settings, start };
}
