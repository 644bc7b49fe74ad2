export type { HalPartlyRead } from "./codec/fields";
export type { HalFrame, HalFrameMeaning } from "./codec/frames";
export type { HalSignal, HalSwitches, HalSystem, HalTestStatus } from "./codec/replies";
export type { HalSelfTestReport, HalSelfTestStep } from "./codec/self-test-report";
export type {
  HalChannels,
  HalChannelStatus,
  HalDemodulatorStatus,
  HalModulatorStatus,
  HalStatusBase,
} from "./codec/status";
export { HalDriver } from "./driver";
export type {
  HalOptions,
  HalSelfTestOptions,
  HalSelfTestProgress,
  HalToneOptions,
} from "./options";
export type { HalChannelOptions, HalSettings } from "./settings";
export {
  type HalSimulatedChannel,
  type HalSimulatedDemodulator,
  type HalSimulatedError,
  type HalSimulatedModem,
  type HalSimulatedModulator,
  type HalSimulatedSide,
  type HalSimulatedSignal,
  type HalSimulatedState,
  type HalSimulatedSwitch,
  type HalSimulatedTest,
  HalSimulator,
  type HalSimulatorOptions,
} from "./simulator";
export type { HalTonePair, HalTones } from "./tones";
export {
  HAL_PRESETS,
  type HalChannel,
  type HalCode,
  type HalDisplay,
  type HalFormat,
  type HalMode,
  type HalPolarity,
  type HalPreset,
  type HalSide,
  type HalTest,
  type HalToneTest,
} from "./values";
