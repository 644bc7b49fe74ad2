import type { RadioError } from "../core/errors";
import type { AlarmPosition, AlarmRange } from "./position";

/**
 * Why an alarm was raised. Besides what can be chosen, `flow` is an alarm that was given as
 * `{id, text}`, `flood` stands for those beyond the limit, and `storage` for stored alarms that
 * could not be read.
 */
export type AlarmCause =
  | "distress"
  | "urgency"
  | "safety"
  | "emergency"
  | "navtex"
  | "damaged"
  | "deaf"
  | "flow"
  | "flood"
  | "storage";

/** Where an alarm comes from. */
export type AlarmSource = "dsc" | "tait" | "navtex" | "flow" | "fault";

/** What is known of a casualty. What is unknown, or does not apply, is null. */
export interface AlarmFacts {
  /** An MMSI, a Tait's identity, a NAVTEX message's header, a deaf watch's name, or a flood's cause. */
  readonly casualty: string | null;
  /** The name that a DSC call's expansion gives. */
  readonly vesselName: string | null;
  /** The nature of the distress, as in a DSC call. */
  readonly nature: string | null;
  readonly personsOnBoard: number | null;
  readonly position: AlarmPosition | null;
  /** When the position was taken: HH:MM in UTC. */
  readonly positionTime: string | null;
  /** Where to listen, in Hz. */
  readonly frequency: number | null;
  /** The mode to listen in: `usb` or `fm` after a DSC call. */
  readonly mode: string | null;
  /** True if the call did not tell where to listen, so that it is 2182 kHz or channel 16. */
  readonly frequencyAssumed: boolean;
  /** The text of a NAVTEX message, an SDM, a fault, or a flow's own alarm. */
  readonly message: string | null;
  /** The station that has last relayed the alert. */
  readonly relayedBy: string | null;
  /** The station that has acknowledged the alert on the air. */
  readonly answeredBy: string | null;
}

/** The course of an alarm. Times are ISO 8601, in UTC. */
export interface AlarmHistory {
  /** It is made from the casualty, and differs from that of every other open alarm. */
  readonly id: string;
  readonly cause: AlarmCause;
  /** How many calls or messages have told of it. */
  readonly count: number;
  readonly raisedAt: string;
  /** When the last call or message came that told of the trouble. A position alone does not count. */
  readonly updatedAt: string;
  /** The alarm sounds while this is null. */
  readonly acknowledgedAt: string | null;
  /** When the casualty took its alert back, or a deaf watch came back. It silences nothing. */
  readonly cancelledAt: string | null;
}

export interface Alarm extends AlarmHistory, AlarmFacts {
  readonly source: AlarmSource;
  /** The `casualty` of a DSC alarm, under the name that a call has for it. */
  readonly mmsi: string | null;
  /** At most 32 characters of Latin-1, so that it fits an SDM. */
  readonly text: string;
  /** All that is known, as one line for a person. */
  readonly summary: string;
  /** It needs both the casualty's position and the own. */
  readonly range: AlarmRange | null;
}

/** What has happened to an alarm. `restored` follows a restart, for each that was open. */
export type AlarmChangeKind =
  "raised" | "updated" | "acknowledged" | "cancelled" | "cleared" | "restored";

export interface AlarmChange {
  readonly change: AlarmChangeKind;
  /** ISO 8601, in UTC. */
  readonly time: string;
  /** What acknowledged or cleared it: `message`, `button`, `mqtt`, `limit`, or the caller's word. */
  readonly by: string | null;
  readonly alarm: Alarm;
  /** All alarms that are open after the change, the oldest first. */
  readonly open: readonly Alarm[];
}

export interface AlarmEvents {
  /** Once for each new alarm, and not again after a restart. It is the one to call out a crew on. */
  alarm: Alarm;
  /** Whether any alarm is unacknowledged: on a change, and every `repeatSeconds` while it is. */
  siren: boolean;
  change: AlarmChange;
  /** A failing disk, unreadable stored alarms, or an `alarm` event that a kill may have cut off. */
  fault: RadioError;
  /** The disk works again. */
  recovered: undefined;
  warning: string;
}
