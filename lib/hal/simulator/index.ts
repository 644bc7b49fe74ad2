export type { SimulatedModem } from "./modem";
export { HalSimulator, type HalSimulatorOptions } from "./simulator";
