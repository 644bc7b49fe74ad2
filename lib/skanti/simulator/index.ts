export { SkantiCuSimulator, type SkantiCuSimulatorOptions } from "./cu";
export type { SkantiSimulatedMemory } from "./cu-keypad";
export type {
  SkantiSimulatedSecondFunction,
  SkantiSimulatedSecondFunctionKeys,
} from "./cu-second-functions";
export {
  type SkantiSimulatedAlarm,
  type SkantiSimulatedTransmission,
  type SkantiSimulatedWarnings,
  SkantiSimulator,
  type SkantiSimulatorOptions,
} from "./simulator";
export type {
  SkantiSimulatedAgc,
  SkantiSimulatedConfiguration,
  SkantiSimulatedFilter,
  SkantiSimulatedFrequencyPair,
  SkantiSimulatedMode,
  SkantiSimulatedPower,
  SkantiSimulatedSettings,
  SkantiSimulatedTransceiver,
} from "./transceiver";
export { SkantiTuSimulator, type SkantiTuSimulatorOptions } from "./tu";
