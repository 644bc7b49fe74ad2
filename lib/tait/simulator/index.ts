export {
  TaitAir,
  type TaitAirAddressed,
  type TaitAirBurst,
  type TaitAirPoll,
  type TaitAirSdm,
  type TaitAirStation,
} from "./air";
export type { TaitConditions, TaitSettings } from "./board";
export type { TaitRefusal } from "./frames";
export type { TaitProgramming, TaitProgrammingOptions } from "./programming";
export { TaitSimulator, type TaitSimulatorOptions } from "./simulator";
export type { TaitDialledCall, TaitSentSdm } from "./records";
export type { TaitIncomingCall, TaitRingDetails } from "./reporter";
export type { TaitIncomingSdm } from "./sdm";
export type { TaitIncomingReport, TaitPlace, TaitReportForm, TaitReportOptions } from "./values";
