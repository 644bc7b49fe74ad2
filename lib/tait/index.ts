export type { TaitSwitch } from "./codec/commands";
export type {
  TaitCall,
  TaitChannel,
  TaitErrorReport,
  TaitMessage,
  TaitModel,
  TaitProgress,
  TaitUnknownMessage,
} from "./codec/replies";
export type { TaitFrame } from "./codec/frames";
export { TaitDriver } from "./driver";
export type { TaitEmergency, TaitEvents, TaitSdm, TaitSdmLoss, TaitSdmOrigin } from "./events";
export type {
  TaitChannelOptions,
  TaitDataOptions,
  TaitKeyOptions,
  TaitOptions,
  TaitSdmOptions,
  TaitSdmRequest,
} from "./options";
export type { TaitDetectors, TaitPaTemperature, TaitStatus } from "./queries";
export type { TaitSdmResult } from "./sdm/sender";
export {
  TaitAir,
  type TaitAirAddressed,
  type TaitAirBurst,
  type TaitAirStation,
  type TaitConditions,
  type TaitDialledCall,
  type TaitIncomingCall,
  type TaitIncomingSdm,
  type TaitProgramming,
  type TaitProgrammingOptions,
  type TaitRefusal,
  type TaitRingDetails,
  type TaitSentSdm,
  type TaitSettings,
  TaitSimulator,
  type TaitSimulatorOptions,
} from "./simulator";
export type {
  TaitCallerId,
  TaitDialSystem,
  TaitFlowControl,
  TaitMode,
  TaitUserControls,
} from "./values";
