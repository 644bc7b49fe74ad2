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
  TaitLocateOptions,
  TaitOptions,
  TaitSdmOptions,
  TaitSdmRequest,
} from "./options";
export type { TaitPosition } from "./positions/position";
export type { TaitDetectors, TaitPaTemperature, TaitStatus } from "./queries";
export type { TaitSdmResult } from "./sdm/sender";
export {
  TaitAir,
  type TaitAirAddressed,
  type TaitAirBurst,
  type TaitAirPoll,
  type TaitAirSdm,
  type TaitAirStation,
  type TaitConditions,
  type TaitDialledCall,
  type TaitIncomingCall,
  type TaitIncomingReport,
  type TaitIncomingSdm,
  type TaitPlace,
  type TaitProgramming,
  type TaitProgrammingOptions,
  type TaitRefusal,
  type TaitReportForm,
  type TaitReportOptions,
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
  TaitLocateMethod,
  TaitMode,
  TaitUserControls,
} from "./values";
