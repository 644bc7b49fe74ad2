export { SKANTI_COMMANDS, type SkantiCommand, type SkantiCommandValues } from "./control-values";
export type { SkantiControlResult } from "./control";
export { SkantiDriver } from "./driver";
export type {
  SkantiDscOptions,
  SkantiKeyOptions,
  SkantiOptions,
  SkantiScanOptions,
} from "./options";
export {
  SkantiCuSimulator,
  type SkantiCuSimulatorOptions,
  SkantiSimulator,
  type SkantiSimulatorOptions,
  SkantiTuSimulator,
  type SkantiTuSimulatorOptions,
} from "./simulator";
export type {
  SkantiConfiguration,
  SkantiEvents,
  SkantiMeters,
  SkantiSelfTest,
  SkantiSettings,
  SkantiStatus,
  SkantiStep,
  SkantiTuneResult,
  SkantiVersion,
  SkantiWarnings,
} from "./types";
export type {
  SkantiAgc,
  SkantiChannel,
  SkantiChannelList,
  SkantiFilter,
  SkantiMode,
  SkantiPower,
  SkantiProtocol,
  SkantiTuneRequest,
} from "./values";
