export type { DscCallRequest, DscSimulatedKind } from "./request";
export { type DscSimulatedCall, type DscSimulationOptions, simulateDscCall } from "./simulator";
