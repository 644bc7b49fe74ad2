// The part of Node-RED's run-time API that the nodes use.
import type { Message, Send } from "../message";

export type NodeConfig = Readonly<Record<string, unknown>>;

export interface NodeStatus {
  readonly fill?: "green" | "yellow" | "red" | "blue";
  readonly shape?: "dot" | "ring";
  readonly text?: string;
}

export type Done = (error?: Error) => void;

export interface RedNode {
  readonly id: string;
  readonly credentials?: Readonly<Record<string, unknown>> | undefined;
  on(event: "input", listener: (message: Message, send: Send, done: Done) => void): void;
  on(event: "close", listener: (isRemoved: boolean, done: Done) => void): void;
  send: Send;
  status(status: NodeStatus): void;
  context(): {
    readonly flow: {
      get(key: string, callback: (error: unknown, value: unknown) => void): void;
      set(key: string, value: unknown, callback: (error: unknown) => void): void;
    };
  };
  log(text: string): void;
  warn(text: string): void;
  error(error: Error | string, message?: Message): void;
}

export type RouteHandler = (
  request: { readonly body?: unknown },
  response: { json(body: unknown): void },
) => void;

export interface Red {
  readonly nodes: {
    createNode(node: RedNode, config: NodeConfig): void;
    registerType(
      type: string,
      constructor: (this: RedNode, config: NodeConfig) => void,
      options?: { readonly credentials: object },
    ): void;
    eachNode(visit: (config: NodeConfig) => void): void;
    getNode(id: string): RedNode | null | undefined;
  };
  readonly util: {
    cloneMessage<T>(message: T): T;
    evaluateNodeProperty(
      value: unknown,
      type: string,
      node: RedNode,
      message: Message,
      callback: (error: unknown, value: unknown) => void,
    ): void;
  };
  readonly events: { on(event: "flows:stopping" | "flows:started", listener: () => void): void };
  readonly settings: { readonly userDir?: string };
  readonly auth: { needsPermission(permission: string): RouteHandler };
  readonly httpAdmin: Record<"get" | "post", (path: string, ...handlers: RouteHandler[]) => void>;
}
