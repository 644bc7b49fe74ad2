import type { LinkEvents } from "../link/events";
import type { SkantiMeters, SkantiStep } from "./types";

export interface SkantiEvents extends LinkEvents {
  /** The SWR has risen above 4, or has fallen below it again. */
  swr: { readonly highSwr: boolean };
  /** The radio has reduced its power to protect itself, or has restored it. */
  power: { readonly reducedPower: boolean };
  /** An antenna tuning has failed, or one has succeeded after a failure. */
  tuner: { readonly tunerFailed: boolean };
  /** A reading has changed, while `startMonitor` runs. */
  meters: SkantiMeters;
  /** A scan has reached a channel. */
  step: SkantiStep;
  /** The control unit is restarting, of itself or because it was told to. */
  reset: { readonly requested: boolean };
}
