export {
  SKANTI_COMMANDS,
  type SkantiCommand,
  type SkantiCommandValues,
  type SkantiSwitch,
  type ValueReader as SkantiValueReader,
} from "./control-values";
export type { SkantiFrame } from "./codec/frames";
export type { SkantiControlResult } from "./control";
export { SkantiDriver } from "./driver";
export type { SkantiEvents } from "./events";
export type {
  SkantiAlarmOptions,
  SkantiDscOptions,
  SkantiKeyOptions,
  SkantiOptions,
  SkantiScanOptions,
  SkantiSelfTestOptions,
} from "./options";
export {
  SkantiCuSimulator,
  type SkantiCuSimulatorOptions,
  type SkantiSimulatedAgc,
  type SkantiSimulatedAlarm,
  type SkantiSimulatedConfiguration,
  type SkantiSimulatedFilter,
  type SkantiSimulatedFrequencyPair,
  type SkantiSimulatedMemory,
  type SkantiSimulatedMode,
  type SkantiSimulatedPower,
  type SkantiSimulatedSecondFunction,
  type SkantiSimulatedSecondFunctionKeys,
  type SkantiSimulatedSettings,
  type SkantiSimulatedTransceiver,
  type SkantiSimulatedTransmission,
  type SkantiSimulatedWarnings,
  SkantiSimulator,
  type SkantiSimulatorOptions,
  SkantiTuSimulator,
  type SkantiTuSimulatorOptions,
} from "./simulator";
export type {
  SkantiConfiguration,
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
  SkantiParity,
  SkantiPower,
  SkantiProtocol,
  SkantiTuneRequest,
} from "./values";
