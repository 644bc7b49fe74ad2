// Runs inside a Node-RED that `NodeRed` has started, loaded by its settings file.
import { runInThisContext } from "node:vm";
import { messageOf } from "../../lib/core/errors";
import type { Message } from "../../nodes/framework";
import { type FlowEvent, observe, type Runtime } from "./observe";

export type Order =
  | { readonly kind: "stop" }
  | { readonly kind: "inject"; readonly id: string; readonly message: Message }
  | {
      readonly kind: "evaluate";
      readonly call: number;
      readonly source: string;
      readonly argument: unknown;
    };

export type Report =
  | FlowEvent
  | { readonly kind: "started" }
  | {
      readonly kind: "answer";
      readonly call: number;
      readonly value?: unknown;
      readonly error?: string;
    };

function report(what: Report): void {
  if (!process.connected) return;
  try {
    process.send?.(what);
  } catch {
    // A message that holds a function or a socket cannot be cloned, so it goes as JSON.
    process.send?.(JSON.parse(JSON.stringify(what)));
  }
}

async function evaluate(RED: Runtime, source: string, argument: unknown): Promise<unknown> {
  const inside = runInThisContext(`(${source})`) as (scope: object, argument: unknown) => unknown;
  return inside({ RED, require }, argument);
}

export function attachAgent(RED: Runtime, isWatched: boolean): void {
  // Observing starts a turn later, because Node-RED sets up its log after reading its settings, and
  // that drops all log handlers.
  if (isWatched) setImmediate(() => observe(RED, report));
  RED.events.on("flows:started", () => report({ kind: "started" }));
  // On Windows a real signal would end the process at once, with its transmitters keyed. Node-RED
  // listens for the event only once it has read its settings, and has no flows before that.
  const stop = (): void => void (process.emit("SIGTERM") || process.exit());
  process.on("disconnect", stop);
  process.on("message", (order: Order) => {
    if (order.kind === "stop") return stop();
    if (order.kind === "inject") return RED.nodes.getNode(order.id)?.receive(order.message);
    const { call, source, argument } = order;
    evaluate(RED, source, argument).then(
      (value) => report({ kind: "answer", call, value }),
      (error: unknown) => report({ kind: "answer", call, error: messageOf(error) }),
    );
  });
}
