import type { Emit } from "../core/emitter";
import type { LinkEvents } from "../link/events";
import type {
  TaitCall,
  TaitChannel,
  TaitErrorReport,
  TaitProgress,
  TaitUnknownMessage,
} from "./codec/replies";
import type { TaitMode } from "./values";

/** What the RING told of an SDM. Without a RING, nothing is known and the flags are false. */
export interface TaitSdmOrigin {
  readonly from: string | null;
  readonly emergency: boolean;
  readonly group: boolean;
  /** Present for an SDM to a super group, which also counts as a group. */
  readonly superGroup?: true;
  /** The destination. The radio names it only if it is not the radio's own identity. */
  readonly to?: string;
}

export interface TaitSdm extends TaitSdmOrigin {
  /** A random UUID. */
  readonly id: string;
  /** One Latin-1 character for each byte. */
  readonly text: string;
  readonly data: Buffer;
  /** ISO 8601. */
  readonly receivedAt: string;
}

export interface TaitSdmLoss extends TaitSdmOrigin {
  /** A sentence for the user. */
  readonly reason: string;
}

export interface TaitEmergency {
  /** An incoming emergency call, or this radio's own emergency mode. */
  readonly source: "call" | "mode";
  /** False only when emergency mode ends. */
  readonly active: boolean;
  readonly from: string | null;
}

export interface TaitEvents extends LinkEvents {
  /** While nothing listens to this, the radio's SDM buffer is left alone. */
  sdm: TaitSdm;
  /** While nothing listens to this, it comes as a `warning`. */
  "sdm-lost": TaitSdmLoss;
  call: TaitCall;
  emergency: TaitEmergency;
  progress: TaitProgress;
  busy: { readonly busy: boolean };
  channel: TaitChannel;
  /** An ERROR message that answers no command. */
  "radio-error": TaitErrorReport;
  unknown: TaitUnknownMessage;
  mode: { readonly mode: TaitMode };
  /** Bytes received in Transparent mode. */
  data: Buffer;
}

/** How the driver's parts send its events, and learn whether one has a listener. */
export interface Announcer {
  readonly emit: Emit<TaitEvents>;
  isHeard(name: keyof TaitEvents): boolean;
}
