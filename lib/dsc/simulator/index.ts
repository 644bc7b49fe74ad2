export type { DscCallRequest, DscSimulatedKind, DscSimulatedNature } from "./request";
export { type DscSimulatedCall, type DscSimulationOptions, simulateDscCall } from "./simulator";
