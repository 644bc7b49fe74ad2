export type { TaitSwitch as TaitSwitch } from "./codec/commands";
export type {
  TaitCall,
  TaitErrorReport,
  TaitModel,
  TaitProgress,
  TaitUnknownMessage,
} from "./codec/replies";
export { TaitDriver, type TaitKeyOptions } from "./driver";
export type { TaitEmergency, TaitEvents, TaitSdm, TaitSdmLoss, TaitSdmOrigin } from "./events";
export type { TaitOptions } from "./options";
export type { TaitDetectors, TaitPaTemperature, TaitStatus } from "./queries";
export type { TaitSdmRequest, TaitSdmResult } from "./sdm/sender";
export * from "./simulator";
export type { TaitDialSystem, TaitFlowControl, TaitMode, TaitUserControls } from "./values";
