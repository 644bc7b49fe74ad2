import type { DscDatum, DscPositionSource } from "./expansion";
import type { DscArea, DscPosition } from "./fields";
import type {
  DscCategory,
  DscCommunication,
  DscFormat,
  DscNature,
  DscSecondTelecommand,
  DscTelecommand,
} from "./symbols";
import type { DscWorkingChannel } from "./working-channel";

/** What a call is for. Any call that is none of the others is a `call`. */
export type DscCallKind =
  | "alert"
  | "relay"
  | "acknowledgement"
  | "cancellation"
  | "position-request"
  | "position-report"
  | "test"
  | "call";

/** A received call. What is unknown, or does not apply, is null. */
export interface DscCall {
  /** `alert`, `relay`, `acknowledgement` and `cancellation` are distress traffic. */
  readonly kind: DscCallKind;
  readonly format: DscFormat | null;
  readonly category: DscCategory | null;
  /**
   * The sender, who in a relay or an acknowledgement is not the casualty. The sentence of an area
   * call names no sender.
   */
  readonly mmsi: string | null;
  /** The area that an area call addresses. */
  readonly area: DscArea | null;
  /** The casualty, who in an alert is the sender. Nature, position and time are the casualty's. */
  readonly vesselInDistress: string | null;
  readonly nature: DscNature | null;
  readonly position: DscPosition | null;
  /** When the position was taken: HH:MM in UTC. */
  readonly time: string | null;
  readonly telecommand: DscTelecommand | null;
  readonly secondTelecommand: DscSecondTelecommand | null;
  /** The kind of communication that the caller proposes for the traffic after the call. */
  readonly communication: DscCommunication | null;
  readonly acknowledgement: "requested" | "given" | "none" | null;
  readonly workingChannel: DscWorkingChannel | null;
  /**
   * The frequency that the receiver watches, in Hz. NMEA sentences do not carry it, so it is null
   * unless it was passed to `write`.
   */
  readonly dscFrequency: number | null;
  /** Where the sender's voice will be heard, in Hz. It is null if the call proposes no speech. */
  readonly voiceFrequency: number | null;
  /** The speed over ground. This and the next six keys come from an expansion. */
  readonly speedKnots: number | null;
  /** The course over ground, in degrees. */
  readonly course: number | null;
  /** The station's name or call sign. */
  readonly name: string | null;
  /** The number of persons on board. */
  readonly personsOnBoard: number | null;
  /** What the position was taken with. */
  readonly positionSource: DscPositionSource | null;
  /** The horizontal dilution of precision of the fix, up to 9.9. Lower is better. */
  readonly hdop: number | null;
  /** The geodetic datum of the position. */
  readonly datum: DscDatum | null;
  /** True if an expansion (a DSE sentence) has refined the position to decimals of a minute. */
  readonly expanded: boolean;
  /** False for a sentence that came without its checksum, and may have been cut short. */
  readonly verified: boolean;
  readonly receivedAt: string;
  readonly sentences: readonly string[];
}
