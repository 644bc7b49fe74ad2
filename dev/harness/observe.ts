import type { EventEmitter } from "node:events";
import type { Message } from "../../nodes/framework";
import type { NodeStatus } from "../../nodes/framework/runtime/red";

export interface Failure {
  readonly code: string | undefined;
  readonly message: string;
}

/** Something that happened in a running Node-RED. `at` is the time of day in ms, with fractions. */
export type FlowEvent = { readonly id: string; readonly at: number } & (
  | { readonly kind: "sent"; readonly port: number; readonly message: Message }
  | { readonly kind: "received"; readonly message: Message }
  | { readonly kind: "done"; readonly message: Message; readonly error: Failure | undefined }
  | { readonly kind: "status"; readonly status: NodeStatus }
  | { readonly kind: "log"; readonly level: "error" | "warn" | "info"; readonly text: string }
);

interface LogEntry {
  readonly level: number;
  readonly id?: string;
  readonly msg: unknown;
}

interface Hooks {
  onSend: (events: { msg: Message; source: { id: string; port: number } }[]) => void;
  onReceive: (event: { msg: Message; destination: { id: string } }) => void;
  onComplete: (event: { msg: Message; node: { id: string }; error?: unknown }) => void;
}

/** The part of the `node-red` module that the harness uses. */
export interface Runtime {
  readonly hooks: {
    add<Name extends keyof Hooks>(name: `${Name}.harness`, hook: Hooks[Name]): void;
    remove(name: string): void;
  };
  readonly events: EventEmitter;
  readonly log: Record<
    "addHandler" | "removeHandler",
    (handler: { emit(name: string, entry: LogEntry): void }) => void
  >;
  readonly util: { cloneMessage(message: Message): Message };
  readonly nodes: { getNode(id: string): { receive(message: Message): void } | undefined };
}

const LEVELS: Readonly<Record<number, "error" | "warn" | "info">> = {
  10: "error",
  20: "error",
  30: "warn",
  40: "info",
};

function failureOf(error: unknown): Failure | undefined {
  if (!error) return undefined;
  const { code, message } = error as Partial<Failure>;
  return { code, message: message ?? JSON.stringify(error) };
}

/** Reports all that happens in a run time, until the returned function is called. */
export function observe(RED: Runtime, report: (event: FlowEvent) => void): () => void {
  const now = (): number => performance.timeOrigin + performance.now();
  const copy = (message: Message): Message => RED.util.cloneMessage(message);

  RED.hooks.add<"onSend">("onSend.harness", (events) => {
    const at = now();
    // Node-RED gives an event for each wire, but a message is reported once for each output.
    const seen = new Map<Message, Set<number>>();
    for (const { msg, source } of events) {
      if (seen.get(msg)?.has(source.port)) continue;
      seen.set(msg, (seen.get(msg) ?? new Set<number>()).add(source.port));
      report({ kind: "sent", id: source.id, at, port: source.port, message: copy(msg) });
    }
  });
  RED.hooks.add<"onReceive">("onReceive.harness", ({ msg, destination }) =>
    report({ kind: "received", id: destination.id, at: now(), message: copy(msg) }),
  );
  RED.hooks.add<"onComplete">("onComplete.harness", ({ msg, node, error }) =>
    report({ kind: "done", id: node.id, at: now(), message: copy(msg), error: failureOf(error) }),
  );
  const onStatus = ({ id, status = {} }: { id: string; status?: NodeStatus }): void =>
    report({ kind: "status", id, at: now(), status });
  RED.events.on("node-status", onStatus);
  const logHandler = {
    emit(_name: string, { level, id = "", msg }: LogEntry): void {
      const name = LEVELS[level];
      if (name) report({ kind: "log", id, at: now(), level: name, text: String(msg) });
    },
  };
  RED.log.addHandler(logHandler);

  return () => {
    RED.hooks.remove("*.harness");
    RED.events.off("node-status", onStatus);
    RED.log.removeHandler(logHandler);
  };
}
