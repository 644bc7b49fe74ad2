import type { Cancel } from "./clock";
import { messageOf } from "./errors";
import { refuseMissing } from "./values";

export type Listener<Payload> = (payload: Payload) => unknown;

/** An emitter's `emit`, for a part that sends events in its name. */
export type Emit<Events> = <Name extends keyof Events>(name: Name, payload: Events[Name]) => void;

function refuseMissingListener(name: unknown, listener: unknown): void {
  refuseMissing(name, "name", "the name of an event");
  refuseMissing(listener, "listener", "a function");
}

/**
 * Typed events. A listener that fails stops neither the others nor the sender. Its failure is sent
 * as the event `warning`, or as a warning of the process if that event has no listener.
 */
export class Emitter<Events> {
  private readonly listeners = new Map<PropertyKey, readonly Listener<never>[]>();
  /** The listener that was given to `once`, by the wrapper that stands for it. */
  private readonly wrapped = new WeakMap<Listener<never>, Listener<never>>();

  // Node's `events.once` needs only `once` and `removeListener`, but its types ask for a whole
  // EventEmitter or EventTarget. These three satisfy them, and cannot be called.
  declare readonly addEventListener: never;
  declare readonly removeEventListener: never;
  declare readonly dispatchEvent: never;

  /** Adds a listener, and returns the function that removes it again. */
  on<Name extends keyof Events>(name: Name, listener: Listener<Events[Name]>): Cancel {
    refuseMissingListener(name, listener);
    this.listeners.set(name, [...(this.listeners.get(name) ?? []), listener]);
    return () => this.off(name, listener);
  }

  /** As `on`, but for the next event only. */
  once<Name extends keyof Events>(name: Name, listener: Listener<Events[Name]>): Cancel {
    refuseMissingListener(name, listener);
    const wrapper: Listener<Events[Name]> = (payload) => {
      this.off(name, wrapper);
      return listener(payload);
    };
    this.wrapped.set(wrapper, listener);
    return this.on(name, wrapper);
  }

  /** Removes a listener that was given to `on` or `once`. */
  off<Name extends keyof Events>(name: Name, listener: Listener<Events[Name]>): void {
    const isOther = (each: Listener<never>): boolean =>
      each !== listener && (this.wrapped.get(each) ?? each) !== listener;
    this.listeners.set(name, this.listeners.get(name)?.filter(isOther) ?? []);
  }

  /** The same as `off`, under the name that Node's `events.once` and `events.on` call. */
  removeListener<Name extends keyof Events>(name: Name, listener: Listener<Events[Name]>): void {
    this.off(name, listener);
  }

  /** How many listeners the event has. */
  listenerCount(name: keyof Events): number {
    return this.listeners.get(name)?.length ?? 0;
  }

  /** Calls the event's listeners, in the order in which they were added. */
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
