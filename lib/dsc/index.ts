export type { DscCall, DscCallKind } from "./call";
export {
  type DscDecodedCall,
  DscDecoder,
  type DscDecoderEvents,
  type DscDecoderOptions,
} from "./decoder";
export type { DscDatum, DscPositionSource } from "./expansion";
export type { DscArea, DscPosition } from "./fields";
export { DSC_VOICE_FREQUENCIES } from "./frequencies";
export {
  DscReader,
  type DscReaderEvents,
  type DscReaderOptions,
  type DscWriteOptions,
} from "./reader";
export {
  type DscCallRequest,
  type DscSimulatedCall,
  type DscSimulatedKind,
  type DscSimulatedNature,
  type DscSimulationOptions,
  simulateDscCall,
} from "./simulator";
export type {
  DscCategory,
  DscCommunication,
  DscFormat,
  DscNature,
  DscSecondTelecommand,
  DscTelecommand,
} from "./symbols";
export { MAY_BE_DISTRESS } from "./values";
export type { DscWorkingChannel } from "./working-channel";
