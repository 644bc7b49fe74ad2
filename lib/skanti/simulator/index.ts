export { SkantiCuSimulator, type SkantiCuSimulatorOptions } from "./cu";
export type { SimulatedMemory } from "./cu-keypad";
export type { SecondFunctionKeys } from "./cu-second-functions";
export {
  type SimulatedAlarm,
  type SimulatedTransmission,
  SkantiSimulator,
  type SkantiSimulatorOptions,
} from "./simulator";
export type { SimulatedConfiguration, SimulatedSettings } from "./transceiver";
export { SkantiTuSimulator, type SkantiTuSimulatorOptions } from "./tu";
