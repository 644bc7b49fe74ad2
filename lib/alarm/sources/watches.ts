// A watch is a receiver, or whatever else brings calls to the alarm. One that is down is deaf.
import type { Cancel, Clock } from "../../core/clock";
import { propertiesOf } from "../../core/values";
import { lineOf, LONGEST, type Properties, type Report } from "../report";

/** A deploy or a replugged adapter takes a watch down for some seconds, which needs no alarm. */
const GRACE_MS = 10_000;
const MOST_DOWN = 1000;

export interface WatchState {
  readonly key: string;
  readonly name: string;
  /** Why it is down, or null if it hears. */
  readonly reason: string | null;
}

/** Node-RED's convention is a red ring for a node that has lost its connection. */
function stateOfStatus({ fill, shape, text, source }: Properties): WatchState | undefined {
  const { id, type, name } = propertiesOf(source);
  if (typeof id !== "string" || type === "radio-alarm") return undefined;
  const watch = { key: id, name: lineOf(name) ?? lineOf(type) ?? "watch" };
  if (fill === "green" || fill === "blue") return { ...watch, reason: null };
  if (fill !== "red" || shape !== "ring") return undefined;
  // Node-RED's own nodes give the key of a translation, such as "node-red:common.status.error".
  const reason = lineOf(text, LONGEST.message)?.replace(/^\S+\.status\./, "");
  return { ...watch, reason: reason ?? "disconnected" };
}

/** Reads a Status node's message, or the event `connection` of a `*-in` node. */
export function watchStateOf(message: Properties): WatchState | undefined {
  if (message.topic !== "connection") return stateOfStatus(propertiesOf(message.status));
  const { status, reason } = propertiesOf(message.payload);
  const { id, name } = propertiesOf(message.connection);
  const watch = { key: lineOf(id) ?? "connection", name: lineOf(name) ?? "radio" };
  if (status === "connected") return { ...watch, reason: null };
  if (status !== "disconnected") return undefined;
  return { ...watch, reason: lineOf(reason, LONGEST.message) ?? status };
}

/** Reports a watch that stays down, and its return. */
export class Watches {
  /** A watch stays here until it is back, so that a status that repeats is reported once. */
  private readonly down = new Map<string, Cancel>();

  constructor(
    private readonly clock: Clock,
    private readonly onReport: (report: Report) => void,
  ) {}

  take({ key, name, reason }: WatchState): void {
    const { down } = this;
    const id = `deaf-${lineOf(key) ?? ""}`;
    const report = { cause: "deaf", choice: "deaf", form: "status", id } as const;
    if (reason === null) {
      down.get(id)?.();
      down.delete(id);
      return this.onReport({ ...report, effect: "cancel", facts: { casualty: name } });
    }
    if (down.has(id) || down.size >= MOST_DOWN) return;
    const raise = (): void => {
      this.onReport({ ...report, effect: "raise", facts: { casualty: name, message: reason } });
    };
    down.set(id, this.clock.after(GRACE_MS, raise));
  }

  close(): void {
    for (const cancel of this.down.values()) cancel();
    this.down.clear();
  }
}
