import { randomUUID } from "node:crypto";
import { setTimeout as delay } from "node:timers/promises";
import type { Message } from "../../nodes/framework";
import type { NodeStatus } from "../../nodes/framework/runtime/red";
import type { FlowEvent } from "./observe";

export type FlowNode = { readonly id: string; readonly type: string } & Record<string, unknown>;

type EventOf<Kind> = Extract<FlowEvent, { kind: Kind }>;
type Matcher = (message: Message) => unknown;

const WAIT_LIMIT_MS = 40_000;
const LOOK_EVERY_MS = 10;

/** Waits until `look` finds something. If it never does, the error quotes `what`. */
export async function eventually<T>(
  what: string | (() => string),
  look: () => T | undefined | false | Promise<T | undefined | false>,
  limitMs: number = WAIT_LIMIT_MS,
): Promise<T> {
  const deadline = performance.now() + limitMs;
  for (;;) {
    const found = await look();
    if (found !== undefined && found !== false) return found;
    if (performance.now() > deadline) {
      throw new Error(`Waited in vain for ${typeof what === "string" ? what : what()}`);
    }
    await delay(LOOK_EVERY_MS);
  }
}

/**
 * Adds what Node-RED needs to a bare list of nodes: a tab, positions, and wires. A node without
 * wires would send nothing.
 */
export function completeFlow(nodes: readonly FlowNode[]): readonly FlowNode[] {
  if (nodes.some(({ type }) => type === "tab")) return nodes;
  const wires = [["nowhere"], ["nowhere"], ["nowhere"]];
  const placed = nodes.map((node, index) =>
    /-(connection|broker)$/.test(node.type)
      ? node
      : {
          z: "tab",
          x: 200 + 260 * Math.floor(index / 12),
          y: 40 + 60 * (index % 12),
          wires,
          ...node,
        },
  );
  return [{ id: "tab", type: "tab", label: "Test" }, ...placed];
}

/** What has happened in a Node-RED, in this process or another, and ways to wait for more. */
export abstract class WatchedFlow {
  events: FlowEvent[] = [];
  private readonly taken = new WeakSet<FlowEvent>();

  /** Gives a node a message. An Inject node takes it as a click on its button. */
  abstract inject(id: string, message?: Message): void;

  /** Gives a node a message, and returns it as the node left it. Fails as the node does. */
  async send(id: string, message: Message = {}): Promise<Message> {
    const _msgid = randomUUID();
    this.inject(id, { ...message, _msgid });
    const done = await this.until(`${id} to finish`, () =>
      this.all("done", id).find((event) => event.message._msgid === _msgid),
    );
    if (done.error) throw Object.assign(new Error(done.error.message), { code: done.error.code });
    return done.message;
  }

  all<Kind extends FlowEvent["kind"]>(kind: Kind, id?: string): EventOf<Kind>[] {
    return this.events.filter(
      (event): event is EventOf<Kind> => event.kind === kind && event.id === (id ?? event.id),
    );
  }

  /** All that a node has sent from an output so far. */
  sent(id: string, port: number = 0): Message[] {
    return this.all("sent", id).flatMap((event) => (event.port === port ? [event.message] : []));
  }

  /** All that has reached a node so far, such as a Debug node. */
  received(id: string): Message[] {
    return this.all("received", id).map(({ message }) => message);
  }

  /** The first matching message from any output that no earlier call has returned. */
  nextSent(id: string, matches?: Matcher): Promise<Message> {
    return this.next("sent", id, matches);
  }

  nextReceived(id: string, matches?: Matcher): Promise<Message> {
    return this.next("received", id, matches);
  }

  /** Waits until the node's status text matches. */
  status(id: string, text: RegExp): Promise<NodeStatus> {
    const current = (): NodeStatus | undefined => this.all("status", id).at(-1)?.status;
    return this.until(
      () => `the status ${text} of ${id}, which is ${JSON.stringify(current())}`,
      () => text.test(current()?.text ?? "") && current(),
    );
  }

  /** The warnings and errors in the log. */
  complaints(): string[] {
    return this.all("log").flatMap(({ level, text }) => (level === "info" ? [] : [text]));
  }

  /** Like `eventually`, but the error also quotes the latest warnings and errors of the log. */
  until<T>(
    what: string | (() => string),
    look: () => T | undefined | false | Promise<T | undefined | false>,
    limitMs?: number,
  ): Promise<T> {
    const log = (): string => this.complaints().slice(-8).join("\n");
    return eventually(() => `${typeof what === "string" ? what : what()}\n${log()}`, look, limitMs);
  }

  private async next(kind: "sent" | "received", id: string, matches?: Matcher): Promise<Message> {
    const { message } = await this.until(`a message ${kind} by ${id}`, () => {
      const found = this.all(kind, id).find(
        (event) => !this.taken.has(event) && (!matches || matches(event.message)),
      );
      if (found) this.taken.add(found);
      return found;
    });
    return message;
  }
}
