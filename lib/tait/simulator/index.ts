export { TaitAir } from "./air";
export type { TaitConditions, TaitSettings } from "./board";
export type { TaitRefusal } from "./frames";
export type { TaitProgramming } from "./programming";
export { TaitSimulator, type TaitSimulatorOptions } from "./simulator";
export type { TaitDialledCall, TaitSentSdm } from "./records";
export type { TaitIncomingCall } from "./reporter";
export type { TaitIncomingSdm } from "./sdm";
