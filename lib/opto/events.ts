import type { LinkEvents } from "../link/events";

/** Where an event was heard. */
export interface OptoEventSource {
  /** The receiver's address, such as `80`. */
  readonly address: string;
  /** In Hz. Null under LOCAL control, where the receiver does not tell it. */
  readonly frequency: number | null;
}

/** The CTCSS tone in Hz and the DCS code on a signal. Each is null while there is none. */
export interface OptoTones {
  readonly ctcss: number | null;
  readonly dcs: string | null;
}

/** A receiver gives these while it is watched, and during a scan's hits. */
export interface OptoEvents extends LinkEvents {
  squelch: OptoEventSource & { readonly open: boolean; readonly signalDbm: number | null };
  /** The tone in Hz, or null when it has ended. */
  ctcss: OptoEventSource & { readonly ctcss: number | null };
  dcs: OptoEventSource & { readonly dcs: string | null };
  /** One digit. */
  dtmf: OptoEventSource & { readonly dtmf: string };
  /** Digits were lost: in the receiver's full buffer, or in a damaged answer. */
  overrun: OptoEventSource & { readonly cause: "buffer-full" | "noise" };
}
