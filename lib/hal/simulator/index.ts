export type { HalSimulatedModem } from "./modem";
export { HalSimulator, type HalSimulatorOptions } from "./simulator";
export type {
  HalSimulatedChannel,
  HalSimulatedDemodulator,
  HalSimulatedError,
  HalSimulatedModulator,
  HalSimulatedSide,
  HalSimulatedSignal,
  HalSimulatedState,
  HalSimulatedSwitch,
  HalSimulatedTest,
} from "./state";
