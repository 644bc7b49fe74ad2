export type LinkState =
  | { readonly status: "connecting" | "connected" | "closed" }
  | { readonly status: "disconnected"; readonly reason: string };

export interface TracedFrame {
  readonly direction: "sent" | "received";
  readonly hex: string;
  readonly meaning: string;
  readonly time: Date;
}

export type ReleaseReason = "requested" | "time-limit" | "closed" | "reconnect" | "failure";

/** The events that every driver has. */
export interface LinkEvents {
  state: LinkState;
  frame: TracedFrame;
  /** Something went wrong that belongs to no call. */
  warning: string;
  keyed: { readonly transmitter: string };
  released: { readonly transmitter: string; readonly reason: ReleaseReason };
  /** A release is not confirmed, so the device may be transmitting. It is also a `warning`. */
  unreleased: { readonly transmitter: string; readonly message: string };
}

/** How the link sends its driver's events. */
export interface LinkObserver {
  emit<Name extends keyof LinkEvents>(name: Name, payload: LinkEvents[Name]): void;
  isTraced(): boolean;
}
