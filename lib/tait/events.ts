import type { Emit } from "../core/emitter";
import type { LinkEvents } from "../link/events";
import type {
  TaitCall,
  TaitChannel,
  TaitErrorReport,
  TaitProgress,
  TaitUnknownMessage,
} from "./codec/replies";
import type { TaitPosition } from "./positions/position";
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
  /** Present if the SDM is a position report. Its emergency bit sets `emergency` too. */
  readonly position?: TaitPosition;
}

export interface TaitSdmLoss extends TaitSdmOrigin {
  /** A sentence for the user. */
  readonly reason: string;
}

export interface TaitEmergency {
  /**
   * An incoming emergency call, this radio's own emergency mode, or a position report with the
   * emergency bit and no emergency RING. A report is seen only while SDMs are being read.
   */
  readonly source: "call" | "mode" | "position";
  /** False only when emergency mode ends. */
  readonly active: boolean;
  readonly from: string | null;
  /** Present if the source is `position`. */
  readonly position?: TaitPosition;
}

export interface TaitEvents extends LinkEvents {
  /** While nothing listens to this, the radio's SDM buffer is left alone, except by `locate`. */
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
