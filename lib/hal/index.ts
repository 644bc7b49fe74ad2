export type { HalSignal, HalSwitches, HalSystem, HalTestStatus } from "./codec/replies";
export type { HalSelfTestReport, HalSelfTestStep } from "./codec/self-test-report";
export type { HalChannels, HalDemodulatorStatus, HalModulatorStatus } from "./codec/status";
export { HalDriver, type HalOptions, type HalToneOptions } from "./driver";
export type { HalSelfTestOptions, HalSelfTestProgress } from "./self-test";
export type { HalSettings } from "./settings";
export { HalSimulator, type HalSimulatorOptions } from "./simulator";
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
