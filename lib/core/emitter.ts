import type { Cancel } from "./clock";
import { messageOf } from "./errors";

export type Listener<Payload> = (payload: Payload) => unknown;

/** An emitter's `emit`, for a part that sends events in its name. */
export type Emit<Events> = <Name extends keyof Events>(name: Name, payload: Events[Name]) => void;

/**
 * Typed events. A listener that fails stops neither the others nor the sender. It is told of in
 * the event `warning`, which is text wherever it exists, or else in a warning of the process.
 */
export class Emitter<Events> {
  private readonly listeners = new Map<PropertyKey, readonly Listener<never>[]>();

  /** Returns the function that removes the listener again. */
  on<Name extends keyof Events>(name: Name, listener: Listener<Events[Name]>): Cancel {
    this.listeners.set(name, [...(this.listeners.get(name) ?? []), listener]);
    return () => this.off(name, listener);
  }

  off<Name extends keyof Events>(name: Name, listener: Listener<Events[Name]>): void {
    const others = this.listeners.get(name)?.filter((each) => each !== listener);
    this.listeners.set(name, others ?? []);
  }

  listenerCount(name: keyof Events): number {
    return this.listeners.get(name)?.length ?? 0;
  }

  protected emit<Name extends keyof Events>(name: Name, payload: Events[Name]): void {
    this.tell(name, payload);
  }

  private tell(name: PropertyKey, payload: unknown): void {
    for (const listener of this.listeners.get(name) ?? []) {
      try {
        const result = (listener as Listener<unknown>)(payload);
        if (result instanceof Promise) result.catch((error: unknown) => this.warn(name, error));
      } catch (error) {
        this.warn(name, error);
      }
    }
  }

  private warn(name: PropertyKey, error: unknown): void {
    const failed = `A listener for "${String(name)}" failed, and may have lost that event`;
    const text = `${failed}: ${messageOf(error)}`;
    if (name !== "warning" && this.listeners.get("warning")?.length) this.tell("warning", text);
    else process.emitWarning(text);
  }
}
